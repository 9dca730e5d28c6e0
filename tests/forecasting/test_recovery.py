"""Made-up histories, whose true rates and errors the forecast must find again."""

import numpy as np
import pytest
from scipy import stats

import staffing
from benchmarks.made_up_history import made_up
from staffing._forecasting.errors import band
from staffing._forecasting.process import Effect, Process
from tests.forecasting.histories import ALL_HOURS, forecast, history, off_by, on_grid, said


@pytest.mark.parametrize("kind", [{}, ALL_HOURS], ids=["office", "all hours"])
@pytest.mark.parametrize(("past", "limit"), [(7, 0.15), (14, 0.1), (112, 0.05)])
def test_the_week_and_the_day(kind, past, limit):
    centre = made_up(days=past + 7, **kind)
    result = forecast(centre, past)
    assert off_by(centre, result, past) < limit
    assert ((on_grid(centre, result) > 0) == (centre.rate > 0))[past:].all()
    assert said(result, "thin") == (past < 28)
    assert len(result.warnings) == (past < 28)


@pytest.mark.parametrize("kind", [{}, {**ALL_HOURS, "holiday": 0.5}], ids=["closed", "quiet"])
def test_a_year_ahead_has_the_trend_the_season_and_the_holidays(kind):
    past = 735
    centre = made_up("2023-01-02", past + 364, minutes=60, trend=0.15, season=0.2, country="US", **kind)
    result = forecast(centre, past, holidays="US")
    ours, truth = on_grid(centre, result).sum(axis=1), centre.rate.sum(axis=1)
    by_four_weeks = [each[past:].reshape(13, 28).sum(axis=1) for each in (ours, truth)]
    assert by_four_weeks[0] == pytest.approx(by_four_weeks[1], rel=0.06)
    for day in ("2025-05-26", "2025-05-27", "2025-11-27", "2025-11-28", "2025-12-25"):
        assert ours[centre.place(day)] == pytest.approx(truth[centre.place(day)], rel=0.1)
    by_quarter = [np.median(part) for part in np.array_split(result.column("day_error"), 4)]
    assert (np.diff(by_quarter) > 0).all()


@pytest.mark.parametrize(("day", "interval"), [(0.04, 0.12), (0.2, 0.05)])
def test_the_errors_are_the_true_ones(day, interval):
    centre = made_up(days=217, daily=8000, day_error=day, interval_error=interval, **ALL_HOURS)
    result = forecast(centre, 210)
    found = [
        np.average(result.column(n), weights=result.column("calls")) for n in ("day_error", "forecast_error")
    ]
    # The mean of the intervals' own errors is the day's too.
    shared = np.hypot(day, interval * np.linalg.norm(centre.rate[0] / centre.rate[0].sum()))
    assert found == pytest.approx([shared, np.hypot(day, interval)], rel=0.25)
    assert (result.column("day_error") <= result.column("forecast_error")).all()


@pytest.mark.parametrize("share", [0.5, 0.9])
def test_the_band_holds_its_share(share):
    centre = made_up(days=182, daily=4000, day_error=0.04, interval_error=0.06)
    (row,) = staffing.forecast(history(centre, 182), backtest=12, band=share)
    assert row.coverage == pytest.approx(share, abs=0.05)
    assert row.wape < row.baseline_wape


@pytest.mark.parametrize(("calls", "error"), [(4, 0), (30, 0), (30, 0.2), (900, 0.1), (200, 0.6)])
def test_the_band_is_that_of_a_poisson_count_with_a_gamma_rate(calls, error):
    law = stats.nbinom(error**-2, 1 / (1 + calls * error**2)) if error else stats.poisson(calls)
    edges = np.ravel(band(np.array([calls], dtype=float), np.array([error]), 0.9))
    assert edges == pytest.approx(law.ppf([0.05, 0.95]), abs=1, rel=0.02)


def test_forecasts_of_the_past_see_only_their_own_past():
    days, values = np.array([0, 1, 2, 5, 6, 9]), np.array([0.3, -0.1, 0.4, 0.2, -0.5, 0.1])
    effects = [Effect(1, by_lag=np.exp(-np.arange(10) / 3)), Effect(1, features=np.ones((10, 1)))]
    means, variances = Process(
        effects, np.ones(2), days, values, np.full(6, 0.1), np.zeros(6)
    ).past_forecasts()
    shared = 1 + np.exp(-np.abs(days[:, None] - days) / 3)
    weights = np.linalg.solve(shared[:3, :3] + 0.1 * np.eye(3), shared[:3, 5])
    assert (means[5, 2], variances[5, 2]) == pytest.approx(
        (weights @ values[:3], 2 - weights @ shared[:3, 5])
    )


def test_the_place_in_the_month():
    centre = made_up(days=273, **ALL_HOURS)
    early = centre.days - centre.days.astype("M8[M]") < np.timedelta64(3, "D")
    centre.calls[early], centre.rate[early] = centre.calls[early] * 1.4, centre.rate[early] * 1.4
    ratios = on_grid(centre, forecast(centre, 259)).sum(axis=1) / centre.rate.sum(axis=1)
    assert early[259:].sum() == 3
    assert ratios[259:] == pytest.approx(1, abs=0.12)


