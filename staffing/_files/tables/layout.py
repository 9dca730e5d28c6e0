"""Where the table is: which sheet or separator, and which row holds the header."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise, zip_longest

from staffing._files.tables.cells import shape_of, tidy
from staffing._files.tables.grid import Grid
from staffing._files.tables.headers import Match, Role, match_roles, unit_of
from staffing._files.tables.moment_shapes import is_day
from staffing._files.tables.other_rows import is_value
from staffing._model.errors import InputError

_MOST_COLUMNS = 2000


class NoRows(InputError):
    """A file with nothing to read. Among several it is passed over, with a remark."""

    def __init__(self, template: str, name: str = "") -> None:
        super().__init__(template)
        self.remark = f"{name} has no rows to read."


@dataclass(frozen=True)
class Layout:
    grid: Grid
    first_row: int  # how many rows come before the data
    headers: list[str]
    match: Match


def find_layout(
    grids: list[Grid],
    name: str,
    roles: Mapping[str, Role],
    given: Mapping[str, str],
    is_enough: Callable[[set[str]], bool],
) -> Layout:
    """The row that names the most roles; failing that the first full row, so that a message can list it."""

    def merit(layout: Layout) -> tuple[bool, int, float]:
        # A title such as "Calls by date and time" names roles too, once it is split at its spaces.
        fit = _fit(layout)
        found = layout.match.roles if layout.grid.separator != " " or fit > 0.5 else set()
        enough = is_enough(found)
        return enough, len(found) if enough or fit > 0.5 else 0, fit

    best = []
    for grid in grids:
        layouts = (
            Layout(grid, row, cells, match_roles(cells, roles, given)) for row, cells in _headers(grid)
        )
        if layout := max(layouts, key=lambda each: (*merit(each)[:2], _fit(each) > 0.5), default=None):
            best.append(layout)
    if not best:
        raise NoRows(f"{name} is empty. It needs a header row, and rows of data under it.", name)
    sheets = [layout for layout in best if layout.grid.sheet is not None and merit(layout)[0]]
    sheets = [layout for layout in sheets if not layout.grid.hidden] or sheets
    return _only_sheet(sheets, grids, name) if sheets else max(best, key=merit)


def _only_sheet(layouts: list[Layout], grids: list[Grid], name: str) -> Layout:
    # Our own workbooks repeat some of their table on other sheets.
    if any(grid.sheet == "Assumptions" for grid in grids):
        layouts = [layout for layout in layouts if "method" in layout.headers] or layouts
    if any(grid.sheet == "Assumptions" and [*grid.head[:1]] == [["Assumption", "Value"]] for grid in grids):
        layouts = [layout for layout in layouts if layout.grid is grids[0]] or layouts
    if len(layouts) > 1:
        titles = [str(layout.grid.sheet) for layout in layouts]
        raise InputError(
            f"{name} has several sheets that could be it: {', '.join(titles)}. "
            f'Choose one, such as ⟨sheet "{titles[0]}"⟩.'
        )
    return layouts[0]


def _headers(grid: Grid) -> Iterator[tuple[int, list[str]]]:
    """Each row that could be the header, and how many rows that puts before the data."""
    rows = [[" ".join(tidy(cell).split()) for cell in row[:_MOST_COLUMNS]] for row in grid.head]
    data_rows = 0
    for number, (row, below) in enumerate(pairwise([*rows, []]), 1):
        if not any(row):
            continue
        units = [cell for cell in below if cell]
        if any(unit_of(f"x ({cell})") for cell in units) and not re.search("[0-9]", "".join(units)):
            yield number + 1, _joined(row, [cell and f"({cell})" for cell in below])
        if len(units) > 1 and not below[0] and all(map(is_day, units)):  # under their weekdays
            yield number + 1, _joined(row, below)
        yield number, row
        if units and len(list(filter(None, row))) > 1 and not any(is_value(shape_of(cell)) for cell in units):
            yield number + 1, [lower or upper for upper, lower in zip_longest(row, below, fillvalue="")]
            yield number + 1, _joined(row, below)
        data_rows += sum(bool(re.fullmatch(r"[\d.,:]+", cell)) for cell in row) > 0
        if data_rows > 25:
            return


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    return [" ".join(filter(None, pair)) for pair in zip_longest(upper, lower, fillvalue="")]


def _fit(layout: Layout) -> float:
    """The share of the next rows that are as wide as the header; 0 for a header of one cell."""
    named = [index for index, header in enumerate(layout.headers) if header]
    below = [row for row in layout.grid.head[layout.first_row :][:30] if any(row)]
    if len(named) < 2 or not below:
        return 0.0
    if layout.grid.separator == " ":
        return sum(_width(row) == named[-1] + 1 and any(map(str.isdigit, row)) for row in below) / len(below)
    return sum(_width(row) <= named[-1] + 1 and len(row) > 1 for row in below) / len(below)


def _width(row: list[str]) -> int:
    return next((index + 1 for index in reversed(range(len(row))) if row[index].strip()), 0)
