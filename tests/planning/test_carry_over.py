import heapq
from itertools import pairwise

import mpmath
import numpy as np
import pytest

import staffing
from staffing._model.empirical import Empirical
from staffing._model.laws import Deterministic, Exponential, Gamma, Lognormal, Pareto
from staffing._planning.carry_over import calls_in_hand, load_to_staff


def in_hand(load, aht, length, law, opens=None):
    load = np.asarray(load, dtype=float)
    opens = np.arange(len(load)) == 0 if opens is None else np.asarray(opens)
    return calls_in_hand(load, aht * np.ones(len(load)), length * np.ones(len(load)), opens, law)


@pytest.mark.parametrize("aht", [3, 240, 1800, 7200])
def test_exponential_calls_follow_their_differential_equation(aht):
    loads, lengths = [100, 10, 0, 55, 55, 3], np.array([1800, 1800, 900, 900, 3600, 1800])
    found, level = in_hand(loads, aht, lengths, Exponential()), 0.0
    for row, (load, span) in enumerate(zip(loads, lengths / aht, strict=True)):
        assert found.at_start[row] == pytest.approx(level, abs=1e-5)
        assert found.mean[row] == pytest.approx(load + (level - load) * -np.expm1(-span) / span, abs=1e-5)
        level = load + (level - load) * np.exp(-span)


def test_constant_calls_are_those_that_came_in_the_last_handle_time():
    # 60 calls of 45 minutes arrive in the first half hour: a ramp, a plateau, and a ramp down.
    found = in_hand([90, 0, 0, 0], 2700, 1800, Deterministic())
    assert found.at_end == pytest.approx([60, 30, 0, 0], abs=1e-9)
    assert found.mean == pytest.approx([30, 52.5, 7.5, 0], abs=1e-4)


def test_each_call_keeps_the_handle_time_of_its_own_interval():
    def survival(age, aht):
        return mpmath.gammainc(2, 2 * age / aht, regularized=True)

    loads, ahts = [40, 70, 5], [2400, 600, 1200]
    rows = zip(loads, ahts, pairwise(range(0, 5401, 1800)), strict=True)
    expected = sum(a / h * mpmath.quad(lambda s, h=h: survival(5400 - s, h), ends) for a, h, ends in rows)
    assert in_hand(loads, np.array(ahts), 1800, Gamma(0.5)).at_end[-1] == pytest.approx(float(expected))


@pytest.mark.parametrize("law", [Lognormal(2.0), Gamma(3.0), Empirical.from_sample([5, 60, 90, 1000])])
def test_no_work_is_lost_or_made(law):
    assert in_hand([30, 80, 5] + [0] * 600, 900, 1800, law).mean.sum() == pytest.approx(115, rel=1e-3)


def test_a_heavy_tail_is_followed_far_back():
    # From empty, m(t) = a (1 − (1 + t/(p − 1))^(1 − p)) for the Pareto law.
    ends = np.arange(1, 3001) * 2.0
    assert in_hand([50] * 3000, 900, 1800, Pareto(1.2)).at_end == pytest.approx(
        50 * (1 - (1 + ends / 0.2) ** -0.2)
    )


def test_nothing_crosses_a_closure():
    found = in_hand([50, 50, 50, 50], 3600, 1800, Exponential(), [True, False, True, False])
    assert found.mean[2:] == pytest.approx(found.mean[:2])


def test_a_steady_load_is_left_as_it_is():
    found = in_hand([50] * 20, 240, 1800, Lognormal(1.5))
    assert load_to_staff(found, np.ones(20, dtype=bool))[-1] == pytest.approx(50, abs=1e-4)


def simulated_service(loads, agents, aht, days):
    """Each half hour's share answered within 20 s, first come first served."""
    rng, answered, offered = np.random.default_rng(1), np.zeros(len(loads)), np.zeros(len(loads))
    for _ in range(days):
        rows = np.repeat(np.arange(len(loads)), rng.poisson(loads * 1800 / aht))
        arrivals, busy, now = np.sort((rows + rng.random(len(rows))) * 1800).tolist(), [], 0.0
        for row, arrival, length in zip(rows, arrivals, rng.exponential(aht, len(rows)), strict=True):
            now = max(now, arrival)
            while True:
                while busy and busy[0] <= now:
                    heapq.heappop(busy)
                half_hour = int(now // 1800)
                if len(busy) < agents[min(half_hour, len(loads) - 1)]:
                    break
                now = min(busy[0], (half_hour + 1) * 1800)
            heapq.heappush(busy, now + length)
            answered[row] += now - arrival <= 20
            offered[row] += 1
    return answered / offered


def test_in_simulation_steep_intervals_get_their_service():
    loads, centre = np.array([200.0, 200, 60, 60, 200]), staffing.Centre(aht=1200)
    found = in_hand(loads, 1200, 1800, Exponential())

    def worst(staffed):
        agents = staffing.plan(centre, calls=staffed * 1.5).column("agents").tolist()
        return simulated_service(loads, agents, 1200, days=100).min()

    assert worst(load_to_staff(found, loads > 0)) > 0.72  # 80%, less the noise of 100 days
    assert worst(found.mean) < 0.65
    assert worst(loads) < 0.2
