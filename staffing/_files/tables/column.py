"""A column of a table, which knows how to name its cells in a message."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import NDArray

from staffing._files.tables.cells import CellError, Cells
from staffing._model.arrays import Ints, Rows
from staffing._model.errors import InputError


@dataclass(frozen=True)
class FileColumn:
    file: str
    header: str
    cells: Cells
    row_numbers: Ints
    unit: str | None = None
    unit_given: bool = False  # by ⟨column⟩, rather than by the header
    cell_headers: NDArray[Any] | None = None  # for cells gathered from several columns

    def take(self, rows: Rows) -> "FileColumn":
        headers = None if self.cell_headers is None else self.cell_headers[rows]
        return replace(
            self, cells=self.cells.take(rows), row_numbers=self.row_numbers[rows], cell_headers=headers
        )

    def where(self, index: int) -> str:
        header = self.header if self.cell_headers is None else self.cell_headers[index]
        return f"{self.file}, row {self.row_numbers[index]}, column '{shortened(header)}'"

    def error(self, index: int, problem: str) -> InputError:
        text = self.cells.text(index)
        return InputError(
            f"{self.where(index)}: {f'{shortened(text)!r}' if text else 'the blank cell'} {problem}."
        )

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except CellError as error:
            raise self.error(error.row, error.problem) from None


def shortened(text: str) -> str:
    """Fit to quote in a message of one line."""
    text = "".join(char if char.isprintable() else "?" for char in " ".join(text[:200].split()))
    return text if len(text) <= 60 else text[:57] + "..."
