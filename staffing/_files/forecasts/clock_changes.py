"""The nights when clocks change, in a file that gives local times without their UTC offset.

The zone is unknown, so the rows themselves must show the change, on a night when some country makes one.
Times here are whole seconds since 1970, by the wall clock.
"""

import numpy as np

from staffing._model.arrays import Ints, Mask
from staffing._model.days import goes_forward, may_change
from staffing._model.units import DAY, HOUR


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
        if len(hours) == 1 and not goes_forward(day):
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


def _missing_hour(day: int, wall: Ints) -> int | None:
    """The start of the one hour that a night's otherwise even rows leave out."""
    times = np.unique(wall)
    gaps = np.diff(times)
    if (
        not goes_forward(day)
        or len(gaps) < 2
        or gaps.max() != gaps.min() + HOUR
        or (gaps > gaps.min()).sum() > 1
    ):
        return None
    missing = int(times[gaps.argmax()] + gaps.min())
    return missing if missing % DAY in (HOUR, 2 * HOUR, 3 * HOUR) else None
