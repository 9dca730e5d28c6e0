import io

import openpyxl
import pytest

from staffing._files.handle_times import read_handle_times
from staffing._model.errors import InputError
from tests.files.reading import piped


def law(content):
    with piped(content):
        return read_handle_times("-")


@pytest.mark.parametrize(
    "content",
    [
        "60\n120\n180\n",
        "Handle time\n1:00\n2:00\n\n3:00\nAverage\n",
        "March, all queues\n\nduration (min)\r\n1\r\n2\r\n3",
        "minutes\n1\n2\n3\n",
        "1 min\n2 min\n3 min\n",
        "Dauer (min)\n1,0\n2,0\n3,0\n",
        "60,0\n120,0\n180,0\n",
        "60,\n120,\n180,\n",
        "handle time,remarks\n60,checked\n120,\n180,\n",
        "Call duration\n(minutes)\n1\n2\n3\n",
        "id,handle time\n1,60\n2,120\n3,180\n",
        "arrival;duration;agent\n9:00;60;a\n9:01;120;b\n9:02;180;c\n9:03;;d\n",
        "seconds\n60\n120\n180\n".encode("utf-16"),
    ],
)
def test_a_sample(content):
    found = law(content)
    assert (found.mean_s, found.cs2) == pytest.approx((120, 1 / 6))


@pytest.mark.parametrize(
    "content",
    [
        "120,0.5\n240,1\n",
        "120,50\n240,100\n",
        "0 0\n120 0.5\n240 1\n",
        "seconds,cdf,remarks\n120,0.5,checked\n240,1,\n",
        "time,cdf\n2:00,50%\n4:00,100%\n",
        "time (min);cumulative probability\n2;0,5\n4;1\n",
        "percentile\tseconds\n50\t120\n100\t240\n",
    ],
)
def test_points_of_a_uniform_law(content):
    found = law(content)
    assert (found.mean_s, found.cs2) == pytest.approx((120, 1 / 3))


def test_a_workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for place, value in {"B2": "AHT (min)", "B3": 1.125, "B4": 2.875}.items():
        book.active[place] = value
    book.save(file)
    assert law(file.getvalue()).mean_s == pytest.approx(120)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("60\nsoon\n180\n", "row 2"),
        ("60\n180\nsoon\n", "row 3"),
        ("6o\n120\n180\n", "6o"),
        ("handle time\nabout 60\n120\n", "about 60"),
        ("60\n-5\n", "negative"),
        ("a,b,c\n1,2,3\n", "a, b, c"),
        ("time,cdf\n60,\n120,1\n", "row 2"),
        ("time,cdf\n60,0.5\n120,0.8\n", "ends at 0.8"),
        ("60,0.5\n120,0.8\n", "ends at 0.8"),
        ("handle time\n", "durations"),
        ("", "durations"),
    ],
)
def test_bad_files(content, words):
    with pytest.raises(InputError, match=words):
        law(content)
