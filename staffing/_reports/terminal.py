"""A report for a person at a terminal."""

from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from staffing._reports.cells import readable_texts
from staffing._reports.report import Report, Table


def write_terminal(report: Report, file: TextIO) -> None:
    console = Console(file=file, highlight=False, markup=False, emoji=False)
    for index, line in enumerate(report.headline):
        console.print(Text(line, style="bold" if index == 0 else ""))
    for table in (report.terminal_table or report.table, *report.summaries):
        console.print(_rich_table(table))
    for line in report.notes:
        console.print(Text(line, style="dim"))


def _rich_table(table: Table) -> RichTable:
    columns = [table[name] for name in table.brief] or table.columns
    shown = RichTable(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, title=Text(table.title))
    shown.add_column()
    for column in columns:
        justify = "left" if column.kind in ("text", "time") else "right"
        shown.add_column(Text(column.title or column.name), justify=justify, overflow="fold")  # type: ignore[arg-type]
    for index, row in enumerate(zip(*map(readable_texts, columns), strict=True)):
        marked = index == table.marked
        shown.add_row(">" if marked else "", *map(Text, row), style="bold green" if marked else None)
    return shown
