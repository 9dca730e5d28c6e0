"""The results of the functions about one interval, which have the same fields whatever the question."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any, overload

from numpy.typing import NDArray

from staffing._api.answer import Reported, warnings_of
from staffing._model.results import NUMBER_COLUMNS, ResultColumns, ResultRow, stack
from staffing._reports.columns import shared_columns
from staffing._reports.report import Report, Table
from staffing._reports.spelling import spelled_column

_FIELDS = (*NUMBER_COLUMNS, "method")


@dataclass(frozen=True, kw_only=True)
class Result(ResultRow, Reported):
    """One row. The fields are the CSV columns of the same names; None is an empty cell."""

    @property
    def rows(self) -> list["Result"]:
        return [self]

    def __len__(self) -> int:
        return 1

    def __iter__(self) -> Iterator["Result"]:
        return iter(self.rows)

    def __getattr__(self, name: str) -> Any:
        """The further columns of some answers, such as `verdict`."""
        if not name.startswith("_") and self._report is not None and name in (cells := self.to_dict()):
            return cells[name][0]
        raise AttributeError(f"'Result' object has no attribute '{name}'")

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def _shown(self) -> Report:
        return self._report or _plain_report(stack([self]))


class Results(ResultColumns, Reported):
    """Rows of `Result`, held as columns. `warnings` names each input that the method could not use."""

    @property
    def rows(self) -> list[Result]:
        return list(self.__iter__())

    def column(self, name: str) -> NDArray[Any]:
        """One column as a numpy array, with NaN for an empty cell."""
        return super().column(name) if name in _FIELDS else Reported.column(self, name)

    def __iter__(self) -> Iterator[Result]:
        return (self[row] for row in range(len(self)))

    @overload
    def __getitem__(self, row: int) -> Result: ...
    @overload
    def __getitem__(self, row: slice) -> "Results": ...
    def __getitem__(self, row: int | slice) -> "Result | Results":
        if isinstance(row, slice):
            return Results({name: values[row] for name, values in self._columns.items()}, self.warnings)
        return Result(**vars(super().__getitem__(row)))

    def __repr__(self) -> str:
        return self._as_text()

    def __reduce__(self) -> tuple[Any, ...]:
        return Results, (self._columns, self.warnings)

    def _shown(self) -> Report:
        return self._report or _plain_report(self)


def results_of(report: Report, files: Sequence[str] = ()) -> Results:
    columns = {column.name: column for column in (*report.table.columns, *report.unlisted)}
    results = Results({name: spelled_column(columns[name]).values for name in _FIELDS}, warnings_of(report))
    results._report, results._files = report, files
    return results


def result_of(report: Report, files: Sequence[str] = ()) -> Result:
    result = results_of(report)[0]
    vars(result).update(_report=report, _files=files)
    return result


def plain_results(rows: ResultColumns) -> Results:
    return results_of(_plain_report(rows))


def _plain_report(rows: ResultColumns) -> Report:
    columns = shared_columns({name: rows.column(name) for name in _FIELDS})
    brief = ("calls", "agents", "staff", "service_level", "p_wait", "asa_s", "occupancy")
    return Report("Agents needed", Table(columns, brief=brief), warnings=list(rows.warnings))
