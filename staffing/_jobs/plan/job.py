"""The plan command."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from staffing._files.forecasts.forecast import read_forecast
from staffing._files.sheet import ReadOptions
from staffing._jobs.common.queues import QueueSettings, only_queue
from staffing._jobs.job import job
from staffing._jobs.plan import problems, tables
from staffing._model.errors import InputError, check_range
from staffing._model.limits import MAX_SECONDS, MIN_SECONDS
from staffing._planning.day_plan import Plan, plan_workload
from staffing._planning.workload import Workload, add_note, workload_of
from staffing._reports.progress import progress
from staffing._reports.report import Report
from staffing._settings.options import CENTRE_AND_TARGETS, Option, table_file
from staffing._settings.settings import Settings

_UNDERSTAFFED = 3
_MOST_ROWS_ON_A_TERMINAL = 400


@job(*CENTRE_AND_TARGETS)
def plan(
    settings: Settings,
    reading: ReadOptions,
    forecast: Annotated[
        str,
        table_file(
            "FORECAST",
            "A CSV file or workbook with start and calls, and perhaps aht, queue and scheduled. "
            "- is standard input.",
        ),
    ],
    summary: Annotated[bool, Option("", "Only the totals by day and queue.")] = False,
    carry_over: Annotated[bool, Option("", "Allow for calls that run on into the next intervals.")] = False,
    fail_if_short: Annotated[bool, Option("", "Exit with code 3 if too few are scheduled anywhere.")] = False,
    strict: Annotated[bool, Option("", "Stop at a blank volume, or any row that gets no answer.")] = False,
) -> Report:
    """How many agents in every interval of a forecast?

    With a scheduled column, also says where you are short and what service to expect.
    ⟨queue⟩ plans just one of the file's queues.

    Example: staffing plan configs/week.csv --shrinkage 30%
    """
    interval = settings.flags.values.get("interval")
    check_range("⟨interval⟩", interval, MIN_SECONDS, MAX_SECONDS, " s")
    rows = only_queue(read_forecast(forecast, reading, interval), settings.queue)
    if fail_if_short and rows.scheduled is None:
        raise InputError(
            f"⟨fail_if_short⟩ needs the scheduled staff, and {rows.origin.name} has no such column. "
            "Add one named 'scheduled', or name it with ⟨column scheduled=HEADER⟩."
        )
    if strict:
        problems.refuse_blank_volumes(rows)
    queues = QueueSettings(settings, rows)
    workload = _noting_unused_aht(workload_of(rows, queues.rules_of), settings)
    with progress("Sizing the intervals", len(workload.load)) as advance:
        found = plan_workload(workload, carry_over, advance)
    if strict:
        problems.refuse_unanswered(found)

    table = tables.summary_table(found) if summary else tables.interval_table(found)
    report = Report("Staffing plan", table)
    report.warnings = [*rows.origin.warnings, *queues.warnings(), *found.warnings, *problems.warnings(found)]
    if fail_if_short and (shortage := problems.shortage(found)):
        report.warnings.append(shortage)
        report.exit_code = _UNDERSTAFFED

    def explain(report: Report, format: str) -> None:
        _explain(report, found, queues, carry_over)
        if not summary:
            _add_summary(report, found, format)

    report.explain = explain
    return report


def _noting_unused_aht(workload: Workload, settings: Settings) -> Workload:
    """Not a warning: a job that gives ⟨aht⟩ in case of gaps should be quiet on a day with none."""
    forecast = workload.forecast
    if "aht" not in settings.flags.values or workload.filled_aht.any():
        return workload
    note = forecast.note.copy()
    add_note(note, np.flatnonzero(forecast.calls > 0)[:1], "⟨aht⟩ is not used: the file's handle times win")
    return replace(workload, forecast=replace(forecast, note=note))


def _explain(report: Report, found: Plan, queues: QueueSettings, carry_over: bool) -> None:
    from staffing._jobs.plan import charts, words

    report.headline = words.headline(found)
    report.notes[:0] = [*words.notes(found, queues), *queues.notes()]
    if not carry_over:
        report.notes[:0] = words.carry_over_hint(found)
    report.assumptions = words.assumptions(found, queues, carry_over)
    report.charts = charts.charts(found)


def _add_summary(report: Report, found: Plan, format: str) -> None:
    summary = tables.summary_table(found)
    if format == "table" and len(report.table) > _MOST_ROWS_ON_A_TERMINAL:
        report.terminal_table = summary
        report.notes.append(
            f"For all {len(report.table):,} rows, add ⟨output plan.xlsx⟩, ⟨output plan.html⟩ or ⟨format csv⟩."
        )
    else:
        report.summaries.append(summary)
