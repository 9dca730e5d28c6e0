"""`auto` at unusual settings, where the queue is solved with its own handle-time law."""

import itertools

import numpy as np
import pytest
from scipy import linalg

import staffing
from benchmarks.questions import draw
from staffing import Centre, Targets, handle_time_law
from tests.support import cli

SHARES = ("p_wait", "p_block", "p_abandon", "service_level")
QUICK = "worked out the quick way"


def branches(variability):
    common = (1 + np.sqrt((variability - 1) / (variability + 1))) / 2
    return np.array([common, 1 - common]), 2 * np.array([common, 1 - common])


def exact_with_two_branches(load, agents, room, patience, ca2, cs2, within):
    """H2/H2/n/m+M from every state: the gap's branch, the agents on each branch of call, and the queue."""
    (gap_chance, gap_rate), (chance, rate) = branches(ca2), branches(cs2)
    busy = [(i, j) for i in range(agents + 1) for j in range(agents + 1 - i)]
    states = [(g, i, j, q) for g in (0, 1) for i, j in busy for q in range(1 + room * (i + j == agents))]
    place = {state: index for index, state in enumerate(states)}
    moves, serving = np.zeros((2, len(states), len(states)))
    for (g, i, j, q), branch in itertools.product(states, (0, 1)):
        here, fewer = place[g, i, j, q], (i - (branch == 0), j - (branch == 1))
        ending = (i, j)[branch] * rate[branch]
        for new in (0, 1):
            after = (i + (new == 0), j + (new == 1), 0) if i + j < agents else (i, j, min(q + 1, room))
            moves[here, place[branch, *after]] += load * gap_rate[g] * gap_chance[branch] * chance[new]
            if ending:
                left = (fewer[0] + (new == 0), fewer[1] + (new == 1), q - 1) if q else (*fewer, 0)
                serving[here, place[g, *left]] += ending * chance[new]
        if q:
            serving[here, place[g, i, j, q - 1]] += q / patience / 2
    moves += serving
    seen = linalg.null_space((moves - np.diag(moves.sum(axis=1))).T)[:, 0] * gap_rate[[s[0] for s in states]]
    seen /= seen.sum()
    full, queue = np.array([i + j == agents for _, i, j, _ in states]), np.array([s[3] for s in states])
    # A call that waits sees only those ahead of it leave, until an agent is free or it hangs up.
    waits = full & (queue < room)
    waiting = (serving - np.diag(serving.sum(axis=1) + 1 / patience))[np.ix_(waits, waits)]
    stays = np.linalg.inv(-waiting)
    answered = stays @ serving[np.ix_(waits, ~full)].sum(axis=1)
    soon = answered - linalg.expm(waiting * within) @ answered
    return {
        "p_wait": seen[full].sum(),
        "p_block": seen[full & ~waits].sum(),
        "p_abandon": seen[waits] @ (1 - answered),
        "service_level": seen[~full].sum() + seen[waits] @ soon,
        "asa_s": seen[waits] @ stays @ answered / (seen[~full].sum() + seen[waits] @ answered),
    }


@pytest.mark.parametrize(
    ("load", "agents", "room", "patience", "ca2", "cs2", "tolerance"),
    [
        (2, 3, 4, 1.5, 10, 8, 1e-3),  # no power is dropped
        (0.8, 1, 6, 3, 2, 11, 1e-3),
        (10, 14, 6, 0.5, 12, 5, 0.01),
        (12, 16, 8, 4, 1.5, 10, 0.01),
        (20, 15, 5, 1, 8, 6, 0.01),
    ],
)
def test_against_the_chain_of_every_state(load, agents, room, patience, ca2, cs2, tolerance):
    law = handle_time_law("hyperexponential", cs2=cs2)
    centre = Centre(aht=1, ca2=ca2, service=law, patience=patience, waiting_room=room)
    (row,) = staffing.table(centre, Targets(within=0.2), load=load, agents=[agents])
    exact = exact_with_two_branches(load, agents, room, patience, ca2, cs2, 0.2)
    assert {name: getattr(row, name) for name in exact} == pytest.approx(exact, rel=tolerance)


@pytest.mark.parametrize("cs2", [0.1, 6, 19])
def test_one_agent_waits_as_pollaczek_and_khinchine_say(cs2):
    centre = Centre(aht=1, service=handle_time_law("lognormal", cs2=cs2))
    (row,) = staffing.table(centre, load=0.7, agents=[1])
    assert (row.p_wait, row.asa_s) == pytest.approx((0.7, 0.7 / 0.3 * (1 + cs2) / 2), rel=1e-3)


@pytest.mark.parametrize(
    "flags",
    [
        "--load 20 --agents 22 --ca2 0.2 --service gamma --cs2 0.2",
        "--load 6 --agents 7 --ca2 0 --service lognormal --cs2 2 --patience 2m --count-abandons late",
        "--load 30 --agents 36 --ca2 10 --service lognormal --cs2 0.15 --patience 3m --waiting-room 10",
        "--load 15 --agents 17 --ca2 0.1 --service h2star --cs2 3 --waiting-room 3",
    ],
)
def test_against_the_simulator(flags):
    run = cli(f"simulate --aht 3m {flags} --length 3000000")
    for name in SHARES:
        assert run.number(f"{name}_formula") == pytest.approx(run.number(name), abs=0.003)
    assert run.number("asa_s_formula") == pytest.approx(run.number("asa_s"), rel=0.03)


