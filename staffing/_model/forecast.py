"""A forecast: one row for each queue and interval, in time order."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Floats, RowArrays


@dataclass(frozen=True)
class Forecast(RowArrays):
    queue: NDArray[Any]
    start: NDArray[np.datetime64]
    calls: Floats
    aht: Floats  # NaN where the file has none
    interval: float | None  # in seconds; None if the data cannot tell
