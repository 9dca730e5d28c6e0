"""The simulator against published tables and closed forms.

Hundreds of figures are checked, so each gets the 99.9% interval. How often the 95% one holds is a test
of its own.
"""

import math

import numpy as np
import pytest

from staffing._model.law_names import handle_time_law
from staffing._simulation.engine import fastest_engine
from staffing._simulation.estimates import SURE
from staffing._simulation.queue import Queue
from staffing._simulation.run import fewest_calls, simulate
from tests.simulation.exact import markov, system
from tests.support import reference


def assert_meets(queue, expected, calls=200_000):
    """A text in `expected` is a printed figure, which may be out by one in its last digit."""
    found = simulate(queue, calls=calls, seed=1, engine=fastest_engine())
    for name, truth in expected.items():
        rounding = 10.0 ** -len(truth.partition(".")[2]) if isinstance(truth, str) else 1e-9
        margin = SURE * getattr(found.half_widths, name)[0] + rounding
        assert getattr(found.measures, name)[0] == pytest.approx(float(truth), abs=margin), name
    return found


def published(table):
    rows = reference(f"whitt-2004-table-{table}")
    names = ("agents", "rho", "ca2", "cs2")
    return [pytest.param(row, id="-".join([str(table), *(row.get(n, "1") for n in names)])) for row in rows]


@pytest.mark.parametrize("row", reference("erlang-exact"), ids=lambda row: f"{row['calls']}-{row['agents']}")
def test_the_erlang_models(row):
    aht = float(row["aht_s"])
    queue = system(
        float(row["calls"]) * aht / float(row["interval_s"]),
        row["agents"],
        room=row["waiting_room"] or math.inf,
        patience=float(row["patience_s"] or math.inf) / aht,
        within=float(row["within_s"]) / aht,
    )
    expected = {name: float(row[name]) for name in ("p_wait", "p_abandon", "p_block")}
    expected["answered_within"] = float(row["service_level"])
    if row["asa_s"]:
        expected["mean_wait"] = float(row["asa_s"]) / aht
    assert_meets(queue, expected, int(np.clip(fewest_calls(Queue.of(queue)), 200_000, 2_000_000)))


@pytest.mark.parametrize("row", [*published(1), *published(2), *published(6)])
def test_whitts_tables(row):
    agents, law = int(row["agents"]), handle_time_law(cs2=float(row.get("cs2", 1)))
    room = row.get("waiting_room", math.inf)
    queue = system(agents * float(row["rho"]), agents, room=room, ca2=float(row["ca2"]), law=law)
    names = ("p_wait", "p_block", "mean_queue")
    expected = {name: row[f"exact_{name}"] for name in names if f"exact_{name}" in row}
    assert_meets(queue, expected, int(np.clip(fewest_calls(Queue.of(queue)), 200_000, 1_000_000)))


LAWS = {
    "deterministic": handle_time_law("deterministic"),
    **{name: handle_time_law(name, cs2=0.4) for name in ("gamma", "weibull")},
    **{name: handle_time_law(name, cs2=2) for name in ("lognormal", "hyperexponential", "h2star")},
    "pareto": handle_time_law("pareto", shape=6),
    "sample": handle_time_law(sample=[30, 60, 60, 200, 900]),
}


@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
def test_one_agent_waits_as_pollaczek_and_khinchine_say(law):
    wait = 0.6 / (1 - 0.6) * (1 + law.cs2) / 2
    found = assert_meets(
        system(0.6, 1, law=law), {"p_wait": 0.6, "mean_wait": wait, "mean_queue": 0.6 * wait}
    )
    assert found.half_widths.mean_wait[0] < 0.1 * wait


@pytest.mark.parametrize("law", [*LAWS.values(), handle_time_law("pareto", shape=1.5)], ids=[*LAWS, "heavy"])
def test_random_calls_are_lost_as_erlang_b_says_whatever_the_law(law):
    assert_meets(system(8, 10, room=0, law=law), {"p_block": markov(8, 10, room=0)["p_block"]})


def test_clockwork_is_exact():
    def run(load, **more):
        return simulate(system(load, 5, ca2=0.0, law=LAWS["deterministic"], **more), calls=6_000, seed=1)

    assert run(5).measures.p_wait[0] == run(5).half_widths.p_wait[0] == 0
    # Each agent takes every sixth call.
    assert run(6, room=0).measures.p_block[0] == pytest.approx(1 / 6, abs=1e-3)


@pytest.mark.parametrize(
    ("load", "servers", "more"),
    [(4, 6, {}), (12, 10, {"patience": 0.5, "room": 5}), (8, 10, {"room": 0})],
    ids=["delay", "abandonment", "loss"],
)
def test_intervals_hold_the_exact_value_about_95_times_in_100(load, servers, more):
    exact = {name: value for name, value in markov(load, servers, **more).items() if value > 1e-12}
    queue, engine = system(load, servers, **more), fastest_engine()
    runs = [simulate(queue, calls=100_000, seed=seed, engine=engine) for seed in range(200)]
    for name, truth in exact.items():
        held = [abs(getattr(run.measures, name) - truth) <= getattr(run.half_widths, name) for run in runs]
        # Of 200 true 95% intervals, 180 to 198 hold, 998 times in 1,000.
        assert 180 <= np.sum(held) <= 198, name


def test_a_run_that_saw_no_delay_does_not_claim_that_there_is_none():
    found = simulate(system(10, 28), calls=5_000, seed=1)
    assert found.measures.p_wait[0] == 0 < markov(10, 28)["p_wait"] < found.half_widths.p_wait[0]
