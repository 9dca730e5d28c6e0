"""The two columns that go with `wang-luh`, whose blocking is often too small for a float to hold."""

import math
from dataclasses import replace

import numpy as np

import staffing
from staffing._files.settings import Setup
from staffing._methods.wang_luh import WangLuh, log10_p_block
from staffing._model.arrays import Floats
from staffing._model.laws import Exponential
from staffing._model.results import Results
from staffing._reports.cells import readable
from staffing._reports.report import Column, Table


def beside_exact_blocking(table: Table, rows: Results, setup: Setup) -> Table:
    """Adds `log10_p_block` and `exact_p_block` if any row is from `wang-luh`, and fills them in those."""
    own = np.array([label.startswith(WangLuh.name) for label in rows.column("method")])
    if not own.any():
        return table
    agents, load = rows.column("agents")[own], float(rows.column("load")[0])
    logarithm, exact = np.full((2, len(rows)), np.nan)
    centre = replace(setup.centre, service=Exponential())
    exact[own] = staffing.table(centre, load=load, agents=agents).column("p_block")
    if load > 0:
        logarithm[own] = _interpolated_logarithm(load, agents, centre.ca2)
    added = [
        Column("log10_p_block", logarithm, "number", "Blocked, log10"),
        Column("exact_p_block", exact, "share", "Blocked, exact"),
    ]
    brief = [*table.brief, *(column.name for column in added)]
    return replace(table, columns=[*table.columns, *added], brief=brief)


def exact_blocking_in_words(table: Table) -> list[str]:
    """For `compare`, whose last row is that of `wang-luh` if it has one."""
    if "log10_p_block" not in table.brief or np.isnan(table["log10_p_block"].values[-1]):
        return []
    agents, logarithm, exact = (
        table[name].values[-1] for name in ("agents", "log10_p_block", "exact_p_block")
    )
    return [
        f"At a head count of {readable(agents, 'count')}, {WangLuh.name} puts blocking at "
        f"10^{logarithm:.1f}; the exact value is {readable(exact, 'share')}."
    ]


def _interpolated_logarithm(load: float, agents: Floats, ca2: float) -> Floats:
    """Of blocking that runs straight between whole head counts, as `p_block` does."""

    def natural_log(servers: Floats) -> Floats:
        staffed = log10_p_block(np.full_like(servers, load), np.maximum(servers, 1), ca2)
        return np.where(servers > 0, staffed * math.log(10), 0.0)

    share, whole = np.modf(agents)
    with np.errstate(divide="ignore"):
        parts = np.log1p(-share) + natural_log(whole), np.log(share) + natural_log(whole + 1)
    return np.asarray(np.minimum(np.logaddexp(*parts), 0.0) / math.log(10))
