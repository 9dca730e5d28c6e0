"""Whatever the file, a reader gives values or an InputError."""

import contextlib
import datetime

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from staffing._files.handle_times import read_handle_times
from staffing._files.sheet import ReadOptions, Role, read_sheet
from staffing._model.errors import InputError
from staffing._settings.yaml_file import read_yaml
from tests.files.reading import at, piped, read, starts
from tests.support import FUZZ, ROOT

fuzzed = settings(max_examples=40 * FUZZ)

PIECES = [
    *("0", "1", "9", "00", "12", "24", "30", "59", "60", "99", "350", "2026", "1899", "20260317", "9" * 20),
    *(*" ,.:;-+/'\"%TZehms#=()\t\n\0\xa0é²", "am", " PM", "Mar", "Tue", "day", "Total", " UTC", "e99", " - "),
    *("2026-11-01 ", "2026-03-08 ", "03/04/26 ", "1:00", "1:30", "23:30", "+01:00", "-05:00"),
]
HEADERS = [
    *("start", "date", "time", "end", "calls", "aht", "queue", "scheduled", "Day", "Month", "Year", "Hour"),
    *("Minute", "Mon", "17/03", "9:00", "", "Total Handle Time", "Handled", "Handle time", "Channel"),
    *("AHT (mm:ss)", "time (s)", "Abandoned", "cdf"),
]
SAMPLES = [path.read_bytes() for path in sorted((ROOT / "tests" / "samples").glob("*.csv"))]
cells = st.lists(st.sampled_from(PIECES), max_size=5).map("".join)
plausible = st.sampled_from(
    ["9:00", "9:30", "10:00", "2026-03-17", "12", "185", "0", "", "a", "Mon", "0.5", "1"]
)


@st.composite
def tables(draw):
    headers = draw(st.permutations(["time", "calls", *draw(st.lists(st.sampled_from(HEADERS), max_size=3))]))
    row = st.lists(plausible | plausible | cells, min_size=len(headers), max_size=len(headers))
    separator = draw(st.sampled_from(",;\t "))
    return "\n".join(
        map(separator.join, [headers[draw(st.integers(0, 1)) :], *draw(st.lists(row, max_size=4))])
    )


@st.composite
def damaged(draw, originals, pieces):
    data = draw(st.sampled_from(originals))
    for _ in range(draw(st.integers(1, 3))):
        place, cut = draw(st.integers(0, len(data))), draw(st.integers(0, 4))
        data = data[:place] + draw(pieces.map(str.encode) | st.binary(max_size=2)) + data[place + cut :]
    return data


@contextlib.contextmanager
def sound_or_refused():
    message = "."
    try:
        yield
    except InputError as error:
        message = str(error)
    assert len(message.splitlines()) == 1


def check_forecast(content, interval=None, **options):
    with sound_or_refused():
        forecast = read(content, interval, **options)
        assert {len(values) for values in forecast.arrays().values()} == {len(forecast.calls)} != {0}
        assert not np.isnat(forecast.times.start).any()
        assert (np.diff(forecast.times.instant).astype(int) >= 0).all()
        assert not (forecast.times.length <= 0).any()
        for values in (forecast.calls, forecast.aht, forecast.times.length):
            assert not ((values < 0) | np.isinf(values)).any()
        assert len(set(zip(forecast.queue, forecast.times.instant, strict=True))) == len(forecast.calls)


@fuzzed
@given(
    tables() | damaged(SAMPLES, cells) | st.binary(max_size=40),
    st.sampled_from([None, None, 0.001, 1800, 1e9]),
)
def test_any_table(content, interval):
    check_forecast(content, interval)


@fuzzed
@given(st.lists(cells, min_size=1, max_size=3), st.sampled_from(["start", "hour", "end", "date\ttime"]))
def test_any_dates(texts, header):
    rows = ["\t".join(texts[:2])] if "\t" in header else texts
    check_forecast(at(*rows, header=header, separator="\t"))


@fuzzed
@given(st.lists(st.sampled_from([*"%dmYyHMSfzbp/-. (", "%d", "%m", "%Y", "%H", "%z"]), max_size=8), cells)
def test_any_date_format(parts, text):
    check_forecast(at(text, separator="\t"), date_format="".join(parts))


@fuzzed
@given(st.lists(cells, min_size=1, max_size=3), st.sampled_from(["numbers", "durations"]))
def test_any_numbers_and_durations(texts, kind):
    with sound_or_refused(), piped(at(*texts, header="x", separator="\t")):
        sheet = read_sheet("-", {"x": Role(("x",), required=True)}, ReadOptions())
        values = getattr(sheet, kind)("x")
        assert len(values) == len(sheet)
        assert not np.isinf(values).any()


@fuzzed
@given(tables() | st.lists(st.lists(plausible | cells, max_size=2).map(",".join), max_size=4).map("\n".join))
def test_any_handle_times(content):
    with sound_or_refused(), piped(content):
        law = read_handle_times("-")
        assert 0 < law.mean_s < np.inf
        assert 0 <= law.cs2 < np.inf


@fuzzed
@given(
    damaged(
        [path.read_bytes() for path in sorted((ROOT / "configs").glob("*.yaml"))],
        st.lists(st.sampled_from([*"[]{}:,-?!|>'\"\n\t% ", "&a ", "*a", "<<: ", "---", "\\U", "9" * 8])).map(
            "".join
        ),
    )
)
def test_any_yaml(content):
    with sound_or_refused(), piped(content):
        assert isinstance(read_yaml("-"), dict)


@fuzzed
@given(
    st.datetimes(datetime.datetime(1971, 1, 1), datetime.datetime(2068, 1, 1)),
    st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y", "%a %d-%b-%y", "%Y%m%d"]),
    st.sampled_from([" %H:%M", " %I:%M %p", "T%H:%M:00", " %H%M", " %H.%M"]),
)
def test_dates_read_as_strftime_wrote_them(moment, date, time):
    assert starts(read(at(moment.strftime(date + time), separator="\t"))) == [f"{moment:%Y-%m-%d %H:%M}"]


@fuzzed
@given(st.decimals(0, 10**9, places=2), st.sampled_from([",.", ".,", " ,", "'."]))
def test_numbers_read_as_they_were_formatted(value, marks):
    text = f"{value:,.2f}".translate(str.maketrans(",.", marks))
    assert read(f"time\tcalls\n9:00\t{text}\n").calls[0] == float(value)
