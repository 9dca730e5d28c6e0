"""Turns a function that returns a `Report` into a command with the shared flags."""

import inspect
from collections.abc import Callable, Sequence
from os import PathLike
from typing import Annotated, Any

import typer

from staffing._cli.messages import tell
from staffing._cli.options import CONFIG, OUTPUT, READING, Group
from staffing._files.layers import PARSERS, flag_of
from staffing._files.settings import Settings
from staffing._model.errors import InputError
from staffing._reports.output import Output
from staffing._reports.report import Report

Command = Callable[..., Report]


def command(*groups: Group, documents: tuple[str, ...] = ()) -> Callable[[Command], Callable[..., int]]:
    """`groups` are the settings that the command can use, as flags or from a config.

    Parameters named `settings`, `reading` and `output` get those objects, and the first two bring their
    flags with them. Any other parameter is the command's own typer option or argument.
    """

    def decorate(function: Command) -> Callable[..., int]:
        declared = inspect.signature(function).parameters
        accepted = [key for group in groups for key in group.flags]
        shared = [*groups, *[CONFIG] * ("settings" in declared), *[READING] * ("reading" in declared), OUTPUT]

        def invoke(**given: Any) -> int:
            flags = {key: given.pop(key) for group in shared for key in group.flags}
            output = Output(flags["output"], flags["format"], documents, flags["decimal_comma"])
            output.spare(_texts([*given.values(), flags.get("config"), flags.get("service")]))
            if "output" in declared:
                given["output"] = output
            if "reading" in declared:
                given["reading"] = _read_options(flags)
            if "settings" in declared:
                typed = {key: flags[key] for key in accepted if flags[key] is not None}
                given["settings"] = Settings(typed, flags["config"], flags["queue"], accepted)
            report = function(**given)
            if "settings" in declared:
                _add_remarks(report, given["settings"])
            _deliver(report, output)
            return report.exit_code

        own = [
            parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
            for name, parameter in declared.items()
            if name not in ("settings", "reading", "output")
        ]
        parameters = own + [_parameter(group, key) for group in shared for key in group.flags]
        invoke.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        invoke.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        invoke.__doc__ = function.__doc__
        return invoke

    return decorate


def plain_arguments(invoke: Callable[..., int], words: Sequence[str]) -> dict[str, Any] | None:
    """The arguments of a line that is just `--flag value` pairs of settings; None for any other.

    Such a line has no need of typer's parser, which takes far longer to load than `size` does to run.
    """
    given = {name: parameter.default for name, parameter in inspect.signature(invoke).parameters.items()}
    keys = {flag_of(key): key for key in (*PARSERS, *CONFIG.flags) if key in given}
    if len(words) % 2 or inspect.Parameter.empty in given.values() or not keys.keys() >= set(words[::2]):
        return None
    return given | {keys[flag]: text for flag, text in zip(words[::2], words[1::2], strict=True)}


def _parameter(group: Group, key: str) -> inspect.Parameter:
    flag = group.flags[key]
    names = [flag_of(key), *filter(None, [flag.short])]
    option = typer.Option(
        *names,
        metavar=flag.metavar or None,
        help=flag.help,
        rich_help_panel=group.heading,
        show_default=False,
    )
    kind = list[str] | None if flag.repeatable else str | None if flag.metavar else bool
    default = None if flag.metavar else False
    return inspect.Parameter(
        key, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option]
    )


def _texts(values: list[Any]) -> list[str]:
    """The values that could name a file, those of repeated arguments included."""
    flat = [item for value in values for item in (value if isinstance(value, list | tuple) else [value])]
    return [str(item) for item in flat if isinstance(item, str | PathLike)]


def _read_options(flags: dict[str, Any]) -> object:
    from staffing._files.sheet import ReadOptions

    columns: dict[str, str] = {}
    for text in flags["column"] or ():
        role, _, header = (part.strip() for part in text.partition("="))
        if not role or not header:
            raise InputError(f"--column '{text}' must be ROLE=HEADER, such as calls=Offered.")
        if columns.setdefault(role.lower(), header) != header:
            raise InputError(f"--column gives '{role}' twice. To add two columns, write {role}=A+B.")
    return ReadOptions(columns, **{key: flags[key] for key in READING.flags if key != "column"})


def _add_remarks(report: Report, settings: Settings) -> None:
    report.warnings[:0] = settings.warnings
    if settings.unused:
        report.notes.append(f"This command has no use for the config's {', '.join(settings.unused)}.")


def _deliver(report: Report, output: Output) -> None:
    output.write(report)
    for warning in dict.fromkeys(report.warnings):
        tell("Warning", warning)
