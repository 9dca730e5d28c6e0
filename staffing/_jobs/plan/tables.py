"""The two tables of a plan: a row for each interval, and a row for each day and queue."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._jobs.common.wording import measures_to_show
from staffing._planning.day_plan import Plan
from staffing._planning.plan_summary import by_day_and_queue
from staffing._reports.columns import shared_column
from staffing._reports.report import Column, Kind, Table

_OWN_COLUMNS: dict[str, tuple[Kind, str]] = {
    "scheduled": ("count", "Scheduled"),
    "net": ("count", "Net"),
    "scheduled_service_level": ("share", "Expected service"),
    "day": ("time", "Day"),
    "peak_agents": ("count", "Peak agents"),
    "agent_hours": ("count", "Agent hours"),
    "staff_hours": ("count", "Staff hours"),
    "scheduled_hours": ("count", "Scheduled hours"),
    "short_hours": ("count", "Hours short"),
    "spare_hours": ("count", "Hours spare"),
}


def interval_table(plan: Plan) -> Table:
    forecast = plan.forecast
    values = {
        "queue": forecast.queue,
        "start": forecast.times.printed(),
        "calls": forecast.calls,
        "aht_s": forecast.aht,
        **plan.results,
    }
    brief = [*_queue(plan), "start", "calls", "agents", *(["staff"] if _has_shrinkage(plan) else [])]
    if forecast.scheduled is not None:
        values |= {
            "scheduled": forecast.scheduled,
            "net": plan.net,
            "scheduled_service_level": plan.scheduled_service_level,
        }
        brief += ["net", "scheduled_service_level"]
    else:
        shown = (name for rules, _ in plan.workload.groups for name in measures_to_show(rules.centre))
        brief += [name for name in dict.fromkeys(shown) if name not in ("p_wait", "asa_s")]
    return Table(columns(values | {"note": plan.note}), brief=brief, bar="agents")


def summary_table(plan: Plan) -> Table:
    values = by_day_and_queue(plan)
    days = ["day"] if values["day"].dtype.kind == "M" or any(values["day"]) else []
    brief = [*_queue(plan), *days, "calls", "peak_agents", "agent_hours"]
    brief += (["staff_hours"] if _has_shrinkage(plan) else []) + ["service_level"]
    brief += ["short_hours", "scheduled_service_level"] if "short_hours" in values else []
    return Table(columns(values), title="Summary", brief=brief)


def columns(values: Mapping[str, NDArray[Any]]) -> list[Column]:
    return [
        Column(name, column, *_OWN_COLUMNS[name]) if name in _OWN_COLUMNS else shared_column(name, column)
        for name, column in values.items()
    ]


def _queue(plan: Plan) -> list[str]:
    return ["queue"] if np.any(plan.workload.queues.names != "") else []


def _has_shrinkage(plan: Plan) -> bool:
    return any(rules.centre.shrinkage for rules, _ in plan.workload.groups)
