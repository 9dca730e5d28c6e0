"""Durations in seconds, from numbers, clock readings or amounts with their units."""

import re

import numpy as np

from staffing._files.tables.cells import Cells, LikeCells
from staffing._files.tables.number_cells import Marks, fill_numbers, is_number
from staffing._model.arrays import Floats, Ints
from staffing._model.units import DAY, SECONDS_IN

_CLOCK = re.compile(
    r"(?:(?P<days>0+)(?: days?,? |d |[.: ])(?=0+:00:)|(?P<epoch>0000-00-00|00?[/.]00?[/.]0000)[ t])?"
    r"(?:(?P<first>0+):)??(?P<middle>0*):(?P<last>00)(?:[.,](?P<fraction>0+))?(?: ?(?P<half>[ap])m)?"
)
_AMOUNT = re.compile(r"(0+)(?:[.,](0+))? ?([a-z]+|'|\")\.?,? ?")
_UNITS = {**SECONDS_IN, "'": 60.0, '"': 1.0}
# What exports write for the mean of no calls.
_NO_VALUE = {"n/a", "na", "#n/a", "null", "none", "nan", "#div/0!", "\\n"}


def is_no_value(shape: str) -> bool:
    return shape in _NO_VALUE


def is_duration(shape: str) -> bool:
    return is_number(shape) or bool(_CLOCK.fullmatch(shape) or _amounts(shape))


def read_durations(cells: Cells, unit: str | None, marks: Marks) -> Floats:
    """`unit` is the header's: that of bare numbers, or a clock format such as hh:mm."""
    seconds = np.full(len(cells), np.nan)
    numbers, others, dated = [], [], []
    for group in cells.groups():
        if is_number(group.shape):
            numbers.append(group)
        elif group.shape not in _NO_VALUE:
            others.append((group.rows, _spelled_out(group, unit)))
            if (clock := _CLOCK.fullmatch(group.shape)) and clock["epoch"]:
                dated.append((group.rows, _days_since_1900(group, clock)))
    fill_numbers(seconds, numbers, marks)
    seconds *= SECONDS_IN.get(unit or "s", 1.0)
    for rows, values in others:
        seconds[rows] = values
    if dated:
        _add_whole_days(seconds, *map(np.concatenate, zip(*dated, strict=True)))
    return seconds


def _days_since_1900(group: LikeCells, clock: re.Match[str]) -> Floats:
    """A spreadsheet shows a duration of over a day as a date. Here 1 January 1900, or 1904, is day 1 or 0."""
    parts = [group.digits(part.span()) for part in re.finditer("0+", clock["epoch"])]
    year, month, day = parts if clock["epoch"].startswith("0000") else (parts[2], *np.sort(parts[:2], axis=0))
    month, day = np.where(month == 0, 1, month), np.where(month == 0, 0, day)  # 1/0/1900
    if (bad := ~np.isin(100 * year + month, (189912, 190001, 190401))).any():
        raise group.error("is a date, not a duration. Write one such as 185, 3:05 or 0:03:05", bad)
    return np.asarray(day - 31 * (year == 1899) - (year == 1904))


def _add_whole_days(seconds: Floats, rows: Ints, days: Floats) -> None:
    # Programs also put a time alone on 1 January 1900, and databases count from 30 December 1899.
    is_all_dated = len(rows) == np.count_nonzero(seconds > 0) + np.count_nonzero(seconds[rows] == 0)
    if not (is_all_dated and (days == 1).all() and np.median(seconds[rows]) < 3600):
        seconds[rows] += DAY * (days - min(days.min(), 0))


def _spelled_out(group: LikeCells, unit: str | None) -> Floats:
    if clock := _CLOCK.fullmatch(group.shape):
        return _clock_seconds(group, clock, unit)
    if amounts := _amounts(group.shape):
        parts = [group.decimal(each.span(1), each.span(2)) * _UNITS[each[3]] for each in amounts]
        return np.asarray(np.sum(parts, axis=0))
    raise group.error("is not a duration. Write one such as 185, 3:05 or 0:03:05, or leave the cell blank")


def _clock_seconds(group: LikeCells, clock: re.Match[str], unit: str | None) -> Floats:
    first, middle = group.digits(clock.span("first")), group.digits(clock.span("middle"))
    last = group.decimal(clock.span("last"), clock.span("fraction"))
    bad = (last >= 60) | ((middle >= 60) & bool(clock["first"]))
    if bad.any():
        raise group.error("is not a duration. Write one such as 185, 3:05 or 0:03:05", bad)
    if not clock["first"]:
        if clock["half"]:
            raise group.error("is a time of day, not a duration. Write one such as 185 or 3:05")
        return (60 * middle + last) * (60 if unit == "hh:mm" else 1)
    if clock["half"]:  # a spreadsheet shows 0:03:05 as 12:03:05 AM
        first = first % 12 + 12 * (clock["half"] == "p")
    return 86400 * group.digits(clock.span("days")) + 3600 * first + 60 * middle + last


def _amounts(shape: str) -> list[re.Match[str]]:
    """The parts of `3m 5s` or of ISO 8601's `PT3M5S`; none if the shape is anything else."""
    start = 2 if shape.startswith("pt") else 0
    parts = list(_AMOUNT.finditer(shape, start))
    is_whole = sum(len(part[0]) for part in parts) == len(shape) - start
    return parts if is_whole and all(part[3] in _UNITS for part in parts) else []
