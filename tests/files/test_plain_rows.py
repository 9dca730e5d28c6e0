"""The quick way through regular lines, against Python's csv module."""

import csv
import io
import re

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from staffing._files.tables import delimited
from staffing._files.tables.cells import Cells
from staffing._files.tables.plain_rows import PlainRows
from tests.files.reading import read, refusal

CELLS = st.text("a1é. -", max_size=4) | st.sampled_from(["9:30", "12.5", "12.5", '"x"', "x\r", ",", "\0"])


@given(
    st.lists(st.lists(CELLS, min_size=2, max_size=2), min_size=1, max_size=3), st.sampled_from(["\n", "\r\n"])
)
@example([["", "é"], ["12.5", ""]], "\r\n")
def test_plain_rows_are_those_of_the_csv_module(rows, ending):
    text = "".join(",".join(["a", *row]) + ending for row in rows)
    plain = PlainRows.of(text, ",", 3)
    if any(special in cell for row in rows for cell in row for special in ' ",\r\0') and plain is None:
        return
    expected = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
    assert list(zip(*map(plain.texts, range(3)), strict=True)) == list(map(tuple, expected))


@given(st.lists(st.text("19.aé", max_size=6), min_size=1, max_size=8))
def test_cells_keep_their_texts_and_the_order_of_their_shapes(texts):
    cells = Cells.of(texts)
    assert cells.texts().tolist() == texts
    raw_shapes = dict.fromkeys(re.sub("[19]", "0", text) for text in texts if text)
    assert cells.shapes() == [shape.replace("é", "e") for shape in raw_shapes]


def long_forecast(count, changes=None, ending="\n"):
    lines = ["start,queue,calls,aht"]
    lines += [
        f"2026-03-{1 + row // 48:02} {row // 2 % 24}:{row % 2 * 3}0,Café,{row},{100 + row}"
        for row in range(count)
    ]
    for number, line in (changes or {}).items():
        lines[number - 1] = line.format(lines[number - 1])
    return ending.join(lines) + ending


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("change", ["{}", " {}", "{} ", "{}\n,,,", '"{0:.15}",Café,498,598'])
def test_rows_keep_their_values_and_numbers_from_block_to_block(ending, change, monkeypatch):
    monkeypatch.setattr(delimited, "_TEXT_BLOCK_BYTES", 1001)
    forecast = read(long_forecast(900, {500: change}, ending))
    assert forecast.calls.tolist() == list(range(900))
    assert forecast.aht.tolist() == list(range(100, 1000))
    assert set(forecast.queue) == {"Café"}
    assert forecast.origin.row_numbers[-1] == 901 + change.count("\n")


def test_a_bad_cell_among_plain_rows_is_named(monkeypatch):
    monkeypatch.setattr(delimited, "_TEXT_BLOCK_BYTES", 1001)
    assert "row 700, column 'aht'" in refusal(long_forecast(900, {700: "{}x"}))
    assert "row 700: a cell" in refusal(long_forecast(900, {700: '{},"open'}))
    assert "row 901, has more cells" in refusal(long_forecast(900, {901: "{},350"}))
