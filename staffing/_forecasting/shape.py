"""How a day's calls are spread over its intervals."""

from dataclasses import dataclass, replace

import numpy as np

from staffing._forecasting.smoothing import correction, ratio
from staffing._model.arrays import Floats, Ints, Mask, RowArrays

HOLIDAY = 7  # the kind of day that follows the seven weekdays
_LASTING_DAYS, _RECENT_DAYS, _LATEST_DAYS, _HOLIDAY_DAYS = 70, 21, 4, 500  # half-lives


@dataclass(frozen=True)
class SeenDays(RowArrays):
    """Open days in time order, by intervals."""

    day: Ints
    kind: Ints
    calls: Floats  # 0 where not observed
    observed: Mask
    trust: Floats  # from 0 to 1

    def fitted(self, shapes: Floats) -> Floats:
        """Each day's own total, spread by its kind's shape."""
        own = shapes[self.kind] * self.observed
        return own * ratio(self.calls.sum(axis=1), own.sum(axis=1))[:, None]


def excess(calls: Floats, expected: Floats) -> Floats:
    """Each cell's squared error less what chance gives, as a share of `expected`: about expected × CV².

    Square roots steady the variance (Brown, Zhang and Zhao 2001), but only of counts that are not tiny.
    """
    rooted = 4 * (np.sqrt(calls + 0.25) - np.sqrt(expected + 0.25)) ** 2
    plain = np.minimum(ratio((calls - expected) ** 2, expected), 25)
    return np.where(expected > 3, rooted - 1, np.where(expected > 0.2, plain - 1, 0.0))


def screened(seen: SeenDays, interval: int) -> tuple[SeenDays, float]:
    """With less trust in days of an odd shape, and the usual squared error of a cell beyond chance."""
    spread = 0.02
    for _ in range(2):
        expected = seen.fitted(learn_shapes(seen, interval, spread))
        errors, cells = excess(seen.calls, expected).sum(axis=1), np.maximum((expected > 0.2).sum(axis=1), 1)
        totals = expected.sum(axis=1)
        spread = float(np.clip(np.median(ratio(errors, totals)[-120:]), 1e-4, 1))
        misfit = (errors + cells) / (spread * totals + cells)
        trust = np.where(seen.kind == HOLIDAY, 1.0, 1 / np.maximum(misfit / 2, 1) ** 2)
        seen = replace(seen, trust=np.minimum(seen.trust, trust))
    return seen, spread


def learn_shapes(seen: SeenDays, interval: int, spread: float) -> Floats:
    """Kinds of day by intervals, in no particular unit.

    All days give the common shape, each kind its lasting difference from that, and the last few weeks
    whatever has changed since.
    """
    age = seen.day[-1] - seen.day
    is_holiday = seen.kind == HOLIDAY
    ordinary = seen.trust * np.where(is_holiday, 1e-3, 1.0)
    lasting = 0.5 ** (age / np.where(is_holiday, _HOLIDAY_DAYS, _LASTING_DAYS))
    by_kind = (seen.kind == np.arange(HOLIDAY + 1)[:, None]) * seen.trust * lasting
    shapes = np.ones((HOLIDAY + 1, seen.calls.shape[1]))
    for weights in (
        ordinary * 0.5 ** (age / _LASTING_DAYS),
        by_kind,
        ordinary * 0.5 ** (age / _RECENT_DAYS),
        ordinary * 0.5 ** (age / _LATEST_DAYS),
    ):
        shapes = shapes * correction(
            seen.calls, seen.fitted(shapes), np.atleast_2d(weights), interval, spread
        )
    return shapes
