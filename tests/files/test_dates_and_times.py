import numpy as np
import pytest

from staffing._files.sheet import ReadOptions, Role, read_sheet
from tests.files.reading import at, piped, read, refusal, starts


@pytest.mark.parametrize(
    "text",
    [
        *("2026-03-17 13:30", "2026-03-17T13:30:00", "2026/3/17 13:30", "2026.03.17 13:30", "17.03.26 13.30"),
        *("17/03/2026 13:30", "3/17/2026 1:30 PM", "3/17/26 1:30:00 p.m.", "3/17/2026, 1:30\u202fPM"),
        *("17 Mar 2026 13:30", "17-MAR-26 13:30", "17MAR2026:13:30:00", "March 17th, 2026 at 1:30pm"),
        *(
            "Tuesday, 17 March 2026 13:30",
            "Tue 3/17/2026 13:30",
            "17/03/2026 (Tue) 13:30",
            "Mar 17 2026 1:30PM",
        ),
        *(
            "17. März 2026 13:30 Uhr",
            "17 mars 2026 13h30",
            "17 de marzo de 2026 13:30",
            "2026年3月17日 13:30",
        ),
        *("20260317 1330", "20260317T133000", "202603171330", "20260317133000", "2026-03-17_13:30"),
        *("46098.5625", "1773754200", "1773754200000", "2026-03-17 13:29:59.999", '="2026-03-17 13:30"'),
        *("2026-03-17 13:30 - 14:00", "2026-03-17 13:30-14:00", "2026-03-17 13:30 to 2026-03-17 14:00"),
        *("Tue Mar 17 13:30:00 2026", "2026-03-17 - 13:30", "17 03 2026 13:30"),
    ],
)
def test_a_date_and_time(text):
    assert starts(read(at(text, separator="\t"))) == ["2026-03-17 13:30"]


@pytest.mark.parametrize("date", ["2026-03-17", "20260317", "17032026", "46098", "2026-03-17 00:00:00.000"])
@pytest.mark.parametrize(
    "times",
    [
        *("9:30|10:00", "0930|1000", "930|1000", "093000|100000", "9.30|10.00", "9.5|10", "9h30|10h"),
        *("9:30am|10am", "0.3958|0.4167", "0930-1000|1000-1030", "9:30-10:00AM|10:00-10:30AM"),
        *("09:30–09:59|10:00–10:29", "1899-12-30 09:30|1899-12-30 10:00", "9.30-10.00|10.00-10.30"),
    ],
)
def test_a_date_beside_a_time(date, times):
    forecast = read(at(*(f"{date},{time}" for time in times.split("|")), header="Date,Time"))
    assert starts(forecast) == ["2026-03-17 09:30", "2026-03-17 10:00"]
    assert forecast.times.length.tolist() == [1800, 1800]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Year,Month,Day,Hour,Minute", "2026,3,17,13,30"),
        ("Year,Month,Day,Time", "2026,March,17,13:30"),
        ("Day,Date,Interval", "Tue,2026-03-17,13:30"),
        ("Day,Time", "17/03/2026,13:30"),
        ("Start Date,Start Time", "2026-03-17,13:30"),
        ("Date,Interval", "2026-03-17 13:30,30"),
        ("Date", "2026-03-17 13:30"),
        ("Start,Time", "2026-03-17,13:30"),
        ("Date,Interval,Start Time", "2026-03-17,28,13:30"),
        ("Date (dd/mm/yyyy),Time (CET)", "17/03/2026,13:30"),
    ],
)
def test_several_columns(header, row):
    assert starts(read(at(row, header=header))) == ["2026-03-17 13:30"]


@pytest.mark.parametrize(
    ("content", "options", "date"),
    [
        (at("03/04/2026 9:00", "03/04/2026 9:30", "13/04/2026 9:00"), {}, "04-03"),
        (at("03/04/2026 9:00", "03/04/2026 9:30", "03/13/2026 9:00"), {}, "03-04"),
        (at("03.04.2026 9:00"), {}, "04-03"),
        (at("03/03/2026 9:00"), {}, "03-03"),
        (at("03/04/2026 9:00", separator=";"), {}, "04-03"),
        (at("Wed 03/04/2026 9:00"), {}, "03-04"),
        (at("Friday,03/04/2026,9:00", header="Day,Date,Time"), {}, "04-03"),
        (at("03/04/2026,9:00", header="Date (mm/dd/yyyy),Time"), {}, "03-04"),
        (at("03/04/2026 9:00"), {"date_format": "%d/%m/%Y"}, "04-03"),
        (at("03/04/2026 9:00"), {"date_format": "%m/%d/%Y %H:%M"}, "03-04"),
        (at("03/04/2026,9:00", header="date,time"), {"date_format": "%m/%d/%Y %H:%M"}, "03-04"),
        (at("03/04/2026 9:00"), {"date_format": "DD/MM/YYYY"}, "04-03"),
        (at("260403,0900", header="date,time"), {"date_format": "%y%m%d"}, "04-03"),
    ],
)
def test_what_settles_day_and_month(content, options, date):
    assert starts(read(content, **options))[0] == f"2026-{date} 09:00"


