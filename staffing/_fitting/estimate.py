"""A figure with its 95% confidence interval, and tools that several estimators share."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from staffing._model.arrays import Floats
from staffing._model.units import DAY

_CLOCK_STEPS = np.array([step for step in range(1, 3601) if DAY % step == 0] + [DAY])


@dataclass(frozen=True)
class Estimate:
    """NaN where there is no figure. `remark` says why not, or why the figure needs care."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan
    remark: str = ""
    doubtful: bool = False  # whether the remark needs action, and is not just routine

    @property
    def known(self) -> bool:
        return not math.isnan(self.value)


def t_quantile(degrees: float) -> float:
    """How many standard errors make a 95% interval."""
    return float(special.stdtrit(max(degrees, 1.0), 0.975))


def around(value: float, error: float, degrees: float) -> Estimate:
    """An interval that is even in logarithms, as suits a positive figure with a long upper tail."""
    if value <= 0:
        return Estimate(0.0, 0.0, 0.0)
    factor = math.exp(min(t_quantile(degrees) * error / value, 10))
    return Estimate(value, value / factor, value * factor)


def resolution(seconds: Floats) -> int:
    """The longest step that nearly all of these times are rounded to; 1 for whole seconds or finer."""
    sample = seconds[:: max(len(seconds) // 1000, 1)]
    fits = np.mean(sample[:, None] % _CLOCK_STEPS == 0, axis=0) >= 0.9
    return int(_CLOCK_STEPS[fits].max(initial=1))
