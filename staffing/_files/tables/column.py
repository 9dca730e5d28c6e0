"""A column of a table, which knows how to name its cells in a message."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._files.tables.cells import CellError, Cells, is_error, shape_of
from staffing._files.tables.workbook_errors import NOT_CALCULATED
from staffing._model.arrays import Ints, Mask, Rows
from staffing._model.errors import InputError


class BadCells(InputError):
    """A fault of some cells, which a log can do without. The message names the first."""

    column: "FileColumn"
    rows: Ints  # their places in the column


@dataclass(frozen=True)
class FileColumn:
    file: str
    header: str
    cells: Cells
    row_numbers: Ints
    unit: str | None = None
    unit_given: bool = False  # by ⟨column⟩, rather than by the header
    cell_headers: NDArray[Any] | None = None  # for cells gathered from several columns
    subtracted: bool = False

    def take(self, rows: Rows) -> "FileColumn":
        headers = None if self.cell_headers is None else self.cell_headers[rows]
        return replace(
            self, cells=self.cells.take(rows), row_numbers=self.row_numbers[rows], cell_headers=headers
        )

    def where(self, index: int) -> str:
        header = self.header if self.cell_headers is None else self.cell_headers[index]
        return f"{self.file}, row {self.row_numbers[index]}, column '{shortened(header)}'"

    def error(self, index: int, problem: str, rows: Ints | None = None) -> InputError:
        text = self.cells.text(index)
        cell = repr(shortened(text)) if text else "the blank cell"
        if text == NOT_CALCULATED:
            cell, problem = "its formula", "was never calculated. Open the workbook and save it first"
        elif is_error(shape_of(text)):
            problem = "is a spreadsheet's error. Mend the formula, or type the value"
        error = (InputError if rows is None else BadCells)(f"{self.where(index)}: {cell} {problem}.")
        if isinstance(error, BadCells) and rows is not None:
            error.column, error.rows = self, rows
        return error

    def refuse(self, bad: Mask, problem: str) -> None:
        """Raise for the first bad cell, if there is one. `problem` follows the cell's text."""
        if bad.any():
            raise self.error(int(bad.argmax()), problem, np.flatnonzero(bad))

    def refuse_errors(self, among: Mask | bool = True) -> None:
        self.refuse(self.cells.where(is_error) & among, "")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except CellError as error:
            raise self.error(error.row, error.problem, error.rows) from None


def shortened(text: str) -> str:
    """Fit to quote in a message of one line."""
    text = "".join(char if char.isprintable() else "?" for char in " ".join(text[:200].split()))
    return text if len(text) <= 60 else text[:57] + "..."
