"""The flags laid over a config's queue, laid over the rest of the config."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from staffing._files.layers import PARSERS, Layer, parse_layer
from staffing._model.centre import Centre
from staffing._model.empirical import Empirical
from staffing._model.errors import InputError, suggestion
from staffing._model.law_names import FAMILIES, agreeing, handle_time_law
from staffing._model.laws import Law
from staffing._model.targets import Targets

if TYPE_CHECKING:
    from staffing._files.yaml_file import Yaml

# Parts of a config that one command reads for itself.
SECTIONS = ("shifts",)
CONFIG_VERSION = "1"
# A key in a higher layer replaces these other ways of saying the same thing.
_REPLACES = {
    "calls": ("load",),
    "load": ("calls",),
    "lines": ("waiting_room",),
    "waiting_room": ("lines",),
    "weight": ("queue_variability",),
    "queue_variability": ("weight",),
    "shape": ("cs2",),
    "cs2": ("shape",),
}


@dataclass(frozen=True)
class Setup:
    """The checked settings for one queue."""

    centre: Centre
    targets: Targets
    method: str
    calls: float | None
    load: float | None
    given: frozenset[str]  # the keys that a flag or the config set


class Settings:
    """`accepted` holds the keys that the command can use; `unused` lists the config's others."""

    def __init__(
        self,
        flags: Mapping[str, str],
        config: str | None = None,
        queue: str | None = None,
        accepted: Collection[str] = tuple(PARSERS),
    ) -> None:
        self.flags = parse_layer(flags)
        self.config_name = config
        self.queue = queue
        self.sections: dict[str, Yaml] = {}
        self.queues: dict[str, Layer] = {}
        self._top = Layer()
        self._accepted = accepted
        if config is not None:
            self._read_config(config)
        layers = [self._top, *self.queues.values(), self.flags]
        self.warnings = [text for layer in layers for text in layer.warnings]
        self.unused = list(dict.fromkeys(k for layer in layers for k in layer.values if k not in accepted))

    def setup(self) -> Setup:
        """For a command about one queue: the one that --queue names, else the top of the config."""
        if self.queue is not None and self.configured_name(self.queue) is None:
            advice = suggestion(self.queue, self.queues) if self.queues else "Give a --config with queues."
            raise InputError(f"--queue '{self.queue}' is not in the config. {advice}")
        if self.queue is None and self.queues and not self._top.values:
            raise InputError(f"{self.config_name} has only queues. Add --queue: {', '.join(self.queues)}.")
        return self.for_queue(self.queue)

    def configured_name(self, queue: str) -> str | None:
        """The config's spelling of a queue's name, if it has the queue."""
        if queue in self.queues:
            return queue
        return next((name for name in self.queues if name.casefold() == queue.strip().casefold()), None)

    def for_queue(self, queue: str | None) -> Setup:
        name = None if queue is None else self.configured_name(queue)
        merged: dict[str, Any] = {}
        origins: dict[str, str] = {}
        for layer in (self._top, Layer() if name is None else self.queues[name], self.flags):
            own = {key: value for key, value in layer.values.items() if key in self._accepted}
            for key in replaced_keys(merged, own):
                merged.pop(key, None)
            merged |= own
            origins |= dict.fromkeys(own, layer.origin)
        try:
            return _setup({key: value for key, value in merged.items() if value is not None})
        except InputError as error:
            named = (flag.replace("-", "_") for flag in re.findall(r"--([a-z][a-z2-]+)", str(error)))
            origin = next((origins[key] for key in named if key in origins), "")
            raise InputError(f"{origin}: {error}" if origin else str(error)) from None

    def _read_config(self, config: str) -> None:
        from staffing._files.yaml_file import as_map, known_keys, read_yaml

        given = known_keys(read_yaml(config), [*PARSERS, *SECTIONS, "queues", "version"], config)
        if (version := given.pop("version", CONFIG_VERSION)) != CONFIG_VERSION:
            raise InputError(f"{config}: version {version} is not known. Upgrade staffing to read it.")
        self.sections = {name: given.pop(name) for name in SECTIONS if name in given}
        folder = Path(config).parent
        for name, overrides in as_map(given.pop("queues", ""), f"{config}: queues").items():
            origin = f"{config}, queue '{name}'"
            self.queues[name] = parse_layer(known_keys(overrides, PARSERS, origin), origin, folder)
        self._top = parse_layer(given, config, folder)


def replaced_keys(lower: Mapping[str, Any], upper: Mapping[str, Any]) -> list[str]:
    """The keys of the lower layers that would contradict the upper one."""
    keys = [other for key in upper if upper[key] is not None for other in _REPLACES.get(key, ())]
    if "service" in upper and upper["service"] != lower.get("service"):
        keys += ["shape"] if upper["service"] in FAMILIES else ["shape", "cs2"]
    if upper.get("cs2") is not None and lower.get("service") not in (*FAMILIES, "pareto"):
        keys.append("service")
    if (upper.get("service_level") or (None, None))[1] is not None:
        keys.append("within")
    return keys


def _setup(given: dict[str, Any]) -> Setup:
    values = given | {"service": _law(given)}
    if "service_level" in given:
        values["service_level"], threshold = given["service_level"]
        if threshold is None and "within" not in given:
            raise InputError("--service-level needs its threshold too. Write it as 80/20, or add --within.")
        if threshold is not None and values.setdefault("within", threshold) != threshold:
            raise InputError(
                f"--within {given['within']:g}s disagrees with the {threshold:g}s of --service-level. "
                "Leave --within out."
            )

    def own(kind: type) -> dict[str, Any]:
        return {field.name: values[field.name] for field in fields(kind) if field.name in values}

    return Setup(
        centre=Centre(**own(Centre)),
        targets=Targets(**own(Targets)),
        method=given.get("method", "auto"),
        calls=given.get("calls"),
        load=given.get("load"),
        given=frozenset(given),
    )


def _law(given: Mapping[str, Any]) -> Law:
    service, cs2, shape = (given.get(key) for key in ("service", "cs2", "shape"))
    if isinstance(service, Empirical) and shape is None:
        return agreeing(service, cs2)
    return handle_time_law(service if isinstance(service, str) else None, cs2=cs2, shape=shape)
