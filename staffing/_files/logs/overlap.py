"""Several logs as one, in which a call that two of them have counts once."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from staffing._model.arrays import Ints, Mask
from staffing._model.call_log import CallLog
from staffing._model.errors import InputError


def joined_logs(parts: Sequence[CallLog]) -> CallLog:
    """The earliest file first, and each in its own order."""
    if len(parts) == 1:
        return parts[0]
    for part in parts:
        if not part.dated:
            raise InputError(f"{part.name} has no dates, so it cannot be joined to other logs. Add them.")
    parts = sorted(parts, key=lambda part: np.nanmin(part.arrival, initial=np.inf))
    names = list(dict.fromkeys(name for part in parts for name in part.queue_names))
    places = {name: place for place, name in enumerate(names)}
    queues = [
        np.array([places[name] for name in part.queue_names], dtype=np.int64)[part.queue] for part in parts
    ]
    offsets = [
        np.full(len(part), np.nan, np.float32) if part.utc_offset is None else part.utc_offset
        for part in parts
    ]
    left_out: dict[str, Counter[str]] = {}
    for part in parts:
        for name, reasons in part.left_out.items():
            left_out.setdefault(name, Counter()).update(reasons)
    log = CallLog(
        arrival=np.concatenate([part.arrival for part in parts]),
        handle=np.concatenate([part.handle for part in parts]),
        wait=np.concatenate([part.wait for part in parts]),
        outcome=np.concatenate([part.outcome for part in parts]),
        queue=np.concatenate(queues),
        utc_offset=None if all(part.utc_offset is None for part in parts) else np.concatenate(offsets),
        queue_names=tuple(names),
        left_out=left_out,
        columns=tuple(dict.fromkeys(column for part in parts for column in part.columns)),
        notes=tuple(dict.fromkeys(note for part in parts for note in part.notes)),
        warnings=tuple(dict.fromkeys(warning for part in parts for warning in part.warnings)),
    )
    again = _repeated(log, np.repeat(np.arange(len(parts)), list(map(len, parts))))
    notes = (f"Calls that an overlap of the files repeats count once: {again.sum():,}.",)
    return replace(log.take(~again), notes=log.notes + notes) if again.any() else log


def _repeated(log: CallLog, file: Ints) -> Mask:
    """Calls alike in every field are as many as the one file with most of them has."""
    fields = np.nan_to_num([log.arrival, log.queue, log.wait, log.handle, log.outcome], nan=-1)
    order = np.lexsort((file, *fields[::-1]))
    is_new = np.append(True, np.diff(fields[:, order]).any(axis=0))
    places = np.arange(len(order))
    nth = places - np.maximum.accumulate(places * (is_new | np.append(True, np.diff(file[order]) != 0)))
    _, firsts = np.unique(np.cumsum(is_new) * len(order) + nth, return_index=True)
    again = np.ones(len(order), dtype=bool)
    again[order[firsts]] = False
    return again
