"""Large centres with few places to wait, or none."""

import mpmath
import pytest

from tests.support import cli


def blocking(flags, agents):
    return cli(f"table --aht 3m {flags} --agents {agents}").number("p_block")


def exact_with_empty_calls(load, agents, ca2, cs2):
    """Calls of no length hold no agent, so the rest are GI/M/n/0 with thinned gaps (Takács 1962)."""
    real = mpmath.mpf(2) / (1 + cs2)
    term = total = mpmath.mpf(1)
    for j in range(1, agents + 1):
        gap = (1 + ca2 * j * real / load) ** (-1 / ca2)
        thinned = real * gap / (1 - (1 - real) * gap)
        term *= mpmath.mpf(agents - j + 1) / j * (1 - thinned) / thinned
        total += term
    return float(1 / total)


@pytest.mark.parametrize(
    ("load", "agents", "ca2", "cs2"), [(650, 672, 0.12, 2), (200, 225, 0.3, 3.5), (1500, 1450, 0.1, 4)]
)
def test_calls_of_no_length_against_the_exact_answer(load, agents, ca2, cs2):
    flags = f"--load {load} --ca2 {ca2} --service h2star --cs2 {cs2} --waiting-room 0"
    truth = exact_with_empty_calls(load, agents, ca2, cs2)
    assert blocking(flags, agents + 1) < truth < blocking(flags, agents - 1)


@pytest.mark.parametrize(
    ("flags", "agents"),
    [
        ("--load 800 --ca2 0 --cs2 0.07 --waiting-room 0", 803),
        ("--load 400 --ca2 0.1 --cs2 0.1 --waiting-room 0", 404),
        ("--load 800 --ca2 0.1 --cs2 0.07 --waiting-room 1", 803),
    ],
)
def test_smooth_arrivals_of_like_calls_against_the_simulator(flags, agents):
    flags += " --service lognormal"
    truth = cli(f"simulate --aht 3m {flags} --agents {agents} --length 2000000").number("p_block")
    assert blocking(flags, agents + 1) < truth < blocking(flags, agents - 1)


@pytest.mark.parametrize(
    ("flags", "agents", "simulated"),
    [("--load 230 --ca2 13", 285, 0.0519), ("--load 1400 --ca2 2.2", 1361, 0.05027)],
)
def test_bursts_of_constant_calls_come_within_half_an_agent(flags, agents, simulated):
    """Each was simulated for 200 million calls, which leaves a tenth of an agent in doubt."""
    flags += " --service deterministic --waiting-room 0"
    assert blocking(flags, agents + 0.5) < simulated < blocking(flags, agents - 0.5)


@pytest.mark.parametrize(
    ("flags", "is_weak"),
    [
        ("--ca2 10 --service deterministic --waiting-room 4", True),
        ("--ca2 0.1 --service lognormal --cs2 0.1 --lines 40 --forecast-error 5%", True),
        ("--ca2 0.1 --service lognormal --cs2 0.1 --lines 40", False),
        ("--ca2 10 --service deterministic --patience 3m", False),
        ("--ca2 10 --service lognormal --cs2 0.2 --waiting-room 4", False),
        ("--ca2 0.5 --service deterministic --waiting-room 4", False),
        ("--service deterministic --waiting-room 0", False),  # Erlang B is exact
    ],
)
def test_the_method_says_where_it_can_be_several_agents_off(flags, is_weak):
    assert ("several agents off" in cli(f"size --load 20 --aht 3m {flags}").rows[0]["method"]) == is_weak


def test_each_place_to_wait_blocks_fewer_calls():
    for law in ("--ca2 8 --cs2 0.1", "--ca2 0.1 --cs2 0.1", "--ca2 8 --cs2 10"):
        flags = f"--load 300 --service lognormal {law} --waiting-room"
        found = [blocking(f"{flags} {room}", 310) for room in (0, 1, 2, 4, 8, 13, 14, 37, 38)]
        assert found == sorted(set(found), reverse=True)
