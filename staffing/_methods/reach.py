"""Where `auto` has been measured, and which settings there need the slower expansion."""

import numpy as np
from numpy.typing import ArrayLike

from staffing._model.arrays import Floats, Mask
from staffing._model.centre import Centre
from staffing._model.laws import Exponential, Law

# The ranges of benchmarks/accuracy.py on its wide questions. Patience is in handle times.
_LOADS, _PATIENCE = (0.3, 2000), (1 / 30, 17)
_MOST_CA2, LEAST_CS2, _MOST_CS2, _LEAST_PEAKEDNESS = 16, 0.05 - 1e-9, 20, 0.05
# Within these the stand-in gives the right head count 99 times in 100.
_EVERYDAY_CA2, _EVERYDAY_CS2 = (0.5, 4.0), (0.25, 4.0)
_FADE = 1.2  # each way passes into the other over this factor, so that no measure jumps


def ramp(values: ArrayLike, none: float, whole: float) -> Floats:
    """From 0 at `none` to 1 at `whole`, straight in the logarithm."""
    return np.asarray(np.clip(np.log(np.maximum(values, 1e-300) / none) / np.log(whole / none), 0.0, 1.0))


def unmeasured(centre: Centre, load: Floats, aht: Floats) -> Mask:
    outside = (load < _LOADS[0]) | (load > _LOADS[1])
    if centre.patience is not None and centre.waiting_room != 0:
        outside |= (centre.patience < _PATIENCE[0] * aht) | (centre.patience > _PATIENCE[1] * aht)
    too_steady = centre.service.peakedness(centre.ca2) < _LEAST_PEAKEDNESS
    cs2 = centre.service.cs2
    return outside | (too_steady or centre.ca2 > _MOST_CA2 or cs2 > _MOST_CS2 or 0 < cs2 < LEAST_CS2)


def expansion_weight(ca2: float, law: Law) -> float:
    """0 for everyday settings, and for those so far out that it may not converge."""
    if isinstance(law, Exponential):
        return 0.0
    unusual = max(_outside(ca2, *_EVERYDAY_CA2), _outside(law.cs2, *_EVERYDAY_CS2))
    return unusual * (1 - max(_above(ca2, _MOST_CA2), _below(law.cs2, LEAST_CS2)))


def _outside(value: float, least: float, most: float) -> float:
    return max(_below(value, least), _above(value, most))


def _below(value: float, least: float) -> float:
    return float(ramp(value, least, least / _FADE))


def _above(value: float, most: float) -> float:
    return float(ramp(value, most, most * _FADE))
