"""A plan as `shifts` reads it back."""

from dataclasses import dataclass

from staffing._model.arrays import Floats
from staffing._model.forecast import Forecast


@dataclass(frozen=True, kw_only=True)
class StaffPlan(Forecast):
    """`calls` and `aht` are NaN throughout where the file has no such column."""

    staff: Floats  # whole people; NaN for a blank
