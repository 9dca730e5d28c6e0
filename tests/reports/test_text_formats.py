import csv
import io
import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from staffing._reports.cells import readable
from staffing._reports.report import Column
from tests.reports.examples import AWKWARD, SIZE, half_hours, number, report_of, text, written
from tests.support import cli


def spelled(values):
    return written(report_of(number("x", values)), "csv").split("\n")[1:-1]


def by_python(value):
    if not math.isfinite(value):
        return ""
    return f"{value:z.0f}" if 1e9 <= abs(value) < 1e15 else f"{value:z.10g}"


@given(st.lists(st.floats() | st.integers(-(10**16), 10**16).map(float), min_size=1, max_size=20))
def test_any_number_is_spelled_as_python_spells_it(values):
    assert spelled(values) == [by_python(value) for value in values]


def test_a_large_table_is_spelled_as_python_spells_it():
    random = np.random.default_rng(1)
    powers = 10.0 ** np.arange(-305, 305)
    values = np.concatenate(
        [
            random.normal(size=20_000) * 10.0 ** random.integers(-9, 17, 20_000),
            (random.integers(10**9, 10**10, 5000) + 0.5) / 10.0 ** random.integers(0, 14, 5000),  # ties
            *(powers * factor for factor in (1, 1 - 1e-16, 1 - 4e-11, 1 - 6e-11)),
        ]
    ).tolist()
    assert spelled(values) == [by_python(value) for value in values]


def test_counts_never_take_an_exponent():
    assert spelled([1e6, 2e7, 123456789012, 0.5]) == ["1000000", "20000000", "123456789012", "0.5"]


def test_times_are_iso_and_text_times_are_kept():
    times = np.array(["2026-03-16T08:00:30", "NaT", "1969-12-31T23:30"], "datetime64[s]")
    report = report_of(
        Column("start", times, "time"),
        Column("day", times.astype("datetime64[D]"), "time"),
        text("clock", ["11:00", "Monday 11:00", "2026-10-25T02:00:00+01:00"], "time"),
    )
    assert written(report, "csv").splitlines()[1:] == [
        "2026-03-16 08:00:30,2026-03-16,11:00",
        ",,Monday 11:00",
        "1969-12-31 23:30:00,1969-12-31,2026-10-25T02:00:00+01:00",
    ]
    assert [row["day"] for row in json.loads(written(report, "json"))] == ["2026-03-16", None, "1969-12-31"]


@pytest.mark.parametrize("word", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", "  =1"])
def test_csv_guards_text_that_looks_like_a_formula_but_not_a_negative_number(word):
    out = written(report_of(text("queue", [word]), number("net", [-2])), "csv")
    assert list(csv.reader(io.StringIO(out, newline="")))[1] == ["'" + word, "-2"]


@pytest.mark.parametrize("comma", [False, True])
def test_csv_text_survives_a_round_trip(comma):
    words = [*AWKWARD[1:], "two\nlines", "v1.5"]
    out = written(report_of(text("q", words), number("x", [1.5] * len(words))), "csv", decimal_comma=comma)
    rows = list(csv.reader(io.StringIO(out), delimiter=";" if comma else ","))
    assert rows[1:] == [[word, "1,5" if comma else "1.5"] for word in words]


def test_decimal_comma_changes_only_the_marks():
    line = "table --calls 100 --aht 3m --agents 9:40"
    rows = list(csv.DictReader(io.StringIO(cli(line, "--decimal-comma").out), delimiter=";"))
    assert rows == [{key: cell.replace(".", ",") for key, cell in row.items()} for row in cli(line).rows]


@pytest.mark.parametrize("format", ["json", "markdown", "table", "html", "xlsx"])
def test_decimal_comma_is_refused_where_it_has_no_use(format):
    cli(SIZE, "--decimal-comma", "--format", format).assert_refused("--decimal-comma", "CSV")


@pytest.mark.parametrize("count", [0, 1, 21_000])
def test_json_is_one_list_however_many_chunks_it_takes(count):
    report = report_of(Column("start", half_hours(count), "time"), number("n", range(count)))
    assert [row["n"] for row in json.loads(written(report, "json"))] == list(range(count))


def test_json_has_null_for_what_is_not_finite_and_keeps_text_exactly():
    words = ["=1+1", "a\x1b\x9b\n", "", "東京"]
    out = written(report_of(number("x", [np.nan, np.inf, -np.inf, 2.5e-7]), text("q", words)), "json")
    assert [row["x"] for row in json.loads(out)] == [None, None, None, 2.5e-7]
    assert [row["q"] for row in json.loads(out)] == [word or None for word in words]
    assert "\x9b" not in out


def test_markdown_keeps_six_digits_and_escapes_text():
    report = report_of(text("queue", ["<b>a|b</b>\n*c* [d](e)"]), number("p_wait", [0.000123456789], "share"))
    assert written(report, "markdown").splitlines() == [
        "| queue | p_wait |",
        "| --- | ---: |",
        r"| &lt;b&gt;a\|b&lt;/b&gt; \*c\* \[d\](e) | 0.000123457 |",
    ]


@pytest.mark.parametrize(
    ("value", "kind", "expected"),
    [
        (0.7996, "share", "79.96%"),
        (0.8, "share", "80.0%"),
        (0.99999, "share", ">99.9%"),
        (1e-9, "share", "<0.001%"),
        (0.0031, "number", "0.0031"),
        (-1e-9, "number", "0.00"),
        (1200, "count", "1,200"),
        (1e300, "count", "1e+300"),
        (7.84, "seconds", "7.8 s"),
    ],
)
def test_rounding_for_people_does_not_mislead(value, kind, expected):
    assert readable(value, kind) == expected
