"""What sharing is worth: the same calls and targets with separate queues, and with one pool.

Both are searched as the answer was, though less finely, so that the three are on one footing.
"""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from staffing._model.arrays import Floats
from staffing._model.teams import Team
from staffing._model.units import HOUR
from staffing._planning.workload import Workload
from staffing._simulation.days.day import Day, days_apart, days_of
from staffing._simulation.floor import Advance
from staffing._simulation.teams.effort import Effort
from staffing._simulation.teams.search import Lack, problems_of, unconfirmed

# Errors in single intervals cancel in a total.
_COARSER = 0.5


class Total(NamedTuple):
    hours: float
    cost: float


class Alternatives(NamedTuple):
    """None for one that has no figure, and then `lacks` says why."""

    separate: Total | None
    pooled: Total | None
    lacks: tuple[Lack | None, Lack | None]


def pool_cost(teams: Sequence[Team], queues: Sequence[str]) -> float:
    """That of the cheapest team with every skill; without one, of the dearest team."""
    able = [team.cost for team in teams if all(queue in team.skills for queue in queues)]
    return min(able, default=max(team.cost for team in teams))


def alternatives(
    workload: Workload,
    teams: Sequence[Team],
    alone: Floats,
    per_day: bool,
    effort: Effort,
    seed: int,
    seconds: float,
    advance: Advance,
) -> Alternatives:
    """A separate queue's agents cost as little as any team with its skill. No cap applies."""
    queues, began = workload.queues.names.tolist(), time.monotonic()
    coarse = replace(effort, scale=effort.scale * _COARSER, starts=1, rounds=1, confirms=False)

    def total(days: list[Day], costs: dict[str, float], deadline: float) -> Total | Lack:
        problems = problems_of(days, alone, per_day)
        found = unconfirmed(
            problems, coarse.within(seconds / 2, problems), seed, deadline, lambda share: advance(share / 2)
        )
        if isinstance(found, str):
            return found
        hours = [float(agents[0] @ day.times.length) / HOUR for day, agents in zip(days, found, strict=True)]
        rates = [costs[day.routing.teams[0].name] for day in days]
        return Total(sum(hours), sum(own * rate for own, rate in zip(hours, rates, strict=True)))

    cheapest = {queue: min(team.cost for team in teams if queue in team.skills) for queue in queues}
    separate = total(days_apart(workload), cheapest, began + 0.7 * seconds)
    pool = Team("pool", dict.fromkeys(queues, 1))
    pooled: Total | Lack = "concurrency"
    if len({rules.centre.concurrency for rules, _ in workload.groups}) == 1:
        pooled = total(days_of(workload, [pool]), {pool.name: pool_cost(teams, queues)}, began + seconds)
    (first, why_not), (second, why_not_pooled) = (
        (None, own) if isinstance(own, str) else (own, None) for own in (separate, pooled)
    )
    return Alternatives(first, second, (why_not, why_not_pooled))
