"""Simulated days against what is known exactly."""

import itertools

import numpy as np
import pytest
from scipy import stats

import staffing
from staffing._simulation.days import cores, loop
from tests.support import ROOT

CALLS = np.array([10, 30, 50, 45, 25, 35, 15, 5.0])
AGENTS = np.array([4, 14, 27, 31, 24, 22, 18, 9])


def day(calls, agents, minutes=15, **more):
    starts = np.datetime64("2026-03-16T06:00") + np.arange(len(calls)) * np.timedelta64(minutes, "m")
    return {"start": starts, "calls": calls, "agents": np.broadcast_to(agents, len(calls)), **more}


def steady(calls, agents, runs=400, **settings):
    """The middle of three long intervals."""
    return staffing.simulate(day([calls * 10] * 3, agents, 300), interval="5h", runs=runs, **settings)[1]


def assert_near(row, **exact):
    for name, value in exact.items():
        margin = getattr(row, f"{name}_ci")
        assert getattr(row, name) == pytest.approx(value, abs=2 * margin), name
        assert margin < 0.1 * value, name


def stationary(start, moves):
    """The long-run chance of each state. `moves` yields a state's successors, each with its rate."""
    states, places, rates = [start], {start: 0}, []
    for state in states:
        for following, rate in moves(state):
            if rate:
                if following not in places:
                    places[following] = len(states)
                    states.append(following)
                rates.append((places[state], places[following], rate))
    balance = np.zeros((len(states), len(states)))
    for source, target, rate in rates:
        balance[target, source] += rate
        balance[source, source] -= rate
    balance[0] = 1
    return dict(zip(states, np.linalg.solve(balance, np.eye(len(states))[0]), strict=True))


def poisson_delays(factor=1.0):
    """With patience as long as a call, the number in the system is Poisson whatever the head counts."""
    level, means = 0.0, []
    for load in factor * CALLS * 600 / 900:
        means.append(load + (level - load) * np.exp(-(np.arange(300) + 0.5) * 3 / 600))
        level = load + (level - load) * np.exp(-900 / 600)
    return stats.poisson.sf(AGENTS[:, None] - 1, means).mean(axis=1)


def test_a_changing_day_has_the_exact_delays():
    found = staffing.simulate(day(CALLS, AGENTS), aht=600, patience=600, runs=20_000)
    assert found.column("p_wait") == pytest.approx(poisson_delays(), abs=0.01)


def test_the_margins_hold_the_exact_value_about_95_times_in_100():
    trials = [
        staffing.simulate(day(CALLS, AGENTS), aht=600, patience=600, runs=200, seed=k) for k in range(60)
    ]
    exact = poisson_delays()
    held = [abs(found.column("p_wait") - exact) <= found.column("p_wait_ci") for found in trials]
    assert 0.92 <= np.mean(held) <= 0.98


def test_a_day_error_is_one_lognormal_factor_for_the_day():
    scores, weights = np.polynomial.hermite_e.hermegauss(30)
    sigma = np.sqrt(np.log1p(0.3**2))
    factors = np.exp(sigma * scores - sigma**2 / 2)
    exact = np.average([poisson_delays(factor) for factor in factors], axis=0, weights=weights * factors)
    found = staffing.simulate(day(CALLS, AGENTS), aht=600, patience=600, forecast_error=0.3, runs=20_000)
    assert found.column("p_wait") == pytest.approx(exact, abs=0.012)


def test_error_that_is_each_intervals_own_spreads_the_days_less():
    def spread(shared):
        file = day(CALLS * 10, AGENTS * 10, forecast_error=["20%"] * 8, day_error=[shared] * 8)
        (row,) = staffing.simulate(file, aht=500, patience=600, runs=500, summary=True)
        return row.day_high - row.day_low

    assert spread("0%") < 0.7 * spread("20%")


