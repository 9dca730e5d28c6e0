import math

import numpy as np
import pytest
from scipy import integrate, stats

from staffing import handle_time_law
from staffing._studies.swings import Swings
from tests.support import cli


def test_poisson_traffic_has_the_closed_forms():
    run = cli("load --calls 1000 --aht 3m --lag 3m --shrinkage 30%")
    expected = {
        "mean_busy": 100,
        "sd_busy": 10,
        "peakedness": 1,
        "mean_work_s": 100 * 180,
        "sd_work_s": 180 * math.sqrt(200),
        "mean_finished": 1000,
        "sd_finished": math.sqrt(1000),
        "agents": 124,
        "staff": 178,
        "correlation": math.exp(-1),
    }
    assert {name: run.number(name) for name in expected} == pytest.approx(expected)
    assert run.err == ""


def test_constant_handle_times_have_the_papers_formulas():
    run = cli("load --load 400 --aht 2m --cs2 0 --ca2 3 --lag 30s --horizon 8h --interval 1m")
    assert run.number("sd_busy") == pytest.approx(math.sqrt(3 * 400))
    # C x³/3, where the misprint in Whitt's (3.12) would give C (x²/2 − x³/6).
    assert run.number("sd_work_s") == pytest.approx(math.sqrt(3 * 400 / 120 * 120**3 / 3))
    assert run.number("sd_finished") == pytest.approx(math.sqrt(3 * 200), rel=1e-4)
    assert run.number("correlation") == pytest.approx(0.75)
    assert run.number("peak_busy") == pytest.approx(400 + math.sqrt(2 * 3 * 400 * math.log(240)))


@pytest.mark.parametrize(
    ("law", "reference"),
    [
        (handle_time_law("lognormal", cs2=2), stats.lognorm(math.sqrt(math.log(3)), scale=3**-0.5)),
        (handle_time_law("pareto", shape=1.5), stats.lomax(1.5, scale=0.5)),
    ],
)
def test_correlation_matches_quadrature(law, reference):
    def area(function):
        return integrate.quad(function, 0, np.inf)[0]

    def covariance(lag):
        return area(lambda u: reference.sf(u + lag) * (1 + 3 * reference.sf(u)))

    assert Swings(50, 4, law).correlation(0.7) == pytest.approx(covariance(0.7) / covariance(0), rel=1e-5)


def test_bursty_traffic_matches_a_simulation():
    rng, load, law, windows = np.random.default_rng(1), 100, handle_time_law(cs2=0.5), 20_000
    starts = np.cumsum(handle_time_law(cs2=3).sample(rng, load * (windows + 200))) / load
    ends = np.sort(starts + law.sample(rng, len(starts)))
    times = np.arange(20.0, windows)
    begun, finished = np.searchsorted(starts, times), np.searchsorted(ends, times)
    busy = begun - finished
    swings = Swings(load, 3, law)
    assert busy.std() == pytest.approx(swings.sd_busy, rel=0.03)
    assert np.corrcoef(busy[1:], busy[:-1])[0, 1] == pytest.approx(swings.correlation(1), abs=0.03)
    assert np.diff(finished).std() == pytest.approx(swings.sd_finished(1), rel=0.03)
    assert (busy > swings.level(0.05)).mean() == pytest.approx(0.05, abs=0.01)
    peaks = busy[: len(busy) // 100 * 100].reshape(-1, 100).max(axis=1)
    assert peaks.mean() == pytest.approx(swings.peak(100), rel=0.06)


def test_work_in_hand_matches_a_simulation():
    rng, law = np.random.default_rng(2), handle_time_law(cs2=0.5)
    ages = np.cumsum(handle_time_law(cs2=3).sample(rng, 4000 * 800).reshape(4000, 800), axis=1) / 60 - 2
    work = np.where(ages > 0, np.maximum(law.sample(rng, ages.size).reshape(ages.shape) - ages, 0), 0).sum(1)
    swings = Swings(60, 3, law)
    assert (work.mean(), work.std()) == pytest.approx((swings.mean_work, swings.sd_work), rel=0.04)


def test_hurst_widens_the_margin_and_gives_up_what_it_cannot_know():
    run = cli("load --load 100 --aht 3m --hurst 0.8 --exceed 5% --lag 1m")
    assert run.number("agents") == math.ceil(100 + stats.norm.isf(0.05) * 100**0.8)
    assert run.number("sd_work_s") is run.number("correlation") is None
    assert "--lag" in run.err


@pytest.mark.parametrize(("load", "chance"), [(1, 1e-4), (0.02, 0.01), (900_000, 1e-9)])
def test_the_exact_head_count_is_the_poisson_quantile(load, chance):
    assert cli(f"load --load {load} --exceed {chance}").number("agents_exact") == stats.poisson.isf(
        chance, load
    )


def test_chats_share_agents():
    assert cli("load --load 100 --concurrency 2").number("agents") == 62


def test_unbounded_work_is_empty():
    run = cli("load --load 100 --aht 3m --service pareto --shape 1.5")
    assert (run.number("mean_work_s"), run.number("sd_work_s"), run.number("sd_busy")) == (None, None, 10)


@pytest.mark.parametrize(
    ("flags", "word"),
    [
        ("--hurst 1", "--hurst"),
        ("--exceed 0", "--exceed"),
        ("--lag 1m", "--aht"),
        ("--patience 1m", "--patience"),
    ],
)
def test_refusals(flags, word):
    cli(f"load --load 10 {flags}").assert_refused(word)
