"""Every target of a day in one form: a share of something bad, which must not pass a limit.

The search works on *levels*, the log-odds of those shares, which are nearly straight in the head counts.
A *gap* is a level less its limit's, over the period in which the target must hold. Above 0, it is missed.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from staffing._model.arrays import Floats, Ints, Mask
from staffing._model.targets import Bound, bounds, with_default
from staffing._simulation.days.day import Day
from staffing._simulation.days.play import Sums

ROUNDING = 1e-9
# A call that nobody answers stands for a wait this many times the longest average allowed.
_ENDLESS = 100


class Goal(NamedTuple):
    bound: Bound
    queue: int
    team: int | None = None  # for occupancy, which holds for each team that serves the queue


class Reading(NamedTuple):
    """Both are [goal, interval]."""

    level: Floats
    weight: Floats  # the interval's part of its period


@dataclass(frozen=True)
class Goals:
    day: Day
    each: tuple[Goal, ...]
    per_day: bool

    def __len__(self) -> int:
        return len(self.each)

    @cached_property
    def period(self) -> Ints:
        """Of each interval."""
        return self.day.date if self.per_day else np.arange(len(self.day))

    @cached_property
    def limit(self) -> Floats:
        """[goal, 1]"""
        wanted = [goal.bound for goal in self.each]
        return np.array([[1 - own.limit if own.column == "service_level" else own.limit] for own in wanted])

    @cached_property
    def is_share(self) -> Mask:
        """[goal, 1]. An average wait has no upper end, so its level is its logarithm."""
        return np.array([[goal.bound.column != "asa_s"] for goal in self.each])

    @cached_property
    def live(self) -> Mask:
        """[goal, period]: whether any calls are expected."""
        day = self.day
        has_calls = [
            day.calls[goal.queue] > 0 if goal.team is None else day.team_has_calls[goal.team]
            for goal in self.each
        ]
        return self.totals(np.array(has_calls, dtype=np.float64)) > 0

    @cached_property
    def limit_level(self) -> Floats:
        """[goal, period]"""
        return np.where(self.live, self.level_of(self.limit), np.inf)

    def level_of(self, share: Floats) -> Floats:
        return np.asarray(np.log(share / (1 - share * self.is_share)))

    def share_of(self, level: Floats) -> Floats:
        odds = np.exp(np.clip(level, -30.0, 30.0))
        return np.asarray(odds / (1 + odds * self.is_share))

    def totals(self, values: Floats) -> Floats:
        """From intervals to periods, on the last axis."""
        return np.add.reduceat(values, np.flatnonzero(np.diff(self.period, prepend=-1)), axis=-1)

    def read(self, sums: Sums, agents: Floats, runs: int, cushion: Floats | float = 0.0) -> Reading:
        """`sums` are of all the runs. The shares are taken to be worse by the `cushion`."""
        bad, base = np.array([self._parts(goal, sums, agents, runs) for goal in self.each]).swapaxes(0, 1)
        bad = np.minimum(bad + cushion * base, np.where(self.is_share, base, np.inf))
        # A little more, just at the limit, keeps every level finite and moves none across the limit.
        base = base + 1
        weight = base / self.totals(base)[:, self.period]
        return Reading(self.level_of((bad + self.limit) / base), weight)

    def gaps(self, reading: Reading) -> Floats:
        """[goal, period]"""
        level = self.level_of(self.shares(reading)) if self.per_day else reading.level
        return level - self.limit_level

    def missed(self, reading: Reading) -> Mask:
        """[goal, period]"""
        return self.gaps(reading) > ROUNDING

    def shares(self, reading: Reading) -> Floats:
        """[goal, period]"""
        return self.totals(self.share_of(reading.level) * reading.weight)

    def pull(self, reading: Reading) -> Floats:
        """[goal, interval]: how far its period's gap moves with each level."""
        own, whole = self.share_of(reading.level), self.shares(reading)[:, self.period]
        return reading.weight * own * (1 - own * self.is_share) / (whole * (1 - whole * self.is_share))

    def _parts(self, goal: Goal, sums: Sums, agents: Floats, runs: int) -> tuple[Floats, Floats]:
        queue = goal.queue
        if goal.team is not None:
            # With idle agents to spare in both parts, the share does not jump as a team loses its last one.
            spare, per_agent = np.sqrt(agents.sum(axis=0) + 1), runs * self.day.times.length
            busy = sums.busy[goal.team] + goal.bound.limit * spare * per_agent
            return busy, (agents[goal.team] + spare) * per_agent
        if goal.bound.column == "service_level":
            return sums.counted[queue] - sums.in_time[queue], sums.counted[queue]
        if goal.bound.column == "asa_s":
            never = np.where(sums.answered[queue] > 0, sums.unanswered[queue], sums.offered[queue])
            return sums.waited[queue] + _ENDLESS * goal.bound.limit * never, sums.answered[queue] + never
        counts = {"p_wait": sums.delayed, "p_abandon": sums.abandoned, "p_block": sums.blocked}
        return counts[goal.bound.column][queue], sums.offered[queue]


def goals_of(day: Day, per_day: bool) -> Goals:
    routing, each = day.routing, []
    busiest: dict[int, Goal] = {}
    for queue, (centre, targets) in enumerate(zip(routing.centres, routing.targets, strict=True)):
        for bound in bounds(with_default(targets, centre)):
            if bound.column != "occupancy":
                each.append(Goal(bound, queue))
                continue
            for team in np.flatnonzero(routing.serves[:, queue]).tolist():
                if team not in busiest or bound.limit < busiest[team].bound.limit:
                    busiest[team] = Goal(bound, queue, team)
    return Goals(day, (*each, *busiest.values()), per_day)
