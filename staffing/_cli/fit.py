"""The fit command."""

from typing import Annotated

import numpy as np
import typer

from staffing._cli import fit_tables, log_options
from staffing._cli.command import command
from staffing._cli.fit_charts import fit_charts
from staffing._cli.wording import duration, plural
from staffing._files.call_log import read_call_log
from staffing._files.sheet import ReadOptions
from staffing._files.values import parse_duration, parse_span
from staffing._fitting.config_text import config_text
from staffing._fitting.estimate import resolution
from staffing._fitting.queue_fit import QueueFit, fit_queue
from staffing._fitting.volumes import checked_interval, count_volumes
from staffing._model.call_log import DAY, CallLog
from staffing._model.errors import InputError
from staffing._model.targets import Targets
from staffing._reports.columns import shared_column
from staffing._reports.output import Output
from staffing._reports.progress import progress
from staffing._reports.report import Column, Report, Table

_CONFIG_ENDINGS = (".yaml", ".yml")
_MOST_CHARTED = 6


@command(documents=_CONFIG_ENDINGS)
def fit(
    reading: ReadOptions,
    output: Output,
    log: log_options.LogFile,
    intervals: Annotated[
        bool, typer.Option("--intervals", help="Write the calls and AHT of each interval, as a forecast.")
    ] = False,
    interval: Annotated[
        str, typer.Option(metavar="TIME", help="Length of an interval, for --intervals and forecast error.")
    ] = "30m",
    within: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Threshold of the observed service level. Default: 20s."),
    ] = None,
    queue: Annotated[str | None, typer.Option(metavar="NAME", help="Use only this queue's calls.")] = None,
    answered: log_options.Answered = None,
    abandoned: log_options.Abandoned = None,
    time_zone: log_options.TimeZone = None,
) -> Report:
    """What are my parameters, from my own call records?

    Measures handle times, burstiness, patience and day-to-day swings.
    With -o centre.yaml it writes them as a config for the other commands.

    Example: staffing fit configs/calls.csv
    """
    seconds = checked_interval(parse_span(interval, "--interval"))
    targets = Targets() if within is None else Targets(within=parse_duration(within, "--within"))
    as_config = output.ending in _CONFIG_ENDINGS
    if intervals and as_config:
        raise InputError(
            f"--intervals writes a forecast, not the config {output.path}. End the name in .csv."
        )
    if within is not None and (intervals or as_config):
        raise InputError("--within is for the observed service level, which this output lacks. Leave it out.")
    calls = read_call_log(log, reading, answered or [], abandoned or [], time_zone)
    queues = calls.by_queue() if queue is None else log_options.only_queue(calls, queue)
    if intervals:
        report = _forecast(queues, seconds)
    else:
        fits = _fit_each(queues, seconds, targets.within)
        report = _parameters(calls, fits, targets.within)
        if as_config:
            several = len(fits) > 1
            whole = fit_queue(calls, seconds, targets.within) if several else next(iter(fits.values()))
            report.documents = dict.fromkeys(_CONFIG_ENDINGS, config_text(whole, fits if several else {}))
        elif output.chosen_format() in ("html", "xlsx"):
            _add_charts(report, fits, seconds)
        report.assumptions = [("Log", calls.name), ("Interval", duration(seconds))]
    report.notes[:0] = log_options.reading_notes(calls)
    report.warnings[:0] = calls.warnings
    return report


def _fit_each(queues: dict[str, CallLog], interval: int, within: float) -> dict[str, QueueFit]:
    fits = {}
    with progress("Fitting", sum(map(len, queues.values()))) as advance:
        for name, calls in queues.items():
            fits[name] = fit_queue(calls, interval, within)
            advance(len(calls))
    return fits


def _parameters(log: CallLog, fits: dict[str, QueueFit], within: float) -> Report:
    offered = plural(sum(len(fit.log) for fit in fits.values()), "call")
    days = plural(len(np.unique(np.concatenate([fit.log.arrival // DAY for fit in fits.values()]))), "day")
    among = f" in {len(fits):,} queues" if len(fits) > 1 else ""
    table = fit_tables.fit_table(log, fits)
    report = Report("Parameters from call records", table, [f"Fitted to {offered}{among} over {days}."])
    report.summaries = fit_tables.observed_tables(table, within)
    if len(fits) == 1:
        report.terminal_table = fit_tables.estimates_table(*fits.values())
    report.notes = [fit_tables.law_note(fit, name) for name, fit in fits.items() if fit.handle.laws]
    report.notes += _remarks(fits, doubtful=False)
    if doubts := _remarks(fits, doubtful=True):
        report.warnings.append(" ".join(doubts[:4]) + " See the note column for more." * (len(doubts) > 4))
    return report


def _remarks(fits: dict[str, QueueFit], doubtful: bool) -> list[str]:
    """One sentence for each remark, naming the queues that it is about."""
    about: dict[str, list[str]] = {}
    for name, fit in fits.items():
        for remark in fit.remarks(doubtful):
            about.setdefault(remark, []).append(name)
    return [
        remark[0].upper() + remark[1:] + (f" (in {log_options.some_of(names)})." if len(fits) > 1 else ".")
        for remark, names in about.items()
    ]


def _add_charts(report: Report, fits: dict[str, QueueFit], interval: int) -> None:
    for name in sorted(fits, key=lambda name: -len(fits[name].log))[:_MOST_CHARTED]:
        report.charts += fit_charts(fits[name], interval, name)
    if len(fits) > _MOST_CHARTED:
        report.notes.append(
            f"The charts are of the {_MOST_CHARTED} busiest queues. For another, add --queue."
        )


def _forecast(queues: dict[str, CallLog], interval: int) -> Report:
    busiest = max(queues.values(), key=len)
    parts = [count_volumes(calls, interval).as_forecast() for calls in queues.values()]
    start, calls, aht = (np.concatenate(column) for column in zip(*parts, strict=True))
    names = np.repeat(np.array(list(queues), dtype=object), [len(part[0]) for part in parts])
    order = np.argsort(start, kind="stable")
    columns = [
        *[shared_column("queue", names[order])] * any(queues),
        log_options.start_column(start[order], busiest.dated),
        shared_column("calls", calls[order]),
        Column("aht", aht[order], "seconds", "AHT"),
    ]
    headline = f"{plural(calls.sum(), 'call')} in {plural(len(calls), 'interval')} of {duration(interval)}."
    report = Report("Calls by interval", Table(columns, bar="calls"), [headline])
    if len(busiest) >= 100 and interval % (step := resolution(busiest.arrival)):
        report.warnings.append(
            f"Timestamps are rounded to {duration(step)}, so the counts of {duration(interval)} are uneven. "
            f"Give an --interval that is a multiple of {duration(step)}."
        )
    return report
