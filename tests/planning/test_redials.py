"""Redials in the formulas, against the birth-and-death chain at a load found by another root finder."""

import numpy as np
import pytest
from scipy import optimize, sparse, stats
from scipy.sparse.linalg import spsolve

import staffing
from tests.simulation.exact import markov
from tests.support import cli


def with_redials(load, agents, share, **queue):
    def gap(total):
        found = markov(total, agents, **queue)
        return load + share * total * (found["p_abandon"] + found["p_block"]) - total

    total = optimize.brentq(gap, load, load / (1 - share), xtol=1e-12)
    found = markov(total, agents, **queue)
    return found | {"occupancy": total * (1 - found["p_abandon"] - found["p_block"]) / agents}


@pytest.mark.parametrize("method", ["auto", "erlang"])
@pytest.mark.parametrize(
    ("flags", "queue"),
    [
        ("--patience 100", {"patience": 0.5}),
        ("--waiting-room 3", {"room": 3}),
        ("--patience 100 --waiting-room 3", {"patience": 0.5, "room": 3}),
    ],
)
@pytest.mark.parametrize(("agents", "share"), [(12, 0.4), (7, 0.9)])
def test_the_load_is_the_fixed_point(method, flags, queue, agents, share):
    run = cli(f"table --load 10 --aht 200 --agents {agents} --redial {share} --method {method} {flags}")
    expected = with_redials(10, agents, share, **queue)
    for name in ("p_wait", "p_abandon", "p_block", "mean_queue", "occupancy"):
        assert run.number(name) == pytest.approx(expected[name], rel=1e-5, abs=1e-9)
    assert run.number("service_level") == pytest.approx(expected["answered_within"], rel=1e-5)
    assert run.number("load") == 10
    assert "approximate" in run.rows[0]["method"]
    assert "redialled" in run.rows[0]["method"]


def test_size_capacity_and_plan_agree_on_the_head_count(tmp_path):
    enough = 98
    short, met = (with_redials(100, n, 0.8, patience=0.2, room=60) for n in (enough - 1, enough))
    assert short["answered_within"] < 0.8 <= met["answered_within"]
    flags = "--aht 200 --interval 200s --patience 40"
    assert cli(f"size --calls 100 {flags}").number("agents") < enough
    flags += " --redial 80%"
    assert cli(f"size --calls 100 {flags}").number("agents") == enough
    assert cli(f"compare --calls 100 {flags}").numbers("agents")[:2] == [enough] * 2
    (tmp_path / "day.csv").write_text("start,calls\n9:00,100\n")
    assert cli(f"plan {flags}", tmp_path / "day.csv").number("agents") == enough
    most = [cli(f"capacity --agents {n} {flags}").number("calls") for n in (enough - 1, enough)]
    assert most[0] < 100 <= most[1]


def test_each_possible_volume_has_its_own_redials():
    sigma = np.sqrt(np.log1p(0.2**2))
    scores = np.linspace(-5, 5, 41)
    loads, chances = 10 * np.exp(sigma * scores - sigma**2 / 2), stats.norm.pdf(scores)
    lost = np.array([with_redials(load, 12, 0.5, room=2)["p_block"] for load in loads])
    offered = chances * loads / (1 - 0.5 * lost)
    run = cli("table --load 10 --aht 200 --agents 12 --waiting-room 2 --redial 50% --forecast-error 20%")
    assert run.number("p_block") == pytest.approx(offered @ lost / offered.sum(), abs=1e-5)


def blocked_with_true_redials(load, agents, share, after, most_due=60):
    """The share of attempts blocked, from the chain of busy agents and callers who are due to redial."""
    busy, due = (axis.ravel() for axis in np.indices((agents + 1, most_due + 1)))
    state, full = np.arange(len(busy)), busy == agents
    moves = [
        (load * ~full, 1, 0),
        (load * share * full * (due < most_due), 0, 1),
        (busy * 1.0, -1, 0),
        (due / after * ~full, 1, -1),
        (due / after * (1 - share) * full, 0, -1),
    ]
    balance = sparse.lil_array((len(state), len(state)))
    for rate, more_busy, more_due in moves:
        start = state[rate > 0]
        balance[start + more_busy * (most_due + 1) + more_due, start] = rate[start]
    balance.setdiag(-sum(rate for rate, _, _ in moves))
    balance[0] = 1
    attempts = spsolve(balance.tocsr(), (state == 0) * 1.0) * (load + due / after)
    return attempts[full].sum() / attempts.sum()


def test_the_fixed_point_is_the_limit_of_slow_redials_and_flatters_quick_ones():
    (row,) = staffing.table(staffing.Centre(waiting_room=0, redial=0.4), load=10, agents=[12])
    quick, usual, slow = (blocked_with_true_redials(10, 12, 0.4, after) for after in (1 / 3, 10 / 3, 30))
    assert row.p_block < slow < usual < quick
    assert row.p_block == pytest.approx(slow, abs=0.001)
    assert row.p_block == pytest.approx(usual, abs=0.005)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--redial 40%", "--redial has no effect: no call is lost"),
        ("--redial 40% --patience 1m --method diffusion", "--redial has no effect: --method diffusion"),
        ("--redial-after 5m --patience 1m", "--redial-after has no effect"),
        ("--redial 40% --waiting-room 0 --method wang-luh", "ignores --redial"),
    ],
)
def test_redials_that_cannot_count_are_not_passed_over(flags, said):
    run = cli(f"table --load 10 --aht 3m --agents 12 {flags}")
    assert said in run.err
    assert "redialled" not in run.rows[0]["method"]


def test_the_formulas_say_that_they_do_not_use_the_time_to_a_redial():
    run = cli("size --load 10 --aht 3m --patience 1m --redial 40% --redial-after 1m")
    assert "--redial-after counts only in simulation" in run.rows[0]["method"]
