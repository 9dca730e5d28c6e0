"""c_a², from the scatter of counts in windows about one handle time long.

c_a² is variance ÷ mean over long spans. A window with few calls shows a ratio nearer 1, by an amount that
depends on how many calls a burst is spread over. That is read from a shorter window, and allowed for.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from staffing._fitting.estimate import Estimate, resolution, t_quantile
from staffing._fitting.window_counts import LAYOUTS, Scatter, opening_spells, window_scatter
from staffing._model.arrays import Floats
from staffing._model.limits import MAX_VARIABILITY

_FEWEST_CALLS = 100
_FEWEST_DEGREES = 10
_USUAL_AHT = 180.0
_CALLS_PER_BURST = 2.2
# Errors are compared in log(c_a² + this), which stays finite for clockwork arrivals.
_FLOOR = 0.05
_LOG_GRID = np.linspace(math.log(_FLOOR), math.log(MAX_VARIABILITY + _FLOOR), 60)
_GRID = np.maximum(np.exp(_LOG_GRID) - _FLOOR, 0)
# How drawn out a burst is: 0 for calls in batches, 1/3 for gamma gaps, 1 for balanced hyperexponential ones.
_SPREADS = np.array([1, 0.8, 0.6, 0.45, 1 / 3, 0.2, 0.1, 0.001])
# These two weigh the doubts about a window against its sampling error. They were set on simulated logs.
_DOUBT_IN_CORRECTION = 0.25
_DOUBT_PER_LOG_WINDOW = 0.03


@dataclass(frozen=True)
class Reading:
    """What windows of one length say."""

    scatter: Scatter
    log_ca2: float
    log_error: float

    @property
    def ca2(self) -> float:
        return _from_log(self.log_ca2)

    @property
    def doubt(self) -> float:
        """The standard error, widened for the part of the figure that rests on a model."""
        correction = self.log_ca2 - math.log(self.scatter.ratio + _FLOOR)
        return math.hypot(self.log_error, _DOUBT_IN_CORRECTION * correction)

    @property
    def holds_a_burst(self) -> bool:
        """Windows with hardly a call in them look random, however bursty the calls are."""
        calls = self.scatter.calls_per_window @ self.scatter.share_of_calls
        return bool(calls >= _CALLS_PER_BURST * (self.scatter.ratio + 1))

    def estimate(self) -> Estimate:
        width = min(t_quantile(self.scatter.degrees) * self.doubt, 20)
        return Estimate(self.ca2, _from_log(self.log_ca2 - width), _from_log(self.log_ca2 + width))


@dataclass(frozen=True)
class ArrivalFit:
    ca2: Estimate
    readings: tuple[Reading, ...] = ()
    chosen: Reading | None = None


def fit_arrivals(arrival: Floats, aht: float = math.nan) -> ArrivalFit:
    """`arrival` is sorted, in seconds."""
    if len(arrival) < _FEWEST_CALLS:
        return _no_figure(f"too few calls for c_a², which needs {_FEWEST_CALLS} or more")
    step = resolution(arrival)
    windows = [window for window in LAYOUTS if window % step == 0]
    if not windows or step > 300:
        return _no_figure(f"timestamps rounded to {step / 60:g} min are too coarse for c_a²")
    spells = opening_spells(arrival)
    found = (window_scatter(arrival, spells, window) for window in windows)
    scatters = [scatter for scatter in found if scatter and scatter.degrees >= _FEWEST_DEGREES]
    if not scatters:
        return _no_figure("too few hours of steady calls for c_a²")
    readings = _readings(scatters)
    chosen = _best(readings, _USUAL_AHT if math.isnan(aht) else aht)
    return ArrivalFit(_with_remarks(chosen, step, aht), tuple(readings), chosen)


def count_variance(calls: ArrayLike, ca2: ArrayLike, spread: ArrayLike = 1.0) -> Floats:
    """The variance of a count with mean `calls`. Exact for hyperexponential and Erlang-2 gaps."""
    calls, ca2 = np.asarray(calls), np.asarray(ca2)
    burst = np.where(ca2 < 1, 1 / 3, spread) * (ca2 + 1) / 2
    return np.asarray(ca2 * calls + (ca2 - 1) * burst * np.expm1(-calls / burst))


def _no_figure(why: str) -> ArrivalFit:
    return ArrivalFit(Estimate(remark=why, doubtful=True))


def _from_log(value: float) -> float:
    return min(max(round(math.exp(value) - _FLOOR, 12), 0.0), MAX_VARIABILITY)


def _expected_ratios(scatter: Scatter) -> Floats:
    """What these windows would show, for each spread (rows) and each c_a² of the grid."""
    lags = np.arange(len(scatter.lag_weights) + 1)
    # An autocovariance is half a second difference of the variances of longer counts.
    weights = np.convolve(scatter.lag_weights, [0.5, -1, 0.5])
    weights[2] += weights[0]
    calls = scatter.calls_per_window
    variances = count_variance(calls[:, None] * lags, _GRID[:, None, None], _SPREADS[:, None, None, None])
    return np.asarray((variances @ weights[1:] / calls) @ scatter.share_of_calls)


def _solutions(scatter: Scatter) -> Floats:
    """log c_a² for each spread (rows), at the ratio seen and one standard error below and above it."""
    seen = np.log(scatter.ratio * np.exp(scatter.error * np.array([0, -1, 1])) + _FLOOR)
    expected = np.log(np.maximum.accumulate(np.maximum(_expected_ratios(scatter), 0), axis=1) + _FLOOR)
    return np.array([np.interp(seen, row, _LOG_GRID) for row in expected])


def _readings(scatters: list[Scatter]) -> list[Reading]:
    solved = {scatter.window: _solutions(scatter) for scatter in scatters}
    readings = []
    for scatter in scatters:
        own = solved[scatter.window]
        others = [window for window in solved if window != scatter.window] or [scatter.window]
        other = solved[min(others, key=lambda window: abs(math.log(3.5 * window / scatter.window)))]
        # The spread at which the two windows agree; the model's own, 1, unless they speak against it.
        errors = np.hypot(own[:, 2] - own[:, 1], other[:, 2] - other[:, 1]).min() / 2 + 1e-9
        misfit = np.square((own[:, 0] - other[:, 0]) / errors) + 2 * (1 - _SPREADS)
        middle, low, high = own[np.argmin(misfit + 1e9 * (own[:, 0] >= _LOG_GRID[-1]))]
        readings.append(Reading(scatter, float(middle), float(high - low) / 2))
    return readings


def _best(readings: list[Reading], aht: float) -> Reading:
    """The window nearest the handle time, unless a shorter or a longer one is clearly more exact."""
    wanted = min(max(aht, 60), 300)

    def distance(reading: Reading) -> float:
        return abs(math.log(reading.scatter.window / wanted))

    readings = [reading for reading in readings if reading.holds_a_burst] or readings[-1:]
    nearest = min(readings, key=distance)
    # Bursts that last minutes do not show in short windows, so those must agree with the nearest.
    allowed = [
        reading
        for reading in readings
        if reading.scatter.window >= nearest.scatter.window
        or reading.log_ca2 >= nearest.log_ca2 - 2.5 * nearest.log_error
    ]
    return min(
        allowed, key=lambda reading: math.hypot(reading.doubt, _DOUBT_PER_LOG_WINDOW * distance(reading))
    )


def _with_remarks(reading: Reading, step: int, aht: float) -> Estimate:
    ca2 = reading.estimate()
    width = (ca2.high + _FLOOR) / (ca2.low + _FLOOR)
    if width > 5:
        return Estimate(remark="too few calls for c_a², given how they scatter", doubtful=True)
    if not reading.holds_a_burst or (reading.scatter.window == max(LAYOUTS) and ca2.low > 1):
        remark = "too few calls an hour to see a whole burst, so c_a² may be further from 1 than this"
        return Estimate(ca2.value, remark=remark, doubtful=True)
    if width > 1.7:
        return replace(ca2, remark="too few calls for more than a rough c_a²", doubtful=True)
    if step > aht:
        remark = f"timestamps rounded to {step} s are too coarse to show bursts within one handle time"
        return replace(ca2, remark=remark, doubtful=True)
    if step >= 30:
        return replace(
            ca2, remark=f"timestamps are coarse (rounded to {step} s), so shorter bursts are unseen"
        )
    return ca2