def test_days_that_follow_one_another_settle_it_and_say_so():
    forecast = read(at(*(f"03/0{day}/2026 {hour}:00" for day in (4, 5, 6) for hour in (9, 10))))
    assert starts(forecast)[-1] == "2026-03-06 10:00"
    assert "⟨date_format⟩" in forecast.note[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (at("03/04/2026 9:00", "03/04/2026 9:30"), "could be 3 April or 4 March"),
        (at("13/04/2026 9:00", "14/04/2026 9:00", "04/15/2026 9:00"), "row 4"),
        (at("2026-02-28 9:00", "2026-02-30 9:00"), "row 3, column 'start': '2026-02-30 9:00' is not a real"),
        (at("9:00", "25:00"), "row 3"),
        (at("9:00", "7", "10:00"), "row 3"),
        (at("9:00", "soon", "10:00"), "'soon'"),
        (at("9:00", "9:30", "soon"), "'soon'"),
        (at("2026-03-17 9:00", "9:30"), "no date"),
        (at("2026-03-17 9:00", "2026-03-17 9:30", "2026-03-17"), "row 4"),
        (at("2026-03-17 9:00Z", "2026-03-17 9:30"), "no UTC offset"),
        (at("260403,0900", header="date,time"), "--date-format"),
        (at(1, 2, 3, header="interval"), "first interval"),
    ],
)
def test_doubt_is_refused(content, words):
    assert words in refusal(content)


@pytest.mark.parametrize("bad", ["%Q", "%d", "%d/%d/%m", "soon", "%", ""])
def test_a_bad_date_format(bad):
    assert "--date-format" in refusal(at("9:00"), date_format=bad)


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ("23:00|23:30|00:00|00:30", "23:00|23:30|00:00|00:30"),
        ("12:30|13:00|11:30|12:00", "11:30|12:00|12:30|13:00"),
        ("12:00|12:30|1:00|1:30", "12:00|12:30|13:00|13:30"),
        ("11:30 PM|12:00 AM|12:30 AM|1:00 AM", "23:30|00:00|00:30|01:00"),
        ("11:30-12:00PM|12:00-12:30PM|12:30-1:00PM", "11:30|12:00|12:30"),
        ("8|9|10", "08:00|09:00|10:00"),
        ("Sun 9:00|Mon 9:00|Mon 9:30", "Sunday 09:00|Monday 09:00|Monday 09:30"),
        ("Tue 9:00|Mon 9:00|Mon 9:30", "Monday 09:00|Monday 09:30|Tuesday 09:00"),
        ("1 Jan 0:00|31 Dec 23:30", "31 Dec 23:30|1 Jan 00:00"),
        ("29/02 23:30|01/03 00:00", "29 Feb 23:30|1 Mar 00:00"),
        ("Day 10 9:00|Day 2 9:00|Day 2 9:30", "Day 2 09:00|Day 2 09:30|Day 10 09:00"),
        ("Mon 23:30|Mon 24:00", "Monday 23:30|Monday 24:00"),
        (
            "2026-03-17 23:30|2026-03-18|2026-03-18 00:30",
            "2026-03-17 23:30|2026-03-18 00:00|2026-03-18 00:30",
        ),
        (
            "2026-03-17 04:30-05:00|2026-03-17 05:00 EST",
            "2026-03-17 04:30:00-05:00|2026-03-17 05:00:00-05:00",
        ),
        ("2026-03-17T09:00+0530", "2026-03-17 09:00:00+05:30"),
        ("2026-03-17T09:00Z/2026-03-17T09:30Z", "2026-03-17 09:00:00+00:00"),
    ],
)
def test_starts_are_ordered_printed_and_read_back(times, expected):
    forecast = read(at(*times.split("|")))
    assert starts(forecast) == expected.split("|")
    again = read(at(*starts(forecast)))
    assert (np.diff(again.times.instant) == np.diff(forecast.times.instant)).all()
    assert starts(again) == starts(forecast)


@pytest.mark.parametrize(
    ("content", "date_format", "expected"),
    [
        ("date,arrival\n990131,7:05:09\n", "%y%m%d", "1999-01-31T07:05:09"),
        ("date,arrival\n2026-03-17,07:05:09.125\n", None, "2026-03-17T07:05:09.125"),
        ("date,arrival\n2026-03-16,2026-03-17 00:00:01\n", None, "2026-03-17T00:00:01"),
        ("arrival\n1773754200.25\n", None, "2026-03-17T13:30:00.250"),
        ("arrival_s\n90000.5\n", None, "2001-01-02T01:00:00.500"),
    ],
)
def test_arrivals_of_a_log(content, date_format, expected):
    roles = {"arrival": Role(("arrival",), required=True), "date": Role(("date",))}
    with piped(content):
        sheet = read_sheet("-", roles, ReadOptions(date_format=date_format))
    assert sheet.moments("arrival")[0] == np.datetime64(expected)
