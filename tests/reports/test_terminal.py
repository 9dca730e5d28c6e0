import io

import numpy as np
import pytest
from rich.cells import cell_len

from staffing._reports.cells import readable_texts
from staffing._reports.screen import wrapped
from staffing._reports.terminal import write_terminal
from tests.reports.examples import AWKWARD, Terminal, number, report_full_of, report_of, text, written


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
        "   16.0  " + "█" * 16,
        ">   8.0  " + "█" * 8,
        "    0.5  ▌",
        "    0.0",
    ]


def test_a_very_long_table_shows_the_rows_around_the_answer_and_says_so():
    out = written(report_of(number("n", range(100_000), "count"), marked=70_000), "table")
    assert ">  70,000" in out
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


def test_a_code_page_gets_the_characters_that_it_has(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    report = report_of(text("q", ["é", "東"]), number("n", [2, 1]), bar="n")
    report.headline = ["× √"]
    assert on_terminal(report, "cp1252").split() == [
        *("×", "sqrt", "q", "n", "-" * 25),
        *("é", "2.00", "#" * 16, "?", "1.00", "#" * 8),
    ]


def test_an_old_windows_console_is_left_to_rich(monkeypatch):
    """Rich colours it through the console's own functions, which it cannot do for captured text."""
    monkeypatch.setattr("rich.console.detect_legacy_windows", lambda: True)
    monkeypatch.setattr("rich.console.Console.capture", None)
    out = on_terminal(report_of(number("n", [16, 0.5]), bar="n"))
    assert "#" * 16 in out
    assert "▌" not in out


def test_short_rows_and_totals_are_marked():
    flags = np.array([[False, True, False, False], [False, False, True, False]])
    report = report_of(
        text("q", ["a", "b", "all", "c"]), short=flags[0], short_means="lacks staff", totals=flags[1]
    )
    assert written(report, "table").splitlines()[2:] == [
        *("   a", "!  b", "   all", "", "   c"),
        "A row with ! lacks staff.",
    ]


@pytest.mark.parametrize("columns", [20, 33, 47, 60])
def test_a_narrow_terminal_breaks_no_word(monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setenv("NO_COLOR", "1")
    words = ["Kundenbetreuung Nord und Ost", "b"]
    report = report_of(text("Service level", words), number("Average wait", [1234.5, 1]), marked=0)
    report.notes = ["Add --service-level to keep the default target."]
    out = on_terminal(report)
    assert max(map(cell_len, out.splitlines())) <= columns
    assert {*words[0].split(), *report.notes[0].split()} <= set(out.split())
    assert ("1,234.50" in out) != ("No room for" in out)


def test_a_message_is_wrapped_between_words_on_a_terminal_only():
    message = "Error: " + "give --max-occupancy a share; " * 9 + "/a/long" * 20
    *lines, path = wrapped(message, Terminal()).splitlines()
    assert " ".join([*lines, path]) == message
    assert max(map(len, lines)) < 80
    assert wrapped(message, io.StringIO()) == message


@pytest.mark.parametrize(
    ("name", "kind", "values", "texts"),
    [
        ("p", "share", [0, 1e-7, 0.0996, 0.5, 0.99999, 1], "0.0% <0.1% 10.0% 50.0% >99.9% 100.0%"),
        ("p", "share", [0.0001, 0.004, 0.25], "0.01% 0.40% 25.00%"),
        ("service_level", "share", [0.7996, 0.8, 0.8004], "79.9% 80.0% 80.0%"),
        ("p_wait", "share", [0.1996, 0.2, 0.2004], "20.0% 20.0% 20.1%"),
        ("asa_s", "seconds", [123.44, 40.44, 0.01], "123.4 s 40.4 s <0.1 s"),
        ("calls", "count", [235.47, 145, 1200.6], "235 145 1,201"),
        ("calls", "count", [2.47, 14], "2.5 14.0"),
        ("agents", "count", [1000, 1000.5], "1,000.0 1,000.5"),
        ("n", "number", [0.004, 12], "<0.01 12.00"),
    ],
)
def test_one_column_has_one_precision(name, kind, values, texts):
    column = number(name, values, kind)
    assert " ".join(readable_texts(column)) == texts
    assert " ".join(readable_texts(column, slice(row, row + 1))[0] for row in range(len(values))) == texts
