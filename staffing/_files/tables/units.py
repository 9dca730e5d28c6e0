"""Durations that are only believable in a unit that the file does not state."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from staffing._files.tables.column import FileColumn
from staffing._files.tables.number_cells import is_number
from staffing._model.arrays import Floats

# A typical handle time outside these, with no unit given, is more likely in another unit than in seconds.
SHORTEST_S, LONGEST_S = 15, 20_000


class Doubt(NamedTuple):
    meaning: str
    likely: str  # the unit
    literal: str

    def question(self, roles: Mapping[str, Sequence[FileColumn]]) -> str:
        """What follows the cell in a message."""
        likely, literal = (
            " ".join(
                f'⟨column "{role}={"+".join(f"{part.header} ({unit})" for part in columns)}"⟩'
                for role, columns in roles.items()
            )
            for unit in (self.likely, self.literal)
        )
        return f"may be {self.meaning}, as may the rest of its column. If so, add {likely}; if not, {literal}"


MINUTES = Doubt("minutes", "min", "s")
MILLISECONDS = Doubt("milliseconds", "ms", "s")


def is_bare(column: FileColumn) -> bool:
    """Whether it has numbers, with no unit in its header or its cells."""
    return column.unit is None and _has_numbers(column)


def is_shifted(column: FileColumn, seconds: Floats) -> bool:
    """A spreadsheet takes a typed 3:05 for three hours and five minutes."""
    has_hours = any(shape.count(":") == 2 for shape in column.cells.shapes())
    return has_hours and not (np.round(seconds[seconds > 0], 3) % 60).any()


def doubt_of_unit(column: FileColumn, seconds: Floats, may_be_shifted: bool = True) -> Doubt | None:
    """`seconds` are handle times, some of them above 0."""
    typical = float(np.median(seconds[seconds > 0]))
    in_hours = column.unit in ("hh:mm:ss", "hh:mm", "h", "hr", "hrs", "hours")
    if may_be_shifted and typical >= 3600 and not in_hours and is_shifted(column, seconds):
        return Doubt("minutes and seconds that a spreadsheet took for hours", "mm:ss", "hh:mm:ss")
    if typical < 0.05 and column.unit in (None, "mm:ss", "hh:mm", "hh:mm:ss") and _has_numbers(column):
        return Doubt("a spreadsheet's fraction of a day", "days", "s")
    if not SHORTEST_S <= typical <= LONGEST_S and is_bare(column):
        return MINUTES if typical < SHORTEST_S else MILLISECONDS
    return None


def _has_numbers(column: FileColumn) -> bool:
    return all(is_number(shape) for shape in column.cells.shapes() if "0" in shape and shape[0] != "#")
