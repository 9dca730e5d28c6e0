"""The entry point: finds the command, and turns every way of failing into a message and an exit code."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, NoReturn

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
_INTERRUPTED = 130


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
        app.command(name)(getattr(import_module(f"staffing._cli.{COMMANDS[name]}"), name))
    return app


def run(arguments: Sequence[str]) -> int:
    arguments = list(arguments) or ["--help"]
    first = arguments[0]
    names = [first] if first in COMMANDS else [] if first == "--version" else list(COMMANDS)
    try:
        code = build_app(names)(arguments, prog_name="staffing", standalone_mode=False)
    except InputError as error:
        return _refuse(str(error))
    except typer.TyperException as error:
        command = f"staffing {first}" if first in COMMANDS else "staffing"
        return _refuse(f"{error.format_message().rstrip('.')}. See '{command} --help'.")
    except MemoryError:
        return _refuse("There is not enough memory for this. Split the work, or free some memory.")
    except KeyboardInterrupt:
        return _INTERRUPTED
    return int(code or 0)


def main() -> NoReturn:
    # Cron's C locale would otherwise choke on a queue's name.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    # The arrays here are too small for threads to repay their start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.exit(run(sys.argv[1:]))


def _refuse(message: str) -> int:
    from staffing._cli.messages import tell

    tell("Error", message)
    return _BAD_INPUT
