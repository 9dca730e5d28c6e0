"""A roster in a planner's words, and its pictures."""

import numpy as np

from staffing._cli import shifts_tables
from staffing._cli.plan_charts import heat_map, time_axis
from staffing._cli.plan_problems import rows_named
from staffing._cli.plan_queues import some_of
from staffing._cli.shifts_times import Times, clock_text
from staffing._cli.wording import plural
from staffing._model.staff_plan import StaffPlan
from staffing._planning.labels import Labels
from staffing._planning.plan_summary import Moments, days_of
from staffing._planning.shifts.demand import Demand
from staffing._planning.shifts.roster import Roster
from staffing._planning.shifts.rules import DAY, WEEKDAYS, Rules, ShiftType, hours_and_minutes
from staffing._reports.cells import readable, readable_texts
from staffing._reports.report import Chart, HeatMap, Report, Series, Table

_MOST_LISTED = 5
_MOST_DAYS_IN_A_CHART = 7


def report(
    plan: StaffPlan, demand: Demand, rules: Rules, roster: Roster, view: str, for_people: bool
) -> Report:
    times = Times(plan, demand)
    if view == "coverage":
        table = shifts_tables.coverage_table(roster, plan, demand)
    elif view == "summary":
        table = shifts_tables.summary_table(roster, demand)
    else:
        table = shifts_tables.shifts_table(roster, demand, times)
    short = [shifts_tables.short_table(roster, demand, times)] if roster.short_hours.any() else []
    found = Report(
        "Shifts", table, warnings=[*map(_shortage, short), *_warnings(plan, demand, rules, roster)]
    )
    if for_people:
        found.headline = _headline(demand, rules, roster)
        found.summaries = [*short]
        found.notes = [*plan.notes, *_notes(demand, roster)]
        found.assumptions = _assumptions(plan, demand, rules)
        found.charts = _charts(plan, roster)
    return found


def _headline(demand: Demand, rules: Rules, roster: Roster) -> list[str]:
    required = shifts_tables.required_hours(demand)
    if not required:
        return ["The plan needs nobody, so there are no shifts."]
    count, short = sum(shift.people for shift in roster.shifts), float(roster.short_hours.sum())
    cost = f", at a cost of {readable(roster.cost, 'count')}" if rules.types[0].price else ""
    lines = [
        f"{plural(count, 'shift')}: {plural(roster.paid_hours, 'paid hour')} against "
        f"{readable(required, 'count')} required{cost}."
    ]
    if short:
        intervals = plural(int(np.count_nonzero(roster.short_hours)), "interval")
        lines.append(f"Short by {plural(short, 'hour')}, in {intervals}.")
    if not roster.optimal:
        return [*lines, _not_proved(roster)]
    claim = "cover more, or as much for less" if short else "cover every interval for less"
    return [*lines, f"Proved optimal: no allowed shifts {claim}."]


def _not_proved(roster: Roster) -> str:
    if not roster.cover_proved:
        return "Not proved optimal: other shifts may cover more. Raise --time-limit to search further."
    return (
        f"Not proved optimal: the gap is {readable(roster.gap, 'share')}, the most of the cost that could "
        "still be saved. Raise --time-limit to search further."
    )


def _shortage(short: Table) -> str:
    names = ("queue", "start", "end", "most_short", "reason")
    rows = zip(*(readable_texts(short[name], slice(_MOST_LISTED)) for name in names), strict=True)
    listed = [
        f"{start} to {end} by up to {most} ({', '.join(filter(None, [queue, reason or 'out of time']))})"
        for queue, start, end, most, reason in rows
    ]
    more = f"; and {len(short) - _MOST_LISTED:,} more" if len(short) > _MOST_LISTED else ""
    return (
        f"The shifts are short by {plural(short['short_hours'].values.sum(), 'hour')}: "
        f"{'; '.join(listed)}{more}. --coverage shows every interval."
    )


