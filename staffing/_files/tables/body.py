"""The rows under the header, keeping only the columns that are needed."""

from collections.abc import Iterable, Iterator
from itertools import compress
from operator import itemgetter

import numpy as np

from staffing._files.tables.cells import Cells, CellsBuilder, shape_of
from staffing._files.tables.column import shortened
from staffing._files.tables.grid import Chunk, Grid
from staffing._files.tables.other_rows import is_value
from staffing._model.arrays import Ints
from staffing._model.errors import InputError

# A row of nothing but these is empty, or a rule drawn under the header.
_FILLING = " \t\r\n\xa0\x1a-=+:_"


def read_body(
    grid: Grid, first_row: int, width: int, wanted: Iterable[int], name: str
) -> tuple[dict[int, Cells], Ints]:
    """The wanted columns, and each row's number. Empty rows are left out."""
    builders = {index: CellsBuilder() for index in wanted}
    numbers = [np.zeros(0, dtype=np.int64)]
    for rows, row_numbers in _filled_rows(grid.chunks(width), first_row):
        if set(map(len, rows)) != {width}:
            rows = [
                _fitted(row, width, grid, name, number) for row, number in zip(rows, row_numbers, strict=True)
            ]
        for index, builder in builders.items():
            builder.add(list(map(itemgetter(index), rows)))
        numbers.append(row_numbers)
    return {index: builder.finish() for index, builder in builders.items()}, np.concatenate(numbers)


def _filled_rows(chunks: Iterator[Chunk], first_row: int) -> Iterator[tuple[Chunk, Ints]]:
    done = 0
    for chunk in chunks:
        skip = max(first_row - done, 0)
        rows, numbers = chunk[skip:], np.arange(done + skip, done + len(chunk)) + 1
        done += len(chunk)
        filled = [text.strip(_FILLING) for text in map("".join, rows)]
        if not all(filled):
            rows, numbers = list(compress(rows, filled)), numbers[np.array(list(map(bool, filled)))]
        yield rows, numbers


def _fitted(row: list[str], width: int, grid: Grid, name: str, number: int) -> list[str]:
    if len(row) <= width:
        return row + [""] * (width - len(row))
    # A bare 1,350 in a comma-separated file pushes the rest of its row along. A footer's prose may overflow.
    extra = next((cell for cell in row[width:] if cell.strip()), None)
    if extra and grid.sheet is None and any(is_value(shape_of(cell)) for cell in row):
        raise InputError(
            f"{name}, row {number}, has more cells than the header: '{shortened(extra)}' is under no column. "
            f"Put quotes round any value that holds {grid.separator!r}, or add the column to the header."
        )
    return row
