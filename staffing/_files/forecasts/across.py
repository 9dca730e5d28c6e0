"""A grid with days (or times) across the top, laid out again with one row for each cell."""

import numpy as np

from staffing._files.sheet import Sheet
from staffing._files.tables.cells import Cells, shape_of
from staffing._files.tables.column import FileColumn, shortened
from staffing._files.tables.other_rows import is_total
from staffing._model.errors import InputError
from staffing._model.limits import MAX_FILE_ROWS


def unfold(sheet: Sheet) -> None:
    across = next((role for role in ("days_across", "times_across") if role in sheet.columns), None)
    if across is None or sheet.has("calls"):
        return
    _note_unread(sheet)
    columns, count = sheet.columns.pop(across), len(sheet)
    if count * len(columns) > MAX_FILE_ROWS:
        raise InputError(f"{sheet.name} has more than {MAX_FILE_ROWS:,} intervals, the limit. Split it.")
    place, row = np.divmod(np.arange(count * len(columns)), count)
    if across == "times_across":
        row, place = np.divmod(np.arange(count * len(columns)), len(columns))
    sheet.keep(row)
    headers = [column.header for column in columns]
    names = np.array(headers, dtype=object)[place]
    volumes = Cells.joined([column.cells for column in columns]).take(place * count + row)
    labels, header_row = Cells.of(headers).take(place), np.full(len(row), sheet.layout.first_row)
    sheet.columns["calls"] = [FileColumn(sheet.name, "", volumes, sheet.row_numbers, cell_headers=names)]
    role = "date" if across == "days_across" else "time"
    sheet.columns[role] = [FileColumn(sheet.name, "", labels, header_row, cell_headers=names)]


def _note_unread(sheet: Sheet) -> None:
    """A misspelt day must not drop its column unsaid."""
    read = sheet.layout.match.taken
    headers = [header for index, header in enumerate(sheet.layout.headers) if header and index not in read]
    if unread := [f"'{shortened(header)}'" for header in headers if not is_total(shape_of(header))]:
        sheet.guess(f"Skipped the column {' and '.join(unread[:5])}, whose header is no day or time.")
