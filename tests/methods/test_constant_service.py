"""`auto` where every call takes the same time."""

import math

import numpy as np
import pytest
from scipy import stats

import staffing
from staffing import Centre, handle_time_law
from tests.support import cli

CONSTANT = handle_time_law("deterministic")


def table(load, agents, within=0.1, **centre):
    targets = staffing.Targets(service_level=0.8, within=within)
    return staffing.table(Centre(aht=1, service=CONSTANT, **centre), targets, load=load, agents=agents)


@pytest.mark.parametrize("load", [0.05, 0.7, 0.9999])
@pytest.mark.parametrize(("within", "error"), [(0.1, 1e-5), (0.5, 1e-5), (1, 2e-3), (4, 2e-5)])
def test_one_agent_against_erlangs_formula(load, within, error):
    terms = [
        (load * (k - within)) ** k / math.factorial(k) * math.exp(load * (within - k))
        for k in range(int(within) + 1)
    ]
    (row,) = table(load, [1], within)
    assert row.service_level == pytest.approx((1 - load) * sum(terms), abs=error)
    assert (row.p_wait, row.asa_s) == pytest.approx((load, load / (1 - load) / 2), rel=1e-5)


@pytest.mark.parametrize(("load", "agents", "stages"), [(1.5, 2, 1), (56, 64, 1), (9, 10, 4), (3, 6, 2)])
def test_against_crommelins_chain(load, agents, stages):
    """One handle time later, the calls in hand are those that waited and those that came since.

    With Erlang gaps, calls wait as Poisson ones do in a centre that is `stages` times as large.
    """
    a, n, levels = load * stages, agents * stages, np.arange(400)
    step = stats.poisson.pmf(levels - np.maximum(levels - n, 0)[:, None], a)
    in_hand = np.linalg.matrix_power(step / step.sum(axis=1, keepdims=True), 4096)[0]
    waiting = np.maximum(levels - n, 0)
    # A call waits at most 0.1 if fewer than n are ahead of it by then (Franx 2001).
    in_time = in_hand @ stats.poisson.cdf(n - 1 - waiting, a * 0.9)
    (row,) = table(load, [agents], ca2=1 / stages)
    expected = (in_hand[n:].sum(), in_hand @ waiting / a, in_time)
    assert (row.p_wait, row.asa_s, row.service_level) == pytest.approx(expected, rel=1e-5)
    assert row.method == "auto: GI/D/n, exact"


AT_THE_LONGEST_WAIT = "--load 50 --agents 44 --ca2 0.1 --waiting-room 5 --patience 15m --within 16s"


@pytest.mark.parametrize(
    ("flags", "measure", "error"),
    [
        ("--load 4 --agents 8 --ca2 9", "p_wait", 0.02),
        ("--load 4 --agents 8 --ca2 9", "asa_s", 0.04),
        ("--load 4 --agents 8 --ca2 9", "service_level", 0.01),
        ("--load 20 --agents 20 --ca2 0.15 --waiting-room 0", "p_block", 0.04),
        ("--load 30 --agents 30 --ca2 0.15 --waiting-room 4", "p_block", 0.1),
        ("--load 30 --agents 30 --ca2 0.15 --waiting-room 4", "mean_queue", 0.06),
        (AT_THE_LONGEST_WAIT, "service_level", 0.07),  # the limit that docs/methods.md states
        pytest.param(
            AT_THE_LONGEST_WAIT,
            "service_level",
            0.02,
            marks=pytest.mark.xfail(strict=True, reason="stages blur the longest wait in a full room"),
        ),
        ("--load 40 --agents 40 --ca2 0.1 --patience 1m", "p_abandon", 0.15),
        ("--load 292 --agents 278 --ca2 0 --patience 108s --waiting-room 36", "p_abandon", 0.01),
        ("--load 292 --agents 278 --ca2 0.02 --patience 108s", "service_level", 0.01),
        ("--load 200 --agents 190 --ca2 0.02 --waiting-room 0", "p_block", 0.02),
    ],
)
def test_against_the_simulator(flags, measure, error):
    run = cli(f"simulate {flags} --aht 3m --service deterministic --length 1000000")
    assert run.number(f"{measure}_formula") == pytest.approx(run.number(measure), rel=error)


@pytest.mark.parametrize("ca2", [0.3, 1, 6])
@pytest.mark.parametrize("queue", [{"patience": 1e5}, {"waiting_room": 2000}])
def test_a_limit_that_is_never_reached_changes_nothing(ca2, queue):
    (limited,), (patient,) = table(20, [23], ca2=ca2, **queue), table(20, [23], ca2=ca2)
    for name in ("p_wait", "service_level", "asa_s"):
        assert getattr(limited, name) == pytest.approx(getattr(patient, name), rel=2e-3)


@pytest.mark.parametrize("ca2", [0.05, 0.4, 3])
@pytest.mark.parametrize(
    "queue",
    [{}, {"patience": 2}, {"waiting_room": 0}, {"waiting_room": 5}, {"patience": 0.8, "waiting_room": 2}],
)
def test_each_agent_helps(ca2, queue):
    rows = table(18.2, range(4, 45), ca2=ca2, **queue)
    assert np.diff(rows.column("service_level")).min() > -1e-6
    assert np.diff(rows.column("p_wait")).max() < 1e-6
    assert np.diff(rows.column("p_block")).max() < 1e-6


@pytest.mark.parametrize("queue", [{}, {"patience": 0.5}, {"waiting_room": 0}, {"waiting_room": 7}])
def test_is_continuous_through_poisson(queue):
    below, at, above = (table(20, [23], ca2=1 + step, **queue)[0] for step in (-1e-7, 0, 1e-7))
    assert [below.service_level, above.service_level] == pytest.approx([at.service_level] * 2, rel=1e-5)


@pytest.mark.parametrize(("load", "room"), [(914, 56), (76.6, 18), (100.001, 5000)])
def test_clockwork_loses_just_what_the_agents_cannot_take(load, room):
    agents = math.floor(0.95 * load) if room < 100 else 100
    (row,) = table(load, [agents], ca2=0, waiting_room=room)
    assert row.p_block == pytest.approx(1 - agents / load, abs=1e-5)


def test_nearly_constant_handle_times_are_called_unmeasured():
    labels = [cli(f"size --load 50 --aht 3m --cs2 {cs2}").rows[0]["method"] for cs2 in (0, 0.01, 0.05)]
    assert ["extrapolating" in label for label in labels] == [False, True, False]
