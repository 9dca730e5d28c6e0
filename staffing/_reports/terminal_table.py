"""A table fitted to the screen: headings and text wrap, and columns give way, but a number never breaks."""

import textwrap
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
from rich.cells import cell_len, chop_cells
from rich.text import Text

from staffing._reports.cells import holds_numbers, is_blank, numbers, one_line, readable_texts
from staffing._reports.report import Column, Table

_MOST_ROWS = 1000
_ROWS_OF_AN_EXCERPT = 100
_GAP = 2
_NARROWEST_TEXT = 12
_NARROWEST_BAR, _WIDEST_BAR = 5, 16
_WIDEST_PROSE = 100
_EIGHTHS = " ▏▎▍▌▋▊▉"
_IN_ASCII = {
    **dict.fromkeys("─–—−", "-"),
    **{"█": "#", "×": "x", "√": "sqrt", "²": "^2", "±": "+/-", "≈": "~", "≤": "<=", "≥": ">="},
    **{"÷": "/", "…": "...", "→": "->", "β": "beta", "ω": "omega"},
}


@dataclass(frozen=True)
class Screen:
    width: int
    encoding: str

    def spelled(self, text: str) -> str:
        """The text in characters that the screen has."""
        if text.isascii():
            return text
        return "".join(c if c.encode(self.encoding, "ignore") else _IN_ASCII.get(c, "?") for c in text)

    def paragraph(self, text: str, style: str) -> list[Text]:
        return [Text(line, style) for line in _wrap(self.spelled(text), min(self.width, _WIDEST_PROSE))]


@dataclass
class _Strip:
    """A column as it will be printed."""

    name: str
    heading: str
    cells: list[str]
    to_the_right: bool = False
    wraps: bool = False
    style: str = ""

    def __post_init__(self) -> None:
        self.widest_cell = max(map(cell_len, self.cells), default=0)
        self.width = max(self.widest_cell, cell_len(self.heading))

    @property
    def narrowest(self) -> int:
        cells = min(self.widest_cell, _NARROWEST_TEXT) if self.wraps else self.widest_cell
        return max(1, cells, *map(cell_len, self.heading.split()))

    def padded(self, text: str) -> str:
        padding = " " * (self.width - cell_len(text))
        return padding + text if self.to_the_right else text + padding


def table_lines(table: Table, screen: Screen) -> list[Text]:
    if not len(table):
        return []
    rows = _rows_to_show(table)
    columns = [table[name] for name in table.brief] or [c for c in table.columns if not is_blank(c)]
    strips = [_strip(column, rows, screen) for column in columns or table.columns]
    lines = screen.paragraph(one_line(table.title), "bold") if table.title else []
    room = screen.width - (0 if table.marked is None else 2)
    if len(table) == 1 and _total([strip.narrowest for strip in strips]) > room:
        return lines + _upright(strips, screen)

    has_bar = table.bar is not None and len(table) > 1
    shown = _fitted(strips, room - has_bar * (_NARROWEST_BAR + _GAP))
    remarks = _what_is_left_out(table, rows, strips[len(shown) :])
    if table.bar is not None and has_bar:
        _add_bar(shown, table[table.bar], rows, room, screen)
    lines += _grid(shown, None if table.marked is None else table.marked - rows.start, screen)
    return lines + [line for remark in remarks for line in screen.paragraph(remark, "dim")]


