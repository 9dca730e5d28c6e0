"""Which of a log's calls meet which rows of a plan: by queue, by day, and on one clock."""

from dataclasses import dataclass, field, replace

import numpy as np

from staffing._model.arrays import Floats
from staffing._model.call_log import CallLog
from staffing._model.days import as_moments
from staffing._model.errors import InputError
from staffing._model.limits import MAX_FILE_ROWS
from staffing._model.queues import NO_QUEUE, find_queue, some_of
from staffing._model.staff_plan import StaffPlan
from staffing._model.timeline import Timeline
from staffing._model.units import DAY
from staffing._simulation.rosters import Roster


@dataclass
class Pairing:
    pairs: dict[str, tuple[CallLog, StaffPlan]] = field(default_factory=dict)  # by the log's name for a queue
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def pair_up(log: CallLog, plan: StaffPlan, queue: str | None) -> Pairing:
    """Each queue's calls, with its rows of the plan laid on the same days and the same clock."""
    _check_times(log, plan)
    found = Pairing()
    for name, (calls, rows) in _by_queue(log, plan, queue, found).items():
        rows = on_the_days(rows, calls.arrival, calls.dated, calls.name)
        if len(rows.schedule):
            found.pairs[name] = _on_one_clock(calls, rows, found)
    found.notes = list(dict.fromkeys(found.notes))
    return found


def pair_teams(
    log: CallLog, plan: StaffPlan, roster: Roster, found: Pairing
) -> tuple[CallLog, list[StaffPlan]]:
    """The whole log, and each team's rows laid on the same days and the same clock."""
    _check_times(log, plan)
    laid = [
        on_the_days(own, log.arrival, log.dated, log.name) if len(own.schedule) else own
        for own in roster.plans
    ]
    fullest = max(laid, key=lambda own: len(own.schedule))
    if not len(fullest.schedule):
        raise no_overlap(log, plan)
    plans = [_on_one_clock(log, own, Pairing())[1] if len(own.schedule) else own for own in laid]
    return _on_one_clock(log, fullest, found)[0], plans


def no_overlap(log: CallLog, plan: StaffPlan) -> InputError:
    def span(seconds: np.ndarray) -> str:
        first, last = as_moments(np.array([seconds.min(), seconds.max()])).astype("datetime64[D]")
        return f"{first} to {last}"

    times = plan.schedule.times
    return InputError(
        f"No call falls on a day of the plan: {log.name} covers {span(log.arrival)}, and {plan.origin.name} "
        f"covers {span(times.wall) if times.dated else 'other weekdays'}. Give a plan for the same days, "
        "or one with times alone, which applies to every day."
    )


def _check_times(log: CallLog, plan: StaffPlan) -> None:
    times, name = plan.schedule.times, plan.origin.name
    if times.day_names is not None and times.cycle is None:
        raise InputError(
            f"{name}: days such as '{min(filter(None, times.day_names.values()))}' cannot be matched to a "
            "log. Use full dates, weekdays, or times alone."
        )
    if log.utc_offset is None or not times.zoned:
        return
    if not np.isin(log.utc_offset, times.wall - times.instant).any():
        raise InputError(
            f"{log.name} and {name} are in different time zones. Add ⟨time_zone⟩ with the plan's, "
            "such as Europe/Paris."
        )


def _by_queue(
    log: CallLog, plan: StaffPlan, queue: str | None, found: Pairing
) -> dict[str, tuple[CallLog, StaffPlan]]:
    logged = log.by_queue()
    if queue is not None and any(logged):
        logged = log.only_queue(queue)
    if not any(plan.queue):
        if len(logged) > 1:
            found.notes.append(
                f"The plan names no queue, so its agents share all {len(logged):,} queues of the log."
            )
            logged = {"": log}
        return {name: (calls, plan) for name, calls in logged.items()}
    queues = np.where(plan.queue == "", NO_QUEUE, plan.queue)
    planned = list(dict.fromkeys(queues.tolist()))
    if not any(logged):
        if queue is None and len(planned) > 1:
            raise InputError(
                f"{plan.origin.name} has several queues, but {log.name} names none. "
                f"Add ⟨column queue=HEADER⟩, or ⟨queue⟩ with one of {some_of(planned, 10)}."
            )
        logged = {queue or planned[0]: log}
    names = {name: match for name in logged if (match := find_queue(name, planned)) is not None}
    if not names:
        raise InputError(
            f"{plan.origin.name} has no queue {some_of(list(logged))}. It has {some_of(planned, 10)}."
        )
    if unplanned := [name for name in logged if name not in names]:
        found.warnings.append(f"The plan has no queue {some_of(unplanned)}, so those calls are left out.")
    if queue is None and (idle := [name for name in planned if name not in names.values()]):
        found.notes.append(f"The log has no calls for the plan's {some_of(idle)}.")
    return {name: (logged[name], plan.take(queues == match)) for name, match in names.items()}


def on_the_days(plan: StaffPlan, moments: Floats, dated: bool, other: str) -> StaffPlan:
    """A typical day or week is laid on each matching day of the `moments`, which the `other` file has."""
    times, name = plan.schedule.times, plan.origin.name
    if not dated and len(np.unique(times.wall // DAY)) > 1:
        raise InputError(f"{name} covers several days, but {other} has no dates. Add ⟨column date=HEADER⟩.")
    cycle = times.cycle if dated else DAY
    if cycle is None:
        return plan
    cycles = np.unique((moments - times.wall.min() // DAY * DAY) // cycle).astype(np.int64)
    # A night that began the day before runs into the first morning.
    shifts = np.union1d(cycles - 1, cycles) * cycle
    if len(shifts) * len(times) > MAX_FILE_ROWS:
        raise InputError(f"{name} on every day of {other} makes over {MAX_FILE_ROWS:,} intervals.")
    wall = (shifts[:, None] + times.wall).ravel()
    rows = np.tile(np.arange(len(times)), len(shifts))
    laid = moved_to(plan.take(rows), Timeline.at(wall, times.length[rows]))
    return laid.take(np.isin(wall // DAY, moments // DAY))


def _on_one_clock(log: CallLog, plan: StaffPlan, found: Pairing) -> tuple[CallLog, StaffPlan]:
    """Unless both are in UTC, times of day are matched, and whichever saw the clocks change says when."""
    times = plan.schedule.times
    if log.zoned and times.zoned:
        return log, plan
    if log.clock.changes or not times.clock.changes:
        times, rows = times.on(log.clock, log.zoned)
        return log, moved_to(plan.take(rows), times)
    instant = times.clock.elapsed(log.arrival)
    places, moments = times.clock.showings(log.arrival)
    first_round = np.flatnonzero(moments != instant[places])
    if first_round.size:
        instant[places[first_round[::2]]] = moments[first_round[::2]]
        found.notes.append("The log does not tell the two rounds of the repeated hour apart: each gets half.")
    return replace(log, clock=times.clock, ahead=log.arrival - instant, zoned=times.zoned), plan


def moved_to(plan: StaffPlan, times: Timeline) -> StaffPlan:
    return replace(plan, schedule=replace(plan.schedule, times=times))
