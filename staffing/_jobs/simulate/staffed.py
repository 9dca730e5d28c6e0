"""A forecast's days with their head counts: the file's own, its schedule, or those of a plan."""

from dataclasses import dataclass, field, replace

import numpy as np

from staffing._files.forecasts.forecast import read_forecast
from staffing._files.forecasts.plan import read_plan
from staffing._files.forecasts.roles import WHEN
from staffing._files.sheet import ReadOptions
from staffing._files.source import rereadable
from staffing._jobs.common.queues import QueueSettings, only_queue
from staffing._jobs.common.team_plans import team_roster
from staffing._jobs.plan.problems import refuse_blank_volumes
from staffing._model.arrays import Floats
from staffing._model.errors import InputError, check_range
from staffing._model.forecast import Forecast
from staffing._model.labels import Labels
from staffing._model.limits import MAX_SECONDS, MIN_SECONDS
from staffing._model.queues import NO_QUEUE, find_queue, some_of
from staffing._model.staff_plan import StaffPlan
from staffing._model.teams import Team
from staffing._planning.workload import Workload, workload_of
from staffing._settings.settings import Settings
from staffing._simulation.days.day import Day, days_apart, days_of
from staffing._simulation.days.head_counts import laid_on, rows_in_force, values_at
from staffing._simulation.rosters import Roster

_PLAN_ONLY = ("agents", "service_level")
_PLACE = (*WHEN, "queue")


@dataclass
class Staffed:
    workload: Workload
    queues: QueueSettings
    source: str  # where the head counts came from, in words
    days: list[Day]
    agents: list[Floats]  # each day's [team, interval]
    promises: Floats  # by row; NaN where the plan makes none
    shared: bool = False  # whether agents serve several queues, or queues have several teams
    scheduled: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_staffed(
    source: str, plan: str | None, scheduled: bool, settings: Settings, reading: ReadOptions
) -> Staffed:
    if scheduled and plan is not None:
        raise InputError("⟨scheduled⟩ and ⟨plan⟩ both give the head counts. Give one of them.")
    if source == plan == "-":
        raise InputError("The forecast and ⟨plan⟩ cannot both be standard input. Save one to a file.")
    interval = settings.flags.values.get("interval")
    check_range("⟨interval⟩", interval, MIN_SECONDS, MAX_SECONDS, " s")
    with rereadable(source) as file:
        of_forecast = _with_columns(reading, set(reading.columns) - set(() if scheduled else _PLAN_ONLY))
        forecast = read_forecast(file, of_forecast, interval)
        if reading.strict:
            refuse_blank_volumes(forecast)
        if scheduled:
            return _as_scheduled(only_queue(forecast, settings.queue), settings)
        if plan is None:
            return _as_planned(forecast, _own_plan(file, forecast, reading, settings), settings)
    found = read_plan(plan, _with_columns(reading, set(_PLAN_ONLY)), interval, "agents", beside_another=True)
    if len(np.unique(found.schedule.times.instant)) == 1:  # so it does not show its interval
        found = _as_long_as(found, forecast, settings)
    staffed = _as_planned(forecast, found, settings)
    staffed.notes += [f"In the plan: {note}" for note in found.origin.reading_notes()]
    return staffed


def _with_columns(reading: ReadOptions, roles: set[str]) -> ReadOptions:
    return replace(
        reading, columns={role: header for role, header in reading.columns.items() if role in roles}
    )


def _as_long_as(plan: StaffPlan, forecast: Forecast, settings: Settings) -> StaffPlan:
    length = np.nan_to_num(forecast.times.length[0], nan=settings.for_queue(settings.queue).centre.interval)
    times = replace(plan.schedule.times, length=np.full(len(plan.schedule), length))
    return replace(plan, schedule=replace(plan.schedule, times=times), origin=replace(plan.origin, notes=()))


def _own_plan(file: str, forecast: Forecast, reading: ReadOptions, settings: Settings) -> StaffPlan:
    options = _with_columns(reading, {*_PLAN_ONLY, *_PLACE})
    try:
        plan = read_plan(file, options, settings.flags.values.get("interval"), "agents")
    except InputError as error:
        if "staffing plan" not in str(error):
            raise
        other = "⟨scheduled⟩" if forecast.scheduled is not None else "⟨column agents=HEADER⟩"
        raise InputError(
            f"{forecast.origin.name} has no column 'agents', so there is nobody to simulate. "
            f"Run 'staffing plan' on it first, or add ⟨plan FILE⟩ or {other}."
        ) from None
    new = tuple(text for text in plan.origin.warnings if text not in forecast.origin.warnings)
    plan = replace(plan, of_teams=False, origin=replace(plan.origin, warnings=new))
    return _as_long_as(plan, forecast, settings) if np.isnan(forecast.times.length).all() else plan


def _workload(forecast: Forecast, settings: Settings) -> tuple[Workload, QueueSettings]:
    queues = QueueSettings(settings, forecast)
    return workload_of(forecast, queues.rules_of), queues


