"""A forecast's rows, and its summaries for people."""

from dataclasses import replace

import numpy as np

from staffing._forecasting.errors import band
from staffing._forecasting.rows import clock_of, forecast_rows
from staffing._jobs.forecast import doubts
from staffing._jobs.forecast.inputs import Inputs
from staffing._jobs.forecast.steps import Outcome, outcome_of
from staffing._model.arrays import Floats
from staffing._model.forecast import Forecast
from staffing._model.timeline import Clock
from staffing._reports.columns import shared_columns
from staffing._reports.report import Column, Report, Table
from staffing._settings.settings import Settings

_MOST_ROWS_ON_A_TERMINAL = 60


def forecast_report(inputs: Inputs, settings: Settings) -> Report:
    outcome = outcome_of(inputs, settings)
    rows = forecast_rows(outcome.outlooks, _clock(inputs, outcome))
    rows = replace(rows, times=rows.times.with_offsets_if_needed())
    rows = replace(rows, note=doubts.row_notes(rows, inputs, outcome, settings))
    report = Report("Call forecast", _interval_table(rows, inputs.request.band))
    report.warnings = [*inputs.warnings, *doubts.warnings(inputs, outcome)]

    def explain(report: Report, format: str) -> None:
        from staffing._jobs.forecast import charts, summaries, words

        report.headline = words.headline(outcome, rows)
        report.figures = words.figures(outcome, rows)
        report.notes[:0] = [*words.notes(inputs, outcome), *inputs.notes]
        report.assumptions = words.assumptions(
            inputs, outcome.past, (each.interval for each in outcome.outlooks)
        )
        by_period = summaries.by_period(inputs, outcome, rows)
        report.summaries = summaries.discounted(outcome, whole=format != "table")
        if format == "table" and len(report.table) > _MOST_ROWS_ON_A_TERMINAL:
            report.terminal_table = by_period
            report.notes.append(
                f"For all {len(report.table):,} rows, add ⟨output forecast.xlsx⟩, ⟨output forecast.html⟩ "
                "or ⟨format csv⟩."
            )
        else:
            report.summaries.insert(0, by_period)
        if format != "table":
            report.charts = charts.charts(inputs, outcome)

    report.explain = explain
    return report


def _clock(inputs: Inputs, outcome: Outcome) -> Clock | None:
    if inputs.request.time_zone is None:
        return None
    from staffing._files.logs.clock import zone_named

    return clock_of(zone_named(inputs.request.time_zone), outcome.days)


def _interval_table(rows: Forecast, share: float) -> Table:
    assert rows.forecast_error is not None
    assert rows.day_error is not None
    low, high = band(rows.calls, rows.forecast_error, share)
    first = {"queue": rows.queue, "start": rows.times.printed(), "calls": _rounded(rows.calls)}
    columns = [
        *shared_columns({**first, "aht_s": np.round(rows.aht, 1)}),
        Column("calls_low", low, "count", "Low"),
        Column("calls_high", high, "count", "High"),
        Column("forecast_error", np.round(rows.forecast_error, 4), "share", "Forecast error"),
        Column("day_error", np.round(rows.day_error, 4), "share", "Day's error"),
        *shared_columns({"note": rows.note}),
    ]
    return Table(columns, "By interval", [column.name for column in columns if column.name != "day_error"])


def _rounded(calls: Floats) -> Floats:
    """Fine enough that the rows still add up to the planner's totals."""
    return np.round(calls, 6)
