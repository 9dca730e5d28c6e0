"""Volumes by interval, as phone systems and spreadsheets export them."""

import io
import struct
import zipfile

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from staffing._files.tables.conditions import Condition
from staffing._files.tables.workbook_errors import STAND_INS, with_errors_as_text
from staffing._model.errors import InputError
from tests.files.reading import read, refusal, starts
from tests.support import FUZZ


def workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "header",
    [
        "Fecha;Intervalo;Cola;Recibidos;TMO (segundos)",
        "Date;Tranche horaire;File d'attente;Nombre d'appels reçus;DMT",
        "Datum;Intervall;Warteschlange;Angebotene Anrufe;Bearbeitungszeit",
        "Data;Horário;Fila;Chamadas recebidas;TMA",
        "Data;Ora;Coda;Chiamate offerte;Tempo medio di gestione",
        "Datum;Tijd;Wachtrij;Aantal oproepen;Gemiddelde afhandeltijd",
        "Stat Dt;Interval;Queue;Call Volume;CCT",
    ],
)
def test_headers_in_seven_languages(header):
    rows = read(
        f"{header}\n17/03/2026;09:00;a;40;200\n18/03/2026;09:00;a;50;300\n18/03/2026;09:30;a;60;300\n"
    )
    assert (rows.calls.tolist(), rows.aht[0], rows.queue[0]) == ([40, 50, 60], 200, "a")
    assert starts(rows)[1] == "2026-03-18 09:00"


@pytest.mark.parametrize("error", ["#REF!", "#N/A", "#DIV/0!", "#VALUE!", "=A1"])
@pytest.mark.parametrize("place", range(4))
def test_an_error_or_a_formula_with_no_value_is_never_a_blank(error, place):
    row = ["9:30", "a", 50, 200]
    row[place] = error
    message = refusal(workbook(["start", "queue", "calls", "aht"], ["9:00", "a", 40, 200], row))
    assert "row 3" in message
    assert ("never calculated" if error == "=A1" else error) in message


def test_the_mean_of_no_calls_may_be_an_error():
    rows = read(
        workbook(["start", "calls", "aht", "x"], ["9:00", 0, "#DIV/0!", "#REF!"], ["9:30", 5, 200, "=1"])
    )
    np.testing.assert_array_equal(rows.aht, [np.nan, 200])
    assert "#BEZUG!" in refusal("start;queue;calls\n9:00;#BEZUG!;5\n")


def test_formulas_that_have_their_values_are_read():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["start", "9:00", "9:30"])
        sheet.write(0, 1, "calls")
        sheet.write_formula(1, 1, "=2*20", None, 40)
        sheet.write_formula(2, 1, "=1-1", None, 0)
    assert read(file.getvalue()).calls.tolist() == [40, 0]


def test_errors_in_the_other_kinds_of_workbook_become_text():
    record = b"\x06\x00\x1a\x00" + struct.pack("<HHH", 2, 1, 15) + b"\x02\x00\x17\x00\x00\x00\xff\xff"
    assert STAND_INS[struct.unpack("<d", with_errors_as_text(b"\xd0\xcf" + record)[-8:])[0]] == "#REF!"
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as ods:
        ods.writestr("content.xml", '<c office:string-value="" calcext:value-type="error"><p>#REF!</p></c>')
    assert b"string-value" not in zipfile.ZipFile(io.BytesIO(with_errors_as_text(file.getvalue()))).read(
        "content.xml"
    )


@pytest.mark.parametrize(
    "totals",
    [
        ("1899-12-31 22:13:20", "1900-01-01 09:20:00"),
        ("1899-12-30 22:13:20", "1899-12-31 09:20:00"),
        ("1904-01-01 22:13:20", "1904-01-02 09:20:00"),
        ("1/0/1900 10:13:20 PM", "1/1/1900 9:20:00 AM"),
        ("22:13:20", "01.01.1900 09:20:00"),
    ],
)
def test_a_duration_keeps_its_whole_days(totals):
    text = f"start,calls,total handle time\n9:00,400,{totals[0]}\n9:30,600,{totals[1]}\n"
    assert read(text).aht.tolist() == [200, 200]


def test_days_are_neither_invented_nor_missed():
    assert read("start,calls,aht\n9:00,5,1900-01-01 00:03:05\n").aht.tolist() == [185]
    assert "whole days" in refusal("start,calls,total handle time\n9:00,400,22:13:20\n9:30,600,09:20:00\n")


def test_a_hold_counts_only_for_the_calls_held():
    genesys = "Interval Start,Offer,Handle,Avg Talk,Avg Hold,Avg ACW,Hold\n9:00,110,100,180,60,20,25\n"
    assert read(genesys).aht.tolist() == [215]
    unknown = read("start,calls,avg talk,avg hold,avg acw\n9:00,100,180,60,20\n")
    assert unknown.aht.tolist() == [260]
    assert "held calls only" in unknown.origin.warnings[0]
    amazon = "start,calls,avg talk,Average customer hold time,Average customer hold time all contacts,avg acw"
    assert read(f"{amazon}\n9:00,100,180,60,15,20\n").aht.tolist() == [215]
    totals = "start,calls,handled,total talk,total hold,total acw\n9:00,110,100,18000,1500,2000\n"
    assert read(totals).aht.tolist() == [215]