def _as_scheduled(forecast: Forecast, settings: Settings) -> Staffed:
    if forecast.scheduled is None:
        raise InputError(
            f"⟨scheduled⟩ needs the scheduled staff, and {forecast.origin.name} has no such column. "
            "Add one named 'scheduled', or name it with ⟨column scheduled=HEADER⟩."
        )
    workload, queues = _workload(forecast, settings)
    agents, days = np.nan_to_num(forecast.scheduled) * (1 - workload.shrinkage), days_apart(workload)
    source = "the scheduled staff, less shrinkage"
    promises = np.full(len(agents), np.nan)
    staffed = Staffed(workload, queues, source, days, [agents[day.rows] for day in days], promises)
    staffed.scheduled = True
    if (blank := np.isnan(forecast.scheduled) & (forecast.calls > 0)).any():
        staffed.warnings.append(
            f"{forecast.origin.rows_named(blank)}: the scheduled column is blank, so those calls find "
            "no agents. Write 0 for nobody."
        )
    return staffed


def _as_planned(forecast: Forecast, plan: StaffPlan, settings: Settings) -> Staffed:
    names = Labels.of(forecast.queue).names.tolist()
    warnings = list(plan.origin.warnings)
    roster = team_roster(plan, settings, names, forecast.origin.name)
    if roster is None and len(names) > 1 and not any(plan.queue) and settings.queue is None:
        note = f"The plan names no queue, so its agents share all {len(names):,} queues of the forecast."
        roster = Roster([Team("", dict.fromkeys(names, 1))], [plan], [note])
    kept = only_queue(forecast, settings.queue)
    if roster is None:
        forecast, plans = _by_queue(kept, plan, settings.queue, warnings)
    else:
        plans = {team.name: own for team, own in zip(roster.teams, roster.plans, strict=True)}
    workload, queues = _workload(forecast, settings)
    days = days_apart(workload) if roster is None else days_of(workload, roster.teams)
    promises = np.full(len(workload.load), np.nan)
    staffed = Staffed(workload, queues, plan.origin.name, days, [], promises, warnings=warnings)
    if roster is not None:
        staffed.shared, staffed.notes = True, roster.notes
    _lay(staffed, plans)
    return staffed


def _by_queue(
    forecast: Forecast, plan: StaffPlan, wanted: str | None, warnings: list[str]
) -> tuple[Forecast, dict[str, StaffPlan]]:
    """The rows of those queues that the plan has, and each one's part of the plan."""
    queues, parts = Labels.of(forecast.queue), Labels.of(plan.queue)
    names, planned = queues.names.tolist(), [name or NO_QUEUE for name in parts.names]
    if len(names) == len(planned) == 1 and not (any(parts.names) and (names[0] or wanted)):
        return forecast, {names[0]: plan}
    if names == [""] and wanted is None:
        raise InputError(
            f"{plan.origin.name} has several queues, but {forecast.origin.name} names none. "
            f"Add ⟨column queue=HEADER⟩, or ⟨queue⟩ with one of {some_of(planned, 10)}."
        )
    rows = dict(zip(planned, parts.rows(), strict=True))
    matches = {
        name: name if name in rows else find_queue(name or wanted or NO_QUEUE, planned) for name in names
    }
    plans = {name: plan.take(rows[match]) for name, match in matches.items() if match is not None}
    lacking = [name or wanted or NO_QUEUE for name in names if name not in plans]
    if not plans:
        raise InputError(
            f"{plan.origin.name} has no queue {some_of(lacking)}. It has {some_of(planned, 10)}."
        )
    if lacking:
        warnings.append(f"The plan has no queue {some_of(lacking)}, so those calls are left out.")
    return forecast.take(np.array([name in plans for name in names])[queues.codes]), plans


def _lay(staffed: Staffed, plans: dict[str, StaffPlan]) -> None:
    forecast = staffed.workload.forecast
    laid = {name: laid_on(plan, forecast) if len(plan.schedule) else plan for name, plan in plans.items()}
    covered = np.zeros(len(forecast.calls), dtype=bool)
    for day in staffed.days:
        parts = [laid[team.name] for team in day.routing.teams]
        rows = [rows_in_force(plan, day.times) for plan in parts]
        counts = [values_at(plan.schedule.people, own, 0.0) for plan, own in zip(parts, rows, strict=True)]
        staffed.agents.append(np.array(counts))
        covered[day.rows[(day.rows >= 0) & (np.array(rows) >= 0).any(axis=0)]] = True
        if not staffed.shared:
            staffed.promises[day.rows[0]] = values_at(parts[0].service_level, rows[0], np.nan)
    if not covered.any():
        plan = next(plan for plan in plans.values() if len(plan.schedule))
        raise InputError(
            f"{plan.origin.name} has none of the forecast's intervals: it starts at "
            f"{plan.schedule.times.spoken(0)}, and {forecast.origin.name} at {forecast.times.spoken(0)}. "
            "Give a plan for the same days, or one with times alone, which applies to every day."
        )
    if (outside := ~covered & (forecast.calls > 0)).any():
        staffed.warnings.append(
            f"{forecast.origin.rows_named(outside)}: outside the plan, so those calls find no agents."
        )
