"""A log of calls, from a table with one row for each, or from Asterisk's queue_log."""

import io
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from staffing._files.logs.call_table import read_call_table
from staffing._files.logs.clock import on_its_clock
from staffing._files.logs.overlap import joined_logs
from staffing._files.logs.queue_log import is_queue_log, parse_queue_log
from staffing._files.sheet import ReadOptions
from staffing._files.source import (
    check_encoding,
    check_sources,
    joint_name,
    marked_encoding,
    opened,
    read_bytes,
    rereadable,
)
from staffing._model.arrays import Floats
from staffing._model.call_log import CallLog
from staffing._model.errors import InputError
from staffing._model.queues import merged_note, spellings

_OPENING_BYTES = 8192
_MOST_QUEUES = 2000
# Clocks change on a quarter hour, at the finest.
_QUARTER = 900


def read_call_log(
    sources: str | Sequence[str],
    options: ReadOptions,
    answered: Sequence[str] = (),
    abandoned: Sequence[str] = (),
    time_zone: str | None = None,
) -> CallLog:
    zone = None if time_zone is None else zone_named(time_zone)
    if options.encoding is not None:
        check_encoding(options.encoding)
    sources = [sources] if isinstance(sources, str) else sources
    check_sources(sources)
    parts = []
    for source in sources:
        with rereadable(source) as path:
            if is_event_log(path, options):
                _refuse_table_flags(path, vars(options) | {"answered": answered, "abandoned": abandoned})
                parts.append(_read_queue_log(path, _encoding(path, options)))
            else:
                parts.append(read_call_table(path, options, answered, abandoned))
    log = _with_spellings_merged(replace(joined_logs(parts), name=joint_name(sources)))
    if not len(log):
        reasons = "; ".join(f"{why}, {count:,}" for why, count in log.left_out_in_all().items())
        raise InputError(f"{log.name} has no calls that were offered. Rows left out: {reasons or 'none'}.")
    if len(log.queue_names) > _MOST_QUEUES:
        raise InputError(
            f"{log.name} names {len(log.queue_names):,} queues, and the limit is {_MOST_QUEUES:,}. "
            "Check which column is the queue, with ⟨column queue=HEADER⟩."
        )
    if zone is not None:
        log = _in_zone(log, zone)
    elif log.utc_offset is not None and not log.utc_offset.any():
        log = replace(log, notes=(*log.notes, "Times are UTC. For your own clock, add ⟨time_zone⟩."))
    return on_its_clock(log).take(np.argsort(log.arrival, kind="stable"))


def _with_spellings_merged(log: CallLog) -> CallLog:
    groups = spellings(log.queue_names)
    if not groups:
        return log
    names = np.array(log.queue_names, dtype=object)
    notes = [merged_note(names[alike].tolist()) for alike in groups]
    first, left_out = np.arange(len(names)), dict(log.left_out)
    for alike in groups:
        first[alike] = alike[0]
        left_out[names[alike[0]]] = sum((Counter(left_out.pop(name, {})) for name in names[alike]), Counter())
    kept, codes = np.unique(first, return_inverse=True)
    merged = replace(log, queue=codes[log.queue], queue_names=tuple(names[kept]), left_out=left_out)
    return replace(merged, notes=(*log.notes, *notes))


def is_event_log(path: str, options: ReadOptions) -> bool:
    """Whether it is Asterisk's queue_log."""
    try:
        return is_queue_log(read_bytes(path, _OPENING_BYTES).decode(_encoding(path, options), "replace"))
    except (UnicodeError, LookupError):
        return False


def _encoding(path: str, options: ReadOptions) -> str:
    return options.encoding or marked_encoding(read_bytes(path, _OPENING_BYTES)) or "utf-8"


def _read_queue_log(path: str, encoding: str) -> CallLog:
    # Callers' names are often in no one encoding, and are not used.
    with opened(path) as file:
        lines = io.TextIOWrapper(file, encoding, errors="replace")
        try:
            return parse_queue_log(lines, path)
        finally:
            lines.detach()  # or it would close the file


def _refuse_table_flags(name: str, flags: dict[str, object]) -> None:
    for key, value in flags.items():
        if value and key not in ("encoding", "strict"):
            setting = "column" if key == "columns" else key
            raise InputError(f"⟨{setting}⟩ is for tables, and {name} is an Asterisk queue_log. Leave it out.")


def zone_named(name: str) -> ZoneInfo:
    known = {zone.casefold(): zone for zone in available_timezones()}
    if name.casefold() not in known:
        raise InputError(
            f"⟨time_zone⟩ '{name}' is not known. Use a name such as Europe/Paris or Asia/Kolkata."
        )
    return ZoneInfo(known[name.casefold()])


def _in_zone(log: CallLog, zone: ZoneInfo) -> CallLog:
    """Times that state no offset are taken as UTC."""
    if not log.dated:
        raise InputError(f"⟨time_zone⟩ needs dates, and {log.name} has none. Add ⟨column date=HEADER⟩.")
    utc = log.arrival if log.utc_offset is None else log.arrival - np.nan_to_num(log.utc_offset)
    offset = _offsets(utc, zone)
    return replace(log, arrival=utc + offset, utc_offset=offset.astype(np.float32))


def _offsets(utc: Floats, zone: ZoneInfo) -> Floats:
    quarters, place = np.unique(utc.clip(0, 1e11) // _QUARTER * _QUARTER, return_inverse=True)
    shifts = (datetime.fromtimestamp(quarter, zone).utcoffset() for quarter in quarters.tolist())
    return np.array([shift.total_seconds() if shift else 0.0 for shift in shifts])[place]
