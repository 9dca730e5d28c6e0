"""What `fit` and `replay` share: the flags that say how to read a log, and the words for what was read."""

from typing import Annotated

import numpy as np
import typer

from staffing._cli.options import READING
from staffing._model.arrays import Floats, Ints
from staffing._model.call_log import CallLog, as_moments
from staffing._model.errors import InputError, suggestion
from staffing._reports.report import Column

LogFile = Annotated[
    str,
    typer.Argument(metavar="LOG", help="One row per call, or an Asterisk queue_log. - is standard input."),
]
Answered = Annotated[
    list[str] | None,
    typer.Option(
        metavar="VALUE", help="An outcome that means answered. Repeatable.", rich_help_panel=READING.heading
    ),
]
Abandoned = Annotated[
    list[str] | None,
    typer.Option(
        metavar="VALUE", help="An outcome that means hung up. Repeatable.", rich_help_panel=READING.heading
    ),
]
TimeZone = Annotated[
    str | None,
    typer.Option(
        metavar="ZONE",
        help="For a log kept in UTC, as Asterisk's is: your own zone, such as Europe/Paris.",
        rich_help_panel=READING.heading,
    ),
]


def same_name(name: str, known: list[str]) -> str | None:
    if name in known:
        return name
    return next((other for other in known if other.casefold() == name.strip().casefold()), None)


def only_queue(log: CallLog, queue: str) -> dict[str, CallLog]:
    queues = log.by_queue()
    name = same_name(queue, list(queues))
    if name is None:
        advice = suggestion(queue, queues) if any(queues) else "Name its column with --column queue=HEADER."
        raise InputError(f"--queue '{queue}' is not in {log.name}. {advice}")
    return {name: queues[name]}


def reading_notes(log: CallLog) -> list[str]:
    reasons = "; ".join(f"{why}, {count:,}" for why, count in log.left_out_in_all().items())
    return [f"Rows left out: {reasons or 'none'}.", *log.notes]


def start_column(seconds: Floats | Ints, dated: bool) -> Column:
    moments = as_moments(seconds)
    if dated:
        return Column("start", moments, "time", "Start")
    times = [text[-8:-3] for text in np.datetime_as_string(moments)]
    return Column("start", np.array(times, dtype=object), "time", "Start")


def some_of(names: list[str], most: int = 3) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(f"'{name}'" for name in names[:most]) + more
