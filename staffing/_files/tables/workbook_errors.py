"""calamine reads an error cell as a blank. These rewrite a workbook's bytes so that it reads as text.

Like `workbook_text.py`, this runs in the child process, and imports nothing of the package.
"""

import io
import re
import struct
import zipfile

NOT_CALCULATED = "#UNCALCULATED!"

_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
# An XLS record cannot grow, so a formula's error becomes a number that no table holds.
STAND_INS = {-(code + 1) * 1e300: text for code, text in _XLS_ERRORS.items()}

_XLS_FORMULA = re.compile(rb"(\x06\x00.[\x00-\x20]...\x00..)\x02\x00(.)\x00\x00\x00\xff\xff", re.DOTALL)
_XLS_CONSTANT = re.compile(rb"(\x05\x02\x08\x00...\x00..)[\x00\x07\x0f\x17\x1d\x24\x2a]\x01", re.DOTALL)
_ERROR_CELL = re.compile(rb"""(<(?:\w+:)?c [^<>]*?\bt=["'])e(?=["'])""")
_FORMULA_CELL = re.compile(
    rb"<(?P<ns>(?:\w+:)?)c\b(?P<about>[^<>]*)>\s*<(?P=ns)f\b[^<>]*(?:/>|>[^<]*</(?P=ns)f>)\s*"
    rb"(?:<(?P=ns)v\s*/>|<(?P=ns)v>(?P<value>[^<]*)</(?P=ns)v>)?\s*</(?P=ns)c>"
)
_ODS_ERROR = re.compile(rb' office:string-value="" calcext:value-type="error"')


def with_errors_as_text(data: bytes) -> bytes:
    if not data.startswith(b"PK"):
        return _marked_xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        book = archive.read("xl/workbook.xml") if "xl/workbook.xml" in names else b""
        is_stale = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", book))
        changed = {}
        for name in names:
            if name == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                old = archive.read(name)
                new = _ODS_ERROR.sub(b"", old) if name == "content.xml" else _marked_sheet(old, is_stale)
                if new != old:
                    changed[name] = new
        if not changed:
            return data
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as rewritten:
            for name in dict.fromkeys(names):
                rewritten.writestr(name, changed.get(name) or archive.read(name))
    return copy.getvalue()


def _marked_sheet(xml: bytes, is_stale: bool) -> bytes:
    """A program that writes formulas leaves their values out, or writes 0 and asks for a calculation."""
    if b't="e"' in xml or b"t='e'" in xml:
        xml = _ERROR_CELL.sub(rb"\1str", xml)
    if not any(tag in xml for tag in (b"<f>", b"<f ", b":f>", b":f ")):
        return xml
    are_zeros = is_stale and all(cell["value"] in (None, b"", b"0") for cell in _FORMULA_CELL.finditer(xml))

    def marked(cell: re.Match[bytes]) -> bytes:
        is_empty_text = b'"str"' in cell["about"] and not are_zeros
        if is_empty_text or (cell["value"] and not are_zeros):
            return cell[0]
        about, ns = re.sub(rb"""\st=["']\w*["']""", b"", cell["about"]), cell["ns"]
        return b'<%sc%s t="str"><%sv>%s</%sv></%sc>' % (ns, about, ns, NOT_CALCULATED.encode(), ns, ns)

    return _FORMULA_CELL.sub(marked, xml)


def _marked_xls(data: bytes) -> bytes:
    def stand_in(record: re.Match[bytes]) -> bytes:
        code = record[2][0]
        return record[1] + struct.pack("<d", -(code + 1) * 1e300) if code in _XLS_ERRORS else record[0]

    # An error that was pasted as a value has room only for TRUE, which is no number either.
    return _XLS_CONSTANT.sub(lambda record: record[1] + b"\x01\x00", _XLS_FORMULA.sub(stand_in, data))