@pytest.mark.parametrize(
    ("seed", "index", "low", "high"),
    [
        (3, 9, 1162, 1167),
        (3, 23, 14, 14),
        (3, 68, 62, 62),
        (3, 184, 247, 247),
        (6, 1, 51, 51),
        (6, 182, 2, 2),
        (6, 283, 94, 94),
        (7, 17, 199, 199),
        (7, 34, 28, 28),
        (7, 110, 9, 9),
        (7, 273, 22, 22),
    ],
)
def test_wide_questions_that_the_stand_in_misses(seed, index, low, high):
    """The right answers are those that benchmarks/accuracy.py simulates."""
    question = draw(seed, index, wide=True)
    assert low <= staffing.size(question.centre, question.targets, load=question.load).agents <= high


@pytest.mark.parametrize(
    "flags", ["--ca2 14 --cs2 12", "--ca2 0.2 --cs2 0.2 --patience 1m", "--ca2 6 --cs2 19 --waiting-room 5"]
)
def test_every_share_falls_with_each_agent_far_into_the_tail(flags):
    run = cli(f"table --load 20 --aht 3m --service lognormal {flags} --agents 21:80")
    for name in ("p_wait", "p_block", "p_abandon", "asa_s"):
        assert (np.diff(run.numbers(name)) <= 0).all()
    assert 0 <= run.numbers("p_wait")[-1] < 1e-5


@pytest.mark.parametrize("edge", [{"ca2": 4}, {"ca2": 4.8}, {"ca2": 0.5}, {"cs2": 0.25}, {"cs2": 4}])
def test_no_measure_jumps_where_the_settings_become_unusual(edge):
    def measures(factor):
        given = {"ca2": 2, "cs2": 2} | {name: value * factor for name, value in edge.items()}
        law = handle_time_law("lognormal", cs2=given["cs2"])
        (row,) = staffing.table(Centre(aht=180, ca2=given["ca2"], service=law), load=20, agents=[24])
        return row.p_wait, row.service_level, row.asa_s

    assert measures(1 - 1e-6) == pytest.approx(measures(1 + 1e-6), rel=1e-4)


def test_a_day_gets_the_figures_of_size_and_a_longer_plan_says_that_it_does_not():
    centre = Centre(aht=180, ca2=10, service=handle_time_law("hyperexponential", cs2=6))
    alone = staffing.size(centre, calls=50)
    day, longer = (staffing.plan(centre, calls=[50] * rows)[0] for rows in (100, 101))
    assert (day.service_level, day.method) == (alone.service_level, alone.method)
    assert [QUICK in row.method for row in (alone, longer)] == [False, True]


@pytest.mark.parametrize(("rows", "is_quick"), [(48, False), (120, True)])
def test_the_length_of_a_forecast_counts_all_its_queues(tmp_path, rows, is_quick):
    lines = [
        f"{half // 2:02}:{half % 2 * 30:02},q{queue},50" for half in range(24) for queue in range(rows // 24)
    ]
    (tmp_path / "day.csv").write_text("\n".join(["start,queue,calls", *lines]))
    run = cli(f"plan {tmp_path / 'day.csv'} --aht 3m --ca2 10 --service hyperexponential --cs2 6")
    assert {QUICK in row["method"] for row in run.rows} == {is_quick}


@pytest.mark.parametrize(
    ("flags", "is_quick"),
    [("--ca2 10 --cs2 2", True), ("--ca2 2 --cs2 2", False), ("--ca2 10", False)],
)
def test_forecast_error_takes_the_quick_way_and_says_so_where_that_matters(flags, is_quick):
    run = cli(f"size --load 20 --aht 3m --patience 3m --forecast-error 10% {flags}")
    assert (QUICK in run.rows[0]["method"]) == is_quick


def test_the_quick_way_loses_no_more_calls_than_busy_agents_must():
    centre = Centre(aht=180, ca2=0.09, service=handle_time_law("lognormal", cs2=0.09), waiting_room=73)
    rows = staffing.table(centre, load=200, agents=range(1, 181))
    assert QUICK in rows[0].method
    assert rows.column("p_block") == pytest.approx(1 - np.arange(1, 181) / 200, abs=1e-6)


@pytest.mark.parametrize(
    ("load", "agents", "blocked"), [(2.5, 2, 1 / 3), (10, 7, 0.3), (503.9, 499, 5 / 504)]
)
def test_clockwork_with_no_room_loses_the_same_calls_in_every_cycle(load, agents, blocked):
    run = cli(f"table --load {load} --agents {agents} --aht 3m --ca2 0 --cs2 0 --waiting-room 0")
    assert run.number("p_block") == pytest.approx(blocked, rel=1e-5)
