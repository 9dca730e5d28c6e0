"""A network file: teams, call types with their routes, and how the types' volumes vary together."""

from collections.abc import Collection
from copy import copy
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from staffing._files.source import display_name
from staffing._model import limits
from staffing._model.errors import InputError, check_range, suggestion
from staffing._model.laws import Deterministic, Law
from staffing._model.queues import queue_key
from staffing._model.setup import Setup
from staffing._settings import values
from staffing._settings.covariance import read_covariance
from staffing._settings.layers import PARSERS, Layer, parse_layer
from staffing._settings.settings import Settings, replaced_keys
from staffing._settings.yaml_file import Yaml, as_map, as_text, known_keys, read_yaml
from staffing._studies.network import Network, one_stream
from staffing._studies.routes import Stage
from staffing._studies.stations import Station

_VERSION = "1"
_MOST_NAMES, _MOST_STAGES = 50, 300
_LAW_KEYS = ("service", "cs2", "shape")
_STREAM_KEYS = ("interval", "ca2")
_TEAM_KEYS = [key for key in PARSERS if key not in ("calls", "load", *_STREAM_KEYS)]
_AUTOMATED_KEYS = ("automated", "aht", *_LAW_KEYS, "max_block")
_STAGE_KEYS = ("team", "pause", "time", "aht", *_LAW_KEYS, "chance", "repeat")
_SWITCHES = {"true": True, "yes": True, "false": False, "no": False}


@dataclass
class NetworkFile:
    network: Network
    teams: list[Station]
    types: list[str]
    interval: float
    ca2: float | None  # None where the file gives a covariance matrix
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_network(source: str, settings: Settings) -> NetworkFile:
    """Settings come from the config, its queue of the team's name, the file, the team, then the flags."""
    return _Reader(source, settings).read()


