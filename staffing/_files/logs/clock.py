"""When the clocks changed during a log: from its UTC offsets, or from an hour that it goes through twice."""

from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from staffing._model.arrays import Floats, Ints
from staffing._model.call_log import CallLog
from staffing._model.days import goes_forward, may_change
from staffing._model.errors import InputError
from staffing._model.timeline import Clock
from staffing._model.units import DAY, HOUR, WEEK

# Rows that are written as calls end are out of order by a call's length, which is seldom this long.
_LEAST_STEP_BACK = 1500
# Clocks change on a quarter hour, at the finest.
_QUARTER = 900


def zone_named(name: str) -> ZoneInfo:
    known = {zone.casefold(): zone for zone in available_timezones()}
    if name.casefold() not in known:
        raise InputError(
            f"⟨time_zone⟩ '{name}' is not known. Use a name such as Europe/Paris or Asia/Kolkata."
        )
    return ZoneInfo(known[name.casefold()])


def offsets_in(zone: ZoneInfo, utc: Floats) -> Floats:
    quarters, place = np.unique(utc.clip(0, 1e11) // _QUARTER * _QUARTER, return_inverse=True)
    shifts = (datetime.fromtimestamp(quarter, zone).utcoffset() for quarter in quarters.tolist())
    return np.array([shift.total_seconds() if shift else 0.0 for shift in shifts])[place]


def on_its_clock(log: CallLog) -> CallLog:
    """Add elapsed time to a log whose calls are still in the order of the file."""
    if not log.dated:
        return log
    zoned = log.utc_offset is not None and not np.isnan(log.utc_offset).any()
    ahead = np.asarray(log.utc_offset, dtype=np.float64) if zoned else _from_repeats(log.arrival)
    if ahead is None:
        return log
    if ahead.min() == ahead.max():
        return replace(log, clock=Clock([0], ahead[:1]), ahead=ahead, zoned=zoned)
    order = np.argsort(log.arrival - ahead, kind="stable")
    instant, offset = (log.arrival - ahead)[order], ahead[order].astype(np.int64)
    lasts = np.flatnonzero(np.diff(offset))
    # Offsets that keep changing are those of several sites, and each call counts by its own clock.
    if (np.diff(instant[lasts]) < WEEK).any():
        return log
    changes = [_change(instant[last], instant[last + 1], int(offset[last])) for last in lasts]
    moments = np.array([instant[0] - WEEK, *changes], dtype=np.int64)
    clock = Clock(moments, moments + offset[np.append(0, lasts + 1)])
    notes = () if zoned else ("The log goes through an hour twice, which is read as the clocks going back.",)
    return replace(log, clock=clock, ahead=ahead, zoned=zoned, notes=(*log.notes, *notes))


def _change(before: float, after: float, offset: int) -> int:
    """The likeliest moment between two calls for the clocks to have changed: about 02:00 on a Sunday."""
    latest = int(after + offset) // HOUR * HOUR
    hours: Ints = latest - HOUR * np.arange(min((after - before) // HOUR + 1, 366 * 24), dtype=np.int64)
    hours = hours[hours - offset > before]
    if not hours.size:
        return int(after)
    return int(hours[np.lexsort((abs(hours % DAY - 2 * HOUR), ~may_change(hours)))[0]]) - offset


def _from_repeats(wall: Floats) -> Floats | None:
    """In a file that is in time order, an autumn night's one step back within an hour is the change."""
    steps = np.flatnonzero(np.diff(wall) < -_LEAST_STEP_BACK)
    ahead = np.zeros(len(wall))
    for last in steps[may_change(wall[steps].astype(np.int64))]:
        hour, others = wall[last] // HOUR * HOUR, steps[steps != last]
        is_alone = not (abs(wall[others] - hour) < DAY / 2).any()
        if is_alone and wall[last + 1] >= hour and not goes_forward(int(hour + HOUR) // DAY):
            ahead[(wall >= hour + HOUR) | ((wall >= hour) & (np.arange(len(wall)) > last))] -= HOUR
    return ahead if ahead.any() else None
