"""What the whole file says about how its numbers, dates and names are written."""

import re
from itertools import chain, islice

from staffing._files.tables.cells import Cells
from staffing._files.tables.column import FileColumn
from staffing._files.tables.grid import Grid
from staffing._files.tables.layout import Layout
from staffing._files.tables.number_cells import Marks, marks_shown
from staffing._model.arrays import Ints

_LIKELY_MARK = {",": ".", ";": ","}
_TWELVE_HOUR = re.compile(r"\d ?[ap]\.?m\b", re.IGNORECASE)
_DOTTED_DATE = re.compile(r"\b\d\d?\.\d\d?\.\d\d")
# Read as Western text, other scripts come out as runs of accents, Polish as symbols, and UTF-8 as Ã©.
_GARBLED = re.compile(r"[^\x00-\x7f]{4}|[A-Za-z][³¹¿][a-z]|Ã[^\x00-\x7f]")
_SPLIT_SECOND = re.compile(r"^\d*:[\d:]+([.,])\d+$", re.MULTILINE)
_MOST_SHAPES = 200


def decimal_marks(layout: Layout, columns: list[Cells], given: str | None) -> Marks:
    """From every row of the numeric columns that are read, and the first rows of those that are not."""
    read = layout.match.taken
    rows = layout.grid.head[layout.first_row :]
    unread = Cells.of([cell for row in rows for index, cell in enumerate(row[:200]) if index not in read])
    seen: set[str] = set()
    for sample in (columns, [unread]):
        seen = seen or set(marks_shown(chain(*(islice(cells.groups(), _MOST_SHAPES) for cells in sample))))
    text = _first_rows(layout)
    by_dates = "," if _DOTTED_DATE.search(text) else "." if _TWELVE_HOUR.search(text) else None
    if split_second := _SPLIT_SECOND.search(text):
        by_dates = split_second[1]
    likely = _LIKELY_MARK.get(layout.grid.separator, by_dates)
    return Marks(given, seen.pop() if len(seen) == 1 else None, likely)


def is_european(layout: Layout, marks: Marks) -> bool:
    """Where the decimal mark is a comma, the day comes before the month."""
    mark = marks.given or marks.seen or marks.likely
    return mark == "," and not _TWELVE_HOUR.search(_first_rows(layout))


def checked_texts(column: FileColumn, grid: Grid) -> tuple[list[str], Ints]:
    column.refuse_errors()
    texts, codes = column.cells.coded()
    if grid.guessed_encoding:
        for code, text in enumerate(texts):
            if _GARBLED.search(text):
                raise column.error(
                    int((codes == code).argmax()),
                    "looks garbled: the file is neither UTF-8 nor Western text. "
                    "Give its code page, such as ⟨encoding cp1251⟩ or ⟨encoding cp1250⟩",
                )
    return texts, codes


def _first_rows(layout: Layout) -> str:
    return "\n".join(chain(*layout.grid.head[layout.first_row :][:20]))
