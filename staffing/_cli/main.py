"""Finds the command, and turns every way of failing into a message and an exit code."""

from collections.abc import Sequence
from typing import Annotated

import typer

from staffing._jobs import COMMANDS, job_named
from staffing._model.errors import InputError
from staffing._version import __version__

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
        from staffing._cli.command import typer_function

        app.command(name)(typer_function(job_named(name)))
    return app


def _dispatch(first: str, *rest: str) -> int:
    if first in COMMANDS:
        from staffing._cli.command import plain_arguments, run_job

        if (given := plain_arguments(job_named(first), rest)) is not None:
            return run_job(job_named(first), given)
    names = [first] if first in COMMANDS else [] if first == "--version" else list(COMMANDS)
    return int(build_app(names)([first, *rest], prog_name="staffing", standalone_mode=False) or 0)


def run(arguments: Sequence[str]) -> int:
    arguments = list(arguments) or ["--help"]
    first = arguments[0]
    try:
        return _dispatch(*arguments)
    except InputError as error:
        return _refuse(error.template)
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
