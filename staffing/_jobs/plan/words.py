"""A plan in a planner's words."""

from collections import Counter

import numpy as np

from staffing._jobs.common import wording
from staffing._jobs.common.queues import QueueSettings
from staffing._jobs.common.wording import plural
from staffing._jobs.plan.problems import moment, shortage
from staffing._planning.day_plan import Plan, change_with_carry_over
from staffing._planning.plan_summary import Instants, grand_totals
from staffing._reports.cells import readable

_MOST_NOTES = 8
_MOST_QUEUES_DESCRIBED = 50


def headline(plan: Plan) -> list[str]:
    if np.isnan(plan.results["agents"]).all():
        return ["No interval has a result."]
    total = grand_totals(plan)
    lines = [_peak(plan), _hours(plan, total)]
    if plan.forecast.scheduled is not None and not np.isnan(plan.net).all():
        known = " whose schedule is known" if np.isnan(plan.net).any() else ""
        lines.append(shortage(plan) or f"Enough staff are scheduled in every interval{known}.")
        if level := readable(total["scheduled_service_level"], "share"):
            lines[-1] += f" Expect a service level of {level} overall."
    return lines


def carry_over_hint(plan: Plan) -> list[str]:
    change = change_with_carry_over(plan)
    if change is None:
        return []
    return [
        "Calls run on into later intervals. With ⟨carry_over⟩, "
        f"{moment(plan.forecast, change.row, with_queue=True)} would need "
        f"{plural(change.agents, 'agent')} instead of {plan.results['agents'][change.row]:,.0f}."
    ]


def notes(plan: Plan, queues: QueueSettings) -> list[str]:
    by_row = Counter(plan.note.tolist())
    by_row.pop("", None)
    methods = [label for label in dict.fromkeys(plan.results["method"].tolist()) if label]
    return [
        *plan.forecast.origin.notes,
        *(f"Note on {plural(count, 'row')}: {note}." for note, count in by_row.most_common(_MOST_NOTES)),
        *_overridden(plan, queues),
        *(f"Method {label}" for label in methods[:_MOST_NOTES]),
    ]


def assumptions(plan: Plan, queues: QueueSettings, carry_over: bool) -> list[tuple[str, str]]:
    """What holds for every queue, then how each part of the config differs."""
    forecast = plan.forecast
    lengths = " and ".join(map(wording.duration, np.unique(forecast.times.length)[:_MOST_NOTES]))
    whole_file = {
        "Forecast": forecast.origin.name,
        "Interval": lengths,
        "Average handle time": _handle_time(plan),
        "Carry-over": "calls run on into later intervals" if carry_over else "each interval stands alone",
    }
    described = {part: dict(wording.assumptions(setup)) for part, setup in queues.setups.items()}
    listed = list(whole_file.items())
    for name in dict.fromkeys(name for own in described.values() for name in own if name not in whole_file):
        values = {part: own.get(name) for part, own in described.items()}
        if len(set(values.values())) == 1:
            values = {"": next(iter(values.values()))}
        for part, value in list(values.items())[:_MOST_QUEUES_DESCRIBED]:
            scope = "" if part == "" else f" ({part or 'other queues'})"
            listed += [(name + scope, value)] if value else []
    if len(described) > _MOST_QUEUES_DESCRIBED:
        listed.append(("Further queues", f"see {queues.settings.config_name}"))
    return listed


def _peak(plan: Plan) -> str:
    forecast = plan.forecast
    moments = Instants(forecast.times)
    agents, staff = (moments.total(plan.results[name]) for name in ("agents", "staff"))
    peak = int(np.nanargmax(np.where(agents == np.nanmax(agents), staff, np.nan)))
    paid = f" ({staff[peak]:,.0f} staff)" if staff[peak] != agents[peak] else ""
    queues = f" over {len(plan.workload.queues):,} queues" if len(plan.workload.queues) > 1 else ""
    when = moment(forecast, moments.rows[peak])
    return f"You need {plural(agents[peak], 'agent')}{paid}{queues} at the peak, {when}."


def _hours(plan: Plan, total: dict[str, float]) -> str:
    days = len(plan.forecast.times.days())
    span = f" in {days:,} days" if days > 1 else ""
    paid = (
        f" ({plural(total['staff_hours'], 'staff hour')})"
        if total["staff_hours"] != total["agent_hours"]
        else ""
    )
    level = readable(total["service_level"], "share")
    left_out = np.isnan(plan.results["agents"]).sum()
    return (
        f"In all: {plural(total['calls'], 'call')}{span}, {plural(total['agent_hours'], 'agent hour')}{paid}"
        + (f", and a service level of {level}." if level else ".")
        + (f" That leaves out {plural(left_out, 'interval')} with no result." if left_out else "")
    )


def _handle_time(plan: Plan) -> str:
    forecast = plan.forecast
    busy = forecast.calls > 0
    if not busy.any():
        return "none, as there are no calls"
    aht = forecast.aht[busy]
    if aht.min() == aht.max():
        return wording.duration(aht[0])
    return f"row by row; {readable(np.average(aht, weights=forecast.calls[busy]), 'seconds')} over all calls"


def _overridden(plan: Plan, queues: QueueSettings) -> list[str]:
    """The settings that the file's own data replaced."""
    found, setups = [], queues.setups.values()
    own_aht = (plan.forecast.calls > 0) & ~plan.workload.filled_aht
    already_noted = "aht" in queues.settings.flags.values and not plan.workload.filled_aht.any()
    if own_aht.any() and any("aht" in setup.given for setup in setups) and not already_noted:
        source = "⟨aht⟩" if "aht" in queues.settings.flags.values else "the config's aht"
        found.append(f"The file's own handle time wins over {source} in {plural(int(own_aht.sum()), 'row')}.")
    asked = {setup.centre.interval for setup in setups if "interval" in setup.given}
    if not asked <= set(np.unique(plan.forecast.times.length).tolist()):
        found.append("The spacing of the file's rows wins over the config's interval.")
    return found
