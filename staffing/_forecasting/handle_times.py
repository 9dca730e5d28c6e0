"""The average handle time by weekday and time of day, near the queue's mean where calls are few."""

import numpy as np

from staffing._forecasting.shape import HOLIDAY, SeenDays
from staffing._forecasting.smoothing import correction, ratio
from staffing._model.arrays import Floats

_PATTERN_DAYS, _LEVEL_DAYS = 70, 14  # half-lives
_SPREAD = 0.005  # of an interval's true AHT, squared
_WEEKDAY_CALLS = 400  # so many calls move a weekday half way from the queue's mean to its own
_LEVEL_CALLS = 300  # and the queue's mean half way to that of the latest weeks


def learn_handle_times(seen: SeenDays, aht: Floats, interval: int) -> Floats | None:
    """Kinds of day by intervals, in seconds. None if no row has a handle time."""
    calls = np.where(aht > 0, seen.calls, 0.0)
    if not calls.any():
        return None
    typical = float(np.median(aht[calls > 0]))
    # A call left open overnight should not lengthen every later day's.
    work = calls * np.minimum(np.nan_to_num(aht) / typical, 4 + 16 / np.maximum(calls, 1))
    age = np.maximum(seen.day[calls.any(axis=1)][-1] - seen.day, 0)
    trust = np.maximum(seen.trust, 0.01)
    weights = trust * 0.5 ** (age / _PATTERN_DAYS)
    mean = (weights @ work).sum() / (weights @ calls).sum()
    work /= mean

    by_kind = (seen.kind == np.arange(HOLIDAY + 1)[:, None]) * weights
    factors = np.repeat(correction(work, calls, weights[None], interval, _SPREAD), HOLIDAY + 1, axis=0)
    factors *= _level(work, calls * factors[seen.kind], by_kind, _WEEKDAY_CALLS)[:, None]
    factors *= correction(work, calls * factors[seen.kind], by_kind, interval, _SPREAD)
    recent = trust * 0.5 ** (age / _LEVEL_DAYS)
    return np.asarray(
        typical * mean * factors * _level(work, calls * factors[seen.kind], recent, _LEVEL_CALLS)
    )


def _level(work: Floats, expected: Floats, weights: Floats, doubt: float) -> Floats:
    return ratio(weights @ work.sum(axis=1) + doubt, weights @ expected.sum(axis=1) + doubt)
