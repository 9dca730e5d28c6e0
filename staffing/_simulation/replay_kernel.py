"""Calls through one first-come, first-served team whose size changes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Floats, Ints

SERVED, HUNG_UP, BLOCKED, UNANSWERED = range(4)
# Nobody holds the line overnight: a caller who faces this long with no agents is never answered.
CLOSED_SECONDS = 4 * 3600
_CHUNK = 1 << 16


@dataclass(frozen=True)
class Staffing:
    """`servers[i]` calls can be in hand from `starts[i]` to the next start. The last entry is 0."""

    starts: Floats
    servers: Ints
    waiting_room: int | None = None
    lines: int | None = None


def replay_calls(
    arrival: Floats, handle: Floats, patience: Floats, staffing: Staffing, advance: Callable[[float], None]
) -> tuple[NDArray[np.int8], Floats]:
    """Each call's fate and its wait. `arrival` is sorted, and none is before the first start."""
    floor = _Floor(staffing)
    fates, waits = np.empty(len(arrival), dtype=np.int8), np.empty(len(arrival))
    for first in range(0, len(arrival), _CHUNK):
        rows = slice(first, first + _CHUNK)
        fates[rows], waits[rows] = floor.take(arrival[rows], handle[rows], patience[rows])
        advance(len(fates[rows]))
    return fates, waits


class _Floor:
    """Calls are settled in order of arrival, since no later call can change an earlier one's wait."""

    def __init__(self, staffing: Staffing) -> None:
        self._servers: list[int] = staffing.servers.tolist()
        self._ends: list[float] = [*staffing.starts[1:].tolist(), math.inf]
        staffed_from = np.where(staffing.servers > 0, staffing.starts, np.inf)
        self._reopens: list[float] = np.minimum.accumulate(staffed_from[::-1])[::-1].tolist()
        self._step = 0
        self._clock = -math.inf  # no agent is free for a new call before this
        self._finishes: list[float] = []  # a heap, for the calls in hand at `_clock`
        self._by_lines = staffing.lines is not None
        self._limit = staffing.lines if self._by_lines else staffing.waiting_room
        self._places: list[float] = []  # a heap of when each line, or place to wait, comes free

    def take(self, arrival: Floats, handle: Floats, patience: Floats) -> tuple[list[int], list[float]]:
        fates, waits = [], []
        for time, work, limit in zip(arrival.tolist(), handle.tolist(), patience.tolist(), strict=True):
            start = self._first_chance(time)
            wait = start - time
            if wait > limit:
                fate, wait = HUNG_UP, limit
            elif start == math.inf:
                fate, wait = UNANSWERED, max(self._clock - time, 0.0)
            else:
                fate = SERVED
            if self._limit is not None and not self._admit(time, start, wait, work * (fate == SERVED)):
                fate, wait = BLOCKED, 0.0
            if fate == SERVED:
                heappush(self._finishes, start + work)
            fates.append(fate)
            waits.append(wait)
        return fates, waits

    def _first_chance(self, time: float) -> float:
        """When fewer calls are next in hand than the plan allows; infinite if the centre closes first."""
        clock = time if time > self._clock else self._clock
        step, ends, finishes = self._step, self._ends, self._finishes
        while True:
            while ends[step] <= clock:
                step += 1
            while finishes and finishes[0] <= clock:
                heappop(finishes)
            servers = self._servers[step]
            if len(finishes) < servers or (not servers and self._reopens[step] - clock > CLOSED_SECONDS):
                self._step, self._clock = step, clock
                return clock if servers else math.inf
            clock = min(finishes[0], ends[step]) if servers else ends[step]

    def _admit(self, time: float, start: float, wait: float, work: float) -> bool:
        assert self._limit is not None
        while self._places and self._places[0] <= time:
            heappop(self._places)
        if len(self._places) >= self._limit and (self._by_lines or start > time):
            return False
        heappush(self._places, time + wait + work * self._by_lines)
        return True
