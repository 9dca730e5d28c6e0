"""CSV, JSON and Markdown."""

import csv
import json
import re
from typing import TextIO

from staffing._reports.cells import exact_texts, readable_texts
from staffing._reports.report import Column, Table

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(table: Table, file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(column.name for column in table.columns)
    writer.writerows(zip(*map(_csv_texts, table.columns), strict=True))


def write_json(table: Table, file: TextIO) -> None:
    names = [column.name for column in table.columns]
    rows = (dict(zip(names, row, strict=True)) for row in zip(*map(_json_values, table.columns), strict=True))
    file.write("[\n" + ",\n".join(json.dumps(row, ensure_ascii=False) for row in rows) + "\n]\n")


def write_markdown(table: Table, file: TextIO) -> None:
    header = [column.name for column in table.columns]
    rule = ["---" if column.kind in ("text", "time") else "---:" for column in table.columns]
    for row in (header, rule, *zip(*map(_markdown_texts, table.columns), strict=True)):
        file.write(f"| {' | '.join(row)} |\n")


def _csv_texts(column: Column) -> list[str]:
    texts = exact_texts(column)
    if column.kind != "text":
        return texts
    return ["'" + text if text.startswith(_FORMULA_STARTS) else text for text in texts]


def _json_values(column: Column) -> list[object]:
    is_text = column.kind in ("text", "time")
    return [(text if is_text else json.loads(text)) if text else None for text in exact_texts(column)]


def _markdown_texts(column: Column) -> list[str]:
    return [re.sub(r"([\\`*_\[\]<>|&~])", r"\\\1", " ".join(text.split())) for text in readable_texts(column)]
