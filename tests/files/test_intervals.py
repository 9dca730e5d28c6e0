import numpy as np
import pytest

from tests.files.reading import at, read, refusal, starts


def every(minutes, count, first=0):
    return [f"{time // 60:02}:{time % 60:02}" for time in range(first, first + minutes * count, minutes)]


def queues(**times):
    return at(*(f"{name},{time}" for name in times for time in times[name]), header="queue,start")


@pytest.mark.parametrize(
    ("times", "minutes"),
    [
        (every(15, 4), 15),
        (["9:00", "9:30", "10:30", "11:30", "14:00"], 30),
        (["Mon 16:00", "Mon 16:45", "Tue 9:00", "Tue 9:45"], 45),
        (["9:00-9:15"], 15),
        (["9:00-9:30", "10:00-10:30", "11:00-11:30"], 30),
        (["23:00:00-23:29:59", "23:30:00-00:00:00"], 30),
    ],
)
def test_the_length_comes_from_the_data(times, minutes):
    assert set(read(at(*times)).times.length) == {60 * minutes}


def test_an_end_column_gives_each_row_its_length():
    assert read(at("7:00,8:00", "8:00,8:30", header="start,end")).times.length.tolist() == [3600, 1800]


def test_ends_alone():
    assert starts(read(at("9:30", "10:00", header="Interval End"))) == ["09:00", "09:30"]


def test_a_single_row_cannot_tell():
    assert np.isnan(read(at("9:00")).times.length).all()
    assert read(at("9:00"), interval=900).times.length.tolist() == [900]


def test_queues_may_differ_but_a_quiet_one_follows_the_file():
    forecast = read(queues(a=every(15, 8), b=every(30, 4), c=["0:00", "1:15"], d=["1:00"]))
    assert dict(zip(forecast.queue, forecast.times.length, strict=True)) == {
        "a": 900,
        "b": 1800,
        "c": 900,
        "d": 900,
    }
    assert "30 minutes" in forecast.note[forecast.queue == "b"][0]


@pytest.mark.parametrize(
    ("times", "interval", "words"),
    [
        (["9:00", "10:00", "11:30"], None, "--interval"),
        ([*every(30, 6), "1:15"], None, "row 8"),
        ([*every(60, 8), *every(30, 8, first=480)], None, "'end' column"),
        (["Mon 9:00", "Tue 9:00"], None, "--interval"),
        (every(30, 4), 3600, "--interval"),
        (every(30, 6), 900, "--interval"),
        (every(30, 2), 1200, "--interval"),
        (["9:00-9:30"], 900, "--interval"),
        (["9:00-10:00", "9:30-10:30"], None, "overlap"),
    ],
)
def test_an_unclear_or_contradicted_length_is_refused(times, interval, words):
    assert words in refusal(at(*times), interval)


@pytest.mark.parametrize("times", [["9:00", "10:00", "11:30"], ["Mon 9:00", "Tue 9:00"], ["9:00", "11:00"]])
def test_the_flag_settles_sparse_rows(times):
    assert set(read(at(*times), interval=1800).times.length) == {1800}


@pytest.mark.parametrize(
    "content",
    [
        at("2026-03-17", "2026-03-18", header="date"),
        at("2026-03-17", "2026-03-18"),
        at("2026-03-17 00:00", "2026-03-18 00:00"),
        at("2026-03", "2026-04"),
        at("Mar 2026", "Apr 2026", header="date"),
        at("January", "February", header="Month"),
        at("Monday", "Tuesday", header="Day"),
        at("2026-03-17T05:00Z,2026-03-18T05:00Z", header="StartInterval,EndInterval"),
    ],
)
@pytest.mark.parametrize("interval", [None, 1800, 86400])
def test_daily_and_monthly_totals(content, interval):
    assert "cannot be staffed as one interval" in refusal(content, interval)


@pytest.mark.parametrize(
    "times",
    [
        [f"2026-11-01 {time}" for time in ("0:30", "1:00", "1:30", "1:00", "1:30", "2:00")],
        [f"2026-10-25 {time}" for time in ("1:30", "2:00", "2:30", "2:00", "2:30", "3:00")],
        [f"2026-03-08 {time}" for time in ("1:00", "1:30", "3:00", "3:30")],
        [f"2026-03-29 {time}" for time in ("0:00-0:30", "0:30-2:00", "2:00-2:30")],
        [f"2026-11-01 {time}" for time in ("1:00-1:30", "1:30-1:00", "1:00-1:30", "1:30-2:00")],
        [f"2026-10-25T{time}" for time in ("02:00+02:00", "02:30+02:00", "02:00+01:00", "02:30+01:00")],
        [f"2026-03-08 {time}" for time in ("01:00 EST", "01:30 EST", "03:00 EDT")],
    ],
)
def test_clock_changes_keep_every_row_in_order(times):
    forecast = read(at(*times))
    assert forecast.calls.tolist() == list(range(1, len(times) + 1))
    assert set(np.diff(forecast.times.instant).astype(int)) == set(forecast.times.length) == {1800}


@pytest.mark.parametrize("time", ["2026-03-17 01:00", "2026-11-01 11:00", "11:00"])
def test_a_repeated_time_is_refused(time):
    assert "row 3" in (message := refusal(at(time, time)))
    assert "repeats the time of row 2" in message
