"""The rows under the header, keeping only the columns that are needed."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import compress
from operator import itemgetter

import numpy as np

from staffing._files.tables.cells import Cells, CellsBuilder, shape_of
from staffing._files.tables.grid import Chunk
from staffing._files.tables.layout import Layout
from staffing._files.tables.other_rows import is_value
from staffing._model.arrays import Ints
from staffing._model.errors import InputError

# A row of nothing but these is empty, or a rule drawn under the header.
_FILLING = " \t\r\n\xa0\x1a-=+:_"
_SPLIT_NUMBER = re.compile(r"(^|,)\d{1,3},\d{3}(,|\.|$)")


def read_body(layout: Layout, name: str) -> tuple[dict[int, Cells], Cells, Ints]:
    """The columns that have a role, the first column, and each row's number. Empty rows are left out."""
    width = len(layout.headers)
    first = next((index for index, header in enumerate(layout.headers) if header), 0)
    builders = {pick.index: CellsBuilder() for picks in layout.match.picks.values() for pick in picks}
    margin, numbers = CellsBuilder(), [np.zeros(0, dtype=np.int64)]
    for rows, row_numbers in _filled_rows(layout.grid.chunks(width), layout.first_row):
        if set(map(len, rows)) != {width}:
            _check_overflow(rows, row_numbers, layout, name)
            rows = [row + [""] * (width - len(row)) for row in rows]
        for index, builder in builders.items():
            builder.add(list(map(itemgetter(index), rows)))
        if first or 0 not in builders:
            margin.add(_labels([row[0] or row[first] for row in rows]))
        numbers.append(row_numbers)
    cells = {index: builder.finish() for index, builder in builders.items()}
    return cells, margin.finish() if first or 0 not in cells else cells[0], np.concatenate(numbers)


def _labels(texts: list[str]) -> list[str]:
    """A first column without a role matters only for words such as Total. Its millions of IDs are let go."""
    return [text if " " in text or text.rstrip(":").isalpha() else "" for text in texts]


def _filled_rows(chunks: Iterator[Chunk], first_row: int) -> Iterator[tuple[Chunk, Ints]]:
    done = 0
    for chunk in chunks:
        skip = max(first_row - done, 0)
        rows, numbers = chunk[skip:], np.arange(done + skip, done + len(chunk)) + 1
        done += len(chunk)
        filled = [text.strip(_FILLING) for text in map("".join, rows)]
        if not all(filled):
            rows, numbers = list(compress(rows, filled)), numbers[np.array(list(map(bool, filled)))]
        if rows:
            yield rows, numbers


def _check_overflow(rows: Chunk, numbers: Ints, layout: Layout, name: str) -> None:
    """A bare 1,350 between commas pushes the rest of its row along. A footer's prose may overflow."""
    if layout.grid.sheet is not None:
        return
    width, separator = len(layout.headers), layout.grid.separator
    named = max((index + 1 for index, header in enumerate(layout.headers) if header), default=width)
    usual = Counter(map(len, rows)).most_common(1)[0][0]
    for row, number in zip(rows, numbers, strict=True):
        if len(row) <= width:
            continue
        is_split = len(row) > usual and separator == "," and _SPLIT_NUMBER.search(",".join(row))
        if (is_split or "".join(row[named:]).strip()) and any(is_value(shape_of(cell)) for cell in row):
            raise InputError(
                f"{name}, row {number}, has more cells than the header: {len(row)}, not {width}. "
                f"Put quotes round any value that holds {separator!r}, or add the column to the header."
            )