class _Reader:
    def __init__(self, source: str, settings: Settings) -> None:
        self.name, self.folder, self.settings = display_name(source), Path(source).parent, settings
        self.content = read_yaml(source)
        self.warnings: list[str] = []
        self.teams: list[Station] = []
        self.inherited: set[str] = set()  # the settings that some stage took from its team

    def read(self) -> NetworkFile:
        if (version := self.content.get("version", _VERSION)) != _VERSION:
            raise InputError(f"{self.name}: version {version} is not known. Upgrade staffing to read it.")
        sections = ("version", "teams", "types", "covariance")
        given = known_keys(self.content, [*sections, *_STREAM_KEYS, *_TEAM_KEYS], self.name)
        if self.settings.queue is not None:
            self.settings.setup()  # refuses an unknown queue
        top = self._layer({key: given[key] for key in given if key not in sections}, self.name)
        stream = self._setup(None, [top])
        self.teams = [self._team(name, item, top) for name, item in self._named(given, "teams").items()]
        types = self._named(given, "types")
        calls, routes = zip(*(self._type(name, item) for name, item in types.items()), strict=True)
        if sum(map(len, routes)) > _MOST_STAGES:
            raise InputError(f"{self.name} has more than {_MOST_STAGES} stages. Merge like call types.")

        counts, interval = np.array(calls), stream.centre.interval
        if "covariance" not in given:
            covariance = one_stream(counts, stream.centre.ca2)
        elif "ca2" in top.values or "ca2" in self.settings.flags.values:
            rival = "ca2" if "ca2" in top.values else "⟨ca2⟩"
            raise InputError(f"{self.name}: covariance and {rival} both say how bursty calls are. Keep one.")
        else:
            covariance = read_covariance(given["covariance"], list(types), counts, f"{self.name}: covariance")
        network = Network(
            [team.name for team in self.teams], routes, counts / interval, covariance / interval
        )
        ca2 = None if "covariance" in given else stream.centre.ca2
        file = NetworkFile(network, self.teams, list(types), interval, ca2, self.warnings)
        self._say_unused(file, stream, top)
        return file

    def _named(self, given: dict[str, Yaml], section: str) -> dict[str, Yaml]:
        items = given.get(section, "")
        if section == "teams" and isinstance(items, list):
            items = {as_text(name, f"{self.name}: each of the teams"): "" for name in items}
        items = as_map(items, f"{self.name}: {section}")
        if not 0 < len(items) <= _MOST_NAMES:
            raise InputError(
                f"{self.name} needs '{section}:', with from 1 to {_MOST_NAMES} named under it, "
                f"not {len(items)}. See the help of 'staffing network'."
            )
        if len({queue_key(name) for name in items} - {""}) < len(items):
            raise InputError(f"{self.name}: {section} need names that differ by more than capitals.")
        return items

    def _team(self, name: str, item: Yaml, top: Layer) -> Station:
        where = f"{self.name}, team '{name}'"
        given = known_keys(item, ["automated", *_TEAM_KEYS], where)
        switch = as_text(given.pop("automated", "false"), f"{where}: automated").strip().lower()
        if switch not in _SWITCHES:
            raise InputError(f"{where}: automated must be true or false, not '{switch}'.")
        if _SWITCHES[switch] and (others := [key for key in given if key not in _AUTOMATED_KEYS]):
            raise InputError(f"{where} is automated, so it has no use for {others[0]}. Leave it out.")
        return Station(name, self._setup(name, [top, self._layer(given, where)]), _SWITCHES[switch])

    def _type(self, name: str, item: Yaml) -> tuple[float, list[Stage]]:
        where = f"{self.name}, type '{name}'"
        given = known_keys(item, ["calls", "route"], where)
        if "calls" not in given:
            raise InputError(f"{where} has no volume. Add its calls per interval, such as 'calls: 100'.")
        calls = values.parse_number(as_text(given["calls"], f"{where}: calls"), f"{where}: calls")
        check_range(f"{where}: calls", calls, 1e-6 if calls else 0, 1e12)
        route = given.get("route")
        if not isinstance(route, list) or not route:
            raise InputError(
                f"{where} needs a route: a list of stages, such as '- {{team: front, aht: 4m}}'."
            )
        if len(route) > _MOST_STAGES:
            raise InputError(f"{where} has more than {_MOST_STAGES} stages. Use repeat, or merge them.")
        return calls, [
            self._stage(stage, f"{where}, stage {number}") for number, stage in enumerate(route, 1)
        ]

    def _stage(self, item: Yaml, where: str) -> Stage:
        given = known_keys({"team": item} if isinstance(item, str) else item, _STAGE_KEYS, where)
        if ("team" in given) == ("pause" in given):
            raise InputError(f"{where} needs either a team or a pause.")
        team = self._team_number(as_text(given["team"], f"{where}: team"), where) if "team" in given else None
        chance, repeat = (
            values.parse_share(as_text(given.get(key, default), f"{where}: {key}"), f"{where}: {key}")
            for key, default in (("chance", "100%"), ("repeat", "0%"))
        )
        check_range(f"{where}: chance", 100 * chance, 1e-6 if chance else 0, 100, "%")
        check_range(f"{where}: repeat", 100 * repeat, 0, 99, "%")
        return Stage(team, *self._stage_time(given, team, where), chance, repeat)

    def _stage_time(self, given: dict[str, Yaml], team: int | None, where: str) -> tuple[float, Law]:
        lengths = [key for key in ("pause", "time", "aht") if key in given]
        shape = {key: given[key] for key in _LAW_KEYS if key in given}
        if len(lengths) > 1:
            raise InputError(f"{where}: {' and '.join(lengths)} both give its length. Keep one.")
        if lengths == ["time"] and shape:
            raise InputError(
                f"{where}: time is fixed, so it takes no {next(iter(shape))}. Write aht instead."
            )
        mean = None
        if lengths:
            mean = self._duration(given[lengths[0]], f"{where}: {lengths[0]}")
        if lengths == ["time"] and mean:
            return mean, Deterministic()
        centre = _laid_over(Settings({}), [self._layer(shape, where)]).centre
        law, mean = centre.service, mean or centre.aht
        if team is not None:
            inherited = self.teams[team].setup.centre
            self.inherited |= {*([] if mean else ["aht"]), *([] if shape else _LAW_KEYS)}
            law, mean = law if shape else inherited.service, mean or inherited.aht
        if mean is None:
            raise InputError(f"{where} has no length. Add 'aht: 4m', or 'time: 30s' if it never varies.")
        return mean, law

    def _duration(self, item: Yaml, where: str) -> float:
        text = as_text(item, where)
        seconds = values.parse_duration(text, where)
        check_range(where, seconds, limits.MIN_SECONDS, limits.MAX_SECONDS, " s")
        self.warnings += values.doubts_about_unit(text, where)
        return seconds

    def _team_number(self, name: str, where: str) -> int:
        names = [team.name for team in self.teams]
        for number, known in enumerate(names):
            if queue_key(known) == queue_key(name):
                return number
        raise InputError(f"{where}: the team '{name}' is not under 'teams:'. {suggestion(name, names)}")

    def _layer(self, given: dict[str, Yaml], where: str) -> Layer:
        layer = parse_layer(given, where, self.folder)
        self.warnings += layer.warnings
        return layer

    def _setup(self, team: str | None, layers: list[Layer]) -> Setup:
        settings = self.settings
        queues = [settings.configured_name(name) for name in (settings.queue, team) if name is not None]
        return _laid_over(settings, [*(settings.queues[name] for name in queues if name), *layers])

    def _say_unused(self, file: NetworkFile, stream: Setup, top: Layer) -> None:
        settings, why = self.settings, "every stage has its own"
        for key in ("aht", *_LAW_KEYS):
            if key in settings.flags.values and key not in self.inherited:
                file.warnings.append(f"⟨{key}⟩ has no effect: {why}.")
        in_config = stream.given - {*settings.flags.values, *top.values}
        _note(file, [key for key in ("aht", *_LAW_KEYS) if key in in_config - self.inherited], why)
        _note(file, ["ca2"] if file.ca2 is None and "ca2" in in_config else [], "the covariance replaces it")
        named = [name for name in (settings.queue, *file.network.teams) if name]
        matched = {settings.configured_name(name) for name in named}
        _note(file, [f"queue '{q}'" for q in settings.queues if q not in matched], "no team has that name")
        chosen = settings.configured_name(settings.queue) if settings.queue else None
        own_streams = [
            f"{key} for '{queue}'"
            for queue, layer in settings.queues.items()
            for key in _STREAM_KEYS
            if queue in matched - {chosen} and key in layer.values
        ]
        _note(file, own_streams, "a team's arrivals follow from the routes")


def _note(file: NetworkFile, unused: Collection[str], why: str) -> None:
    if unused:
        file.notes.append(f"The network has no use for the config's {', '.join(unused)}: {why}.")


def _laid_over(settings: Settings, layers: list[Layer]) -> Setup:
    """The layers, lowest first, in the place that a queue has between the config and the flags."""
    merged = Layer(layers[-1].origin)
    for layer in layers:
        for key in replaced_keys(merged.values, layer.values):
            merged.values.pop(key, None)
        merged.values.update(layer.values)
    view = copy(settings)
    view.queues = {"merged": merged}
    return view.for_queue("merged")
