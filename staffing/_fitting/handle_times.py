"""The mean, the variability and the shape of handle times."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from staffing._fitting.estimate import Estimate, around, resolution
from staffing._model import laws
from staffing._model.arrays import Floats
from staffing._model.law_names import handle_time_law
from staffing._model.laws import Law
from staffing._model.limits import MAX_VARIABILITY

FEWEST_FOR_SHAPE = 30
_PLENTY = 200
_FAMILIES = ("lognormal", "gamma", "weibull")
_LONG_TAILED = ("hyperexponential", "pareto")


@dataclass(frozen=True)
class HandleFit:
    times: Floats  # sorted
    aht: Estimate
    cs2: Estimate = field(default_factory=Estimate)
    omega: Estimate = field(default_factory=Estimate)
    # The named laws with this mean and c_s², best first, each with the widest gap between the two CDFs.
    laws: tuple[tuple[Law, float], ...] = ()


def fit_handle_times(handle: Floats) -> HandleFit:
    times = np.sort(handle[handle > 0])
    count = len(times)
    if not count:
        return HandleFit(times, Estimate(remark="no handle times, so no AHT"))
    mean = float(times.mean())
    aht = (
        around(mean, float(times.std(ddof=1)) / math.sqrt(count), count - 1) if count > 1 else Estimate(mean)
    )
    if count < FEWEST_FOR_SHAPE:
        remark = f"too few handle times ({count}) for c_s², ω or more than a rough AHT"
        return HandleFit(times, replace(aht, remark=remark, doubtful=True))
    if count < _PLENTY:
        aht = replace(aht, remark=f"too few handle times ({count}) for more than a rough c_s²", doubtful=True)
    elif (step := resolution(times)) > max(mean / 5, 1) and times[0] < times[-1]:
        aht = replace(aht, remark=f"handle times are coarse (rounded to {step} s)", doubtful=True)
    scaled = times / mean
    cs2 = _cs2(scaled, mean)
    return HandleFit(times, aht, cs2, _omega(scaled), _ranked_laws(scaled, cs2))


def _cs2(scaled: Floats, mean: float) -> Estimate:
    count = len(scaled)
    value = float(scaled.var()) if scaled[0] < scaled[-1] else 0.0
    # The delta method: each call's pull on E S² ÷ (E S)².
    error = float(np.std(scaled**2 - 2 * (value + 1) * scaled)) / math.sqrt(count)
    # The error rests on the longest few calls, so it has far fewer degrees of freedom than there are calls.
    pulls = np.square(scaled**2 - 2 * (value + 1) * scaled + value + 1)
    degrees = min(2 * float(pulls.sum() ** 2 / max(pulls @ pulls, 1e-300)), count - 1)
    estimate = around(value, error, degrees)
    without_longest = float(scaled[:-1].var() / scaled[:-1].mean() ** 2)
    if count >= _PLENTY and value > 1.5 * without_longest + 0.1:
        remark = (
            f"one call of {scaled[-1] * mean:,.0f} s lifts c_s² from {without_longest:.3g} to {value:.3g}; "
            "remove it if it is a fault in the log"
        )
        return replace(estimate, remark=remark, doubtful=True)
    return estimate


def _omega(scaled: Floats) -> Estimate:
    """The mean of the shorter of two calls. In a sorted sample each is the shorter of all pairs after it."""
    count = len(scaled)
    with_others = (np.cumsum(scaled) + scaled * np.arange(count - 1, -1, -1) - scaled) / (count - 1)
    value = float(with_others.mean())
    estimate = around(value, float(np.std(2 * with_others - value * scaled)) / math.sqrt(count), count - 1)
    return replace(estimate, high=min(estimate.high, 1.0))


def _ranked_laws(scaled: Floats, cs2: Estimate) -> tuple[tuple[Law, float], ...]:
    """Ranked by the mean squared gap between the CDFs, which is steadier than the widest gap."""
    if cs2.value < 1e-4:
        return ((laws.Deterministic(), 0.0),)
    spread = min(cs2.value, MAX_VARIABILITY)
    names = _FAMILIES + _LONG_TAILED * (spread > 1.01)
    candidates = [laws.Exponential(), *(handle_time_law(name, cs2=spread) for name in names)]
    points = scaled[((np.arange(500) + 0.5) / 500 * len(scaled)).astype(np.int64)]
    # Rounded times tie, and a tie stands for the middle of its jump.
    seen = (np.searchsorted(scaled, points) + np.searchsorted(scaled, points, "right")) / (2 * len(scaled))
    gaps = [1 - law.survival(points) - seen for law in candidates]
    misfits = [float(np.mean(gap**2)) for gap in gaps]
    # Several families include the exponential, so it wins when it is as close as chance allows
    # (the 99% point of the Cramér-von Mises statistic with a fitted mean).
    if misfits[0] - min(misfits) < 0.34 / len(scaled) and abs(spread - 1) < 6 / math.sqrt(len(scaled)):
        misfits[0] = -1.0
    return tuple((candidates[i], float(np.abs(gaps[i]).max())) for i in np.argsort(misfits))


def cdf_points(times: Floats) -> list[tuple[float, float]]:
    """About a hundred (seconds, probability) points whose straight joins keep the sample's moments.

    The sorted calls are cut into narrow groups. Each gets a point at its shortest call, its mean and its
    longest, with the middle probability set so that the group's mean comes out exactly.
    """
    count = len(times)
    median = times[count // 2]
    rungs = median * 1.3 ** np.arange(math.ceil(math.log(times[-1] / median, 1.3)) + 1)
    even = times[np.arange(1, 16) * count // 16]
    cuts = np.unique(np.concatenate([[0, count], np.searchsorted(times, np.append(even, rungs))]))
    points: list[tuple[float, float]] = []
    for first, end in zip(cuts[:-1].tolist(), cuts[1:].tolist(), strict=True):
        low, high = float(times[first]), float(times[end - 1])
        points.append((low, first / count))
        if high > low:
            mean = min(max(float(times[first:end].mean()), low), high)
            points.append((mean, (first + (end - first) * (high - mean) / (high - low)) / count))
        points.append((high, end / count))
    return points
