import re
from datetime import date, datetime, time
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest

from staffing._model.errors import InputError
from staffing._reports import workbook
from staffing._reports.output import Output
from staffing._reports.report import Chart, Column, Series
from tests.reports.examples import AWKWARD, half_hours, number, report_full_of, report_of, text
from tests.support import ROOT, cli


@pytest.fixture
def path(tmp_path):
    return tmp_path / "report.xlsx"


def opened(report, path):
    Output(str(path)).write(report)
    return openpyxl.load_workbook(path)


def test_the_first_sheet_is_the_csv_with_a_frozen_header(path):
    line = "table --calls 100 --aht 3m --agents 10:14"
    assert cli(line, "-o", path).code == 0
    book = openpyxl.load_workbook(path)
    header, *rows = book.worksheets[0].values
    assert list(header) == list(cli(line).rows[0])
    for name in ("agents", "service_level", "asa_s"):
        assert [row[header.index(name)] for row in rows] == pytest.approx(cli(line).numbers(name))
    assert book.worksheets[0].freeze_panes == "A2"
    assert dict(book["Assumptions"].values)["Targets"] == "80% answered within 20 s"
    assert "xl/charts/chart1.xml" in ZipFile(path).namelist()


def test_it_opens_on_the_answer_and_the_figures(path):
    assert cli("size --calls 100 --aht 3m -o", path).code == 0
    book = openpyxl.load_workbook(path)
    assert book.active.title == "Overview"
    assert [sheet for sheet in book if sheet.sheet_view.tabSelected] == [book.active]
    _, answer, values, labels, *_ = book.active.values
    assert answer[0].startswith("You need 14 agents")
    assert (labels[:2], values[:2]) == (("Agents", "Answered in 20 s"), ("14", "88.8%"))
    (wait,) = (cells for cells in book["Summary"].iter_cols() if cells[0].value == "Average wait")
    assert wait[-1].number_format.endswith('" s"')


def test_other_columns_are_folded_in_place_and_shortages_are_marked(path):
    names = ["agents", *"abcdefghij", "net", "occupancy"]
    columns = [number(name, [1, np.nan if name == "a" else 2]) for name in names]
    report = report_of(*columns, brief=["net"], short=np.array([False, True]), short_means="lacks staff")
    book = opened(report, path)
    sheet = book.worksheets[0]
    assert list(next(sheet.values)) == names
    spans = (range(each.min - 1, each.max) for each in sheet.column_dimensions.values() if not each.hidden)
    assert [names[place] for span in spans for place in span] == ["agents", "net", "occupancy"]
    assert [{cell.fill.fill_type for cell in sheet[row]} for row in (2, 3)] == [{None}, {"solid"}]
    assert "a red row lacks staff" in book["Overview"]["A2"].value


@pytest.mark.parametrize("count", [20, 336, 1400])
def test_date_labels_have_room(path, count):
    report = report_of(number("n", [1]))
    report.charts = [Chart("", half_hours(count), [Series("Agents", np.arange(count), "bars")], "", "")]
    labels = [cell.value for cell in opened(report, path)["Chart data"]["B"][2:]]
    step = int(re.search(r'tickLblSkip val="(\d+)"', ZipFile(path).read("xl/charts/chart1.xml").decode())[1])
    assert len("   ".join(labels[::step])) <= 100
    assert all(label.endswith(":00") for label in labels[::step])


@pytest.mark.parametrize(("count", "days"), [(24, 1 / 12), (336, 1), (17_520, 61)])
def test_lines_in_time_get_a_true_axis_with_few_labels(path, count, days):
    report = report_of(number("n", [1]))
    report.charts = [Chart("", half_hours(count), [Series("Agents", np.arange(count))], "", "")]
    Output(str(path)).write(report)
    chart = ZipFile(path).read("xl/charts/chart1.xml").decode()
    assert float(re.search(r'majorUnit val="([^"]+)"', chart)[1]) == pytest.approx(days)


def test_months_are_labelled_without_a_day(path):
    report = report_of(number("n", [1]))
    months = np.array(["2026-12-01", "2027-01-01"], "datetime64[D]")
    report.charts = [Chart("", months, [Series("People", np.ones(2), "bars")], "", "")]
    assert [cell.value for cell in opened(report, path)["Chart data"]["B"][2:]] == ["Dec 2026", "Jan 2027"]


def test_a_plan_can_be_read_back(path):
    first = cli("plan", ROOT / "configs" / "forecast.csv")
    assert cli("plan", ROOT / "configs" / "forecast.csv", "-o", path).code == 0
    again = cli("plan", path)
    assert [(row["start"], row["agents"]) for row in again.rows] == [
        (row["start"], row["agents"]) for row in first.rows
    ]


def test_dates_times_and_shares_are_real(path):
    report = report_of(
        Column("start", half_hours(2), "time"),
        Column("day", half_hours(2).astype("datetime64[D]"), "time"),
        text("clock", ["00:00", "11:30"], "time"),
        text("weekday", ["Monday 00:00", "Monday 11:30"], "time"),
        number("share", [np.inf, 0.8], "share"),
    )
    sheet = opened(report, path).worksheets[0]
    start, day, clock, weekday, share = sheet[3]
    assert (start.value, start.number_format) == (datetime(2026, 3, 16, 0, 30), "yyyy-mm-dd hh:mm")
    assert (day.value.date(), day.number_format) == (date(2026, 3, 16), "yyyy-mm-dd")
    assert (clock.value, weekday.value) == (time(11, 30), "Monday 11:30")
    assert (share.value, share.number_format) == (0.8, "0.0%")
    assert sheet["E2"].value is None
    assert sheet.column_dimensions["A"].width > len("2026-03-16 00:30")


@pytest.mark.parametrize("in_memory", [10, 0])
@pytest.mark.parametrize("word", AWKWARD)
def test_text_is_never_a_formula_a_link_or_xml(path, monkeypatch, word, in_memory):
    monkeypatch.setattr(workbook, "_MOST_IN_MEMORY", in_memory)
    book = opened(report_full_of(word), path)
    assert book.worksheets[0]["A2"].value == word
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    chart = ZipFile(path).read("xl/charts/chart1.xml").decode()
    assert chart.count("<c:f>") == chart.count("<c:f>'Chart data'!") > 0


def test_a_year_is_charted_by_each_days_highest_and_lowest(path):
    report = report_of(number("n", [1]))
    report.charts = [Chart("Year", half_hours(17_520), [Series("Agents", np.arange(17_520))], "", "")]
    columns = {
        cells[1]: cells[2:] for cells in opened(report, path)["Chart data"].iter_cols(values_only=True)
    }
    assert columns["Agents (high)"] == tuple(range(47, 17_520, 48))
    assert columns["Agents (low)"] == tuple(range(0, 17_520, 48))


def test_more_rows_than_excel_holds_are_refused(path):
    with pytest.raises(InputError, match=r"1,048,576 rows.*\.csv"):
        Output(str(path)).write(report_of(number("n", np.zeros(1_048_576))))
    assert not list(path.parent.iterdir())
