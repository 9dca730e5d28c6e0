import math

import numpy as np
import pytest

from staffing._fitting.day_to_day import fit_forecast_error
from staffing._fitting.estimate import Estimate
from staffing._fitting.handle_times import cdf_points, fit_handle_times
from staffing._fitting.volumes import count_volumes
from staffing._fitting.waits import fit_patience
from staffing._model.call_log import ABANDONED, ANSWERED, CallLog
from staffing._model.empirical import Empirical
from tests.made_up_calls import DAY, MONDAY, arrivals, lognormal

SAMPLES = {
    "exponential": lambda rng, count: rng.exponential(200, count),
    "lognormal": lambda rng, count: lognormal(rng, count, 200, 2),
    "gamma": lambda rng, count: rng.gamma(3, 70, count),
    "weibull": lambda rng, count: 200 * rng.weibull(0.7, count),
    "deterministic": lambda rng, count: np.full(count, 180.0),
}
AWKWARD = {
    "heavy tail": lambda rng, count: 1 + 200 * rng.pareto(2.1, count),
    "two values": lambda rng, count: rng.choice([30.0, 900.0], count, p=[0.9, 0.1]),
    "minutes": lambda rng, count: 60.0 * rng.geometric(0.3, count),
    "narrow": lambda rng, count: rng.uniform(170, 190, count),
}


def log_of(arrival, wait=None, outcome=None):
    blank, zeros = np.full(len(arrival), np.nan), np.zeros(len(arrival), dtype=np.int64)
    return CallLog(
        arrival, blank, blank if wait is None else wait, zeros if outcome is None else outcome, zeros
    )


@pytest.mark.parametrize("name", SAMPLES)
def test_the_law_that_made_the_sample_is_the_nearest(name):
    assert fit_handle_times(SAMPLES[name](np.random.default_rng(2), 20_000)).laws[0][0].name == name


def test_omega_is_the_mean_of_the_shorter_of_each_pair():
    times = lognormal(np.random.default_rng(3), 300, 200, 1)
    pairs = np.minimum.outer(times, times)[np.triu_indices(300, 1)]
    assert fit_handle_times(times).omega.value == pytest.approx(pairs.mean() / times.mean())


def test_intervals_hold_the_true_values_about_as_often_as_they_claim():
    fits = [fit_handle_times(lognormal(np.random.default_rng(seed), 3000, 200, 1)) for seed in range(100)]
    for name, truth in (("aht", 200), ("cs2", 1), ("omega", math.erfc(math.sqrt(math.log(2)) / 2))):
        assert sum(getattr(fit, name).low <= truth <= getattr(fit, name).high for fit in fits) >= 88


@pytest.mark.parametrize("count", [40, 100_000])
@pytest.mark.parametrize("name", [*SAMPLES, *AWKWARD])
def test_the_cdf_for_a_config_keeps_the_samples_moments(name, count):
    times = np.sort((SAMPLES | AWKWARD)[name](np.random.default_rng(4), count))
    points = cdf_points(times)
    law, exact = Empirical.from_cdf(points), Empirical.from_sample(times)
    assert len(points) < 150
    assert law.mean_s == pytest.approx(times.mean(), rel=1e-9)
    assert law.cs2 == pytest.approx(times.var() / times.mean() ** 2, rel=0.01, abs=1e-9)
    assert law.omega == pytest.approx(exact.omega, rel=0.002)


def test_a_stuck_call_is_pointed_out():
    times = np.append(np.random.default_rng(1).exponential(200, 2000), 86_400)
    assert "86,400 s" in fit_handle_times(times).cs2.remark


def test_patience_allows_for_the_callers_who_were_answered_first():
    rng = np.random.default_rng(6)
    patience, needed = rng.exponential(300, 50_000), rng.exponential(30, 50_000)
    outcome = np.where(patience < needed, ABANDONED, ANSWERED)
    found = fit_patience(log_of(np.arange(50_000.0), np.minimum(patience, needed), outcome))
    assert found.low < 300 < found.high < 1.07 * found.low


def forecast_error(arrival, ca2):
    return fit_forecast_error(count_volumes(log_of(arrival), 1800), Estimate(ca2, ca2, ca2))


@pytest.mark.parametrize(("per_day", "ca2"), [(400, 1), (1500, 4)])
def test_forecast_error_is_the_swing_beyond_what_bursts_explain(per_day, ca2):
    def fitted(swing):
        return forecast_error(arrivals(np.random.default_rng(7), per_day, 200, ca2, swing=swing), ca2)

    assert fitted(0.2).value == pytest.approx(0.2, rel=0.15)
    assert fitted(0).value < 0.05
    assert fitted(0).low == 0


def test_the_weekly_pattern_a_holiday_and_a_cut_day_are_no_forecast_error():
    rng = np.random.default_rng(8)
    arrival = arrivals(rng, 6000, 28)
    day = ((arrival - MONDAY) // DAY).astype(int)
    share = np.array([1, 0.8, 0.8, 0.7, 0.6, 0.3, 0.1])[day % 7] * np.where(day == 9, 0.03, 1)
    kept = (rng.random(len(arrival)) < share) & (arrival > MONDAY + 13 * 3600)
    found = forecast_error(arrival[kept], 1)
    assert found.value < 0.03
    assert "1 nearly empty day" in found.remark


def test_one_day_gives_no_forecast_error():
    assert not forecast_error(arrivals(np.random.default_rng(9), 3000, 1), 1).known
