"""A workbook's cells as text. This file runs as a child process: see `workbook.py` for why.

The workbook comes on standard input. The first argument is the sheet to read, or empty for all. The answer
is a marshalled list of (name, is visible, chunks of rows), with no chunks for the sheets that are not read.
"""

import contextlib
import datetime
import io
import itertools
import marshal
import runpy
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

TYPED = "\x01"  # put before a fractional number that the workbook holds as a number
TOO_BIG, LOCKED = 3, 4  # exit codes

_DAY_ZERO, _DAY_ZERO_1904 = datetime.datetime(1899, 12, 31), datetime.datetime(1904, 1, 1)


def sheet_index(names: list[str], wanted: str) -> int | None:
    for fold in (str, lambda name: name.strip().casefold()):
        folded = [fold(name) for name in names]
        if fold(wanted) in folded:
            return folded.index(fold(wanted))
    numbers = [str(number + 1) for number in range(len(names))]
    return numbers.index(wanted) if wanted in numbers else None


def cell_text(value: Any, errors: Mapping[float, str]) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 1e15:
            return str(int(value))
        return errors.get(value) or TYPED + repr(value)
    if isinstance(value, datetime.date) and value.year <= 1904:  # a duration in a date's format
        midnight = datetime.datetime(value.year, value.month, value.day)
        moment = value if isinstance(value, datetime.datetime) else midnight
        value = max(moment - (_DAY_ZERO_1904 if value.year == 1904 else _DAY_ZERO), moment - midnight)
    if isinstance(value, datetime.timedelta):
        minutes, milliseconds = divmod(round(abs(value.total_seconds()) * 1000), 60_000)
        clock = f"{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}".removesuffix(".000")
        return "-" + clock if value.days < 0 else clock
    return str(value)


def _chunks(sheet: Any, errors: Mapping[float, str]) -> list[bytes]:
    if sheet.start is None:
        return []
    rows = (
        [cell_text(value, errors) for value in row] if row.count("") < len(row) else []
        for row in sheet.iter_rows()
    )
    return [marshal.dumps(chunk) for chunk in iter(lambda: list(itertools.islice(rows, 1000)), [])]


def _limit_resources(size: int) -> None:
    """Far more than an honest workbook of this many bytes needs."""
    with contextlib.suppress(ImportError):  # Windows has no such limits
        import resource

        for limit, most in (
            (resource.RLIMIT_CORE, 0),
            (resource.RLIMIT_AS, min(600_000_000 + 100 * size, 4_000_000_000)),
            (resource.RLIMIT_CPU, 10 + size // 200_000),
        ):
            with contextlib.suppress(ValueError, OSError):  # a lower limit is already set
                resource.setrlimit(limit, (most, most))


def _main(wanted: str) -> None:
    import python_calamine as calamine

    data = sys.stdin.buffer.read()
    _limit_resources(len(data))
    # By its path, since importing the package would take longer than most workbooks do.
    errors = runpy.run_path(str(Path(__file__).with_name("workbook_errors.py")))
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(errors["with_errors_as_text"](data)))
        chosen = sheet_index(book.sheet_names, wanted)
        sheets = []
        for index, about in enumerate(book.sheets_metadata):
            is_read = about.typ == calamine.SheetTypeEnum.WorkSheet and (index == chosen or not wanted)
            chunks = _chunks(book.get_sheet_by_index(index), errors["STAND_INS"]) if is_read else []
            sheets.append((about.name, about.visible == calamine.SheetVisibleEnum.Visible, chunks))
        marshal.dump(sheets, sys.stdout.buffer)
    except MemoryError:
        sys.exit(TOO_BIG)
    except calamine.PasswordError:
        sys.exit(LOCKED)
    except calamine.CalamineError as error:
        sys.exit(TOO_BIG if "limit" in str(error) else 1)


if __name__ == "__main__":
    _main(sys.argv[1])
