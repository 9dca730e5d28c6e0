"""A row whose time is blank, where the rows around it leave room for only one."""

from dataclasses import replace

import numpy as np

from staffing._files.tables.cells import last_given
from staffing._files.tables.moments import Moments
from staffing._model.arrays import Ints, Mask

FILLED = "its time was blank, and only this one fits"
_DAY_MS = 86_400_000


def fill_times(moments: Moments, blank: Mask, queues: Ints, days: Ints | None) -> tuple[Moments, Mask]:
    """The moments, and the rows that got one. `days` are the rows' own, if another column gives them."""
    order = np.argsort(queues, kind="stable")
    wall, queue = moments.wall.astype(np.int64)[order], queues[order]
    given = ~np.isnat(moments.wall)[order]
    steps = np.diff(wall)[given[1:] & given[:-1] & (np.diff(queue) == 0)]
    filled = np.zeros(len(wall), dtype=bool)
    if not steps.size:
        return moments, filled
    values, counts = np.unique(steps, return_counts=True)
    step = values[counts.argmax()]
    above, below = last_given(given), len(wall) - 1 - last_given(given[::-1])[::-1]
    time = wall[above] + step * (np.arange(len(wall)) - above)
    fits = blank[order] & given[above] & given[below] & (queue[above] == queue[below]) & (step != 0)
    fits &= wall[below] - wall[above] == step * (below - above)
    if days is not None:
        fits &= time // _DAY_MS == days[order]
    source = np.arange(len(wall))
    source[order[fits]], filled[order[fits]] = order[above[fits]], True
    mended = moments.take(source)
    mended.wall[order[fits]] = time[fits].astype("M8[ms]")
    return replace(mended, timed=moments.timed | filled), filled
