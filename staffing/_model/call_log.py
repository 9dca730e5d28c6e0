"""The calls that were offered, one row each, in the order of their times by the wall clock."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Floats, Ints, RowArrays
from staffing._model.errors import InputError, suggestion
from staffing._model.origin import columns_note
from staffing._model.queues import find_queue
from staffing._model.timeline import Clock

# A diverted call was sent away by the phone system, so the caller's patience had not run out.
UNKNOWN, ANSWERED, ABANDONED, DIVERTED = range(4)


@dataclass(frozen=True)
class CallLog(RowArrays):
    arrival: Floats  # seconds since 1970, by the wall clock
    handle: Floats  # seconds, for an answered call that has them, else NaN. 0 if it took no time.
    wait: Floats  # seconds; NaN where the log does not say
    outcome: NDArray[np.int8]
    queue: Ints  # the place in `queue_names`
    utc_offset: NDArray[np.float32] | None = None  # of that clock, in seconds, if the log says
    queue_names: tuple[str, ...] = ("",)
    name: str = ""  # of the file, for messages
    dated: bool = True  # if not, the calls are on an arbitrary day
    left_out: Mapping[str, Mapping[str, int]] = field(default_factory=dict)  # queue -> why -> how many
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    columns: tuple[tuple[str, str], ...] = ()  # each role that was read, and its header
    clock: Clock = field(default_factory=Clock)  # of the whole log
    ahead: Floats | None = None  # how far that clock was ahead of elapsed time at each call; None for 0
    zoned: bool = False  # whether that elapsed time is UTC

    def __len__(self) -> int:
        return len(self.arrival)

    @property
    def instant(self) -> Floats:
        """Each arrival in elapsed time. Across a repeated hour these are not in order."""
        return self.arrival if self.ahead is None else self.arrival - self.ahead

    def left_out_in_all(self) -> Counter[str]:
        return sum(map(Counter, self.left_out.values()), Counter())

    def reading_notes(self) -> list[str]:
        """How the log was read, for people."""
        reasons = "; ".join(f"{why}, {count:,}" for why, count in self.left_out_in_all().items())
        return [*columns_note(self.columns), f"Rows left out: {reasons or 'none'}.", *self.notes]

    def by_queue(self) -> dict[str, "CallLog"]:
        """The queues that have calls, in alphabetical order."""
        if len(self.queue_names) == 1:
            return {self.queue_names[0]: self}
        order = np.argsort(self.queue, kind="stable")
        ends = np.cumsum(np.bincount(self.queue, minlength=len(self.queue_names)))
        rows = dict(zip(self.queue_names, np.split(order, ends[:-1]), strict=True))
        return {name: self.take(rows[name]) for name in sorted(rows, key=str.casefold) if rows[name].size}

    def only_queue(self, queue: str) -> dict[str, "CallLog"]:
        """The one queue that the user asked for, under the log's spelling."""
        queues = self.by_queue()
        name = find_queue(queue, queues)
        if name is None:
            advice = (
                suggestion(queue, queues) if any(queues) else "Name its column with ⟨column queue=HEADER⟩."
            )
            raise InputError(f"⟨queue⟩ '{queue}' is not in {self.name}. {advice}")
        return {name: queues[name]}