def _warnings(plan: StaffPlan, demand: Demand, rules: Rules, roster: Roster) -> list[str]:
    found = [] if roster.optimal else [_not_proved(roster)]
    if (blank := np.isnan(plan.staff)).any():
        found.append(f"{rows_named(plan, blank)}: staff is blank, so nobody is asked for there.")
    named = sorted({queue for kind in rules.types for queue in kind.queues or ()})
    present = {name.casefold() for name in demand.queues.names}
    unknown = [queue for queue in named if queue not in present]
    # Beside a queue that no type names, an unknown name may be a misspelling.
    if unknown and present - set(named):
        found.append(f"The shift types name {some_of(unknown)}, but {plan.name} has no such queue.")
    return found


def _notes(demand: Demand, roster: Roster) -> list[str]:
    notes = []
    if roster.idle_types and demand.intervals.staff.any():
        notes.append(f"No start of {some_of(roster.idle_types)} meets any need in this plan.")
    if any(shift.breaks for shift in roster.shifts):
        notes.append("Breaks are covered by these shifts, so leave them out of the plan's --shrinkage.")
    if demand.period is not None:
        notes.append(f"The plan is taken to repeat {_period(demand)}; --no-repeat makes it stand alone.")
    return notes


def _period(demand: Demand) -> str:
    days = round((demand.period or 0) / DAY)
    return {0: "no", 1: "every day", 7: "every week"}.get(days, f"every {days // 7} weeks")


def _assumptions(plan: StaffPlan, demand: Demand, rules: Rules) -> list[tuple[str, str]]:
    cap = "no limit" if rules.max_people is None else f"{rules.max_people:,}"
    listed = [("Plan", plan.name), ("Plan repeats", _period(demand)), ("Most people in a day", cap)]
    return listed + [(f"Shift {kind.name}", "; ".join(_described(kind))) for kind in rules.types]


def _described(kind: ShiftType) -> list[str]:
    starts = ", ".join("-".join(map(clock_text, dict.fromkeys(span))) for span in kind.starts)
    parts = [hours_and_minutes(kind.length), f"starts {starts or 'at any time in the plan'}"]
    parts += [f"every {hours_and_minutes(kind.start_every)}"] if kind.start_every else []
    parts += ["on " + ", ".join(WEEKDAYS[day].title() for day in sorted(kind.days))] if kind.days else []
    parts += ["for " + ", ".join(sorted(kind.queues))] if kind.queues else []
    parts += [
        f"{'paid' if pause.paid else 'unpaid'} break of {hours_and_minutes(pause.length)} within "
        f"{hours_and_minutes(pause.earliest)}-{hours_and_minutes(pause.latest + pause.length)}"
        for pause in kind.breaks
    ]
    parts += [f"at least {kind.min_count:,} a day"] if kind.min_count else []
    parts += [] if kind.max_count is None else [f"at most {kind.max_count:,} a day"]
    return [*parts, f"cost {kind.cost:,.10g}"]


def _charts(plan: StaffPlan, roster: Roster) -> list[Chart | HeatMap]:
    moments, days = Moments(plan.instant, plan.interval), days_of(plan)
    day = Labels(days.names, days.codes[moments.rows])
    required, scheduled = (
        moments.total(np.nan_to_num(plan.staff)),
        moments.total(roster.scheduled.astype(float)),
    )
    short = moments.total(np.maximum(np.nan_to_num(plan.staff) - roster.scheduled, 0))

    def chart(title: str, shown: np.ndarray) -> Chart:
        series = [Series("Required", required[shown], "bars"), Series("Scheduled", scheduled[shown], "step")]
        x = time_axis(plan.start, plan.start_text, moments.rows[shown])
        return Chart(title, x, series, "Start", "People", "count")

    drawn: list[Chart | HeatMap] = []
    if len(days) <= _MOST_DAYS_IN_A_CHART:
        drawn.append(chart("Required against scheduled", day.codes >= 0))
    if len(days) > 1:
        peak = day.codes[np.argmax(required)]
        drawn.append(
            chart(f"Required against scheduled on the peak day, {days.names[peak]}", day.codes == peak)
        )
        title, values = ("Staff short", short) if short.any() else ("Spare staff", scheduled - required)
        drawn.append(heat_map(title, title, plan.start[moments.rows], day, values))
    return drawn
