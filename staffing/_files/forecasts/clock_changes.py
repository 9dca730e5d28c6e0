"""The nights when clocks change, in a file that gives local times without their UTC offset.

The zone is unknown, so the rows themselves must show the change, on a night when some country makes one.
Times here are whole seconds since 1970, by the wall clock.
"""

import numpy as np

from staffing._model.arrays import Ints, Mask

HOUR, DAY = 3600, 86400


def may_change(wall: Ints) -> Mask:
    """From 23:00 on a Saturday to 04:00 on the Sunday, in spring or autumn."""
    days, clock = np.divmod(wall + HOUR, DAY)
    months = days.astype("M8[D]").astype("M8[M]").astype(np.int64) % 12 + 1
    return np.asarray((days % 7 == 3) & (clock < 5 * HOUR) & np.isin(months, (3, 4, 9, 10, 11)))


def clock_shifts(wall: Ints, repeated: Mask) -> tuple[Ints, dict[str, Ints]]:
    """What to add to each row's time to have elapsed time, and the rows to tell about it.

    `repeated` marks the rows whose queue has an earlier row at the same time.
    """
    shift = np.zeros(len(wall), dtype=np.int64)
    nights = np.flatnonzero(may_change(wall))
    again: list[Ints] = [nights[:0]]
    after_gap: list[Ints] = [nights[:0]]
    for day in np.unique((wall[nights] + HOUR) // DAY).tolist():
        rows = nights[(wall[nights] + HOUR) // DAY == day]
        hours = np.unique(wall[rows[repeated[rows]]] // HOUR)
        if len(hours) == 1 and not _goes_forward(day):
            again.append(rows[repeated[rows]])
            shift[again[-1]] += HOUR
            shift[wall >= (hours[0] + 1) * HOUR] += HOUR
        elif not len(hours) and (missing := _missing_hour(day, wall[rows])):
            after_gap.append(rows[wall[rows] == missing + HOUR])
            shift[wall >= missing] -= HOUR
    told = {
        "the clocks went back: this is the second time round": np.concatenate(again),
        "the clocks went forward: the hour before does not exist": np.concatenate(after_gap),
    }
    return shift, told


def _goes_forward(day: int) -> bool:
    """North America's Sunday and Europe's, and the first in October for Australia."""
    date = np.datetime64(day, "D").item()
    return bool(
        (date.month == 3 and (8 <= date.day <= 14 or date.day >= 25)) or (date.month == 10 and date.day <= 7)
    )


def _missing_hour(day: int, wall: Ints) -> int | None:
    """The start of the one hour that a night's otherwise even rows leave out."""
    times = np.unique(wall)
    gaps = np.diff(times)
    if (
        not _goes_forward(day)
        or len(gaps) < 2
        or gaps.max() != gaps.min() + HOUR
        or (gaps > gaps.min()).sum() > 1
    ):
        return None
    missing = int(times[gaps.argmax()] + gaps.min())
    return missing if missing % DAY in (HOUR, 2 * HOUR, 3 * HOUR) else None