@pytest.mark.parametrize(
    ("agents", "settings"),
    [
        (10, {"patience": 120}),
        (10, {"patience": 60, "count_abandons": "late"}),
        (13, {}),
        (15, {"ca2": 3}),
        (12, {"ca2": 0.5}),
        (11, {"patience": 120, "lines": 14}),
        (6, {"waiting_room": 3, "concurrency": 2}),
    ],
    ids=str,
)
def test_a_steady_day_meets_the_exact_formulas(agents, settings):
    (exact,) = staffing.table(calls=100, aht=180, agents=[agents], **settings)
    row = steady(100, agents, aht=180, **settings)
    names = ("service_level", "p_wait", "asa_s", "p_abandon", "p_block")
    assert_near(row, **{name: getattr(exact, name) for name in names if getattr(exact, name)})
    assert row.occupancy == pytest.approx(exact.occupancy, abs=0.01)


def test_blocking_does_not_depend_on_the_law_of_handle_times():
    erlang_b = stats.poisson.pmf(12, 10) / stats.poisson.cdf(12, 10)
    assert_near(steady(100, 12, aht=180, waiting_room=0, service="lognormal", cs2=2), p_block=erlang_b)


def test_a_days_spread_and_chance_are_those_of_its_calls():
    # One agent never comes free, so the day's service level is 1 ÷ its calls, which are Poisson.
    settings = {"aht": "9d", "cs2": 0, "waiting_room": 0, "service_level": "19%/20s"}
    (row,) = staffing.simulate(day([3, 3], 1), summary=True, runs=10_000, **settings)
    assert_near(row, p_day_met=stats.poisson.cdf(5, 6))
    assert (row.day_low, row.day_high) == (1 / stats.poisson.ppf(0.95, 6), 1 / stats.poisson.ppf(0.05, 6))


def with_teams(calls, teams, agents, runs, **settings):
    """The middle of three long intervals, for each queue."""
    starts = day([0] * 3, 0, 300)["start"]
    forecast = {"queue": np.repeat(list(calls), 3), "start": np.tile(starts, len(calls))}
    plan = {
        "team": np.repeat(list(teams), 3),
        "start": np.tile(starts, len(teams)),
        "agents": np.repeat(agents, 3),
    }
    config = {"teams": {name: {"skills": skills} for name, skills in teams.items()}}
    forecast["calls"] = np.repeat(list(calls.values()), 3)
    found = staffing.simulate(
        forecast, plan=plan, config=config, aht=180, interval="5h", runs=runs, **settings
    )
    return list(found)[len(calls) : 2 * len(calls)]


def test_priorities_wait_as_cobham_says():
    rows = with_teams({"a": 300, "b": 200, "c": 300}, {"all": {"a": 1, "b": 2, "c": 3}}, [11], 1000)
    erlang_c = staffing.table(load=8, aht=180, agents=[11])[0].p_wait
    for row, (before, through) in zip(rows, itertools.pairwise(np.array([0, 3, 5, 8]) / 11), strict=True):
        assert_near(row, asa_s=180 * erlang_c / (11 * (1 - before) * (1 - through)))


def test_small_teams_meet_their_markov_chain():
    a, b, quit = 1.2, 0.7, 1.5  # a mean handle time

    def moves(state):
        own, both, of_a, of_b = state
        if own < 1:
            yield (1, both, of_a, of_b), a
        elif both < 2:
            yield (own, both + 1, of_a, of_b), a
        else:
            yield (own, both, of_a + 1, of_b), a * (of_a < 12)
        yield ((own, both + 1, of_a, of_b), b) if both < 2 else ((own, both, of_a, of_b + 1), b * (of_b < 12))
        yield (own, both, of_a - 1, of_b) if of_a else (0, both, 0, of_b), own
        yield (own, both, of_a, of_b - 1) if of_b else (own, both - (not of_a), max(of_a - 1, 0), 0), both
        yield (own, both, of_a - 1, of_b), quit * of_a
        yield (own, both, of_a, of_b - 1), quit * of_b

    chances = stationary((0, 0, 0, 0), moves)
    own, both, of_a, of_b = np.array(list(chances)).T
    chance = np.array(list(chances.values()))
    teams = {"own": ["a"], "both": {"b": 1, "a": 2}}
    first, second = with_teams({"a": 120, "b": 70}, teams, [1, 2], 3000, patience=120)
    assert_near(first, p_wait=chance @ (own + both == 3), p_abandon=chance @ of_a * quit / a)
    assert_near(second, p_wait=chance @ (both == 2), p_abandon=chance @ of_b * quit / b)


