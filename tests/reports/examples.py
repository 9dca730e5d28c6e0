"""Small reports, and ways to write them."""

import io
from contextlib import redirect_stdout

import numpy as np

from staffing._reports.output import Output
from staffing._reports.report import Chart, Column, HeatMap, Report, Series, Table

SIZE = "size --calls 100 --aht 3m"
AWKWARD = [
    "=1+1",
    "<script>alert(1)</script>",
    "<r><t>x</t></r>",
    "[red]x[/]",
    "$\\bad{$",
    "Sheet1!A1",
    "https://example.com",
    '東京 "a", b; c',
]


class Terminal(io.TextIOWrapper):
    def __init__(self, encoding="utf-8"):
        super().__init__(io.BytesIO(), encoding, write_through=True)

    def isatty(self):
        return True

    @property
    def shown(self):
        return self.buffer.getvalue().decode(self.encoding)


def text(name, values, kind="text"):
    return Column(name, np.array(values, dtype=object), kind)


def number(name, values, kind="number"):
    return Column(name, np.array(values, dtype=float), kind)


def half_hours(count):
    return np.datetime64("2026-03-16T00:00:00") + np.arange(count) * np.timedelta64(30, "m")


def report_of(*columns, **options):
    return Report("Example", Table(columns, **options))


def written(report, format, **options):
    with redirect_stdout(io.StringIO()) as out:
        Output(format=format, **options).write(report)
    return out.getvalue()


def report_full_of(word):
    """A report with `word` in every place that can hold a user's text."""
    y = np.array([1.0, 2.0])
    table = Table([text(word, [word, "b"]), number("n", y)], title=word)
    chart = Chart(word, np.array([word, "b"], object), [Series(word, y)], word, word, y_marks={word: 1})
    heat = HeatMap(word, [word], [word, "b"], y[None], word)
    pairs = [(word, word)]
    return Report(word, table, [word], pairs, [word], [word], pairs, [table], [chart, heat])
