"""The sheet that a workbook opens on: the answer, a few large figures, the charts and the notes."""

import textwrap
from collections.abc import Sequence
from typing import Any

from staffing._reports.cells import one_line
from staffing._reports.drawable import drawable
from staffing._reports.report import Chart, Report
from staffing._reports.sheets import Sheet, Sheets, put
from staffing._reports.workbook_charts import CHART_PIXELS, add_charts

_COLUMNS = 6
_USUAL_POINTS = 11
_CHARACTERS_ACROSS = 125  # of the usual size, with some to spare for wide letters
_MOST_LINES = 15  # a row can be only so tall
_LONGEST_IN_LARGE_TYPE = 9
_SOFT, _RED, _BLUE = "#56606B", "#B3261E", "#1F66AD"


def write_overview(sheets: Sheets, sheet: Sheet, report: Report, guide: Sequence[str]) -> None:
    """`guide` says how to read the other sheets."""
    sheet.hide_gridlines(2)
    sheet.set_portrait()
    sheet.set_column_pixels(0, _COLUMNS - 1, CHART_PIXELS // _COLUMNS + 1)
    sheet.ignore_errors({"number_stored_as_text": "A1:F100"})
    page = _Page(sheets, sheet)
    page.say([report.title], bold=True, font_color=_BLUE)
    page.say(report.headline[:1], 15, bold=True)
    page.show(report.figures)
    page.say(report.headline[1:])
    page.say([f"Warning: {text}" for text in dict.fromkeys(report.warnings)], font_color=_RED)
    page.say(guide, font_color=_SOFT)
    drawn = [drawable(chart) for chart in report.charts if isinstance(chart, Chart)]
    page.row = add_charts(sheets, sheet, page.row + 1, [chart for chart in drawn if chart.traces])
    page.say(report.notes, font_color=_SOFT)
    sheet.print_area(0, 0, page.row, _COLUMNS - 1)  # or LibreOffice cuts merged cells short


class _Page:
    """Writes down a sheet, row by row."""

    def __init__(self, sheets: Sheets, sheet: Sheet) -> None:
        self._sheets, self._sheet = sheets, sheet
        self.row = 0

    def say(self, paragraphs: Sequence[str], points: int = _USUAL_POINTS, **look: object) -> None:
        style = self._sheets.style(font_size=points, text_wrap=True, valign="top", **look)
        for text in map(one_line, paragraphs):
            # Excel does not fit the height of merged cells to their text.
            lines = textwrap.wrap(text, _CHARACTERS_ACROSS * _USUAL_POINTS // points, break_on_hyphens=False)
            self._sheet.set_row(self.row, 1.35 * points * min(len(lines), _MOST_LINES) + 4)
            self._sheet.merge_range(self.row, 0, self.row, _COLUMNS - 1, "", style)
            put(self._sheet, self.row, 0, text, style)
            self.row += 1

    def show(self, figures: Sequence[tuple[str, str]]) -> None:
        for first in range(0, len(figures), _COLUMNS):
            labels, values = zip(*figures[first : first + _COLUMNS], strict=True)
            sizes = (20 if len(value) <= _LONGEST_IN_LARGE_TYPE else 12 for value in values)
            self._cards(values, [self._card(bold=True, font_size=size) for size in sizes], 36)
            self._cards(labels, [self._card(font_color=_SOFT, valign="top")] * len(labels), 34)
            self._sheet.set_row(self.row, 8)
            self.row += 1

    def _cards(self, texts: Sequence[str], styles: Sequence[Any], height: int) -> None:
        self._sheet.set_row(self.row, height)
        for place, (text, style) in enumerate(zip(texts, styles, strict=True)):
            put(self._sheet, self.row, place, one_line(text) or " ", style)
        self.row += 1

    def _card(self, **look: object) -> Any:
        gap = {"right": 5, "right_color": "#FFFFFF"}
        return self._sheets.style(bg_color="#EEF4FA", align="center", text_wrap=True, **gap, **look)