def test_teams_meet_the_figures_of_contactcenters():
    folder = ROOT / "tests" / "reference" / "teams"
    files = {"plan": folder / "mixed-plan.csv", "config": folder / "mixed.yaml"}
    found = staffing.simulate(folder / "mixed.csv", **files, summary=True, runs=4000)
    assert found.column("service_level") == pytest.approx([0.856, 0.843, 0.482], abs=0.005)
    assert found.column("p_abandon") == pytest.approx([0.0502, 0.0380, 0.236], rel=0.03)


@pytest.mark.parametrize("room", [0, 2])
def test_redials_meet_their_markov_chain(room):
    load, agents, quit, share, again = 3.0, 3, 1.5, 0.6, 2.0

    def moves(state):
        inside, away = state
        full, waiting, more = inside == agents + room, max(inside - agents, 0), min(away + 1, 30)
        yield ((inside, more), load * share) if full else ((inside + 1, away), load)
        yield (
            ((inside, away - 1), again * away * (1 - share))
            if full
            else ((inside + 1, away - 1), again * away)
        )
        yield (inside - 1, away), min(inside, agents) + quit * waiting * (1 - share)
        yield (inside - 1, more), quit * waiting * share

    chances = stationary((0, 0), moves)
    (inside, away), chance = np.array(list(chances)).T, np.array(list(chances.values()))
    offered, queued = chance * (load + again * away), chance @ np.maximum(inside - agents, 0)
    exact = {"p_block": offered @ (inside == agents + room), "p_wait": offered @ (inside >= agents)}
    exact = {
        name: part / offered.sum() for name, part in (exact | {"p_abandon": quit * queued}).items() if part
    }
    settings = {"aht": 180, "patience": 120, "waiting_room": room, "redial": share, "redial_after": 90}
    whole_day = steady(30, agents, 1000, **settings)
    assert_near(whole_day, **exact)
    assert whole_day.calls == pytest.approx(100 * offered.sum(), rel=0.01)
    (one_interval,) = staffing.simulate(load=load, agents=agents, length=400_000, **settings)
    assert_near(one_interval, **exact, **({"mean_queue": queued} if room else {}))
    assert one_interval.occupancy == pytest.approx(chance @ np.minimum(inside, agents) / agents, abs=0.004)


def test_a_seed_gives_one_result_on_any_cores_and_without_numba(monkeypatch):
    def run(runs, seed=5):
        settings = {"aht": 500, "patience": 200, "lines": 33, "redial": 0.4, "forecast_error": 0.1, "ca2": 2}
        return list(staffing.simulate(day(CALLS, AGENTS), runs=runs, seed=seed, **settings))

    many, few = run(2000), run(30)
    assert loop.is_loaded()
    assert run(30, seed=6) != few
    for threads in (1, 5):
        monkeypatch.setattr(cores, "core_count", lambda threads=threads: threads)
        assert run(2000) == many
    monkeypatch.setenv("STAFFING_NO_NUMBA", "1")
    assert run(30) == few


def test_many_small_jobs_come_to_use_the_compiled_loop(monkeypatch):
    monkeypatch.setattr(loop, "_loaded", [])
    monkeypatch.setattr(loop, "_calls_played_plainly", 0)
    monkeypatch.setattr(loop, "_WORTH_COMPILING", 15_000)
    loaded = []
    for _ in range(5):
        staffing.simulate(day(CALLS, AGENTS), aht=500, runs=20)  # 4,300 calls
        loaded.append(loop.is_loaded())
    assert (loaded[0], loaded[-1]) == (False, True)
