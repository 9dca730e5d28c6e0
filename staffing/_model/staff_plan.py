"""A plan as it is read back: a schedule, and what came with it."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from staffing._model.arrays import Floats, RowArrays
from staffing._model.origin import Origin
from staffing._model.schedule import Schedule


@dataclass(frozen=True)
class StaffPlan(RowArrays):
    """`calls`, `aht` and `service_level` are NaN where the plan does not give them."""

    schedule: Schedule
    calls: Floats
    aht: Floats
    service_level: Floats  # what was promised
    origin: Origin
    of_teams: bool = False  # the names in `queue` are those of teams

    @property
    def queue(self) -> NDArray[Any]:
        return self.schedule.queue
