"""Where each row lies in elapsed time, and how long it lasts."""

import numpy as np

from staffing._files.forecasts.clock_changes import clock_shifts
from staffing._files.forecasts.intervals import Timeline, read_intervals
from staffing._files.forecasts.starts import Starts
from staffing._files.sheet import Sheet
from staffing._model.arrays import Floats, Ints


def read_instants(sheet: Sheet, starts: Starts, wall: Ints, queues: Ints) -> tuple[Ints, dict[str, Ints]]:
    """Elapsed time, and the rows at which the clocks change. Two rows for one queue and time are refused."""
    moments, told = starts.moments, dict[str, Ints]()
    if not np.isnan(moments.offset[0]):
        instant = wall - moments.offset.astype(np.int64)
    elif moments.labels is None:
        shift, told = clock_shifts(wall, _earlier_twins(wall, queues) >= 0)
        instant = wall + shift
    else:
        instant = wall
    twins = _earlier_twins(instant, queues)
    if (twins >= 0).any():
        row = int(np.argmax(twins >= 0))
        whose = " for the same queue" * sheet.has("queue")
        apart = 'queue=A+B"' if sheet.has("queue") else 'queue=HEADER"'
        dated = ', or days with --column "date=HEADER"' * (moments.labels is not None)
        raise starts.column.error(
            row,
            f"repeats the time of row {sheet.row_numbers[twins[row]]}{whose}. Remove one, add them up, "
            f'or tell queues apart with --column "{apart}{dated}. {sheet.listing()[:-1]}',
        )
    return instant, told


def _earlier_twins(times: Ints, queues: Ints) -> Ints:
    """For each row, an earlier row of its queue at the same time, or -1."""
    order = np.lexsort((times, queues))
    same = (np.diff(times[order]) == 0) & (np.diff(queues[order]) == 0)
    twins = np.full(len(times), -1)
    twins[order[1:][same]] = order[:-1][same]
    return twins


def read_lengths(
    starts: Starts, instant: Ints, wall: Ints, queues: Ints, given: float | None
) -> tuple[Floats, dict[str, Ints]]:
    order = np.lexsort((instant, queues))
    line = Timeline(queues[order], instant[order], wall[order], starts.column.take(order))
    lengths = np.empty(len(order))
    lengths[order], decided = read_intervals(line, starts.moments.length[order].astype(float), given)
    return lengths, {note: order[rows] for note, rows in decided.items()}
