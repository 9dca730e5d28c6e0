"""The average handle time by weekday and time of day, near the queue's mean where calls are few."""

import numpy as np

from staffing._forecasting.shape import HOLIDAY, SeenDays
from staffing._forecasting.smoothing import nearness, ratio
from staffing._model.arrays import Floats
from staffing._model.units import HOUR

_PATTERN_DAYS, _LEVEL_DAYS = 70, 14  # half-lives
# So many calls move an estimate half way from what was expected to their own mean.
_WEEKDAY_CALLS, _LEVEL_CALLS = 400, 300
_CALLS_WITHIN = {3 * HOUR: 400, HOUR: 600, 1: 1000}  # of a time of day
_OWN_WEEKDAY = 2  # times as many, for a weekday to differ from the others at that time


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
    factors = np.ones((HOLIDAY + 1, calls.shape[1]))

    def mend(weights: Floats, near: Floats, doubt: float) -> None:
        """Toward what the weighted days show, at the times that `near` brings together."""
        found, due = (weights @ each @ near for each in (work, calls * factors[seen.kind]))
        factors[:] *= ratio(found + doubt, due + doubt)

    all_day = np.ones((calls.shape[1], 1))
    by_kind = (seen.kind == np.arange(HOLIDAY + 1)[:, None]) * weights
    for width, doubt in _CALLS_WITHIN.items():
        mend(weights, nearness(interval, width), doubt)
    mend(by_kind, all_day, _WEEKDAY_CALLS)
    for width, doubt in _CALLS_WITHIN.items():
        mend(by_kind, nearness(interval, width), _OWN_WEEKDAY * doubt)
    mend(trust * 0.5 ** (age / _LEVEL_DAYS), all_day, _LEVEL_CALLS)
    return np.asarray(typical * mean * factors)
