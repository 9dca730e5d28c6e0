"""CSV, JSON and Markdown, written some thousands of rows at a time."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import TextIO

from staffing._reports.cells import exact_texts, harmless, holds_numbers, numbers, one_line, time_texts
from staffing._reports.digits import number_rows
from staffing._reports.progress import progress
from staffing._reports.report import Column, Table

_CHUNK = 4096  # rows; small enough to stay in the processor's cache
_MARKDOWN_DIGITS = 6
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
# An underscore inside a word is no emphasis, and the columns' names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def write_csv(table: Table, file: TextIO, decimal_comma: bool = False) -> None:
    separator, mark = ";," if decimal_comma else ",."

    @lru_cache(maxsize=_CHUNK)  # the same labels come in every chunk
    def field(text: str) -> str:
        text = harmless("'" + text if _FORMULA.match(text) else text)
        quoted = any(special in text for special in (separator, '"', "\n", "\r", "\t"))
        return '"' + text.replace('"', '""') + '"' if quoted else text

    file.write(separator.join(field(column.name) for column in table.columns) + "\n")
    prefixes = [""] + [separator] * (len(table.columns) - 1)
    for rows in _chunks(table):
        file.write("\n".join(_lines(table, rows, prefixes, field, mark, empty="")) + "\n")


def write_json(table: Table, file: TextIO) -> None:
    import json

    @lru_cache(maxsize=_CHUNK)
    def string(text: str) -> str:
        return json.dumps(text, ensure_ascii=text != harmless(text)) if text else "null"

    keys = [f"{string(column.name)}: " for column in table.columns]
    prefixes = ["{" + keys[0], *(", " + key for key in keys[1:])]
    file.write("[")
    for rows in _chunks(table):
        lines = _lines(table, rows, prefixes, string, mark=".", empty="null")
        file.write((",\n" if rows.start else "\n") + "},\n".join(lines) + "}")
    file.write("\n]\n")


def write_markdown(table: Table, file: TextIO) -> None:
    file.write(_markdown_row([_markdown_text(column.name) for column in table.columns]))
    file.write(_markdown_row(["---:" if holds_numbers(column) else "---" for column in table.columns]))
    for rows in _chunks(table):
        cells = [
            exact_texts(column, rows, _MARKDOWN_DIGITS)
            if holds_numbers(column)
            else _spelled(column, rows, "", _markdown_text)
            for column in table.columns
        ]
        file.write("".join(map(_markdown_row, zip(*cells, strict=True))))


def _chunks(table: Table) -> Iterator[slice]:
    chunks = [slice(first, first + _CHUNK) for first in range(0, len(table), _CHUNK)]
    with progress("Writing", len(chunks)) as advance:
        for chunk in chunks:
            yield chunk
            advance(1)


def _lines(
    table: Table, rows: slice, prefixes: Sequence[str], spell: Callable[[str], str], mark: str, empty: str
) -> Iterator[str]:
    """Each row as its columns' prefixes and values. Neighbouring numbers are spelled together."""
    pieces = []
    pairs = zip(table.columns, prefixes, strict=True)
    for numeric, group in groupby(pairs, lambda pair: holds_numbers(pair[0])):
        if numeric:
            columns, own_prefixes = zip(*group, strict=True)
            pieces.append(number_rows([numbers(c, rows) for c in columns], own_prefixes, mark, empty))
        else:
            pieces += [_spelled(column, rows, prefix, spell) for column, prefix in group]
    return map("".join, zip(*pieces, strict=True))


def _spelled(column: Column, rows: slice, prefix: str, spell: Callable[[str], str]) -> list[str]:
    values = column.values[rows]
    if values.dtype.kind == "M":
        # No time needs escaping, so all take the same wrapping.
        before, after = (prefix + spell("0")).rsplit("0", 1)
        return [f"{before}{text}{after}" if text else prefix + spell("") for text in time_texts(values)]
    texts = values.tolist()
    spelling = {text: prefix + spell("" if text is None else str(text)) for text in set(texts)}
    return list(map(spelling.__getitem__, texts))


def _markdown_row(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |\n"


def _markdown_text(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", one_line(text)).translate(_ENTITIES)
