"""A table with one row for each call: its columns, its outcomes, and which rows were offered."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from staffing._files.logs.outcomes import coded, read_outcomes
from staffing._files.logs.roles import LOG_ROLES
from staffing._files.sheet import ReadOptions, Sheet, read_sheet
from staffing._files.tables.column import shortened
from staffing._files.tables.headers import words_of
from staffing._model.arrays import Floats, Ints, Mask
from staffing._model.call_log import ABANDONED, ANSWERED, DIVERTED, UNKNOWN, CallLog
from staffing._model.days import as_seconds
from staffing._model.errors import InputError
from staffing._model.limits import MAX_SECONDS
from staffing._model.queues import NO_QUEUE

_VOLUME_WORDS = {"calls", "contacts", "chats", "offered", "volume", "forecast"}
_SHORTEST_USUAL_INTERVAL = 300


def read_call_table(
    source: str, options: ReadOptions, answered: Sequence[str], abandoned: Sequence[str]
) -> CallLog:
    sheet = read_sheet(source, LOG_ROLES, options)
    warnings: list[str] = []
    arrival, offset, dated = _arrivals(sheet)
    _refuse_volumes(sheet, arrival)
    handle, wait = _handle_times(sheet, warnings), _durations(sheet, "wait")
    names, queue = _queues(sheet)
    if sheet.has("outcome"):
        outcome, reasons = read_outcomes(sheet, answered, abandoned, warnings)
    elif answered or abandoned:
        raise InputError(
            f"⟨answered⟩ and ⟨abandoned⟩ need an outcome column, and {sheet.name} has none. "
            "Name it with ⟨column outcome=HEADER⟩."
        )
    else:
        outcome, reasons = _implied_outcomes(sheet, handle, wait), {}
    _fill_blank_waits(wait, outcome)
    handle[np.isin(outcome, (ABANDONED, DIVERTED)) | (handle == 0)] = np.nan
    reasons = {"no arrival time": np.isnan(arrival), **reasons}
    reasons["hung up in the menu"] = (outcome == ABANDONED) & (wait == 0)
    left_out, offered = _left_out(reasons, queue, names)
    untimed = np.count_nonzero(offered & (outcome == ANSWERED) & np.isnan(handle))
    if untimed and np.any(handle > 0):
        sheet.notes.append(f"Answered calls with no handle time count, but not in the AHT: {untimed:,}.")
    if blank := np.count_nonzero(np.isnan(arrival)):
        warnings.append(f"Rows with no arrival time are left out: {blank:,}.")
    log = CallLog(arrival, handle, wait, outcome, queue, offset, names, sheet.name, dated, left_out)
    return replace(log.take(offered), notes=tuple(sheet.notes), warnings=tuple(warnings))


def _queues(sheet: Sheet) -> tuple[tuple[str, ...], Ints]:
    if not sheet.has("queue"):
        return ("",), np.zeros(len(sheet), dtype=np.int64)
    names, codes = coded(sheet.texts("queue"))
    if "" in names and len(names) > 1:
        names, merged = coded([name or NO_QUEUE for name in names])
        codes = merged[codes]
    return tuple(names), codes


def _arrivals(sheet: Sheet) -> tuple[Floats, NDArray[np.float32] | None, bool]:
    moments = sheet.timeline("arrival")
    header = shortened(sheet.column("arrival").header)
    if not moments.timed.any():
        raise InputError(f"{sheet.name}: column '{header}' has no times of day. Add ⟨column arrival=HEADER⟩.")
    if moments.labels and any(moments.labels.values()):
        raise InputError(
            f"{sheet.name}: the days, such as '{max(moments.labels.values())}', are not full dates. "
            "Export the log with the year, month and day."
        )
    if moments.labels is not None:
        sheet.notes.append("The log has no dates, so it is taken as one day.")
    offset = None if np.isnan(moments.offset).all() else moments.offset
    arrival = as_seconds(moments.wall)
    # A workbook's midnight is a bare date. In text, that is a call whose time is missing.
    if sheet.layout.grid.sheet is None:
        arrival[~moments.timed] = np.nan
    return arrival, offset, moments.labels is None


def _refuse_volumes(sheet: Sheet, arrival: Floats) -> None:
    """A forecast has times and an AHT too, and would pass for a log of one call in each interval."""
    taken = sheet.layout.match.taken
    spare = (header for index, header in enumerate(sheet.layout.headers) if index not in taken)
    volume = next((header for header in spare if _VOLUME_WORDS.intersection(words_of(header))), None)
    if volume is None or "arrival" in sheet.options.columns or (arrival % _SHORTEST_USUAL_INTERVAL > 0).any():
        return
    raise InputError(
        f"{sheet.name} looks like volumes by interval, not a log: its times are round, and it has "
        f"a column '{shortened(volume)}'. Give it to 'staffing plan'. If each row is one call, "
        f'add ⟨column "arrival={shortened(sheet.column("arrival").header)}"⟩.'
    )


def _durations(sheet: Sheet, role: str) -> Floats:
    if not sheet.has(role):
        return np.full(len(sheet), np.nan)
    seconds = sheet.durations(role)
    sheet.refuse(role, seconds < 0, "is negative. Mend the cell, or leave it blank")
    sheet.refuse(role, seconds > MAX_SECONDS, "is too long for a call. Mend the cell, or leave it blank")
    return seconds


def _handle_times(sheet: Sheet, warnings: list[str]) -> Floats:
    if sheet.has("handle"):
        return _durations(sheet, "handle")
    if not sheet.has("talk"):
        if sheet.has("duration"):
            header = shortened(sheet.column("duration").header)
            warnings.append(
                f"Column '{header}' is not used, since it may include the wait. "
                f'If it is the handle time, add ⟨column "handle={header}"⟩.'
            )
        return _durations(sheet, "handle")
    # With no wait column, "hold time" is as likely to be the wait as a hold during the call.
    roles = [
        role for role in ("talk", "hold", "wrap") if sheet.has(role) and (role != "hold" or sheet.has("wait"))
    ]
    if sheet.has("hold") and "hold" not in roles:
        warnings.append(
            f"Column '{shortened(sheet.column('hold').header)}' is not used: it may be the wait, or "
            "part of the handle time. Say which, with ⟨column wait=HEADER⟩ or ⟨column handle=A+B⟩."
        )
    headers = " + ".join(f"'{shortened(sheet.column(role).header)}'" for role in roles)
    sheet.notes.append(f"Handle time is {headers}{'' if 'wrap' in roles else ', with no wrap-up'}.")
    parts = np.array([_durations(sheet, role) for role in roles])
    return np.asarray(np.where(parts[0] > 0, np.nansum(parts, axis=0), parts[0]))


def _implied_outcomes(sheet: Sheet, handle: Floats, wait: Floats) -> NDArray[np.int8]:
    if np.isnan(handle).all() or np.isnan(wait).all():
        return np.full(len(sheet), UNKNOWN, dtype=np.int8)
    sheet.notes.append("There is no outcome column, so a call with no handle time is taken as abandoned.")
    return np.where(handle > 0, ANSWERED, ABANDONED).astype(np.int8)


def _fill_blank_waits(wait: Floats, outcome: NDArray[np.int8]) -> None:
    """A blank is no wait, unless the column is blank for all calls with that outcome."""
    blank = np.isnan(wait)
    for kind in (ANSWERED, ABANDONED):
        if not blank[outcome == kind].all():
            wait[blank & (outcome == kind)] = 0


def _left_out(
    reasons: dict[str, Mask], queue: Ints, names: Sequence[str]
) -> tuple[dict[str, dict[str, int]], Mask]:
    """Counts by queue, each row under its first reason, and the rows that remain."""
    counts: dict[str, dict[str, int]] = {}
    offered = np.ones(len(queue), dtype=bool)
    for why, rows in reasons.items():
        for code, count in zip(*np.unique(queue[rows & offered], return_counts=True), strict=True):
            counts.setdefault(names[code], {})[why] = int(count)
        offered &= ~rows
    return counts, offered
