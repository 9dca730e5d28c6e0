"""One queue's real calls against one plan, interval by interval."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from staffing._fitting.estimate import resolution
from staffing._model.arrays import Floats, Ints, Mask, RowArrays
from staffing._model.call_log import CallLog
from staffing._model.centre import Centre
from staffing._model.schedule import Schedule
from staffing._model.targets import Targets
from staffing._model.timeline import Timeline
from staffing._model.units import DAY
from staffing._simulation import replay_kernel as kernel

_FEWEST_TO_SPREAD = 200


@dataclass(frozen=True)
class Tally(RowArrays):
    """Sums for each interval, by when the calls arrived, so that any rows can be added up."""

    calls: Floats
    counted: Floats  # those that the service level is taken over
    in_time: Floats
    answered: Floats
    waited: Floats  # seconds, by answered calls
    abandoned: Floats
    blocked: Floats
    unanswered: Floats
    promised_for: Floats  # the calls in intervals with a promise
    promised: Floats  # how many of those were to be answered in time
    unplanned: Floats  # the calls in intervals that the plan lacks
    agent_hours: Floats

    @classmethod
    def joined(cls, parts: list["Tally"]) -> "Tally":
        return cls(**{name: np.concatenate([getattr(p, name) for p in parts]) for name in parts[0].arrays()})

    def summed(self, groups: Ints | None = None) -> "Tally":
        """One row for each group, numbered from 0; by default one for all."""
        numbers = np.zeros(len(self.calls), dtype=np.int64) if groups is None else groups
        return Tally(*(np.bincount(numbers, values).astype(np.float64) for values in self.arrays().values()))

    def measures(self) -> dict[str, Floats]:
        def share(part: Floats, whole: Floats) -> Floats:
            return np.asarray(np.divide(part, whole, out=np.full(len(part), np.nan), where=whole > 0))

        return {
            "service_level": share(self.in_time, self.counted),
            "planned_service_level": share(self.promised, self.promised_for),
            "p_abandon": share(self.abandoned, self.calls),
            "asa_s": share(self.waited, self.answered),
            "p_block": share(self.blocked, self.calls),
            "p_unanswered": share(self.unanswered, self.calls),
        }


@dataclass(frozen=True)
class Replay:
    times: Timeline
    agents: Floats
    planned_service_level: Floats
    tally: Tally
    drawn: int  # how many handle times were drawn
    spread_over: int  # seconds, if coarse timestamps were spread out; else 0


def replay_queue(
    log: CallLog,
    plan: Schedule,
    promises: Floats,
    centre: Centre,
    targets: Targets,
    rng: np.random.Generator,
    advance: Callable[[float], None],
) -> Replay:
    """Play the calls through the plan, which is dated and on the log's clock.

    Missing handle times, and patience, are drawn from `centre`.
    """
    count = len(log)
    # Drawn for every call and before anything else, so that two plans meet the very same callers.
    patience = rng.exponential(centre.patience, count) if centre.patience else np.full(count, np.inf)
    missing = np.isnan(log.handle)
    handle = log.handle.copy()
    handle[missing] = centre.service.sample(rng, int(missing.sum())) * (centre.aht or 0)
    step = _rounding(log.arrival)
    arrival = log.instant + step * rng.random(count) if step else log.instant
    order = np.argsort(arrival, kind="stable")
    kept = order[_on_planned_days(log.arrival[order], plan.times)]
    advance(count - len(kept))
    arrival = arrival[kept]

    times = plan.times
    ends = np.minimum(times.end, np.append(times.instant[1:], np.inf))
    staffing = _staffing(plan, ends, centre)
    fates, waits = kernel.replay_calls(arrival, handle[kept], patience[kept], staffing, advance)
    start, row, planned = _rows(arrival, times, ends)
    in_plan = planned >= 0
    agents = np.where(in_plan, plan.people[planned], 0)
    promise = np.where(in_plan, promises[planned], np.nan)
    sums = _sums(row, len(start), fates, waits, targets)
    promised_for = np.where((agents > 0) & ~np.isnan(promise), sums["calls"], 0)
    tally = Tally(
        **sums,
        promised_for=promised_for,
        promised=promised_for * np.nan_to_num(promise),
        unplanned=sums["calls"] * ~in_plan,
        agent_hours=agents * (ends - times.instant)[planned] / 3600,
    )
    instant = np.floor(start).astype(np.int64)
    rows = replace(times, instant=instant, wall=times.clock.wall(instant), length=times.length[planned])
    return Replay(rows, agents, promise, tally, int(missing[kept].sum()), step)


def _sums(
    row: Ints, rows: int, fates: NDArray[np.int8], waits: Floats, targets: Targets
) -> dict[str, Floats]:
    answered, abandoned = fates == kernel.SERVED, fates == kernel.HUNG_UP
    # Sums of decimal seconds must not tip a wait of exactly the threshold over it.
    early = waits <= targets.within + 1e-5
    excused = {"all": np.zeros_like(early), "late": abandoned & early, "none": abandoned}
    by_call = {
        "calls": np.ones_like(early),
        "counted": ~excused[targets.count_abandons],
        "in_time": answered & early,
        "answered": answered,
        "waited": waits * answered,
        "abandoned": abandoned,
        "blocked": fates == kernel.BLOCKED,
        "unanswered": fates == kernel.UNANSWERED,
    }
    return {name: np.bincount(row, each, minlength=rows).astype(np.float64) for name, each in by_call.items()}


def _on_planned_days(wall: Floats, times: Timeline) -> Mask:
    last_moments = times.wall + times.length - 1e-3
    return np.isin(wall // DAY, np.append(times.wall, last_moments) // DAY)


def _rounding(arrival: Floats) -> int:
    """The step of coarse timestamps, which would land a minute's calls all at once; 0 for fine ones."""
    if len(arrival) < _FEWEST_TO_SPREAD or (step := resolution(arrival)) < 5:
        return 0
    # Calls that come like clockwork are on round times too, but in equal numbers.
    sizes = np.unique(np.unique(arrival, return_counts=True)[1])
    return step if len(sizes) > 2 else 0


def _staffing(plan: Schedule, ends: Floats, centre: Centre) -> kernel.Staffing:
    """Nobody before the plan, then each interval, followed by the gap after it, if it has one."""
    servers = np.floor(plan.people * centre.concurrency + 1e-9).astype(np.int64)
    starts = np.append(-np.inf, np.column_stack([plan.times.instant, ends]))
    counts = np.append(0, np.column_stack([servers, np.zeros_like(servers)]))
    lasts = np.append(starts[1:], np.inf) > starts
    return kernel.Staffing(starts[lasts], counts[lasts], centre.waiting_room, centre.lines)


def _rows(arrival: Floats, times: Timeline, ends: Floats) -> tuple[Floats, Ints, Ints]:
    """The plan's intervals and any others that have calls: their starts, each call's row, and each
    row's place in the plan, or −1."""
    place = np.searchsorted(times.instant, arrival, side="right") - 1
    outside = (place < 0) | (arrival >= ends[place])
    before = place[outside]
    origin, length = np.where(before < 0, times.instant[0], ends[before]), times.length[before.clip(0)]
    extra = np.unique(origin + (arrival[outside] - origin) // length * length)
    start = np.append(times.instant, extra).astype(np.float64)
    order = np.argsort(start, kind="stable")
    row = np.searchsorted(start[order], arrival, side="right") - 1
    return start[order], row.clip(0), np.where(order < len(times.instant), order, -1)
