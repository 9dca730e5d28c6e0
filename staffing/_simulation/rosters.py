"""Who answers which queues under a plan: its teams, one pool, or each queue's own agents."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from staffing._model.errors import InputError
from staffing._model.labels import Labels
from staffing._model.queues import find_queue, some_of
from staffing._model.staff_plan import StaffPlan
from staffing._model.teams import Team


@dataclass
class Roster:
    """Teams that are played together, and each one's rows of the plan."""

    teams: Sequence[Team]
    plans: list[StaffPlan]
    notes: list[str] = field(default_factory=list)


def roster_of_teams(plan: StaffPlan, teams: Sequence[Team], config: str) -> Roster:
    named, known = Labels.of(plan.queue), [team.name for team in teams]
    spelled = [find_queue(name, known) for name in named.names]
    if strangers := [name for name, own in zip(named.names, spelled, strict=True) if own is None]:
        raise InputError(
            f"{plan.origin.name} has the team {some_of(strangers)}, which {config} lacks. "
            f"It has {some_of(known, 10)}. Give the config that the plan was made with."
        )
    rows = dict(zip(spelled, named.rows(), strict=True))
    absent = [name for name in known if name not in rows]
    notes = [f"The plan has no rows for the team {some_of(absent)}, which has no agents."] if absent else []
    return Roster(teams, [plan.take(rows.get(name, slice(0))) for name in known], notes)