def test_offered_calls_under_an_unknown_header_win_over_those_handled():
    assert read("start,ACD Offered Qty,Handled\n9:00,50,40\n").calls.tolist() == [50]
    assert read("start,Offered Rate,Handled\n9:00,50,40\n").calls.tolist() == [40]


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("hour,calls\n9,5\n11,5\n", 3600),
        ("half hour,calls\n9:00,5\n", 1800),
        ("15 minute interval,calls\n9:00,5\n", 900),
        ("hour,calls\n9:00,5\n9:30,5\n", 1800),
        ("start,IntervalDuration,calls\n9:00,15mins,5\n10:00,15mins,5\n", 900),
        ("start,Interval length,calls\n9:00,60,5\n", 3600),
    ],
)
def test_a_header_or_a_column_gives_the_length(text, seconds):
    assert set(read(text).times.length) == {seconds}


def test_the_end_of_a_range_tells_the_half_of_the_day():
    text = "from,to,calls\n11:30,12:00 PM,1\n12:00,12:30 PM,2\n12:30,1:00 PM,3\n1:00,1:30 PM,4\n"
    assert starts(read(text)) == ["11:30", "12:00", "12:30", "13:00"]


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("start,DE Calls,DE AHT (s),FR Calls,FR AHT (s)", {}),
        ("start,calls_DE,aht_DE,calls_FR,aht_FR", {}),
        (",DE,,FR,\nstart,Calls,AHT,Calls,AHT", {}),
        ("start,DE,AHT DE,FR,AHT FR", {"queues": "DE+FR"}),
    ],
)
def test_queues_side_by_side(header, columns):
    rows = read(f"{header}\n9:00,40,200,60,300\n9:30,50,200,70,300\n", columns=columns)
    assert (rows.queue.tolist(), rows.calls.tolist()) == (["DE", "FR"] * 2, [40, 60, 50, 70])
    assert rows.aht.tolist() == [200, 300] * 2


def test_measures_side_by_side_are_no_queues():
    assert "no 'calls' column" in refusal("start,Calls Transferred,Calls Dropped\n9:00,4,6\n")


def test_a_file_with_no_header_is_read_by_places():
    text = "2026-03-02 09:00,40,200\n2026-03-02 09:30,50,200\n"
    assert "no header row" in refusal(text)
    assert read(text, columns={"start": "#1", "calls": "#2"}).calls.tolist() == [40, 50]


def test_blank_times_are_filled_only_where_one_fits():
    rows = read("queue,start,calls\na,9:00,1\nb,9:00,2\na,,9\nb,9:30,4\na,10:00,5\nb,10:00,7\n")
    assert rows.calls.tolist() == [1, 2, 9, 4, 5, 7]
    assert "no time" in refusal("start,calls\n9:00,1\n9:30,2\n,9\n11:00,4\n")
    assert "no time" in refusal("start,calls\n9:00,1\n9:30,2\n,7\n")


def test_where_keeps_a_merged_cells_value():
    text = "date,time,queue,calls\n2026-03-02,9:00,a,1\n,9:00,b,2\n2026-03-03,9:00,a,3\n,9:00,b,4\n"
    rows = read(text, 1800, where=(Condition.parse("queue=B"),))
    assert (starts(rows), rows.calls.tolist()) == (["2026-03-02 09:00", "2026-03-03 09:00"], [2, 4])
    assert any("queue=B" in note for note in rows.origin.reading_notes())


def test_counts_can_be_subtracted():
    assert read("start,offered,short\n9:00,50,4\n", columns={"calls": "offered - short"}).calls.tolist() == [
        46
    ]


HEADERS = [
    "",
    "start",
    "hour",
    "end",
    "date",
    "queue",
    "calls",
    "calls_a",
    "aht_a",
    "calls_b",
    "Handled",
    "Hold",
]
HEADERS += ["avg talk", "avg hold", "avg acw", "total talk", "total acw", "interval length", "In Offered"]
CELLS = ["", "-", "0", "30", "-1", "9:00", "9:30", "1:30PM", "2026-03-02", "1900-01-01 09:20:00", "#N/A", "a"]


@settings(max_examples=100 * FUZZ)
@given(
    st.lists(st.sampled_from(HEADERS), min_size=4, max_size=4),
    st.lists(st.lists(st.sampled_from(CELLS), min_size=4, max_size=4), min_size=4, max_size=4),
    st.lists(st.sampled_from(["9:00", "9:30", "10:00", "10:30", ""]), min_size=1, max_size=4, unique=True),
)
def test_any_mix_of_columns_is_read_or_refused(headers, rows, times):
    lines = [["time", *headers], *([time, *row] for time, row in zip(times, rows, strict=False))]
    try:
        forecast = read("\n".join(map(",".join, lines)))
    except InputError:
        return
    assert not (forecast.calls < 0).any()
    assert not (forecast.aht < 0).any()
