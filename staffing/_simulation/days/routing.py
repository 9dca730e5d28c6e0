"""Who answers what: queues and teams, in the form that the event loop reads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from staffing._model.arrays import Floats, Ints, Mask
from staffing._model.centre import Centre, limits_queue
from staffing._model.errors import InputError
from staffing._model.targets import Targets
from staffing._model.teams import Team
from staffing._simulation.days.kernel import NO_LIMIT, Rules

MAX_QUEUES = 60  # each takes a bit of one whole number
# Sums of decimal seconds must not tip a wait of exactly the threshold over it.
_ROUNDING = 1e-5


@dataclass(frozen=True)
class Routing:
    """Queues that are played together, and the teams that serve them."""

    queues: tuple[str, ...]
    centres: tuple[Centre, ...]
    targets: tuple[Targets, ...]
    teams: tuple[Team, ...]
    serves: Mask  # [team, queue]
    concurrency: Floats  # [team]
    rules: Rules


def own_team(queue: str) -> Team:
    return Team(queue, {queue: 1})


def routing_of(queues: Mapping[str, tuple[Centre, Targets]], teams: Sequence[Team]) -> Routing:
    """Skills are spelled as the queues are. Those for other queues count only in the order of the teams."""
    if len(queues) > MAX_QUEUES:
        raise InputError(
            f"{len(queues):,} queues share teams, and at most {MAX_QUEUES} can be simulated together. "
            "Merge the queues that the same teams serve."
        )
    names = tuple(queues)
    centres, targets = zip(*queues.values(), strict=True)
    skills = [
        {place: team.skills[name] for place, name in enumerate(names) if name in team.skills}
        for team in teams
    ]
    serves = np.array([[queue in own for queue in range(len(names))] for own in skills])
    team_order = sorted(range(len(teams)), key=lambda team: len(teams[team].skills))
    tried = [
        sorted((team for team in team_order if queue in skills[team]), key=lambda team: skills[team][queue])
        for queue in range(len(names))
    ]
    rules = Rules(
        teams_tried=_padded(tried),
        queues_served=_padded([sorted(own, key=own.__getitem__) for own in skills]),
        priority=_padded([sorted(own.values()) for own in skills]),
        skills=np.array([sum(1 << queue for queue in own) for own in skills], dtype=np.int64),
        team_order=np.array(team_order, dtype=np.int64),
        within=np.array([own.within + _ROUNDING for own in targets]),
        room=_limits([centre.waiting_room for centre in centres]),
        lines=_limits([centre.lines for centre in centres]),
        patience=np.array([centre.patience or np.inf for centre in centres], dtype=np.float64),
        redial=np.array([centre.redial for centre in centres], dtype=np.float64),
        redial_after=np.array([centre.redial_after for centre in centres], dtype=np.float64),
        timed=np.array([limits_queue(centre) or centre.redial > 0 for centre in centres]),
    )
    concurrency = [
        _concurrency(team, {names[queue]: centres[queue].concurrency for queue in own})
        for team, own in zip(teams, skills, strict=True)
    ]
    return Routing(names, centres, targets, tuple(teams), serves, np.array(concurrency, np.float64), rules)


def _padded(rows: list[list[int]]) -> Ints:
    width = max(map(len, rows)) + 1
    return np.array([row + [-1] * (width - len(row)) for row in rows], dtype=np.int64)


def _limits(limits: list[int | None]) -> Ints:
    return np.array([NO_LIMIT if limit is None else limit for limit in limits], dtype=np.int64)


def _concurrency(team: Team, of_queue: dict[str, float]) -> float:
    if len(set(of_queue.values())) > 1:
        fewest, most = min(of_queue, key=of_queue.__getitem__), max(of_queue, key=of_queue.__getitem__)
        raise InputError(
            f"The team '{team.name}' serves '{fewest}', with a ⟨concurrency⟩ of {of_queue[fewest]:g}, and "
            f"'{most}', with {of_queue[most]:g}. An agent cannot mix the two: give each its own team."
        )
    return next(iter(of_queue.values()), 1.0)
