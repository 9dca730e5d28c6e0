import io
import re
from html.parser import HTMLParser
from itertools import pairwise
from zipfile import ZipFile

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from staffing._reports.drawable import band_outline, drawable, outline
from staffing._reports.report import Chart, Column, HeatMap, Series
from staffing._reports.time_ticks import time_ticks
from staffing._reports.workbook import workbook_bytes
from tests.reports.examples import AWKWARD, half_hours, number, report_full_of, report_of, written
from tests.support import FUZZ, cli


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.attributes, self.texts = [], [], []
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.append(data)

    def values(self, name):
        return [value for key, value in self.attributes if key == name]


def test_the_table_page_has_the_curve_the_target_and_the_marked_row():
    run = cli("table --calls 100 --aht 3m --max-delay 20% --format html")
    assert (run.code, run.err) == (0, "")
    assert Page(run.out).tags.count("svg") == 1
    assert re.search(r"Target: [^<]*20%", run.out)
    assert '<tr class="marked"><td>14</td>' in run.out
    assert "Assumptions" in run.out


def test_the_page_is_self_contained_and_its_ids_do_not_clash():
    report = report_full_of("a")
    report.charts *= 2
    source = written(report, "html")
    page = Page(source)
    ids = page.values("id")
    assert len(ids) == len(set(ids))
    links = [link for link in page.values("href") if not link.startswith("data:image/png")]
    assert links
    assert {link[1:] for link in links} | set(re.findall(r"url\(#(.*?)\)", source)) <= set(ids)
    assert not page.values("src")
    assert "http:" not in source
    assert "https:" not in source


def test_users_text_stays_text():
    word = "<b>$\\x{$ id=\"東 '&"
    page = Page(written(report_full_of(word), "html"))
    assert "b" not in page.tags
    assert sum(text.strip() == word for text in page.texts) == 25


def test_a_year_is_folded_by_week_and_loses_no_row():
    count = 365 * 48
    report = report_of(Column("start", half_hours(count), "time"), number("n", range(count)))
    source = written(report, "html")
    assert source.count("<details>") == 53
    assert "<summary>Week of 2026-03-23</summary>" in source
    assert source.count("<tr><td>") == count


def test_steps_last_their_interval_and_break_overnight():
    times = half_hours(50)[[0, 1, 48, 49]]
    drawn = drawable(Chart("", times, [Series("", np.array([1, 2, 3, 4]), "step")], "", ""))
    x, y = outline(drawn, drawn.traces[0])
    assert (x - x[0]) * 48 == pytest.approx([0, 1, 1, 2, 2, 48, 49, 49, 50, 50])
    assert y == pytest.approx([1, 1, 2, 2, np.nan, 3, 3, 4, 4, np.nan], nan_ok=True)


def test_the_answer_and_the_figures_lead_the_page():
    source = cli("size --calls 100 --aht 3m --shrinkage 30% --format html").out
    texts = [text.strip() for text in Page(source[source.index("<body>") :]).texts if text.strip()]
    assert texts[1].startswith("You need 14 agents")
    assert texts[2:8] == ["14", "Agents", "20", "Staff, at 30% shrinkage", "88.8%", "Answered in 20 s"]


@pytest.mark.parametrize(("rows", "place"), [(4, 0), (12, 1), (40, 2)])
def test_a_short_table_comes_first_and_a_long_one_last(rows, place):
    report = report_of(number("n", range(rows)))
    report.summaries, report.notes = [report_of(number("m", [1])).table], ["A note."]
    assert re.findall("<h2>(.*)</h2>", written(report, "html")).index("Details") == place


def test_a_row_that_has_a_table_of_its_own_is_given_once():
    report = report_of(number("aht", [241.25]))
    assert written(report, "html").count("241.25") == 1
    report.terminal_table = report_of(number("estimate", [241.25, 1])).table
    assert written(report, "html").count("241.25") == 1


def test_a_shared_heading_is_spelled_out_away_from_its_measure():
    margins = [Column(name, np.ones(2), title="±") for name in ("level_ci", "wait_ci")]
    source = written(report_of(number("level", [1, 2]), *margins, brief=["level", "level_ci"]), "html")
    assert re.findall(r"<th [^>]*>([^<]*)", source) == ["level", "±", "wait_ci"]


def test_a_line_of_days_breaks_over_a_closed_weekend():
    days = np.datetime64("2026-03-18") + np.array([0, 1, 2, 5, 6])
    drawn = drawable(Chart("", days, [Series("", np.arange(5))], "", ""))
    assert outline(drawn, drawn.traces[0])[1] == pytest.approx([0, 1, 2, np.nan, 3, 4], nan_ok=True)


