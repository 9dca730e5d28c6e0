import numpy as np
import pytest

from tests.files.reading import read, refusal


def table(separator, calls, aht=None, header="aht"):
    cells = zip(calls, aht or ["180"] * len(calls), strict=True)
    rows = [("time", "calls", header), *((f"{9 + hour}:00", *pair) for hour, pair in enumerate(cells))]
    return "".join(separator.join(f'"{cell}"' for cell in row) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("separator", "calls", "aht", "expected"),
    [
        (",", ["1,350", "12"], None, [1350, 12]),
        (",", ["1.355", "12"], None, [1.355, 12]),
        (";", ["1.350", "12"], None, [1350, 12]),
        (";", ["1,355", "12"], None, [1.355, 12]),
        (";", ["1,350", "12"], ["180.5", "180"], [1350, 12]),
        (",", ["1.350", "12"], ["180,5", "180"], [1350, 12]),
        ("\t", ["1.350", "0.750"], None, [1.35, 0.75]),
        ("\t", ["1.350", "12,5"], None, [1350, 12.5]),
        ("\t", ["1 350", "1\xa0350,5", "1’350", "1.350.000"], None, [1350, 1350.5, 1350, 1350000]),
        (",", ["1,23,456", "1.35E+03", "+7", ".5", " 12 ", "'12"], None, [123456, 1350, 7, 0.5, 12, 12]),
        (",", ["", "-", "–", "0"], None, [np.nan, np.nan, np.nan, 0]),
    ],
)
def test_numbers(separator, calls, aht, expected):
    np.testing.assert_array_equal(read(table(separator, calls, aht)).calls, expected)


def test_a_column_that_is_not_read_shows_the_decimal_mark():
    assert read("time\tcalls\tservice level\n9:00\t1.350\t80,5%\n").calls.tolist() == [1350]


@pytest.mark.parametrize(
    ("separator", "calls"),
    [("\t", ["1.350"]), ("|", ["1,350"]), (",", ["1.350", "12"]), (";", ["185.125", "200.375"])],
)
def test_a_doubtful_mark_names_the_flag_which_settles_it(separator, calls):
    assert "--decimal-mark" in refusal(table(separator, calls))
    point, comma = (read(table(separator, calls), decimal_mark=mark).calls[0] for mark in ".,")
    assert max(point, comma) / min(point, comma) == pytest.approx(1000)


@pytest.mark.parametrize(
    "bad", ["abc", "12 calls", "-5", "nan", "inf", "1e999", "1,2,3", "12%", "#REF!", "²", "2,5"]
)
def test_a_bad_volume_names_its_cell(bad):
    assert f"row 4, column 'calls': '{bad}'" in refusal(table(",", ["1.5", "2.5", bad, "4"]))


@pytest.mark.parametrize(
    ("header", "text", "seconds"),
    [
        *(
            ("aht", text, 185)
            for text in ("185", "3:05", "0:03:05", "00:03:05.000", "185s", "3m 5s", "PT3M5S")
        ),
        *(
            ("aht", text, 185)
            for text in ("3 min 5 sec", "12:03:05 AM", "1899-12-31 00:03:05", "0 days 00:03:05")
        ),
        ("aht", ":45", 45),
        ("aht", "10:05,5", 605.5),
        ("aht", "75:00", 4500),
        ("aht", "3'", 180),
        ("aht_s", "3", 3),
        ("AHT (min)", "3.5", 210),
        ("AHT (min)", "3:30", 210),
        ("AHT in minutes", "3.5", 210),
        ("ahtMs", "185000", 185),
        ("AHT [hh:mm]", "1:30", 5400),
        ("AHT (hh:mm:ss)", "3:05:00", 11100),
        ("AHT (mm:ss)", "3:05:00", 185),
        ("AHT (mm:ss)", "0:03:00", 180),
        ("aht", "N/A", np.nan),
        ("aht", "NULL", np.nan),
    ],
)
def test_durations(header, text, seconds):
    np.testing.assert_array_equal(read(table(",", ["5"], [text], header)).aht, [seconds])


@pytest.mark.parametrize(
    "bad", ["3:75", "0:75:00", "-3", "-3:05", "3 weeks", "soon", "2026-03-17 00:03:05", "1e30"]
)
def test_a_bad_duration_names_its_cell(bad):
    assert f"row 3, column 'aht': '{bad}'" in refusal(table(",", ["1"] * 3, ["180", bad, "180"]))


@pytest.mark.parametrize(
    ("text", "unit", "seconds"),
    [("3.5", "min", 210), ("185000", "ms", 185), ("0.0025", "days", 216), ("3:05:00", "mm:ss", 185)],
)
def test_handle_times_in_an_unstated_unit_name_the_flag(text, unit, seconds):
    content = table(",", ["5"], [text], "AHT")
    assert f'--column "aht=AHT ({unit})"' in refusal(content)
    assert read(content, columns={"aht": f"AHT ({unit})"}).aht[0] == pytest.approx(seconds)
