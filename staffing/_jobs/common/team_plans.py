"""A plan of teams beside the config that describes them, for `simulate` and `replay`."""

from collections.abc import Sequence

from staffing._model.errors import InputError
from staffing._model.queues import find_queue, some_of
from staffing._model.staff_plan import StaffPlan
from staffing._settings.settings import Settings
from staffing._settings.teams import teams_for
from staffing._simulation.rosters import Roster, roster_of_teams

SHARED_AGENTS = "A queue's agents are all who can take its calls, so they count in several rows."


def team_roster(plan: StaffPlan, settings: Settings, queues: Sequence[str], file: str) -> Roster | None:
    """None if the plan is by queue. `queues` are those of the `file` that has the calls."""
    if not plan.of_teams:
        return None
    if teams := teams_for(settings, queues, file):
        return roster_of_teams(plan, teams, str(settings.config_name))
    # Some centres call their queues teams.
    names = list(dict.fromkeys(plan.queue.tolist()))
    if any(queues) and (strangers := [name for name in names if find_queue(name, queues) is None]):
        raise InputError(
            f"{plan.origin.name} is a plan of teams, and {some_of(strangers)} is no queue of {file}. "
            "Give the ⟨config⟩ that lists the teams and their skills."
        )
    return None