def test_no_name_is_left_off_an_axis():
    names = [f"second line {letter}" for letter in "ABCDEF"]
    report = report_of(number("n", [1]))
    report.charts = [Chart("", np.array(names, object), [Series("", np.arange(6), "bars")], "", "")]
    assert set(names) <= set(Page(written(report, "html")).texts)


def test_short_rows_and_totals_keep_their_marks_in_folds():
    rows = np.arange(480)
    columns = Column("start", half_hours(480), "time"), number("n", rows, "count")
    source = written(report_of(*columns, short=rows == 50, totals=rows == 479), "html")
    marked = re.findall(r'<tr class="(\w+)"><td>[^<]*</td><td>(\d+)', source)
    assert marked == [("short", "50"), ("total", "479")]
    assert "Tuesday 2026-03-17 <small>!&nbsp;1</small>" in source
    assert "A row with ! falls short." in source


def test_a_band_shares_its_lines_colour_and_both_break_overnight():
    y = np.array([5.0, 6, 7, 8, 9])
    series = [Series("band", y + 1, "band", y - 1), Series("line", y), Series("other", y)]
    drawn = drawable(Chart("", half_hours(50)[[0, 1, 2, 48, 49]], series, "", ""))
    assert [trace.colour for trace in drawn.traces] == [0, 0, 1]
    _, low, high = band_outline(drawn, drawn.traces[0])
    line = [5, 6, 7, np.nan, 8, 9]
    for edge in (low + 1, high - 1, outline(drawn, drawn.traces[1])[1]):
        assert edge == pytest.approx(line, nan_ok=True)


@pytest.mark.parametrize(("kind", "first"), [("count", 47), ("share", 0)])
def test_a_year_with_a_band_stays_a_line_in_a_band(kind, first):
    y = np.arange(17_520.0)
    series = [Series("band", y + 5, "band", y - 5), Series("line", y)]
    band, line = drawable(Chart("", half_hours(len(y)), series, "", "", kind)).traces
    assert line.style == "line"
    assert line.y.tolist() == (band.y - 5).tolist() == (band.low + 5).tolist() == y[first::48].tolist()


@given(st.floats(-1000, 30_000), st.floats(-1.5, 4), st.sampled_from([7, 14]))
def test_time_labels_are_few_short_and_distinct_from_their_neighbours(first, log_span, most):
    ticks = time_ticks(first, first + 10**log_span, most)
    assert 1 <= len(ticks) <= most + 1
    assert all(first - 1e-6 <= place <= first + 10**log_span + 1e-6 for place in ticks)
    assert max(len(line) for label in ticks.values() for line in label.splitlines()) <= 6
    assert all(one != other for one, other in pairwise(ticks.values()))


def test_time_labels_fall_on_mondays_and_months():
    day = int(np.datetime64("2026-03-14").astype(int))
    assert time_ticks(day, day + 20, 7) == {
        day + 2: "Mon\n16 Mar",
        day + 9: "Mon\n23 Mar",
        day + 16: "Mon\n30 Mar",
    }
    assert list(time_ticks(day, day + 365, 5).values()) == ["Apr\n2026", "Jul", "Oct", "Jan\n2027"]


@st.composite
def charts(draw):
    count = draw(st.sampled_from([3, 1, 2, 0]))
    values = st.lists(st.floats(0, 100) | st.floats(), min_size=count, max_size=count).map(np.array)
    x = draw(values | st.just(half_hours(count)) | st.just(np.array(AWKWARD[:count], object)))
    if draw(st.integers(0, 5)) == 5:
        return HeatMap("", ["row"], AWKWARD[:count], draw(values)[None], "")
    styles = st.lists(st.sampled_from(["line", "step", "bars", "points", "band"]), min_size=1, max_size=3)
    series = [Series(style, draw(values), style, draw(values)) for style in draw(styles)]
    marks = st.dictionaries(st.just("mark"), st.floats())
    kind = draw(st.sampled_from(["number", "share", "count", "seconds"]))
    x_marks = draw(marks) if x.dtype == float else {}
    return Chart("", x, series, "", "", kind, draw(st.booleans()), x_marks, draw(marks))


@settings(max_examples=25 * FUZZ)
@given(charts())
@example(Chart("", np.array([0.5]), [Series("", np.array([0.0]), "bars")], "", "", log_x=True))
def test_any_chart_is_drawn_or_left_out_in_both_formats(chart):
    report = report_of(number("n", [1, 2]))
    report.charts = [chart]
    source = written(report, "html")
    assert not re.search(r"\b(nan|inf)\b", re.sub(r"base64,[^\"]*", "", source))
    names = ZipFile(io.BytesIO(workbook_bytes(report))).namelist()
    in_workbook = "xl/charts/chart1.xml" in names or "xl/worksheets/sheet4.xml" in names
    assert in_workbook == ("<svg" in source)
