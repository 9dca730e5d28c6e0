"""The `teams` part of a config. People keep these files, so a key's meaning never changes."""

from collections.abc import Iterable
from dataclasses import replace

from staffing._model.errors import InputError, check_count, check_range, suggestion
from staffing._model.limits import MAX_PEOPLE
from staffing._model.queues import find_queue, queue_key, some_of, spellings
from staffing._model.teams import Team
from staffing._settings import values
from staffing._settings.hire_values import HIRE_PARSERS
from staffing._settings.settings import Settings
from staffing._settings.yaml_file import Yaml, as_map, as_text, known_keys

TEAM_KEYS = ("skills", "cost", "max_agents", *HIRE_PARSERS)
MOST_TEAMS = 30
_MOST_SKILLS = 100
_LAST_PRIORITY = 1_000
_COST_RANGE = 1e-3, 1e12
_WIDEST_COST_RATIO = 1e6
_NO_CAP = ("none", "unlimited", "null", "~")


def teams_of(settings: Settings) -> tuple[Team, ...]:
    """The config's teams as it spells them; none if it has no such part."""
    if "teams" not in settings.sections:
        return ()
    config = str(settings.config_name)
    section = settings.sections["teams"]
    if not section or not isinstance(section, dict):
        raise InputError(
            f"{config}: teams must hold a line for each team, such as 'front: {{skills: [sales, support]}}'."
        )
    if len(section) > MOST_TEAMS:
        raise InputError(f"{config} has {len(section):,} teams, and the limit is {MOST_TEAMS}.")
    _check_names(list(section), f"{config}: teams", "team")
    given = {name: known_keys(keys, TEAM_KEYS, _place(config, name)) for name, keys in section.items()}
    teams = tuple(_team(name.strip(), keys, _place(config, name)) for name, keys in given.items())
    _check_costs(teams, [name for name, keys in given.items() if "cost" not in keys], config)
    return teams


def teams_for(settings: Settings, queues: Iterable[str], file: str = "the file") -> tuple[Team, ...]:
    """The config's teams, with their skills spelled as a file spells its `queues`.

    A skill may also be a queue that only the config has, since a day's file may lack a quiet queue.
    """
    teams, names, config = teams_of(settings), list(dict.fromkeys(queues)), str(settings.config_name)
    if not teams:
        return ()
    if not any(names):
        return _for_unnamed_queue(teams, config, file)
    known = [*names, *(name for name in settings.queues if find_queue(name, names) is None)]

    def spelled(skill: str, team: Team) -> str:
        if (queue := find_queue(skill, known)) is None:
            advice = suggestion(skill, known) if len(known) <= 20 else f"It has {some_of(names)}."
            raise InputError(
                f"{_place(config, team.name)}: the skill '{skill}' is not a queue of {file}. {advice} "
                "If that queue only has no calls here, list it under 'queues:' in the config."
            )
        return queue

    teams = tuple(
        replace(team, skills={spelled(skill, team): rank for skill, rank in team.skills.items()})
        for team in teams
    )
    if unserved := [name for name in names if not any(name in team.skills for team in teams)]:
        which = "the queue" if len(unserved) == 1 else "the queues"
        raise InputError(
            f"No team in {config} takes {which} {some_of(unserved)} of {file}. "
            f"Add to a team's skills, or leave out those rows with ⟨where queue!={unserved[0]}⟩."
        )
    return teams


def _for_unnamed_queue(teams: tuple[Team, ...], config: str, file: str) -> tuple[Team, ...]:
    """A file without queues can only be of the one skill that there is."""
    skills = list({queue_key(skill): skill for team in teams for skill in team.skills}.values())
    if len(skills) > 1:
        raise InputError(
            f"The teams in {config} have the skills {some_of(skills)}, but {file} names no queues. "
            "Add a column 'queue', or name it with ⟨column queue=HEADER⟩."
        )
    return tuple(replace(team, skills={"": min(team.skills.values())}) for team in teams)


def _place(config: str, team: str) -> str:
    return f"{config}, team '{team}'"


def _team(name: str, given: dict[str, Yaml], where: str) -> Team:
    team = Team(name, _skills(given.get("skills", ""), where))
    if "cost" in given:
        cost = values.parse_number(as_text(given["cost"], f"{where}: cost"), f"{where}: cost")
        check_range(f"{where}: cost", cost, *_COST_RANGE)
        team = replace(team, cost=cost)
    cap = as_text(given.get("max_agents", "none"), f"{where}: max_agents")
    if cap.strip().lower() not in _NO_CAP:
        most = values.parse_count(cap, f"{where}: max_agents")
        check_count(f"{where}: max_agents", most, 0, MAX_PEOPLE)
        team = replace(team, max_agents=most)
    return team


def _skills(given: Yaml, where: str) -> dict[str, int]:
    """From one name, a list of names of equal priority, or names with their priorities."""
    if not given:
        raise InputError(f"{where} has no skills. Name its queues, such as 'skills: [sales, support]'.")
    where = f"{where}: skills"
    if isinstance(given, dict):
        pairs = [(name, _priority(rank, f"{where}: '{name}'")) for name, rank in as_map(given, where).items()]
    else:
        pairs = [(_listed_name(name, where), 1) for name in (given if isinstance(given, list) else [given])]
    if len(pairs) > _MOST_SKILLS:
        raise InputError(f"{where} has {len(pairs):,} queues, and the limit is {_MOST_SKILLS}.")
    _check_names([name for name, _ in pairs], where, "skill")
    return {name.strip(): rank for name, rank in pairs}


def _listed_name(given: Yaml, where: str) -> str:
    if not isinstance(given, str):
        raise InputError(
            f"{where} must be a list, as in [sales, support], or have priorities in braces, "
            "as in {sales: 1, support: 2}."
        )
    return given


def _priority(given: Yaml, where: str) -> int:
    if not isinstance(given, str) or not given.strip():
        raise InputError(f"{where} needs a priority, such as 1. For equal priorities, write [a, b].")
    rank = values.parse_count(given, f"{where}: the priority")
    check_count(f"{where}: the priority", rank, 1, _LAST_PRIORITY)
    return rank


def _check_names(names: list[str], where: str, noun: str) -> None:
    if not all(name.strip() for name in names):
        raise InputError(f"{where}: a {noun} has no name. Give it one.")
    for alike in spellings(names):
        raise InputError(f"{where}: the {noun} '{names[alike[1]]}' is given twice. Keep one.")


def _check_costs(teams: tuple[Team, ...], unpriced: list[str], config: str) -> None:
    if 0 < len(unpriced) < len(teams):
        raise InputError(
            f"{config}: some teams have a cost, but not {some_of(unpriced)}. Give all of them one, or none."
        )
    cheapest, dearest = (pick(teams, key=lambda team: team.cost) for pick in (min, max))
    if dearest.cost > _WIDEST_COST_RATIO * cheapest.cost:
        raise InputError(
            f"{config}: the team '{dearest.name}' costs over a million times as much as '{cheapest.name}'. "
            "Give every cost for one agent hour."
        )
