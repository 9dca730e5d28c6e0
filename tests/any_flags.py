"""Extreme values for flags, and the check that a command gives a valid table or refuses."""

import math
from collections import Counter

import pytest
from hypothesis import strategies as st

TEXT_COLUMNS = ("method", "scheme", "team", "queue", "start", "day", "note")
LAWS = [
    "",
    "--cs2 0",
    "--cs2 1000",
    "--service gamma --cs2 1000",
    "--service lognormal --cs2 2",
    "--service weibull --cs2 0.001",
    "--service h2star --cs2 9",
    "--service pareto --shape 1.01",
    "--service pareto --shape 2.5",
]
TIMES = ["0.001", "1s", "5m", "20m", "8h", "600d", "1e9"]
SHARES = ["1e-9", "1%", "0.5", "99%"]
TRAFFIC = {"--ca2": ["0", "0.3", "1", "1000"], "--interval": ["1s", "9d"]}
LOADS = ["0", "1e-9", "1e-5", "0.3", "0.999999", "9", "800", "400000"]


def flags(required, optional, with_law=True):
    def choices(table):
        return {flag: st.sampled_from(values) for flag, values in table.items()}

    chosen = st.fixed_dictionaries(choices(required), optional=choices(optional))
    lines = chosen.map(lambda given: " ".join(f"{flag} {value}" for flag, value in given.items()))
    return st.tuples(lines, st.sampled_from(LAWS if with_law else [""])).map(" ".join)


@pytest.fixture
def check():
    """Checks each run, and at the end that a fair share were answered: refusing them all must not pass."""
    answered = Counter()

    def check_and_count(run):
        answered[run.code == 0] += 1
        _check(run)

    yield check_and_count
    assert answered[True] >= 0.25 * answered.total(), f"{answered[True]} of {answered.total()} were answered"


def _check(run):
    if run.code:
        return run.assert_refused()
    assert run.rows
    for row in run.rows:
        for name, cell in row.items():
            if cell and name not in TEXT_COLUMNS:
                assert math.isfinite(float(cell))
                assert float(cell) >= 0 or name.startswith(("correlation_", "beta", "log10_"))
                assert float(cell) <= 1 or not name.startswith(("p_", "correlation", "service_level"))
    return None
