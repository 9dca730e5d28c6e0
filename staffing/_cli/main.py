"""Finds the command, and turns every way of failing into a message and an exit code."""

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Annotated

import typer

from staffing import __version__
from staffing._model.errors import InputError

# Command -> the module of this package that has a function of its name. Only the one run is imported.
COMMANDS = {
    "size": "interval",
    "table": "interval",
    "capacity": "interval",
    "compare": "interval",
    "plan": "plan",
    "shifts": "shifts",
    "fit": "fit",
    "replay": "replay",
    "simulate": "simulate",
    "load": "load",
    "surge": "surge",
    "network": "network",
    "balance": "balance",
}
_BAD_INPUT = 2


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"staffing {__version__}")
        raise typer.Exit


def _staffing(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """How many agents does a call centre need?

    Start with: staffing size --calls 100 --aht 3m

    Each command has its own help, with an example: staffing size --help
    """


def build_app(names: Sequence[str] = tuple(COMMANDS)) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_staffing)
    for name in names:
        app.command(name)(_function(name))
    return app


def _function(name: str) -> Callable[..., int]:
    return getattr(import_module(f"staffing._cli.{COMMANDS[name]}"), name)  # type: ignore[no-any-return]


def _dispatch(first: str, *rest: str) -> int:
    if first in COMMANDS:
        from staffing._cli.command import plain_arguments

        if (given := plain_arguments(_function(first), rest)) is not None:
            return _function(first)(**given)
    names = [first] if first in COMMANDS else [] if first == "--version" else list(COMMANDS)
    return int(build_app(names)([first, *rest], prog_name="staffing", standalone_mode=False) or 0)


def run(arguments: Sequence[str]) -> int:
    arguments = list(arguments) or ["--help"]
    first = arguments[0]
    try:
        return _dispatch(*arguments)
    except InputError as error:
        return _refuse(str(error))
    except typer.TyperException as error:
        command = f"staffing {first}" if first in COMMANDS else "staffing"
        problem = error.format_message()
        stop = "" if problem.endswith((".", "?")) else "."
        return _refuse(f"{problem}{stop} See '{command} --help'.")
    except MemoryError:
        return _refuse("There is not enough memory for this. Split the work, or free some memory.")


def _refuse(message: str) -> int:
    from staffing._cli.messages import tell

    tell("Error", message)
    return _BAD_INPUT
