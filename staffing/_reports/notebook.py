"""A report as a Python prompt or a notebook shows it: the answer, and the first and last rows."""

import html

import numpy as np

from staffing._reports.cells import holds_numbers, is_blank, one_line, readable_texts
from staffing._reports.report import Report

_ROWS_AT_EACH_END = 10


def abridged(report: Report) -> Report:
    table, notes = report.table, [f"Warning: {warning}" for warning in dict.fromkeys(report.warnings)]
    if len(table) > 3 * _ROWS_AT_EACH_END:
        notes.insert(0, f"The first and last {_ROWS_AT_EACH_END} of {len(table):,} rows.")
        table = table.take(np.r_[:_ROWS_AT_EACH_END, -_ROWS_AT_EACH_END:0])
    return Report(report.title, table, report.headline, report.figures, notes)


def notebook_html(report: Report) -> str:
    """Headed by the columns' own names, which are what the next cell will use."""
    short = abridged(report)
    columns = [column for column in short.table.columns if not is_blank(column)]
    cells = [
        [_tag("td", text, "right" if holds_numbers(column) else "left") for text in readable_texts(column)]
        for column in columns
    ]
    rows = [[_tag("th", column.name, "left") for column in columns], *zip(*cells, strict=True)]
    table = "<table>" + "".join(f"<tr>{''.join(row)}</tr>" for row in rows) + "</table>"
    above, below = ([_tag("p", text, "left") for text in texts] for texts in (short.headline, short.notes))
    return "\n".join(['<div style="overflow-x: auto">', *above, table, *below, "</div>"])


def _tag(name: str, text: str, side: str) -> str:
    return f'<{name} style="text-align: {side}">{html.escape(one_line(text))}</{name}>'
