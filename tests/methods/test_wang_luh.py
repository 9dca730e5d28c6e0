import math

import mpmath
import numpy as np
import pytest

from staffing._methods.wang_luh import log10_p_block
from tests.simulation.exact import markov
from tests.support import cli

LOSS = "--load 47.525 --waiting-room 0"


def test_the_papers_example_stands_beside_the_exact_value():
    run = cli(f"compare {LOSS} --agents 50")
    row = run.rows[-1]
    assert row["method"].startswith("wang-luh")
    assert "not usable for staffing" in row["method"]
    none, one = (0.9505 / 1.9505 ** (count + 1) for count in (0, 1))  # its equation 17
    blocking = math.exp(-47.525) * (1 - one) / (1 - none - one) * (none / (1 - one)) ** 50
    assert float(row["log10_p_block"]) == pytest.approx(math.log10(blocking))
    assert float(row["exact_p_block"]) == pytest.approx(markov(47.525, 50, room=0)["p_block"])


@pytest.mark.parametrize("stages", [1, 3, math.inf])
def test_against_the_chances_of_departures_in_one_gap(stages):
    load, agents = 7, 10

    def finishing(count):
        def in_time(time):
            return mpmath.exp(-agents / load * time) * (agents / load * time) ** count

        if math.isinf(stages):
            return in_time(1)
        scale = stages**stages / math.factorial(stages - 1)
        return mpmath.quad(
            lambda t: in_time(t) * scale * t ** (stages - 1) * mpmath.exp(-stages * t), [0, mpmath.inf]
        )

    none, one = finishing(0), finishing(1)
    blocking = mpmath.exp(-load) * (1 - one) / (1 - none - one) * (none / (1 - one)) ** agents
    found = log10_p_block(np.array([float(load)]), np.array([float(agents)]), 1 / stages)
    assert found[0] == pytest.approx(float(mpmath.log10(blocking)))


@pytest.mark.parametrize(
    ("flags", "listed"),
    [(LOSS, True), (f"{LOSS} --ca2 0", True), (f"{LOSS} --ca2 0.25", True), (f"{LOSS} --ca2 2", False)],
)
def test_compare_lists_it_where_it_applies_at_autos_head_count(flags, listed):
    first, *_, last = cli(f"compare {flags}").rows
    assert last["method"].startswith("wang-luh") == listed
    assert last["agents"] == first["agents"] or not listed


def test_it_never_sizes():
    cli(f"size {LOSS} --method wang-luh").assert_refused("not usable")
    cli("capacity --agents 50 --waiting-room 0 --method wang-luh").assert_refused("not usable")
    cli("table --load 5 --aht 3m --method wang-luh").assert_refused("--waiting-room 0")
    run = cli(f"table {LOSS} --agents 50 --method wang-luh")
    assert run.number("agents_fractional") is None
    assert "not usable" in run.err
