"""A few rows that cannot be read do not stop a log. They are left out, with a warning that names them."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from staffing._files.sheet import Sheet
from staffing._files.tables.cells import is_blank, is_error, shape_of
from staffing._files.tables.column import BadCells
from staffing._files.tables.duration_cells import is_no_value
from staffing._files.tables.other_rows import is_value, rows_listed
from staffing._model.arrays import Ints
from staffing._model.errors import InputError

Read = TypeVar("Read")

DAMAGED = "damaged"
_FEW, _SHARE = 3, 0.02
_MOST_TRIES = 30  # each finds one kind of fault


class Damage:
    """The rows of one file that were left out."""

    def __init__(self, name: str, strict: bool) -> None:
        self._name, self._strict = name, strict
        self.numbers: list[int] = []
        self._first = ""

    def add(self, numbers: list[int], problem: str) -> None:
        if self._strict and numbers:
            raise InputError(problem)
        self.numbers += numbers
        self._first = self._first or (problem if numbers else "")

    def check(self, rows: int) -> None:
        """Refuse damage that is too much to be chance."""
        if len(self.numbers) > most_damaged(rows):
            raise self.refusal()

    def refusal(self) -> InputError:
        many = f" {len(self.numbers):,} rows cannot be read, which is too many to leave out."
        return InputError(self._first + (many if len(self.numbers) > 1 else ""))

    def warnings(self) -> list[str]:
        if len(self.numbers) <= 1:
            return [f"A damaged row is left out. {self._first}"] * len(self.numbers)
        listed = rows_listed(np.sort(self.numbers))
        return [f"{len(self.numbers):,} damaged rows are left out ({listed}). {self._first}"]


def most_damaged(rows: int) -> int:
    return min(max(_FEW, int(_SHARE * rows)), (rows - 1) // 2)


def without_damage(sheet: Sheet, read: Callable[[], Read]) -> tuple[Read, Damage]:
    """Call `read` until it passes, each time without the rows that it refused."""
    damage = Damage(sheet.name, sheet.options.strict)
    damage.add(sheet.body.overflowing, sheet.body.overflow)
    rows = len(sheet) + len(damage.numbers)
    for _ in range(_MOST_TRIES):
        damage.check(rows)
        before = [*sheet.notes], [*sheet.warnings], [*sheet.guesses], dict(sheet.columns)
        try:
            return read(), damage
        except BadCells as error:
            sheet.notes, sheet.warnings, sheet.guesses, sheet.columns = before
            bad, problem = _faults(error, most_damaged(rows))
            number = int(sheet.row_numbers[bad[0]])
            if width := sheet.body.widths.get(number):
                problem = (
                    f"{sheet.name}, row {number}, has fewer cells than the header: {width}, not "
                    f"{len(sheet.layout.headers)}. Mend its separators."
                )
            damage.add(sheet.row_numbers[bad].tolist(), problem)
            sheet.keep(np.delete(np.arange(len(sheet)), bad))
    raise damage.refusal()


def _faults(error: BadCells, most: int) -> tuple[Ints, str]:
    """Garbled cells are each of a kind, so all are taken at once. They may also get sound ones blamed."""
    cells = error.column.cells
    odd = np.flatnonzero(cells.where(lambda s: not (is_blank(s) or is_value(s) or is_no_value(s))))
    if not 0 < len(odd) <= most or is_error(shape_of(cells.text(error.rows[0]))):
        return error.rows, error.template
    if odd[0] == error.rows[0]:
        return odd, error.template
    return odd, error.column.error(odd[0], "cannot be read. Mend the cell").template
