import io
import itertools
import sys

import pytest
from rich.cells import cell_len

from staffing._reports import progress
from staffing._reports.terminal import write_terminal
from tests.reports.examples import AWKWARD, number, report_full_of, report_of, text, written


class Terminal(io.TextIOWrapper):
    def __init__(self, encoding="utf-8"):
        super().__init__(io.BytesIO(), encoding, write_through=True)

    def isatty(self):
        return True

    @property
    def shown(self):
        return self.buffer.getvalue().decode(self.encoding)


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    for name in ("NO_COLOR", "FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"):
        monkeypatch.delenv(name, raising=False)


def on_terminal(report, encoding="utf-8"):
    terminal = Terminal(encoding)
    write_terminal(report, terminal)
    return terminal.shown


def test_the_last_columns_give_way_and_no_number_breaks():
    columns = [number(f"c{index}", [1234567.89, 1]) for index in range(9)]
    out = written(report_of(text("queue", ["東京" * 40, "b"]), *columns), "table")
    assert max(map(cell_len, out.splitlines())) <= 80
    assert out.count("1,234,567.89") == 4
    assert out.count("東") == 40
    assert "No room for: c4, c5, c6, c7, c8." in out


def test_one_wide_row_stands_upright():
    out = written(report_of(*(number(f"column{index}", [index]) for index in range(12))), "table")
    assert [line.split() for line in out.splitlines()] == [[f"column{n}", f"{n}.00"] for n in range(12)]


def test_the_mark_and_the_bars():
    report = report_of(number("n", [16, 8, 0.5, 0, float("nan")], "count"), marked=1, bar="n")
    assert written(report, "table").splitlines()[2:6] == [
        "  16.0  " + "█" * 16,
        ">  8.0  " + "█" * 8,
        "   0.5  ▌",
        "   0.0",
    ]


def test_a_very_long_table_shows_the_rows_around_the_answer_and_says_so():
    out = written(report_of(number("n", range(100_000), "count"), marked=70_000), "table")
    assert "> 70,000" in out
    assert "rows 69,951 to 70,050 of 100,000" in out
    assert "-o report.xlsx" in out
    assert len(out.splitlines()) < 110


@pytest.mark.parametrize("word", AWKWARD)
def test_markup_is_shown_as_typed(word):
    assert written(report_full_of(word), "table").count(word) == 8


@pytest.mark.parametrize("format", ["table", "csv", "json", "markdown"])
def test_control_characters_never_reach_the_screen(format):
    out = written(report_full_of("a\x1b[2J\x07\x9b\u202e\udcffb"), format)
    assert out.replace("\n", "").isprintable()


def test_no_color_leaves_no_escape_code(monkeypatch):
    report = report_of(number("n", [1, 2]), marked=0)
    assert "\x1b[" in on_terminal(report)
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b" not in on_terminal(report)


def test_an_ascii_terminal_gets_ascii(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    report = report_of(text("q", ["é", "b"]), number("n", [2, 1]), bar="n")
    report.headline = ["10 + 0.88 × √(10)"]
    out = on_terminal(report, "ascii")
    assert "10 + 0.88 x sqrt(10)" in out
    assert "?  2.00  ################" in out


@pytest.mark.parametrize(
    ("stream", "seconds", "shown"), [(Terminal, 1, True), (Terminal, 0.01, False), (io.StringIO, 1, False)]
)
def test_progress_shows_only_for_slow_work_on_a_terminal(monkeypatch, stream, seconds, shown):
    clock = itertools.count(0, seconds)
    monkeypatch.setattr(progress, "monotonic", lambda: next(clock))
    monkeypatch.setattr(sys, "stderr", stream())
    with progress.progress("Planning [x]", 3) as advance:
        for _ in range(3):
            advance(1)
    out = sys.stderr.shown if stream is Terminal else sys.stderr.getvalue()
    assert "Planning [x]" in out if shown else out == ""
