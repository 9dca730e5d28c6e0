"""A log of calls, from a table with one row for each, or from Asterisk's queue_log."""

import io
import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from staffing._files.call_table import read_call_table
from staffing._files.layers import flag_of
from staffing._files.queue_log import is_queue_log, parse_queue_log
from staffing._files.sheet import ReadOptions
from staffing._files.source import check_encoding, display_name, marked_encoding, opened, read_bytes
from staffing._model.arrays import Floats
from staffing._model.call_log import CallLog
from staffing._model.errors import InputError

_OPENING_BYTES = 8192
_MOST_QUEUES = 2000
# Clocks change on a quarter hour, at the finest.
_QUARTER = 900


def read_call_log(
    source: str,
    options: ReadOptions,
    answered: Sequence[str] = (),
    abandoned: Sequence[str] = (),
    time_zone: str | None = None,
) -> CallLog:
    zone = None if time_zone is None else _zone(time_zone)
    if options.encoding is not None:
        check_encoding(options.encoding)
    with _rereadable(source) as path:
        opening = read_bytes(path, _OPENING_BYTES)
        encoding = options.encoding or marked_encoding(opening) or "utf-8"
        if _is_queue_log(opening, encoding):
            _refuse_table_flags(path, vars(options) | {"answered": answered, "abandoned": abandoned})
            log = _read_queue_log(path, encoding)
        else:
            log = read_call_table(path, options, answered, abandoned)
    log = replace(log, name=display_name(source))
    if not len(log):
        reasons = "; ".join(f"{why}, {count:,}" for why, count in log.left_out_in_all().items())
        raise InputError(f"{log.name} has no calls that were offered. Rows left out: {reasons or 'none'}.")
    if len(log.queue_names) > _MOST_QUEUES:
        raise InputError(
            f"{log.name} names {len(log.queue_names):,} queues, and the limit is {_MOST_QUEUES:,}. "
            "Check which column is the queue, with --column queue=HEADER."
        )
    if zone is not None:
        log = _in_zone(log, zone)
    elif log.utc_offset is not None and not log.utc_offset.any():
        log = replace(log, notes=(*log.notes, "Times are UTC. For your own clock, add --time-zone."))
    return log.take(np.argsort(log.arrival, kind="stable"))


@contextmanager
def _rereadable(source: str) -> Iterator[str]:
    """A pipe can be read only once, so it is copied to a file, whose name is kept out of messages."""
    if source != "-" and os.path.isfile(source):
        yield source
        return
    with opened(source) as pipe, tempfile.NamedTemporaryFile() as copy:
        shutil.copyfileobj(pipe, copy)
        copy.flush()
        try:
            yield copy.name
        except InputError as error:
            raise InputError(str(error).replace(copy.name, display_name(source))) from None


def _is_queue_log(opening: bytes, encoding: str) -> bool:
    try:
        return is_queue_log(opening.decode(encoding, "replace"))
    except UnicodeError:
        return False


def _read_queue_log(path: str, encoding: str) -> CallLog:
    # Callers' names are often in no one encoding, and are not used.
    with opened(path) as file, io.TextIOWrapper(file, encoding, errors="replace") as lines:
        return parse_queue_log(lines, path)


def _refuse_table_flags(name: str, flags: dict[str, object]) -> None:
    for key, value in flags.items():
        if value and key != "encoding":
            flag = flag_of("column" if key == "columns" else key)
            raise InputError(f"{flag} is for tables, and {name} is an Asterisk queue_log. Leave it out.")


def _zone(name: str) -> ZoneInfo:
    known = {zone.casefold(): zone for zone in available_timezones()}
    if name.casefold() not in known:
        raise InputError(
            f"--time-zone '{name}' is not known. Use a name such as Europe/Paris or Asia/Kolkata."
        )
    return ZoneInfo(known[name.casefold()])


def _in_zone(log: CallLog, zone: ZoneInfo) -> CallLog:
    """Times that state no offset are taken as UTC."""
    if not log.dated:
        raise InputError(f"--time-zone needs dates, and {log.name} has none. Add --column date=HEADER.")
    utc = log.arrival if log.utc_offset is None else log.arrival - np.nan_to_num(log.utc_offset)
    offset = _offsets(utc, zone)
    return replace(log, arrival=utc + offset, utc_offset=offset.astype(np.float32))


def _offsets(utc: Floats, zone: ZoneInfo) -> Floats:
    quarters, place = np.unique(utc.clip(0, 1e11) // _QUARTER * _QUARTER, return_inverse=True)
    shifts = (datetime.fromtimestamp(quarter, zone).utcoffset() for quarter in quarters.tolist())
    return np.array([shift.total_seconds() if shift else 0.0 for shift in shifts])[place]
