"""XLSX, XLS, XLSB and ODS.

calamine lays a sheet out as one dense block, and aborts the process when it cannot. A few kilobytes with a
stray cell far away can ask for gigabytes, so it runs in a child process with capped memory and time.
"""

import io
import marshal
import sys
from collections.abc import Iterator
from typing import IO

from staffing._files.tables import workbook_text
from staffing._files.tables.grid import HEAD_ROWS, Chunk, Grid
from staffing._model.errors import InputError

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_BYTES = 300_000_000
# Sheets pack about ten times smaller, and up to a few hundred when their rows repeat.
_MOST_SWELLING, _HARMLESS_BYTES = 500, 50_000_000


def is_workbook(head: bytes) -> bool:
    return head.startswith((_ZIP, _COMPOUND_FILE))


def workbook_grids(head: bytes, rest: IO[bytes], name: str, wanted: str | None) -> list[Grid]:
    data = head + rest.read(_MOST_BYTES)
    if len(data) > _MOST_BYTES:
        raise InputError(f"{name} is larger than 300 MB, the limit for a workbook. Save the sheet as CSV.")
    if data.startswith(_ZIP):
        _check_archive(data, name)
    sheets = _sheets(data, name, wanted or "")
    if wanted is not None:
        names = [title for title, _, _ in sheets]
        index = workbook_text.sheet_index(names, wanted)
        if index is None:
            raise InputError(f"⟨sheet⟩ '{wanted}' is not in {name}. Its sheets are: {', '.join(names)}.")
        sheets = [sheets[index]]
    return [_grid(*sheet) for sheet in sheets]


def _grid(title: str, visible: bool, packed: list[bytes]) -> Grid:
    def chunks(width: int) -> Iterator[Chunk]:
        return map(marshal.loads, packed)

    return Grid(next(chunks(0), [])[:HEAD_ROWS], chunks, sheet=title, hidden=not visible)


def _check_archive(data: bytes, name: str) -> None:
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise _damaged(name) from None
    if not any(part.filename in ("[Content_Types].xml", "content.xml") for part in parts):
        raise InputError(f"{name} is a ZIP archive, not a workbook. Unpack it, and name the file inside.")
    unpacked = sum(part.file_size for part in parts)
    if unpacked > max(_HARMLESS_BYTES, _MOST_SWELLING * len(data)):
        raise InputError(
            f"{name} is too large to read: it unpacks to {unpacked / 1e6:,.0f} MB. Save the sheet as CSV."
        )


def _sheets(data: bytes, name: str, wanted: str) -> list[tuple[str, bool, list[bytes]]]:
    import subprocess

    command = [sys.executable, "-P", workbook_text.__file__, wanted.replace("\0", " ")]
    child = subprocess.run(command, input=data, capture_output=True, check=False)
    if child.returncode == workbook_text.LOCKED:
        raise InputError(f"{name} is protected by a password. Save a copy without one.")
    if child.returncode < 0 or child.returncode == workbook_text.TOO_BIG:
        raise InputError(
            f"{name} is too large to read, or has a stray cell far from its table. Delete the rows and "
            "columns beyond the table, name its sheet with ⟨sheet⟩, or save it as CSV."
        )
    if child.returncode:
        raise _damaged(name)
    return list(marshal.loads(child.stdout))


def _damaged(name: str) -> InputError:
    return InputError(f"{name} is damaged, or is not a workbook. Open it and save it again as XLSX or CSV.")
