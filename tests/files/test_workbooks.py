import datetime
import io
import zipfile

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from tests.files.reading import read, refusal, starts

ROWS = [["time", "calls"], ["9:00", 10], ["9:30", 20]]


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx(hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    return book


def test_typed_cells():
    midnight = datetime.datetime(2026, 3, 18)
    rows = [
        ["start", "calls", "aht", "queue"],
        [midnight, 1.125, datetime.timedelta(seconds=185.5), 7],
        [midnight + datetime.timedelta(hours=9), 1350, datetime.time(0, 3, 5), 7],
        [midnight + datetime.timedelta(hours=9.5), "12,5", 200, 7],
    ]
    forecast = read(saved(xlsx(Sheet=rows)))
    assert starts(forecast) == ["2026-03-18 00:00", "2026-03-18 09:00", "2026-03-18 09:30"]
    assert (forecast.calls.tolist(), forecast.aht.tolist()) == ([1.125, 1350, 12.5], [185.5, 185, 200])
    assert forecast.queue[0] == "7"


def test_a_bad_cell_is_named_by_the_sheets_own_row():
    book = xlsx(Notes=[["Read me"]], Week=[])
    for place, value in {"C5": "time", "D5": "calls", "C6": "9:00", "D6": "many"}.items():
        book["Week"][place] = value
    assert "(sheet 'Week'), row 6, column 'calls': 'many'" in refusal(saved(book))


def test_choosing_a_sheet():
    sheets = {"Old": ROWS, "New": [*ROWS, ["10:00", 30]]}
    content = saved(xlsx(**sheets))
    assert "--sheet" in refusal(content)
    assert "Old, New" in refusal(content, sheet="3")
    assert len(read(content, sheet="new").calls) == len(read(content, sheet="2").calls) == 3
    assert len(read(saved(xlsx(hidden=["Old"], **sheets))).calls) == 3


def test_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Week")
    for number, row in enumerate(ROWS):
        for place, value in enumerate(row):
            sheet.write(number + 2, place + 1, value)
    forecast = read(saved(book))
    assert (forecast.calls.tolist(), forecast.origin.row_numbers.tolist()) == ([10, 20], [4, 5])


def test_ods():
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Week")
    book.spreadsheet.addElement(sheet)
    for row in ROWS:
        sheet.addElement(line := table.TableRow())
        for value in row:
            line.addElement(cell := table.TableCell(valuetype="string"))
            cell.addElement(text.P(text=str(value)))
    assert read(saved(book)).calls.tolist() == [10, 20]


def test_a_cell_in_the_far_corner_does_not_take_all_memory():
    book = xlsx(Week=ROWS)
    book["Week"]["XFD1048576"] = 1
    assert "stray cell" in refusal(saved(book))


def test_a_zip_bomb_is_not_unpacked():
    file = io.BytesIO(saved(xlsx(Week=ROWS)))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", b" " * 60_000_000)
    assert "unpacks to 60 MB" in refusal(file.getvalue())


@pytest.mark.parametrize(
    "content", [saved(xlsx(Week=ROWS))[:2000], b"\xd0\xcf\x11\xe0" + bytes(600)], ids=["zip", "xls"]
)
def test_a_damaged_workbook(content):
    assert "damaged" in refusal(content)
