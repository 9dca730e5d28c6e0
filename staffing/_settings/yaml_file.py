"""YAML as plain maps, lists and text.

No value is given a type here, so `3:00` and `80/20` reach the same parsers as they would in a flag.
"""

from collections.abc import Iterable
from typing import TypeAlias

import yaml

from staffing._files.source import decode, display_name, read_bytes
from staffing._model.errors import InputError, suggestion
from staffing._model.limits import MAX_YAML_BYTES

Yaml: TypeAlias = "str | list[Yaml] | dict[str, Yaml]"

_DEEPEST = 30
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


def read_yaml(source: str) -> dict[str, Yaml]:
    name = display_name(source)
    data = read_bytes(source, MAX_YAML_BYTES + 1)
    if len(data) > MAX_YAML_BYTES:
        raise InputError(f"{name} is larger than 1 MB, the limit for YAML.")
    text = decode(data, name)
    try:
        _check_size(yaml.parse(text, _LOADER), name)
        root = yaml.compose(text, _LOADER)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(
            f"{name}{line} is not valid YAML: {error.problem}. Write 'key: value', indented with spaces."
        ) from None
    except yaml.YAMLError as error:
        raise InputError(f"{name} is not valid YAML: {str(error).splitlines()[0]}.") from None
    return as_map(_plain(root, name) if root else "", name)


def as_map(value: Yaml, where: str) -> dict[str, Yaml]:
    if value == "":
        return {}
    if not isinstance(value, dict):
        raise InputError(f"{where} must hold 'key: value' lines, with a space after each colon.")
    return value


def as_text(value: Yaml, where: str) -> str:
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{where} must have a single value after its colon.")
    return value


def setting_name(key: str) -> str:
    return "_".join(key.lower().replace("-", " ").split())


def known_keys(value: Yaml, known: Iterable[str], where: str) -> dict[str, Yaml]:
    """The map, with `max-delay` and `Max Delay` read as `max_delay`. An unknown key is refused."""
    names, found = list(known), {}
    for key, item in as_map(value, where).items():
        name = setting_name(key)
        if name not in names:
            raise InputError(f"{where}: the key '{key}' is not known. {suggestion(name, names)}")
        if name in found:
            raise InputError(f"{where}: the key '{name}' is given twice. Keep one.")
        found[name] = item
    return found


def _check_size(events: Iterable[yaml.Event], name: str) -> None:
    """Measure the document as its aliases would expand, before anything is built."""
    size = 0
    anchors: dict[str | None, tuple[int, int]] = {}  # the size and the height of each finished node
    open_nodes: list[tuple[str | None, int]] = []
    heights = [0]
    for event in events:
        if isinstance(event, yaml.CollectionStartEvent):
            open_nodes.append((event.anchor, size))
            heights.append(0)
            size += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = open_nodes.pop()
            anchors[anchor] = size - before, heights.pop() + 1
            heights[-1] = max(heights[-1], anchors[anchor][1])
        elif isinstance(event, yaml.ScalarEvent):
            anchors[event.anchor] = len(event.value) + 1, 0
            size += len(event.value) + 1
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise InputError(f"{name}: the alias *{event.anchor} must follow a finished &{event.anchor}.")
            size += anchors[event.anchor][0]
            heights[-1] = max(heights[-1], anchors[event.anchor][1])
        if size > MAX_YAML_BYTES:
            raise InputError(
                f"{name} is larger than 1 MB, the limit for YAML, once its aliases are expanded."
            )
        if len(open_nodes) + heights[-1] > _DEEPEST:
            raise InputError(f"{name} is nested more than {_DEEPEST} levels deep.")


def _plain(node: yaml.Node, name: str) -> Yaml:
    if isinstance(node, yaml.ScalarNode):
        return str(node.value)
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, name) for item in node.value]
    own: dict[str, Yaml] = {}
    merged: dict[str, Yaml] = {}
    for key_node, value_node in node.value:
        where = f"{name}, line {key_node.start_mark.line + 1}"
        key, value = _plain(key_node, name), _plain(value_node, name)
        if not isinstance(key, str):
            raise InputError(f"{where}: a key must be plain text.")
        if key in own:
            raise InputError(f"{where}: the key '{key}' is given twice. Keep one.")
        if key == "<<":
            for source in value if isinstance(value, list) else [value]:
                merged = as_map(source, where) | merged
        else:
            own[key] = value
    return merged | own
