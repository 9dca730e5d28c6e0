"""The plan command."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import numpy as np

from staffing._files.forecasts.forecast import read_forecast
from staffing._files.sheet import ReadOptions
from staffing._jobs.common import wording
from staffing._jobs.common.queues import QueueSettings, only_queue
from staffing._jobs.job import job
from staffing._jobs.plan import problems, tables, what_if
from staffing._model.errors import InputError, check_choice, check_range
from staffing._model.forecast import Forecast
from staffing._model.limits import MAX_SECONDS, MIN_SECONDS
from staffing._planning.day_plan import Plan, plan_workload
from staffing._planning.plan_summary import PERIODS, partly_covered
from staffing._planning.what_if import adjusted
from staffing._planning.workload import Workload, add_note, workload_of
from staffing._reports.progress import progress
from staffing._reports.report import Report, Table
from staffing._settings.options import CARRY_OVER, CENTRE_AND_TARGETS, Option, table_file
from staffing._settings.settings import Settings

if TYPE_CHECKING:
    from staffing._jobs.common.verified_plan import Verifier

_SIMULATION = "Checking by simulation"
_UNDERSTAFFED = 3
_MOST_ROWS_ON_A_TERMINAL = 400


@job(*CENTRE_AND_TARGETS, CARRY_OVER)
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
    by: Annotated[str | None, Option("PERIOD", "Only the totals by day, week or month.")] = None,
    adjust_calls: Annotated[str | None, Option("±SHARE", "What if the calls change: +10%.")] = None,
    adjust_aht: Annotated[
        str | None, Option("±TIME|SHARE", "What if handle times change: +20s or -5%.")
    ] = None,
    verify: Annotated[
        bool,
        Option("", "Simulate whole days, and correct the head counts. It takes some seconds.", _SIMULATION),
    ] = False,
    on_days: Annotated[
        str | None,
        Option("SHARE", "Staff so that this share of days meets the service level: 90%.", _SIMULATION),
    ] = None,
    seed: Annotated[
        str | None, Option("N", "Picks the random calls; a run repeats. Default: 1.", _SIMULATION)
    ] = None,
    fail_if_short: Annotated[bool, Option("", "Exit with code 3 if too few are scheduled anywhere.")] = False,
) -> Report:
    """How many agents in every interval of a forecast?

    With a scheduled column, also says where you are short and what service to expect.
    ⟨queue⟩ plans just one of the file's queues.

    Example: staffing plan configs/week.csv --shrinkage 30%
    """
    interval = settings.flags.values.get("interval")
    check_range("⟨interval⟩", interval, MIN_SECONDS, MAX_SECONDS, " s")
    summary, period = summary or by is not None, "day" if by is None else by.strip().lower()
    check_choice("⟨by⟩", period, PERIODS)
    change, doubts = what_if.read_what_if(adjust_calls, adjust_aht)
    verifier = _verifier(verify, on_days, seed)
    rows = only_queue(read_forecast(forecast, reading, interval), settings.queue)
    _check_file(rows, fail_if_short, period)
    if reading.strict:
        problems.refuse_blank_volumes(rows)
    queues = QueueSettings(settings, rows)
    unadjusted = _noting_unused_aht(workload_of(rows, queues.rules_of), settings)
    found = _planned(unadjusted if change is None else adjusted(unadjusted, change, queues.rules_of), queues)
    simulated = verifier(found) if verifier else None
    found = simulated.plan if simulated else found
    if reading.strict:
        problems.refuse_unanswered(found)

    table = tables.summary_table(found, period) if summary else tables.interval_table(found)
    if simulated:
        table = simulated.summary_table(table, period) if summary else simulated.interval_table(table)
    report = Report("Staffing plan", table)
    report.warnings = [
        *doubts,
        *rows.origin.warnings,
        *queues.warnings(),
        *wording.target_warnings(queues.by_queue()),
        *found.warnings,
        *problems.warnings(found),
        *(simulated.warnings() if simulated else []),
    ]
    if fail_if_short and (shortage := problems.shortage(found)):
        report.warnings.append(shortage)
        report.exit_code = _UNDERSTAFFED

    def explain(report: Report, format: str) -> None:
        _explain(report, found, queues, queues.carry_over or simulated is not None)
        _add_summary(report, tables.grouped_summary(found, period, format == "xlsx"), format, summary)
        if parts := [text for _, text in partly_covered(rows.times, period)]:
            report.notes.insert(0, f"The summary has only {', and '.join(parts)}.")
        if simulated:
            simulated.explain(report, format)
        if change is not None:
            usual = _planned(unadjusted, queues)
            sentence, figures = what_if.comparison(change, found, verifier(usual).plan if verifier else usual)
            report.headline.insert(0, sentence)
            report.figures[2:2] = figures
            report.assumptions.append(("What if", what_if.in_words(change)))

    report.explain = explain
    return report


def _verifier(verify: bool, on_days: str | None, seed: str | None) -> "Verifier | None":
    if not verify and on_days is None:
        if seed is not None:
            raise InputError("⟨seed⟩ is for a simulation. Add ⟨verify⟩ or ⟨on_days⟩, or leave it out.")
        return None
    from staffing._jobs.common import verified_plan

    return verified_plan.verifier(verify, on_days, seed)


def _check_file(rows: Forecast, fail_if_short: bool, period: str) -> None:
    if fail_if_short and rows.scheduled is None:
        raise InputError(
            f"⟨fail_if_short⟩ needs the scheduled staff, and {rows.origin.name} has no such column. "
            "Add one named 'scheduled', or name it with ⟨column scheduled=HEADER⟩."
        )
    if period != "day" and not rows.times.dated:
        raise InputError(f"⟨by {period}⟩ needs full dates, and {rows.origin.name} has none. Use ⟨by day⟩.")


def _planned(workload: Workload, queues: QueueSettings) -> Plan:
    with progress("Sizing the intervals", len(workload.load)) as advance:
        return plan_workload(workload, queues.carry_over, advance)


def _noting_unused_aht(workload: Workload, settings: Settings) -> Workload:
    """Not a warning: a job that gives ⟨aht⟩ in case of gaps should be quiet on a day with none."""
    forecast = workload.forecast
    if "aht" not in settings.flags.values or workload.filled_aht.any():
        return workload
    note = forecast.note.copy()
    add_note(note, np.flatnonzero(forecast.calls > 0)[:1], "⟨aht⟩ is not used: the file's handle times win")
    return replace(workload, forecast=replace(forecast, note=note))


def _explain(report: Report, found: Plan, queues: QueueSettings, carries_over: bool) -> None:
    from staffing._jobs.plan import charts, words

    at_the_top, in_the_notes = ([], []) if carries_over else words.carry_over_advice(found)
    report.headline = [*words.headline(found, queues), *at_the_top]
    report.figures = words.figures(found)
    report.notes[:0] = [*in_the_notes, *words.notes(found, queues), *queues.notes()]
    report.assumptions = words.settings_by_queue(found.workload, queues)
    report.charts = charts.charts(found)


def _add_summary(report: Report, grouped: Table, format: str, is_the_table: bool) -> None:
    if is_the_table and format != "xlsx":
        report.table = grouped
    elif is_the_table:
        # The sheet of data keeps one row for each period and queue, for those who sum it.
        report.summaries.append(replace(grouped, title="Totals"))
    elif format == "table" and len(report.table) > _MOST_ROWS_ON_A_TERMINAL:
        report.terminal_table = grouped
        report.notes.append(
            f"For all {len(report.table):,} rows, add ⟨output plan.xlsx⟩, ⟨output plan.html⟩ or ⟨format csv⟩."
        )
    else:
        report.summaries.append(grouped)
