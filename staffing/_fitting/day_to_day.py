"""Forecast error: how much an interval's count varies across like days, beyond what c_a² explains."""

import math

import numpy as np
from scipy import special

from staffing._fitting.arrivals import count_variance
from staffing._fitting.estimate import Estimate
from staffing._fitting.volumes import Volumes
from staffing._model.arrays import Floats, Ints, Mask
from staffing._model.days import weekday

# Degrees of freedom: a group of like days has one fewer than it has days.
_FEWEST_DEGREES = 3
_ENOUGH_BY_WEEKDAY = 8
_HOLIDAY_SHARE = 0.2


def fit_forecast_error(volumes: Volumes, ca2: Estimate) -> Estimate:
    """The coefficient of variation of the true volume around the mean of like days."""
    usable = _whole_days(volumes)
    kinds = weekday(volumes.days)
    remarks = []
    if _degrees(kinds[usable]) < _ENOUGH_BY_WEEKDAY:
        kinds = np.maximum(kinds, 4)
        remarks.append("forecast error takes Monday to Friday as alike, since the log has few weeks")
    if holidays := int(np.count_nonzero(usable & (quiet := _holidays(volumes.calls, kinds)))):
        remarks.append(f"forecast error leaves out {holidays} nearly empty day{'s' if holidays > 1 else ''}")
    usable &= ~quiet
    degrees = _degrees(kinds[usable])
    if degrees < _FEWEST_DEGREES:
        return Estimate(remark="too few like days for forecast error")
    groups = [volumes.calls[usable & (kinds == kind)] for kind in np.unique(kinds[usable])]
    estimate = _excess_variation([group for group in groups if len(group) > 1], ca2, degrees)
    if estimate is None:
        return Estimate(remark="too few calls for forecast error")
    return Estimate(*estimate, remark="; ".join(remarks))


def _degrees(kinds: Ints) -> int:
    return len(kinds) - len(np.unique(kinds))


def _whole_days(volumes: Volumes) -> Mask:
    """An export may begin or end in the middle of a day, which would pass for a swing in the volume."""
    usual = volumes.calls.sum(axis=0)
    whole = np.ones(len(volumes.days), dtype=bool)
    for end, order in ((0, 1), (-1, -1)):
        missed = usual[::order][: np.argmax(volumes.calls[end, ::order] > 0)].sum()
        whole[end] &= missed < 0.05 * usual.sum()
    return whole


def _holidays(calls: Floats, kinds: Ints) -> Mask:
    totals = calls.sum(axis=1)
    usual = {kind: np.median(totals[kinds == kind]) for kind in set(kinds.tolist())}
    return np.asarray(totals < _HOLIDAY_SHARE * np.array([usual[kind] for kind in kinds.tolist()]))


def _excess_variation(groups: list[Floats], ca2: Estimate, degrees: int) -> tuple[float, float, float] | None:
    """Sums run over intervals and days, so the busy intervals, where the agents are, count most."""
    by_day = np.concatenate(
        [np.square(g - g.mean(axis=0)).sum(axis=1) * len(g) / (len(g) - 1) for g in groups]
    )
    squared_means = sum(float((len(g) * g.mean(axis=0) ** 2 - g.var(axis=0, ddof=1)).sum()) for g in groups)
    if squared_means < 10 * len(by_day):
        return None
    total = float(by_day.sum())

    def explained(variability: float) -> float:
        return sum(len(g) * float(count_variance(g.mean(axis=0), variability).sum()) for g in groups)

    by_chance = explained(ca2.value if ca2.known else 1.0)
    excess = max(total - by_chance, 0.0)
    # Whole days swing together, so the excess has only the days' degrees of freedom.
    ends = excess * degrees / special.chdtri(degrees, [0.025, 0.975]) - excess
    cells = squared_means / sum(len(g) * float(g.mean(axis=0).max()) ** 2 for g in groups)
    noise = 1.96 * by_chance * math.sqrt(2 / (degrees * max(cells, 1)))
    doubt = (explained(ca2.high) - explained(ca2.low)) / 2 if ca2.high > 0 else by_chance
    below, above = (math.hypot(end, noise, doubt) for end in ends)
    value, low, high = np.sqrt(np.maximum([excess, excess - below, excess + above], 0) / squared_means)
    return float(value), float(low), float(high)