def test_handle_times_follow_the_clock_where_calls_are_many_and_the_mean_where_few():
    many, few = (made_up(days=91, daily=daily) for daily in (4000, 10))
    aht = on_grid(many, forecast(many, 84), "aht_s")[84]
    assert aht[[16, 24, 35]] == pytest.approx([222, 241, 264], rel=0.03)
    assert forecast(few, 84).column("aht_s") == pytest.approx(
        np.average(few.aht[:84], weights=few.calls[:84]), rel=0.1
    )


@pytest.mark.parametrize(
    ("days", "cells", "factor"),
    [([-1], np.s_[:], 4), ([-3], np.s_[18:30], 0), ([-2], np.s_[20:23], 10), ([-3, -2, -1], np.s_[:], 3)],
    ids=["surge", "outage", "spike", "storm"],
)
def test_odd_days_teach_little_and_are_listed(days, cells, factor):
    centre = made_up(days=119, **ALL_HOURS)
    clean = forecast(centre, 112).column("calls")
    for day in days:
        centre.calls[112 + day, cells] *= factor
    result = forecast(centre, 112)
    assert np.abs(result.column("calls") - clean).sum() < 0.03 * clean.sum()
    assert str(centre.days[112 + days[0]]) in result.column("note")[0]
    assert said(result, "No plan will hold") == (len(days) > 1)


@pytest.mark.parametrize("factor", [0.5, 2])
@pytest.mark.parametrize(("since", "limit"), [(10, 0.15), (21, 0.06)])
def test_a_step_in_the_volume_is_followed(factor, since, limit):
    centre = made_up(days=119, **ALL_HOURS)
    centre.rate[112 - since :] *= factor
    centre.calls[112 - since :] = made_up(days=119, daily=1000 * factor, **ALL_HOURS).calls[112 - since :]
    result = forecast(centre, 112)
    assert off_by(centre, result, 112) < limit
    assert said(result, f"usual level since {centre.days[112 - since]}") == (since < 14)


def test_the_lull_at_the_years_end_is_no_step():
    centre = made_up("2025-09-15", 119)
    centre.calls[centre.place("2025-12-22") : 112] //= 2
    assert off_by(centre, forecast(centre, 112), 112) < 0.08


def test_hours_that_are_given_up_for_a_week_stay_closed():
    centre = made_up(days=119, hours=(8, 21))
    centre.rate[102:, 36:] = 0
    result = forecast(centre, 112)
    assert not on_grid(centre, result)[:, 36:].any()
    assert off_by(centre, result, 112) < 0.05


def test_a_history_that_starts_at_noon():
    centre = made_up(days=15, **ALL_HOURS)
    present = centre.rate > 0
    present[0, :24] = False
    result = forecast(centre, 8, present)
    assert off_by(centre, result, 8) < 0.15
    assert np.median(result.column("forecast_error")) < 0.3


def test_a_morning_after_a_long_gap():
    centre = made_up(days=217, **ALL_HOURS)
    present = centre.rate > 0
    present[84:210], present[210, 24:] = False, False
    result = staffing.forecast(history(centre, 211, present))
    assert on_grid(centre, result)[211:].sum() == pytest.approx(centre.rate[211:].sum(), rel=0.1)
    assert said(result, f"no calls from {centre.days[84]} to {centre.days[209]}")


def test_an_export_that_ends_in_days_of_zeros_is_said():
    centre = made_up(days=91)
    centre.calls[80:] = 0
    assert said(forecast(centre, 84), f"no calls from {centre.days[80]}")
    assert not forecast(centre, 84, closed=f"{centre.days[80]}:{centre.days[81]}").warnings


def test_lost_days_are_not_zeros():
    centre = made_up(days=147, **ALL_HOURS)
    present = np.repeat(np.random.default_rng(1).random((147, 1)) > 0.25, 48, axis=1)
    present[100:130] = False
    assert off_by(centre, forecast(centre, 140, present), 140) < 0.06


@pytest.mark.parametrize("daily", [4, 40])
def test_a_tiny_queue_with_rows_only_where_calls_came(daily):
    centre = made_up(days=196, daily=daily)
    result = forecast(centre, 168, centre.calls > 0)
    assert result.column("calls").sum() == pytest.approx(centre.rate[168:].sum(), rel=0.15)


@pytest.mark.parametrize("padded", [False, True], ids=["cut", "filled with zeros"])
def test_a_busy_morning_raises_the_rest_of_today(padded):
    centre = made_up(days=122, daily=5000, day_error=0.12)
    today = centre.place("2025-04-30")
    centre.calls[today], present = np.round(1.3 * centre.rate[today]), centre.rate > 0
    centre.calls[today, 24:], present[today, 24:] = 0, present[today, 24:] & padded
    result = staffing.forecast(history(centre, today + 1, present), for_="2d")
    ratios = on_grid(centre, result)[today : today + 2].sum(axis=1) / [
        centre.rate[today, 24:].sum(),
        centre.rate[today + 1].sum(),
    ]
    assert result.column("start")[0] == np.datetime64("2025-04-30T12:00")
    assert ratios == pytest.approx([1.27, 1.03], abs=0.07)
    assert result.column("day_error")[0] < 0.7 * result.column("day_error")[-1]
