"""How wrong the forecast will be, measured on forecasts of the past. Errors here are squared and relative."""

from dataclasses import dataclass
from itertools import pairwise
from statistics import NormalDist

import numpy as np

from staffing._forecasting.day_totals import DayTotals
from staffing._forecasting.effects import SEASON_NEEDS_DAYS, YEAR
from staffing._forecasting.shape import SeenDays, excess, learn_shapes
from staffing._forecasting.smoothing import ratio
from staffing._model.arrays import Floats, Ints

_LEADS = (1, 2, 4, 8, 15, 29, 57, 113, 225, 450)  # days; each begins a group that is measured together
_HALF_LIFE_DAYS = 70
_WORST = 12  # times the usual squared error: a storm counts, but cannot set every day's margin
_PRIOR_FORECASTS = 6
_YEARLY_CHANGE, _UNSEEN_SEASON = 0.05, 0.08
_SHAPE_WEEKS, _LEAST_SHAPE_DAYS = 10, 4
_USUAL_SHAPE_ERROR = 0.01


@dataclass(frozen=True)
class ShapeError:
    """The error of an interval's share of its day. It is larger where calls are few."""

    steady: float
    bursty: float
    lingering: float  # the part of `steady` that neighbouring intervals share

    def at(self, calls: Floats) -> Floats:
        return self.steady + self.bursty / (calls + 1)


def day_error_scale(model: DayTotals, leads: Ints) -> Floats:
    """For each lead in days, the past's squared errors as a multiple of those that the model expected."""
    process = model.process
    means, variances = process.past_forecasts()
    ahead = process.days[:, None] - process.days
    # A forecast is not made from under a week, nor judged by one made from far less than there is now.
    is_fair = process.days - process.days[0] >= max(6, min(np.ptp(process.days) // 3, 365))
    target, origin = np.nonzero((ahead > 0) & (ahead < _LEADS[-1]) & is_fair)
    ahead, variance, chance = ahead[target, origin], variances[target, origin], process.chance[target]
    error = process.values[target] - means[target, origin]
    recency = 0.5 ** ((process.days[-1] - process.days[target]) / (_HALF_LIFE_DAYS + 2 * ahead))
    weight = recency * (variance / (variance + chance)) ** 2

    scale, scales, sizes = 1.0, list[float](), list[float]()
    for low, high in pairwise(_LEADS):
        group = (ahead >= low) & (ahead < high)
        if not group.any():
            break
        squares, own, noise = error[group] ** 2, variance[group], chance[group]
        usual = max(float(np.median(squares / (own + noise))) / 0.455, 1.0)
        found = (np.minimum(squares, _WORST * usual * (own + noise)) - noise) / own
        # Forecasts that overlap are wrong together, so the longer the lead the fewer count.
        evidence = weight[group].sum() / (high - low) / (1 + low / 4)
        measured = max(float(np.average(found, weights=weight[group] * model.usual[target[group]])), 0.0)
        scale = (evidence * measured + _PRIOR_FORECASTS * scale) / (evidence + _PRIOR_FORECASTS)
        sizes.append(float(np.median(own)))
        # A later day is never known better than an earlier one.
        scale = max(scale, scales[-1] * min(sizes[-2] / sizes[-1], 1.0) ** 0.5) if scales else scale
        scales.append(scale)
    if not scales:
        return np.ones(len(leads))
    middles = np.sqrt(np.multiply(_LEADS[:-1], np.subtract(_LEADS[1:], 1)))[: len(scales)]
    return np.asarray(np.interp(np.log(leads), np.log(middles), scales))


def unforeseen(leads: Ints, past: int) -> Floats:
    """What no history can measure, however calm: changes to come, and a season that it is too short for."""
    season = _UNSEEN_SEASON**2 * -np.expm1(-((leads / 120) ** 2)) * (past < SEASON_NEEDS_DAYS)
    return np.asarray(_YEARLY_CHANGE**2 * leads / YEAR + season)


def shape_error(seen: SeenDays, interval: int, spread: float) -> ShapeError:
    """From each of the last weeks, spread by the shapes that were known before it."""
    calls, expected = [], []
    for week in range(_SHAPE_WEEKS):
        stop = seen.day[-1] + 1 - 7 * week
        earlier, tested = (
            seen.take(seen.day < stop - 7),
            seen.take((seen.day >= stop - 7) & (seen.day < stop)),
        )
        tested = tested.take(np.isin(tested.kind, earlier.kind))
        if len(tested.day) and len(earlier.day) >= _LEAST_SHAPE_DAYS:
            calls.append(tested.calls)
            expected.append(tested.fitted(learn_shapes(earlier, interval, spread)))
    if not calls:
        steady = max(2 * spread, _USUAL_SHAPE_ERROR)
        return ShapeError(steady, 0.0, steady / 2)
    return _fitted_error(np.vstack(calls), np.vstack(expected))


def _fitted_error(calls: Floats, expected: Floats) -> ShapeError:
    counted = expected > 0.2
    if not counted.any():
        return ShapeError(_USUAL_SHAPE_ERROR, 0.0, 0.0)
    # Knowing the day's total takes one interval's worth of chance away.
    errors = excess(calls, expected) + ratio(expected, expected.sum(axis=1, keepdims=True)) * counted
    cells = counted.sum(axis=1)
    misfit = ratio(errors.sum(axis=1) + cells, cells.astype(float))
    kept = np.minimum(ratio(np.full(len(misfit), 4 * np.median(misfit[cells > 0])), misfit, 1.0), 1)[:, None]
    errors = ((errors + 1) * kept - 1)[counted]
    size = expected[counted]
    terms = np.stack([size, size / (size + 1)], axis=1)
    weights = 1 / (1 + size * max(errors.sum() / size.sum(), 0))
    steady, bursty = np.linalg.lstsq(terms * weights[:, None], errors * weights, rcond=1e-6)[0]
    # The split may be rough, but the two together are the measured error of all calls.
    parts = np.maximum([steady, bursty], 0)
    parts *= ratio(np.maximum(errors.sum(), 0), terms.sum(axis=0) @ parts)
    doubt = 1 / (1 + size.sum() * _USUAL_SHAPE_ERROR / np.sqrt(2 * len(size))) ** 2
    steady = (1 - doubt) * parts[0] + doubt * _USUAL_SHAPE_ERROR

    gaps = (calls - expected) * np.sqrt(kept)
    together = ratio((gaps[:, 1:] * gaps[:, :-1]).sum(), (expected[:, 1:] * expected[:, :-1]).sum())
    return ShapeError(float(steady), float(parts[1]), float(np.clip(1.3 * together, 0, steady + 0.01)))


def band(calls: Floats, error: Floats, share: float) -> tuple[Floats, Floats]:
    """The whole numbers between which that share of counts falls, where `error` is the rate's CV.

    A count, smeared over the unit above it, is taken as gamma (Wilson and Hilferty 1931).
    """
    mean = calls + 0.5
    ninth = (calls + (error * calls) ** 2 + 1 / 12) / (9 * mean**2)
    reach = NormalDist().inv_cdf((1 + share) / 2) * np.sqrt(ninth)
    low, high = (np.round(mean * np.maximum(1 - ninth + side, 0) ** 3) for side in (-reach, reach))
    return np.minimum(low, np.floor(calls)), np.maximum(high - 1, np.ceil(calls))
