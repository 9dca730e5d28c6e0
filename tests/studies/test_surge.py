import math

import numpy as np
import pytest
from scipy import stats

from staffing import handle_time_law
from staffing._studies.recovery import Recovery
from tests.support import cli


def test_exponential_calls_drain_exponentially():
    run = cli("surge --busy 150 --calls 1000 --aht 3m")
    times = np.array(run.numbers("after_s"))
    left = np.exp(-times / 180)
    assert times.tolist() == list(range(0, 1201, 60))
    assert run.numbers("mean_busy") == pytest.approx(100 + 50 * left)
    assert run.numbers("sd_busy") == pytest.approx(np.sqrt(150 * left * (1 - left) + 100 * (1 - left)))
    assert run.numbers("normal_after_s")[0] == pytest.approx(180 * math.log(50 / 10))
    assert run.err == ""


def test_the_morning_ramp_with_constant_calls_is_straight():
    run = cli("surge --busy 0 --load 90 --aht 3m --cs2 0 --for 250s --step 1m --tolerance 10%")
    assert run.numbers("after_s") == [0, 60, 120, 180, 240, 250]
    assert run.numbers("mean_busy") == pytest.approx([0, 30, 60, 90, 90, 90])
    assert run.numbers("normal_after_s")[0] == pytest.approx(162)


@pytest.mark.parametrize(("busy", "load"), [(12, 1.5), (0, 0.2), (150, 100), (3000, 900), (100_000, 3)])
@pytest.mark.parametrize("share", [0.005, 0.95])
def test_the_band_is_that_of_a_binomial_plus_a_poisson(busy, load, share):
    times = np.array([0.0, 0.001, 0.4, 2, 9])
    for time, count in zip(
        times, Recovery(busy, load, 1, handle_time_law()).quantile(times, share), strict=True
    ):
        new = np.arange(2 * load + 30)
        chances = stats.poisson.pmf(new, load * -math.expm1(-time))
        below, at = (chances @ stats.binom.cdf(n - new, busy, math.exp(-time)) for n in (count - 1, count))
        assert below < share <= at


@pytest.mark.parametrize("ca2", [1, 3])
def test_a_simulated_spike_of_lognormal_calls(ca2):
    rng, runs, law = np.random.default_rng(3), 4000, handle_time_law("lognormal", cs2=1.5)
    # A call in hand is length-biased, and is met at a uniform point.
    left = rng.lognormal(law.sigma**2 / 2, law.sigma, (runs, 120)) * rng.random((runs, 120))
    starts = np.cumsum(handle_time_law(cs2=ca2).sample(rng, runs * 350).reshape(runs, -1), axis=1) / 80 - 1
    ends = starts + law.sample(rng, starts.size).reshape(starts.shape)
    busy = (left > 1.5).sum(axis=1) + ((starts > 0) & (starts <= 1.5) & (ends > 1.5)).sum(axis=1)
    run = cli(
        f"surge --busy 120 --load 80 --aht 2m --service lognormal --cs2 1.5 --ca2 {ca2} --for 3m --step 3m"
    )
    assert run.numbers("mean_busy")[1] == pytest.approx(busy.mean(), rel=0.01)
    assert run.numbers("sd_busy")[1] == pytest.approx(busy.std(), rel=0.04)
    band = run.numbers("low_busy")[1], run.numbers("high_busy")[1]
    assert band == pytest.approx(np.quantile(busy, [0.05, 0.95]), abs=1.5)


def test_the_default_span_reaches_normal():
    run = cli("surge --busy 200 --load 100 --aht 30m")
    assert run.numbers("after_s")[-1] > 1800 * math.log(10)


def test_the_page_has_a_chart(tmp_path):
    assert cli("surge --busy 150 --calls 1000 --aht 3m -o", tmp_path / "page.html").code == 0
    assert "<svg" in (tmp_path / "page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "flags", ["--busy -1", "--busy 1.5", "--step 0", "--step 1s --for 9d", "--band 100%", "--tolerance 0"]
)
def test_refusals(flags):
    cli(f"surge --load 10 --aht 3m --busy 20 {flags}").assert_refused(flags.split()[0])
