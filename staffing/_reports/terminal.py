"""A report for a person at a terminal. This chooses what there is room for, and rich draws it."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import TextIO

import numpy as np
from rich import box
from rich.cells import cell_len
from rich.console import Console, Group, RenderableType
from rich.constrain import Constrain
from rich.table import Table as Grid
from rich.text import Text

from staffing._reports.cells import holds_numbers, is_blank, numbers, one_line, readable_texts
from staffing._reports.report import Column, Report, Table
from staffing._reports.screen import encodable

_WIDTH_OF_A_FILE, _NARROWEST_SCREEN, _WIDEST_PROSE = 80, 20, 100
_MOST_ROWS, _ROWS_OF_AN_EXCERPT = 1000, 100
_GAP = 2
_NARROWEST_TEXT = 12
_NARROWEST_BAR, _WIDEST_BAR = 5, 16
_ASCII_RULE = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
_SIGNS = {"answer": ">", "short": "!"}
_STYLES = {"answer": "bold green", "short": "red", "total": "bold"}


def write_terminal(report: Report, file: TextIO) -> None:
    on_screen = file.isatty()
    console = Console(
        file=file,
        width=None if on_screen else _WIDTH_OF_A_FILE,
        color_system="auto" if on_screen and not os.environ.get("NO_COLOR") else None,
        force_jupyter=False,
        legacy_windows=None if on_screen else False,
    )
    if console.width < _NARROWEST_SCREEN:
        console.width = _NARROWEST_SCREEN
    whole = Group(*_parts(report, console))
    if on_screen:
        console.print(whole)  # an old Windows console is coloured by calls, not by codes in the text
        return
    # Captured, because rich would answer a closed pipe with an exit code of its own.
    with console.capture() as captured:
        console.print(whole)
    file.write("".join(f"{line.rstrip()}\n" for line in captured.get().splitlines()))


def _parts(report: Report, console: Console) -> Iterator[RenderableType]:
    headline = [_prose(text, "" if index else "bold", console) for index, text in enumerate(report.headline)]
    main = report.table if report.terminal_table is None else report.terminal_table
    tables = [list(_table(table, console)) for table in (main, *report.summaries) if len(table)]
    notes = [_prose(note, "dim", console) for note in report.notes]
    for index, block in enumerate(filter(None, [headline, *tables, notes])):
        if index:
            yield Text()
        yield from block


def _prose(text: str, style: str, console: Console) -> RenderableType:
    return Constrain(Text(encodable(one_line(text), console.encoding), style), _WIDEST_PROSE)


@dataclass
class _Strip:
    """A column as it will be printed. Its heading and its text may wrap, but a number never does."""

    column: Column
    heading: str
    cells: list[str]

    def __post_init__(self) -> None:
        self.widest = max(map(cell_len, self.cells))
        least = self.widest
        if self.column.kind == "text":
            words = {word for cell in set(self.cells) for word in cell.split()}
            longest_word = min(max(map(cell_len, words), default=0), 2 * _NARROWEST_TEXT)
            least = min(least, max(longest_word, _NARROWEST_TEXT))
        self.width = max(1, least, *map(cell_len, self.heading.split()))


def _table(whole: Table, console: Console) -> Iterator[RenderableType]:
    rows = _rows_to_show(whole)
    table = whole.take(rows)
    names = whole.brief or [column.name for column in whole.columns if not is_blank(column)]
    strips = [
        _Strip(
            column,
            encodable(one_line(column.heading), console.encoding),
            [encodable(text, console.encoding) for text in readable_texts(column)],
        )
        for column in [table[name] for name in names] or table.columns
    ]
    if table.title:
        yield _prose(table.title, "bold", console)
    roles = table.roles()
    signs = [_SIGNS.get(role, "") for role in roles]
    room = console.options.max_width - (1 + _GAP if any(signs) else 0)
    if len(table) == 1 and _across(strips) > room:
        yield _upright(strips)
        return
    shown = _fitted(strips, room, table.bar is not None and len(table) > 1)
    yield _grid(table, shown, room - _across(shown) - _GAP, console)

    if "short" in roles:
        yield _prose(f"A row with ! {table.short_means}.", "dim", console)
    left_out = []
    if len(table) < len(whole):
        left_out.append(f"These are rows {rows.start + 1:,} to {rows.stop:,} of {len(whole):,}.")
    if dropped := strips[len(shown) :]:
        left_out.append(f"No room for: {', '.join(strip.heading for strip in dropped)}.")
    if left_out:
        yield _prose(" ".join([*left_out, "For everything, add -o report.xlsx."]), "dim", console)


def _rows_to_show(table: Table) -> slice:
    if len(table) <= _MOST_ROWS:
        return slice(0, len(table))
    first = min(max((table.marked or 0) - _ROWS_OF_AN_EXCERPT // 2, 0), len(table) - _ROWS_OF_AN_EXCERPT)
    return slice(first, first + _ROWS_OF_AN_EXCERPT)


def _across(strips: list[_Strip]) -> int:
    return sum(strip.width + _GAP for strip in strips) - _GAP


def _fitted(strips: list[_Strip], room: int, has_bar: bool) -> list[_Strip]:
    """The first strips that fit. What is left over unwraps their text, and then their headings."""
    shown = list(strips)
    while len(shown) > 1 and _across(shown) > room:
        shown.pop()
    for strip in sorted(shown, key=lambda strip: strip.widest):
        strip.width += min(max(strip.widest - strip.width, 0), room - _across(shown))
    if has_bar and _across(shown) + _GAP + _NARROWEST_BAR <= room:
        room -= _GAP + _NARROWEST_BAR
    for strip in sorted(shown, key=lambda strip: cell_len(strip.heading) - strip.width):
        if 0 < (wanted := cell_len(strip.heading) - strip.width) <= room - _across(shown):
            strip.width += wanted
    return shown


def _grid(table: Table, strips: list[_Strip], spare: int, console: Console) -> Grid:
    """Cells are `Text`, in which rich looks for no markup."""
    plain = console.options.ascii_only
    grid = Grid(
        box=_ASCII_RULE if plain else box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False
    )
    roles = table.roles()
    cells: list[tuple[list[str], str]] = []

    def add(heading: str, width: int, texts: list[str], right: bool = False, style: str = "") -> None:
        grid.add_column(Text(heading), width=width, justify="right" if right else "left", overflow="fold")
        cells.append((texts, style))

    if any(role in _SIGNS for role in roles):
        add("", 1, [_SIGNS.get(role, "") for role in roles])
    for strip in strips:
        add(strip.heading, strip.width, strip.cells, holds_numbers(strip.column))
        if strip.column.name == table.bar and len(table) > 1 and spare >= _NARROWEST_BAR:
            bars = _bars(table, min(spare, _WIDEST_BAR), plain or console.legacy_windows)
            if any(bars):
                add("", max(map(len, bars)), bars, style="cyan")
    # Rich's time goes by the cell, so like rows are given to it as one, unless a cell of theirs wraps.
    wraps = any(strip.widest > strip.width for strip in strips)
    for (role, _), run in groupby(range(len(table)), lambda row: (roles[row], wraps and row)):
        rows = list(run)
        joined = (Text("\n".join(texts[row] for row in rows), style) for texts, style in cells)
        grid.add_row(*joined, style=_STYLES.get(role), end_section=role == "total")
    return grid


def _bars(table: Table, width: int, plain: bool) -> list[str]:
    values = np.nan_to_num(numbers(table[table.bar or ""]), posinf=0).clip(0)
    if table.totals is not None:
        values = np.where(table.totals, 0, values)
    eighths = np.ceil(values / (values.max() or 1) * width * 8).astype(int).tolist()
    if plain:
        return ["#" * -(-count // 8) for count in eighths]
    return [("█" * (count // 8) + " ▏▎▍▌▋▊▉"[count % 8]).rstrip() for count in eighths]


def _upright(strips: list[_Strip]) -> Grid:
    """One row, as a line for each of its values."""
    grid = Grid.grid(padding=(0, _GAP))
    grid.add_column(overflow="fold")
    grid.add_column(overflow="fold")
    for strip in strips:
        if strip.cells[0]:
            grid.add_row(Text(strip.heading), Text(strip.cells[0]))
    return grid
