"""One queue to simulate, and its rough scales. They set the effort and the starting state, never a result."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from staffing._model.arrays import Floats
from staffing._model.laws import Law, Pareto
from staffing._model.system import System

_SPANS = np.union1d(np.geomspace(1e-6, 1e15, 1500), [0.0, 1.0])
# A call still in hand after this many mean handle times is a very long one.
_VERY_LONG = 30.0


@dataclass(frozen=True)
class Queue:
    """One row of a `System`. Time is in mean handle times."""

    load: float
    servers: int
    room: float
    patience: float
    within: float
    ca2: float
    law: Law
    redial: float = 0.0
    redial_after: float = 0.0

    @classmethod
    def of(cls, system: System, row: int = 0) -> "Queue":
        load, servers, room, patience, within = (
            float(values[row])
            for values in (system.load, system.servers, system.room, system.patience, system.within)
        )
        return cls(load, round(servers), room, patience, within, system.ca2, system.law)

    @property
    def is_clockwork(self) -> bool:
        """Nothing is random, as long as nobody has the chance to hang up."""
        nobody_hangs_up = math.isinf(self.patience) or self.room == 0 or self.load <= self.servers
        return self.ca2 == 0 and self.law.cs2 == 0 and nobody_hangs_up and not self.redial

    @property
    def is_patient(self) -> bool:
        """Every caller waits for as long as it takes."""
        return math.isinf(self.room) and math.isinf(self.patience)

    @property
    def is_unstable(self) -> bool:
        return self.is_patient and self.load / self.servers > (1 + 1e-12 if self.is_clockwork else 1 - 1e-12)

    @property
    def has_unbounded_wait(self) -> bool:
        """A few very long calls at once can stall the queue for so long that the mean wait is infinite.

        It takes k = ⌈n − a⌉ of them, and a Pareto shape p then leaves the wait a tail of power k (p − 1).
        """
        spare = math.ceil(self.servers - self.load)
        return self.is_patient and isinstance(self.law, Pareto) and spare * (self.law.shape - 1) <= 1

    @cached_property
    def has_long_memory(self) -> bool:
        """Very long calls hold enough agents to matter, so that one part of a run resembles the next."""
        return bool(self.law.excess(np.array([_VERY_LONG]))[0] > 0.02)

    @cached_property
    def variability(self) -> float:
        """(c_a² + c_s²)/2, without the far tail that can make c_s² infinite."""
        near = _SPANS < 1_000
        cs2 = 2 * float(np.trapezoid(_excess(self.law)[near], _SPANS[near])) - 1
        return max((self.ca2 + min(self.law.cs2, cs2)) / 2, 0.01)

    @property
    def agents_needed(self) -> int:
        """To keep track of: any more would never get a call."""
        return min(self.servers, _never_reached(self.load))

    @property
    def places_needed(self) -> int:
        """To keep track of: any more would never be taken. An unlimited room needs none."""
        if math.isinf(self.room):
            return 0
        most = min(self.room, _never_reached(min(self.load * self.patience, self.room)))
        if self.load < self.servers and not self.has_long_memory:
            most = min(most, 1_000 + 200 * self.variability * self.servers / (self.servers - self.load))
        return int(most)

    @property
    def standing_wait(self) -> float:
        """The wait at which hang-ups or a full room balance an overload."""
        if self.load <= self.servers:
            return 0.0
        if math.isinf(self.patience):
            return self.room / self.servers
        excess = min((self.load - self.servers) / (1 - self.redial), self.room / self.patience)
        return self.patience * math.log1p(excess / self.servers)

    @property
    def wait_spread(self) -> float:
        """How far the wait of a delayed call strays from the standing wait."""
        if self.room == 0:
            return 0.0
        spread, spare = self.variability, self.servers - self.load
        held_by_patience = math.sqrt(spread * self.servers / self.patience)
        if spare < 0 and self.room > -spare * self.patience:
            return spread / held_by_patience
        return spread / max(abs(spare) + held_by_patience + 2 * spread * self.servers / self.room, 1e-12)

    @property
    def spell(self) -> float:
        """How long the queue takes to forget its length."""
        return 2 * self.servers * self.wait_spread**2 / self.variability

    @property
    def memory(self) -> float:
        """How long the whole system takes to forget its state, very long calls apart."""
        if self.is_clockwork:
            return 1 + self.standing_wait + 1 / self.load
        of_calls = (1 + min(self.law.cs2, 9.0)) / 2 + (1 + self.ca2) / self.load
        return of_calls + self.spell + self.standing_wait + self.redial_after / (1 - self.redial)

    def time_left(self, chances: Floats) -> Floats:
        """What remains of a call found in hand, as the time that is exceeded with each chance."""
        return np.interp(-chances, -_excess(self.law), _SPANS)


@lru_cache(maxsize=8)
def _excess(law: Law) -> Floats:
    return np.minimum.accumulate(law.excess(_SPANS))


def _never_reached(mean: float) -> int:
    """Even a burst comes at under twice the mean rate, so a count with this mean stays below this."""
    return math.ceil(2 * mean + 20 * math.sqrt(mean) + 50)
