"""The plan command."""

from dataclasses import replace
from typing import Annotated

import numpy as np
import typer

from staffing._cli import plan_problems, plan_tables
from staffing._cli.command import command
from staffing._cli.options import CENTRE_AND_TARGETS
from staffing._cli.plan_queues import QueueSettings, only_queue
from staffing._files.forecast import read_forecast
from staffing._files.settings import Settings
from staffing._files.sheet import ReadOptions
from staffing._model.errors import InputError, check_range
from staffing._model.limits import MAX_SECONDS, MIN_SECONDS
from staffing._planning.day_plan import Plan, plan_workload
from staffing._planning.workload import Workload, add_note, workload_of
from staffing._reports.output import Output
from staffing._reports.progress import progress
from staffing._reports.report import Report

_UNDERSTAFFED = 3
_MOST_ROWS_ON_A_TERMINAL = 400


@command(*CENTRE_AND_TARGETS)
def plan(
    settings: Settings,
    reading: ReadOptions,
    output: Output,
    forecast: Annotated[
        str,
        typer.Argument(
            metavar="FORECAST",
            help="A CSV file or workbook with start and calls, and perhaps aht, queue and scheduled. "
            "- is standard input.",
        ),
    ],
    summary: Annotated[bool, typer.Option("--summary", help="Only the totals by day and queue.")] = False,
    carry_over: Annotated[
        bool, typer.Option("--carry-over", help="Allow for calls that run on into the next intervals.")
    ] = False,
    fail_if_short: Annotated[
        bool, typer.Option("--fail-if-short", help="Exit with code 3 if too few are scheduled anywhere.")
    ] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Stop at a blank volume, or any row that gets no answer.")
    ] = False,
) -> Report:
    """How many agents in every interval of a forecast?

    With a scheduled column, also says where you are short and what service to expect.
    --queue plans just one of the file's queues.

    Example: staffing plan configs/week.csv --shrinkage 30%
    """
    interval = settings.flags.values.get("interval")
    check_range("--interval", interval, MIN_SECONDS, MAX_SECONDS, " s")
    rows = only_queue(read_forecast(forecast, reading, interval), settings.queue)
    if fail_if_short and rows.scheduled is None:
        raise InputError(
            f"--fail-if-short needs the scheduled staff, and {rows.name} has no such column. "
            "Add one named 'scheduled', or name it with --column scheduled=HEADER."
        )
    if strict:
        plan_problems.refuse_blank_volumes(rows)
    queues = QueueSettings(settings, rows)
    workload = _noting_unused_aht(workload_of(rows, queues.rules_of), settings)
    with progress("Sizing the intervals", len(workload.load)) as advance:
        found = plan_workload(workload, carry_over, advance)
    if strict:
        plan_problems.refuse_unanswered(found)

    table = plan_tables.summary_table(found) if summary else plan_tables.interval_table(found)
    report = Report("Staffing plan", table)
    report.warnings = [*queues.warnings(), *found.warnings, *plan_problems.warnings(found)]
    if fail_if_short and (shortage := plan_problems.shortage(found)):
        report.warnings.append(shortage)
        report.exit_code = _UNDERSTAFFED
    if output.for_people:
        _explain(report, found, queues, carry_over)
        if not summary:
            _add_summary(report, found, output)
    return report


def _noting_unused_aht(workload: Workload, settings: Settings) -> Workload:
    """Not a warning: a job that gives --aht in case of gaps should be quiet on a day with none."""
    forecast = workload.forecast
    if "aht" not in settings.flags.values or workload.filled_aht.any():
        return workload
    note = forecast.note.copy()
    add_note(note, np.flatnonzero(forecast.calls > 0)[:1], "--aht is not used: the file's handle times win")
    return replace(workload, forecast=replace(forecast, note=note))


def _explain(report: Report, found: Plan, queues: QueueSettings, carry_over: bool) -> None:
    from staffing._cli import plan_charts, plan_wording

    report.headline = plan_wording.headline(found)
    report.notes = [*plan_wording.notes(found, queues), *queues.notes()]
    if not carry_over:
        report.notes[:0] = plan_wording.carry_over_hint(found)
    report.assumptions = plan_wording.assumptions(found, queues, carry_over)
    report.charts = plan_charts.charts(found)


def _add_summary(report: Report, found: Plan, output: Output) -> None:
    summary = plan_tables.summary_table(found)
    if output.chosen_format() == "table" and len(report.table) > _MOST_ROWS_ON_A_TERMINAL:
        report.terminal_table = summary
        report.notes.append(
            f"For all {len(report.table):,} rows, add -o plan.xlsx, -o plan.html or --format csv."
        )
    else:
        report.summaries.append(summary)
