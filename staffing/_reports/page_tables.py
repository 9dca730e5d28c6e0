"""Tables arranged for the page, where a long one must neither bury the rest nor stall a phone."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from staffing._reports.cells import holds_numbers, is_blank, readable_texts
from staffing._reports.report import Column, Table

_MOST_ABOVE_CHARTS = 16
_MOST_UNFOLDED = 400  # rows; a week of half hours
_MOST_WITH_ALL_COLUMNS = 5_000
_MOST_ROWS = 110_000  # a year of quarter hours for three queues
_ROWS_OF_A_FOLD = 500
_MOST_DAILY_FOLDS = 31


class Heading(NamedTuple):
    text: str
    classes: str  # t: text, w: may wrap, x: extra, shown on request


class Part(NamedTuple):
    label: str  # empty unless the part is folded away
    rows: list[tuple[str, ...]]
    marked: int | None


@dataclass(frozen=True)
class PageTable:
    title: str
    headings: list[Heading]
    parts: list[Part]
    remarks: list[str]

    @property
    def is_long(self) -> bool:
        """Whether it would push the charts out of sight."""
        return sum(len(part.rows) for part in self.parts) > _MOST_ABOVE_CHARTS

    @property
    def has_extras(self) -> bool:
        return any("x" in heading.classes for heading in self.headings)


def facts(table: Table) -> list[tuple[str, str]]:
    """The only row of a table, as headings and values."""
    return [(column.heading, readable_texts(column)[0]) for column in table.columns if not is_blank(column)]


def page_table(table: Table, title: str = "") -> PageTable:
    filled = [column for column in table.columns if not is_blank(column)] or list(table.columns)
    names = [*table.brief, *(column.name for column in filled if column.name == "note")]
    main = [table[name] for name in dict.fromkeys(names)] if table.brief else filled
    extra = [column for column in filled if table.brief and column.name not in names]
    remarks = []
    if len(table) > _MOST_ROWS:
        remarks.append(f"These are the first {_MOST_ROWS:,} rows of {len(table):,}.")
    if len(table) > _MOST_WITH_ALL_COLUMNS and extra:
        remarks.append("Only the main columns are here.")
        extra = []
    if remarks:
        remarks.append("The same report as .xlsx or .csv holds everything.")
    headings = [Heading(column.heading, _classes(column)) for column in main]
    headings += [Heading(column.heading, f"{_classes(column)} x".strip()) for column in extra]
    parts = [
        Part(
            label,
            list(zip(*(readable_texts(column, rows) for column in main + extra), strict=True)),
            next(iter(np.flatnonzero(rows == table.marked).tolist()), None),
        )
        for label, rows in _folds(table, main[0])
    ]
    return PageTable(table.title or title, headings, parts, remarks)


def _classes(column: Column) -> str:
    if holds_numbers(column):
        return ""
    return "t w" if column.kind == "text" and max(len(str(text)) for text in column.values) > 24 else "t"


def _folds(table: Table, first: Column) -> list[tuple[str, NDArray[np.intp]]]:
    """A browser spends next to nothing on a closed fold."""
    rows = np.arange(min(len(table), _MOST_ROWS))
    if len(rows) <= _MOST_UNFOLDED:
        return [("", rows)]
    times = next((c.values[rows] for c in table.columns if c.values.dtype.kind == "M"), None)
    if times is not None and not np.isnat(times).any():
        days = times.astype("datetime64[D]")
        dates = np.unique(days)
        if len(dates) <= _MOST_DAILY_FOLDS:
            return [(f"{date.item():%A} {date}", rows[days == date]) for date in dates]
        if len(rows) < 14 * _ROWS_OF_A_FOLD:
            months = days.astype("datetime64[M]")
            return [(f"{month.item():%B %Y}", rows[months == month]) for month in np.unique(months)]
        mondays = np.busday_offset(days, 0, roll="backward", weekmask="Mon")
        return [(f"Week of {monday}", rows[mondays == monday]) for monday in np.unique(mondays)]
    runs = np.split(rows, range(_ROWS_OF_A_FOLD, len(rows), _ROWS_OF_A_FOLD))
    if first.kind == "text":
        return [(f"Rows {run[0] + 1:,} to {run[-1] + 1:,}", run) for run in runs]
    return [(f"{first.heading} {' to '.join(readable_texts(first, run[[0, -1]]))}", run) for run in runs]
