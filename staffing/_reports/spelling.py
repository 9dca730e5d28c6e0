"""A report with the settings that it mentions spelled for its reader."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from staffing._reports.report import Column, Report, Table
from staffing._settings.spelling import as_flags

# The columns that hold our own words. Scripts match on them, so they read the same from Python.
_OUR_WORDS = ("method", "method_formula", "note", "reason")


def spelled_report(report: Report, spell: Callable[[str], str] = as_flags) -> Report:
    def table(shown: Table) -> Table:
        columns = list(map(spelled_column, shown.columns))
        return replace(shown, title=spell(shown.title), short_means=spell(shown.short_means), columns=columns)

    return replace(
        report,
        table=table(report.table),
        headline=list(map(spell, report.headline)),
        figures=[(spell(label), spell(value)) for label, value in report.figures],
        notes=list(map(spell, report.notes)),
        warnings=list(map(spell, report.warnings)),
        assumptions=[(spell(name), spell(value)) for name, value in report.assumptions],
        summaries=list(map(table, report.summaries)),
        terminal_table=None if report.terminal_table is None else table(report.terminal_table),
    )


def spelled_column(column: Column) -> Column:
    if column.name not in _OUR_WORDS:
        return column
    texts = column.values.tolist()
    changed = {text: as_flags(text) for text in set(texts) if text and "⟨" in text}
    if not changed:
        return column
    return replace(column, values=np.array([changed.get(text, text) for text in texts], dtype=object))