def _rows_to_show(table: Table) -> slice:
    if len(table) <= _MOST_ROWS:
        return slice(0, len(table))
    first = min(max((table.marked or 0) - _ROWS_OF_AN_EXCERPT // 2, 0), len(table) - _ROWS_OF_AN_EXCERPT)
    return slice(first, first + _ROWS_OF_AN_EXCERPT)


def _strip(column: Column, rows: slice, screen: Screen) -> _Strip:
    cells = [screen.spelled(text) for text in readable_texts(column, rows)]
    heading = screen.spelled(one_line(column.heading))
    return _Strip(column.name, heading, cells, holds_numbers(column), wraps=column.kind == "text")


def _total(widths: list[int]) -> int:
    return sum(widths) + _GAP * (len(widths) - 1)


def _fitted(strips: list[_Strip], room: int) -> list[_Strip]:
    """The strips that there is room for, narrowed in their headings first and then in their text."""
    shown = list(strips)
    while len(shown) > 1 and _total([strip.narrowest for strip in shown]) > room:
        shown.pop()

    def narrow(strip: _Strip, least: int) -> None:
        if _total([other.width for other in shown]) > room:
            strip.width = least

    for strip in sorted(shown, key=lambda strip: strip.widest_cell - strip.width):
        narrow(strip, max(strip.widest_cell, strip.narrowest))
    for strip in shown:
        strip.width = min(strip.width, max(room, strip.narrowest))
    while _total([strip.width for strip in shown]) > room:
        slack = [strip for strip in shown if strip.width > strip.narrowest]
        if not slack:
            break
        max(slack, key=lambda strip: strip.width).width -= 1
    return shown


def _add_bar(shown: list[_Strip], column: Column, rows: slice, room: int, screen: Screen) -> None:
    width = min(room - _total([strip.width for strip in shown]) - _GAP, _WIDEST_BAR)
    values = np.nan_to_num(numbers(column, rows), posinf=0).clip(0)
    if width < _NARROWEST_BAR or not values.any():
        return
    eighths = np.ceil(values / values.max() * width * 8).astype(int).tolist()
    if screen.spelled(_EIGHTHS) == _EIGHTHS:
        bars = [("█" * (count // 8) + _EIGHTHS[count % 8]).rstrip() for count in eighths]
    else:
        bars = ["#" * -(-count // 8) for count in eighths]
    names = [strip.name for strip in shown]
    place = names.index(column.name) + 1 if column.name in names else len(shown)
    shown.insert(place, _Strip("", "", bars, style="cyan"))


def _grid(strips: list[_Strip], marked: int | None, screen: Screen) -> list[Text]:
    margin = "" if marked is None else "  "
    # Reversed twice, so that headings of one line sit on the rule.
    headings = zip_longest(*(_wrap(strip.heading, strip.width)[::-1] for strip in strips), fillvalue="")
    lines = [_line(strips, parts, margin, "bold") for parts in headings][::-1]
    rule = "─" * (len(margin) + _total([strip.width for strip in strips]))
    lines.append(Text(screen.spelled(rule), "dim"))
    for index, cells in enumerate(zip(*(strip.cells for strip in strips), strict=True)):
        wrapped = (_wrap(cell, strip.width) for strip, cell in zip(strips, cells, strict=True))
        for depth, parts in enumerate(zip_longest(*wrapped, fillvalue="")):
            start = "> " if index == marked and depth == 0 else margin
            lines.append(_line(strips, parts, start, "bold green" if index == marked else ""))
    return lines


def _line(strips: list[_Strip], parts: tuple[str, ...], margin: str, style: str) -> Text:
    line = Text(margin, style)
    for strip, part in zip(strips, parts, strict=True):
        line.append(strip.padded(part) + " " * _GAP, strip.style or None)
    line.rstrip()
    return line


def _upright(strips: list[_Strip], screen: Screen) -> list[Text]:
    """One row, as a line for each of its values."""
    filled = [strip for strip in strips if strip.cells[0]]
    names = _Strip("", "", [strip.heading for strip in filled])
    names.width = min(names.width, screen.width // 2)
    values = _Strip("", "", [strip.cells[0] for strip in filled])
    values.width = min(values.width, screen.width - names.width - _GAP)
    return _grid([names, values], None, screen)[2:]


def _what_is_left_out(table: Table, rows: slice, dropped: list[_Strip]) -> list[str]:
    remarks = []
    if rows.stop - rows.start < len(table):
        remarks.append(f"These are rows {rows.start + 1:,} to {rows.stop:,} of {len(table):,}.")
    if dropped:
        remarks.append(f"No room for: {', '.join(strip.heading for strip in dropped)}.")
    return [" ".join([*remarks, "For everything, add -o report.xlsx."])] if remarks else []


def _wrap(text: str, width: int) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    # textwrap counts characters, and those of East Asia take two cells each.
    lines = textwrap.wrap(text, width, break_on_hyphens=False)
    return [part for line in lines for part in chop_cells(line, width)] or [""]
