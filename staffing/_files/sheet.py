"""The table reader that every command shares: a file's columns, found by role and read by type."""

import csv
import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from staffing._files.source import decode, display_name, read_bytes
from staffing._files.values import parse_duration, parse_number
from staffing._model.arrays import Floats
from staffing._model.errors import InputError


@dataclass(frozen=True)
class ReadOptions:
    """The reading flags. `columns` maps a role to the header that --column gave it."""

    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    date_format: str | None = None
    decimal_mark: str | None = None


@dataclass(frozen=True)
class Role:
    """What a column is for, and the headers that it goes by, in lower case."""

    headers: tuple[str, ...]
    required: bool = False


class Sheet:
    """The data rows of a table. Blank cells read as NaN, NaT or empty text."""

    def __init__(self, name: str, rows: list[tuple[int, list[str]]], roles: Mapping[str, Role]) -> None:
        self.name = name
        self._headers = rows[0][1]
        self._rows = [cells for _, cells in rows[1:]]
        self.row_numbers = np.array([number for number, _ in rows[1:]], dtype=np.int64)
        self.notes: list[str] = []  # what was routine in reading, for the summary
        plain = [header.strip().lower() for header in self._headers]
        self._columns = {
            role: plain.index(header) for role in roles for header in roles[role].headers if header in plain
        }
        for role in roles:
            if roles[role].required and role not in self._columns:
                raise InputError(f"{name} has no '{role}' column. It has: {', '.join(self._headers)}.")

    def __len__(self) -> int:
        return len(self._rows)

    def has(self, role: str) -> bool:
        return role in self._columns

    def texts(self, role: str) -> list[str]:
        column = self._columns[role]
        return [cells[column].strip() if column < len(cells) else "" for cells in self._rows]

    def numbers(self, role: str) -> Floats:
        return self._parsed(role, parse_number)

    def durations(self, role: str) -> Floats:
        """In seconds."""
        return self._parsed(role, parse_duration)

    def moments(self, role: str) -> NDArray[np.datetime64]:
        """Clock times as the file gives them, joined to the `date` role's column where there is one."""
        moments = []
        for index, text in enumerate(self.texts(role)):
            try:
                moments.append(datetime.fromisoformat(text).replace(tzinfo=None) if text else None)
            except ValueError:
                raise InputError(f"{self.where(role, index)}: '{text}' is not a date and time.") from None
        return np.array(moments, dtype="datetime64[ms]")

    def where(self, role: str, index: int) -> str:
        """The start of a message about one cell."""
        return f"{self.name}, row {self.row_numbers[index]}, column '{self._headers[self._columns[role]]}'"

    def _parsed(self, role: str, parse: Callable[[str, str], float]) -> Floats:
        cells = enumerate(self.texts(role))
        return np.array([parse(text, self.where(role, row) + ":") if text else np.nan for row, text in cells])


def read_rows(source: str) -> list[tuple[int, list[str]]]:
    name = display_name(source)
    lines = csv.reader(io.StringIO(decode(read_bytes(source), name), newline=""))
    rows = [(number, cells) for number, cells in enumerate(lines, 1) if any(cell.strip() for cell in cells)]
    if not rows:
        raise InputError(f"{name} is empty.")
    return rows


def read_sheet(source: str, roles: Mapping[str, Role], options: ReadOptions) -> Sheet:
    if options != ReadOptions():
        raise InputError("Only plain CSV can be read, so the reading flags cannot be used.")
    return Sheet(display_name(source), read_rows(source), roles)
