"""Asterisk's queue_log as a database keeps it: a table with a row for each event."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from staffing._files.logs.damage import DAMAGED, without_damage
from staffing._files.logs.queue_log import QueueLogReader
from staffing._files.sheet import Sheet, column_error
from staffing._files.tables.moments import Moments
from staffing._files.tables.numeric_moments import is_numeric
from staffing._model.call_log import CallLog
from staffing._model.days import as_seconds
from staffing._model.errors import InputError
from staffing._model.queues import queue_key

_NO_DATA = {"NULL": "", "\\N": ""}


def read_event_table(sheet: Sheet) -> CallLog:
    for role in ("call", "queue"):
        if not sheet.has(role):
            raise InputError(
                f"{sheet.name} has Asterisk's events, but no column headed "
                f"{'callid' if role == 'call' else 'queuename'}. Export that too. {sheet.listing()}"
            )

    def read_times() -> Moments:
        moments = sheet.timeline("arrival")
        if moments.labels is not None:
            raise column_error(sheet.name, sheet.layout, "date")
        sheet.refuse("arrival", np.isnat(moments.wall), "gives its event no time. Fill it in")
        return moments

    moments, damage = without_damage(sheet, read_times)
    offset = np.zeros_like(moments.offset) if is_numeric(sheet.column("arrival").cells) else moments.offset
    instant = as_seconds(moments.wall) - np.nan_to_num(offset)
    # Events of one second keep their order, which is backwards in a table that has the latest first.
    rows = np.arange(len(sheet))[:: -1 if instant[0] > instant[-1] else 1]
    rows = rows[np.argsort(instant[rows], kind="stable")]
    reader = QueueLogReader()
    reader.read_events(_events(sheet, instant.tolist(), rows.tolist()), damage, f"{sheet.name}, row")
    damage.check(len(sheet))
    log = reader.as_log(sheet.name)
    ahead = offset[rows][np.searchsorted(instant[rows], log.arrival).clip(max=len(rows) - 1)]
    left_out = {**log.left_out, "": {**log.left_out.get("", {}), **sheet.unwanted}}
    if damage.numbers:
        left_out[""] = {**left_out[""], DAMAGED: len(damage.numbers)}
    return replace(
        log,
        arrival=log.arrival + np.nan_to_num(ahead),
        utc_offset=None if np.isnan(ahead).all() else ahead,
        left_out=left_out,
        notes=("The rows are the events of Asterisk's queue_log.", *sheet.notes, *log.notes),
        warnings=(*damage.warnings(), *sheet.warnings, *log.warnings),
        columns=sheet.columns_read(),
    )


def _events(sheet: Sheet, instant: list[float], rows: list[int]) -> Iterator[tuple[int, list[str]]]:
    agents = sheet.texts("agent") if sheet.has("agent") else [""] * len(sheet)
    names, codes = sheet.coded("queue")
    spelled = {queue_key(name): name for name in reversed(names)}
    queues = np.array([spelled[queue_key(name)] for name in names], dtype=object)[codes].tolist()
    named = [sheet.texts("call"), queues, agents, sheet.texts("event")]
    data = [column.cells.texts() for column in sheet.columns["data"]]
    for row in rows:
        values = "|".join(_NO_DATA.get(part[row], part[row]) for part in data).rstrip("|").split("|")
        yield int(sheet.row_numbers[row]), [repr(instant[row]), *(part[row] for part in named), *values]
