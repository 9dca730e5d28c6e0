"""A plan's totals: by day and queue, and across the queues at each moment."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Floats, Ints
from staffing._model.labels import Labels
from staffing._model.timeline import Timeline
from staffing._planning.day_plan import Plan


def by_day_and_queue(plan: Plan) -> dict[str, NDArray[Any]]:
    days, queues = plan.forecast.times.days(), plan.workload.queues
    pairs = Labels.of(days.codes * len(queues) + queues.codes)
    day, queue = np.divmod(pairs.names, len(queues))
    return {"queue": queues.names[queue], "day": days.names[day], **totals(plan, pairs)}


def totals(plan: Plan, groups: Labels) -> dict[str, NDArray[Any]]:
    """Peaks are those of single rows, so they mean most for a group within one queue."""
    forecast, results = plan.forecast, plan.results
    hours = forecast.times.length / 3600
    columns: dict[str, NDArray[Any]] = {
        "calls": groups.total(forecast.calls),
        "peak_agents": groups.peak(results["agents"]),
        "agent_hours": groups.total(results["agents"] * hours),
        "staff_hours": groups.total(results["staff"] * hours),
        "service_level": groups.mean(results["service_level"], forecast.calls),
    }
    if forecast.scheduled is not None:
        columns |= {
            "scheduled_hours": groups.total(forecast.scheduled * hours),
            "short_hours": groups.total(np.maximum(-plan.net, 0) * hours),
            "spare_hours": groups.total(np.maximum(plan.net, 0) * hours),
            "scheduled_service_level": groups.mean(plan.scheduled_service_level, forecast.calls),
        }
    left_out = Labels.of(groups.total(np.isnan(results["agents"])))
    notes = [f"intervals with no result: {count:.0f}" if count else "" for count in left_out.names]
    return columns | {"note": np.array(notes, dtype=object)[left_out.codes]}


def grand_totals(plan: Plan) -> dict[str, Any]:
    whole = Labels(np.zeros(1), np.zeros(len(plan.note), dtype=np.int64))
    return {name: values[0] for name, values in totals(plan, whole).items()}


class Instants:
    """The instants at which some interval starts. Queues may differ in the length of their intervals."""

    def __init__(self, times: Timeline) -> None:
        seconds = times.instant - times.instant.min()
        starts, rows, self._first = np.unique(seconds, return_index=True, return_inverse=True)
        self.rows: Ints = rows  # a row that starts at each moment
        self._stop = np.searchsorted(starts, seconds + 0.999 * times.length)

    def __len__(self) -> int:
        return len(self.rows)

    def total(self, values: Floats) -> Floats:
        """The sum over the rows under way at each moment; NaN if none of them has a value."""
        known = ~np.isnan(values)
        return np.where(self._sum(known * 1.0) > 0, self._sum(np.where(known, values, 0.0)), np.nan)

    def _sum(self, values: Floats) -> Floats:
        size = len(self) + 1
        steps = np.bincount(self._first, values, size) - np.bincount(self._stop, values, size)
        return np.cumsum(steps)[:-1].round(6)
