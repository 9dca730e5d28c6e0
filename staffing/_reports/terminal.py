"""A report for a person at a terminal."""

import os
from collections.abc import Iterator
from typing import TextIO

from rich.console import Console
from rich.text import Text

from staffing._reports.cells import one_line
from staffing._reports.report import Report
from staffing._reports.terminal_table import Screen, table_lines

_WIDTH_OF_A_FILE = 80


def write_terminal(report: Report, file: TextIO) -> None:
    console = Console(
        file=file,
        width=None if file.isatty() else _WIDTH_OF_A_FILE,
        color_system="auto" if file.isatty() and not os.environ.get("NO_COLOR") else None,
    )
    screen = Screen(max(console.width, 20), console.encoding)
    # Captured, because rich would answer a closed pipe with an exit code of its own.
    with console.capture() as captured:
        console.print(Text("\n").join(_lines(report, screen)), soft_wrap=True)
    file.write(captured.get())


def _lines(report: Report, screen: Screen) -> Iterator[Text]:
    headline = [
        line
        for index, sentence in enumerate(report.headline)
        for line in screen.paragraph(one_line(sentence), "" if index else "bold")
    ]
    main = report.table if report.terminal_table is None else report.terminal_table
    tables = [table_lines(table, screen) for table in (main, *report.summaries)]
    notes = [line for note in report.notes for line in screen.paragraph(one_line(note), "dim")]
    for index, block in enumerate(filter(None, [headline, *tables, notes])):
        if index:
            yield Text()
        yield from block
