import numpy as np
import pytest

from staffing._fitting.arrivals import count_variance, fit_arrivals
from tests.made_up_calls import MONDAY, arrivals, gaps, two_peaks


def ca2_of(per_day, days, ca2, aht=240, **more):
    return fit_arrivals(arrivals(np.random.default_rng(5), per_day, days, ca2, swing=0.1, **more), aht).ca2


@pytest.mark.parametrize("ca2", [0.3, 0.5, 1, 3, 8])
@pytest.mark.parametrize(("per_day", "days"), [(1000, 120), (5000, 20), (60_000, 3)])
def test_ca2_is_recovered_under_a_steep_curve_with_closed_nights(per_day, days, ca2):
    found = ca2_of(per_day, days, ca2)
    assert found.value == pytest.approx(ca2, rel=0.15)
    assert not found.doubtful


CURVES = {
    "half-hour steps": lambda hours: two_peaks(np.floor(hours * 2) / 2),
    "closed for lunch": lambda hours: two_peaks(hours) * ((hours < 12.17) | (hours > 12.9)) * (hours > 8.2),
    "one sharp peak": lambda hours: (0.05 + np.exp(-2 * (hours - 11) ** 2)) * (abs(hours - 13) < 5),
    "never closed": lambda hours: 1.05 + np.sin(hours * np.pi / 12),
}


@pytest.mark.parametrize("ca2", [0.5, 3])
@pytest.mark.parametrize("curve", CURVES)
def test_the_shape_of_the_day_is_not_taken_for_bursts(curve, ca2):
    assert ca2_of(10_000, 8, ca2, curve=CURVES[curve]).value == pytest.approx(ca2, rel=0.15)


@pytest.mark.parametrize("kind", ["batches", "gamma"])
def test_other_kinds_of_burst(kind):
    assert ca2_of(1000, 80, 3, kind=kind).value == pytest.approx(3, rel=0.15)


@pytest.mark.parametrize("ca2", [0.5, 3])
def test_timestamps_in_minutes_still_give_a_figure_and_say_so(ca2):
    found = ca2_of(3000, 20, ca2, step=60)
    assert found.value == pytest.approx(ca2, rel=0.15)
    assert "coarse" in found.remark


def test_timestamps_in_half_hours_give_none():
    found = ca2_of(3000, 5, 1, step=1800)
    assert (found.known, found.doubtful) == (False, True)
    assert "too coarse" in found.remark


def test_rare_calls_in_bursts_are_not_called_random_with_confidence():
    assert ca2_of(60, 100, 8).doubtful


@pytest.mark.parametrize("ca2", [0.5, 3])
def test_one_days_interval_holds_the_truth_about_as_often_as_it_claims(ca2):
    fits = [fit_arrivals(arrivals(np.random.default_rng(seed), 4000, 1, ca2), 240).ca2 for seed in range(40)]
    assert sum(found.low <= ca2 <= found.high for found in fits) >= 34


def test_clockwork_is_zero():
    assert fit_arrivals(MONDAY + np.arange(0, 86_400, 7.0), 180).ca2.value < 0.01


@pytest.mark.parametrize("ca2", [0.5, 4])
def test_the_variance_of_a_count_matches_simulation(ca2):
    counts = np.bincount((np.cumsum(gaps(np.random.default_rng(1), 600_000, ca2)) // 3).astype(int))
    assert count_variance(3, ca2) == pytest.approx(counts.var(), rel=0.02)
