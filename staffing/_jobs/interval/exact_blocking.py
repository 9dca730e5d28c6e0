"""The two columns that go with `wang-luh`, whose blocking is often too small for a float to hold."""

from dataclasses import replace

import numpy as np

from staffing._methods.wang_luh import WangLuh, interpolated_log10_p_block
from staffing._model.laws import Exponential
from staffing._model.results import ResultColumns
from staffing._model.setup import Setup
from staffing._planning import sizing
from staffing._reports.cells import readable
from staffing._reports.report import Column, Table


def beside_exact_blocking(table: Table, rows: ResultColumns, setup: Setup) -> Table:
    """Adds `log10_p_block` and `exact_p_block` if any row is from `wang-luh`, and fills them in those."""
    own = np.array([label.startswith(WangLuh.name) for label in rows.column("method")])
    if not own.any():
        return table
    agents, load = rows.column("agents")[own], float(rows.column("load")[0])
    logarithm, exact = np.full((2, len(rows)), np.nan)
    centre = replace(setup.centre, service=Exponential())
    exact[own] = sizing.table(centre, load=load, agents=agents).column("p_block")
    if load > 0:
        logarithm[own] = interpolated_log10_p_block(load, agents, centre.ca2)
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
