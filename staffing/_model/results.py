"""The result columns that `size`, `table`, `capacity`, `compare` and `plan` share."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, kw_only=True)
class ResultRow:
    """One row. The fields are the CSV columns of the same names; None is an empty cell."""

    calls: float | None
    agents: float | None
    agents_fractional: float | None
    staff: int | None
    load: float | None
    occupancy: float | None
    p_wait: float | None
    service_level: float | None
    asa_s: float | None
    p_abandon: float | None
    p_block: float | None
    mean_queue: float | None
    sqrt_level: float | None
    beta: float | None
    peakedness: float | None
    method: str
    warnings: tuple[str, ...] = ()


NUMBER_COLUMNS = tuple(field.name for field in fields(ResultRow) if field.name not in ("method", "warnings"))
RESULT_COLUMNS = (*NUMBER_COLUMNS[1:], "method")


class ResultColumns(Sequence[ResultRow]):
    """Rows of `ResultRow`, held as columns. `warnings` names each input that the method could not use."""

    def __init__(self, columns: Mapping[str, NDArray[Any]], warnings: Iterable[str] = ()) -> None:
        self._columns = dict(columns)
        self.warnings = tuple(dict.fromkeys(warnings))

    def column(self, name: str) -> NDArray[Any]:
        """One field of every row, as an array with NaN for an empty cell."""
        return self._columns[name]

    def __len__(self) -> int:
        return len(self._columns["method"])

    @overload
    def __getitem__(self, row: int) -> ResultRow: ...
    @overload
    def __getitem__(self, row: slice) -> "ResultColumns": ...
    def __getitem__(self, row: int | slice) -> "ResultRow | ResultColumns":
        if isinstance(row, slice):
            return ResultColumns({name: values[row] for name, values in self._columns.items()}, self.warnings)
        cells = {name: _cell(name, float(self._columns[name][row])) for name in NUMBER_COLUMNS}
        return ResultRow(**cells, method=self._columns["method"][row], warnings=self.warnings)


def _cell(name: str, value: float) -> Any:
    if not math.isfinite(value):
        return None
    return int(value) if name in ("agents", "staff") and value.is_integer() else value


def empty_columns(count: int) -> dict[str, NDArray[Any]]:
    numbers = {name: np.full(count, np.nan) for name in NUMBER_COLUMNS}
    return {**numbers, "method": np.full(count, "", dtype=object)}


def stack(rows: Sequence[ResultRow]) -> ResultColumns:
    numbers = {name: np.array([getattr(row, name) for row in rows], dtype=float) for name in NUMBER_COLUMNS}
    methods = np.array([row.method for row in rows], dtype=object)
    return ResultColumns({**numbers, "method": methods}, (text for row in rows for text in row.warnings))
