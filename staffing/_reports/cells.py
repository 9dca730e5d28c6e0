"""Cells as text: exact for programs, rounded for people."""

import math

import numpy as np

from staffing._reports.report import Column, Kind


def exact_texts(column: Column, rows: slice = slice(None)) -> list[str]:
    values = column.values[rows]
    if values.dtype.kind == "M":
        return _times(values)
    if values.dtype.kind in "OU":
        return [str(value) for value in values]
    return [f"{value:.10g}" if math.isfinite(value) else "" for value in values.tolist()]


def readable_texts(column: Column, rows: slice = slice(None)) -> list[str]:
    values = column.values[rows]
    if values.dtype.kind in "MOU":
        return [
            text.removesuffix(":00") if len(text) == 19 and column.kind == "time" else text
            for text in exact_texts(column, rows)
        ]
    return [readable(value, column.kind) for value in values.tolist()]


def readable(value: float | None, kind: Kind = "number") -> str:
    if value is None or not math.isfinite(value):
        return ""
    if kind == "share":
        return _percent(value)
    if kind == "seconds":
        return f"{value:,.1f} s" if value < 99.95 else f"{value:,.0f} s"
    if kind == "count":
        return f"{value:,.2f}".rstrip("0").rstrip(".") if value == 0 or abs(value) >= 0.01 else f"{value:.2g}"
    return f"{value:,.2f}"


def _percent(share: float) -> str:
    if share == 0:
        return "0%"
    if 0 < share < 1e-5:
        return "<0.001%"
    if 0.9995 <= share < 1:
        return ">99.9%"
    return f"{share:.3%}" if abs(share) < 0.001 else f"{share:.2%}" if abs(share) < 0.1 else f"{share:.1%}"


def _times(values: np.ndarray) -> list[str]:
    texts = np.datetime_as_string(values, unit="s").tolist()
    return ["" if text == "NaT" else text.replace("T", " ") for text in texts]
