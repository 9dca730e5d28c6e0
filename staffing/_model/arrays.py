"""Array types, and a base for records whose array fields hold one value per row."""

from dataclasses import fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Rows = Ints | Mask | slice


class RowArrays:
    """For dataclasses: array fields run along the rows, and other fields hold for all of them."""

    def arrays(self) -> dict[str, NDArray[Any]]:
        values = ((field.name, getattr(self, field.name)) for field in fields(self))  # type: ignore[arg-type]
        return {name: value for name, value in values if isinstance(value, np.ndarray)}

    def take(self, rows: Rows) -> Self:
        return replace(self, **{name: value[rows] for name, value in self.arrays().items()})  # type: ignore[type-var]

    def put(self, rows: Rows, source: Self) -> None:
        for name, value in self.arrays().items():
            value[rows] = getattr(source, name)
