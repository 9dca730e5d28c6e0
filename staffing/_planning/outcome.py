"""What a head count achieves, in the result columns' own units, and how that stands against targets."""

from dataclasses import dataclass, fields

import numpy as np
from scipy import special

from staffing._model.arrays import Floats, Mask, RowArrays
from staffing._model.targets import Bound

# 17 Erlangs on 20 agents meets an occupancy of 85%, whatever the last bit says.
_ROUNDING = 1e-11


@dataclass(frozen=True)
class Outcome(RowArrays):
    """A queue that grows for ever has infinite means; NaN is a value that the method cannot give."""

    occupancy: Floats
    p_wait: Floats
    service_level: Floats
    asa_s: Floats
    p_abandon: Floats
    p_block: Floats
    mean_queue: Floats

    @classmethod
    def filled(cls, count: int, **values: float) -> "Outcome":
        return cls(*(np.full(count, values.get(field.name, 0.0)) for field in fields(cls)))

    def meets(self, bounds: list[Bound]) -> Mask:
        return self.shortfall(bounds) <= _ROUNDING

    def shortfall(self, bounds: list[Bound]) -> Floats:
        """Above 0 where a target is missed, on a scale that is nearly straight in the head count."""
        worst = np.full(len(self.p_wait), -np.inf)
        for bound in bounds:
            value = getattr(self, bound.column)
            with np.errstate(divide="ignore", over="ignore"):
                if bound.column == "asa_s":
                    miss = np.log(value / bound.limit)
                else:
                    miss = special.logit(np.clip(value, 0, 1)) - special.logit(bound.limit)
            worst = np.maximum(worst, -miss if bound.column == "service_level" else miss)
        return np.where(np.isnan(worst), np.inf, worst)


def between(low: Outcome, high: Outcome, share: Floats) -> Outcome:
    """Straight between two head counts; for the means, which may be infinite, in their reciprocals."""
    columns = {}
    for name, start in low.arrays().items():
        end = getattr(high, name)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            straight = start + share * (end - start)
            if name in ("asa_s", "mean_queue"):
                harmonic = 1 / ((1 - share) / start + share / end)
                straight = np.where(np.isfinite(start) & (end == 0), straight, harmonic)
        columns[name] = np.where(share > 0, straight, start)
    return Outcome(**columns)


def share_needed(low: Outcome, high: Outcome, bounds: list[Bound]) -> Floats:
    """How much of the last agent the targets need: the inverse of `between`."""
    needed = np.zeros(len(low.p_wait))
    for bound in bounds:
        start, end, limit = getattr(low, bound.column), getattr(high, bound.column), bound.limit
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            share = (limit - start) / (end - start)
            if bound.column == "asa_s":
                share = np.where(end == 0, share, (1 / limit - 1 / start) / (1 / end - 1 / start))
        share = np.clip(np.nan_to_num(share, nan=1.0), 0.0, 1.0)
        needed = np.maximum(needed, np.where(low.meets([bound]), 0.0, share))
    return needed
