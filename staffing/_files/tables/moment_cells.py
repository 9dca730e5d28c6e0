"""One column of dates, times or both, taken apart into fields."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._files.tables.cells import Cells, LikeCells
from staffing._files.tables.moment_shapes import ZONE_HOURS, Spelling, is_period, spelling_of
from staffing._model.arrays import Floats, Mask, RowArrays
from staffing._model.units import DAY

ABSENT = -1
NOT_A_TIME = "is not a date or time. Write one such as 2026-03-17 11:00, or give ⟨date_format⟩"
ONLY_TOTALS = (
    "Daily, weekly or monthly totals cannot be staffed as one interval, since calls come in peaks. "
    "Give a row for every 15, 30 or 60 minutes, or spread them with the forecast command's ⟨totals⟩"
)


@dataclass(frozen=True)
class Fields(RowArrays):
    """Whole numbers are ABSENT, and seconds NaN, where a cell does not have them."""

    year: NDArray[np.int16]  # below 100 if written with two digits
    month: NDArray[np.int16]
    day: NDArray[np.int16]  # without a month, the 3 of "Day 3"
    weekday: NDArray[np.int16]
    unordered: Mask  # `day` is the cell's first number and `month` its second, but they may be the other way
    clock: Floats  # since midnight
    end: NDArray[np.float32]  # of a range, since midnight
    offset: NDArray[np.float32]  # from UTC

    @classmethod
    def absent(cls, count: int) -> "Fields":
        year, month, day, weekday = (np.full(count, ABSENT, dtype=np.int16) for _ in range(4))
        end, offset = (np.full(count, np.nan, dtype=np.float32) for _ in range(2))
        return cls(
            year, month, day, weekday, np.zeros(count, dtype=bool), np.full(count, np.nan), end, offset
        )

    @property
    def has_day(self) -> Mask:
        return np.asarray((self.day != ABSENT) | (self.weekday != ABSENT))

    @property
    def is_dated(self) -> bool:
        """A time alone is often stored on day 0 of a spreadsheet's or a database's calendar."""
        return bool((self.has_day & ~np.isin(self.year, (1899, 1900, 1904, 1970))).any())


def read_fields(cells: Cells, date_format: str | None) -> Fields:
    fields = Fields.absent(len(cells))
    for group in cells.groups():
        spelling = spelling_of(group.shape, date_format)
        if spelling is None or (spelling.spans.keys() == {"hour"} and not _may_be_hour(group, spelling)):
            if is_period(group.shape):
                raise group.error(f"is a whole week or month. {ONLY_TOTALS}")
            if date_format:
                raise group.error(f"does not fit ⟨date_format {date_format}⟩. Mend the cell or the format")
            raise group.error(NOT_A_TIME)
        _fill_date(fields, group, spelling)
        if "hour" in spelling.spans:
            _fill_clock(fields, group, spelling)
    _settle_dashes(fields, cells, date_format)
    return fields


def _may_be_hour(group: LikeCells, spelling: Spelling) -> bool:
    """A stray 7 among proper times is not taken for 07:00, but 7h and 7-8 are."""
    return bool(spelling.end or group.shape.strip("0"))


def _fill_date(fields: Fields, group: LikeCells, spelling: Spelling) -> None:
    targets: dict[str, NDArray[Any]] = {"year": fields.year, "month": fields.month, "day": fields.day}
    targets |= {"one": fields.day, "other": fields.month, "day_number": fields.day}
    for name in targets.keys() & spelling.spans.keys():
        targets[name][group.rows] = group.digits(spelling.spans[name])
    if spelling.words.get("year") == "0000" and (early := fields.year[group.rows] < 1000).any():
        raise group.error(NOT_A_TIME, early)
    if spelling.month:
        fields.month[group.rows] = spelling.month
    if spelling.weekday is not None:
        fields.weekday[group.rows] = spelling.weekday
    fields.unordered[group.rows] = "one" in spelling.spans


def _fill_clock(fields: Fields, group: LikeCells, spelling: Spelling) -> None:
    clock = _seconds(group, spelling)
    if spelling.end:
        end = _seconds(group, spelling.end)
        if "half" in spelling.end.words and "half" not in spelling.words:  # 11:30-12:00PM
            clock = (end - (end - clock) % (DAY / 2)) % DAY
        elif "half" in spelling.words and "half" not in spelling.end.words:
            end = clock + (end - clock) % (DAY / 2)
        fields.end[group.rows] = end
    fields.clock[group.rows] = clock
    if "sign" in spelling.words:
        hours, minutes = (
            group.digits(spelling.spans.get(name, (0, 0))) for name in ("zone_hour", "zone_minute")
        )
        if (bad := (minutes > 59) | (hours > (24 if spelling.words["sign"] == "-" else 14))).any():
            raise group.error(NOT_A_TIME, bad)
        fields.offset[group.rows] = (3600 * hours + 60 * minutes) * (
            -1 if spelling.words["sign"] == "-" else 1
        )
    elif "zone" in spelling.words:
        fields.offset[group.rows] = 3600 * ZONE_HOURS[spelling.words["zone"]]


def _seconds(group: LikeCells, spelling: Spelling) -> Floats:
    hour, minute, second, fraction = (
        spelling.spans.get(name, (0, 0)) for name in ("hour", "minute", "second", "fraction")
    )
    hours, minutes, seconds = group.digits(hour), group.digits(minute), group.decimal(second, fraction)
    bad = (minutes > 59) | (seconds >= 61)
    if half := spelling.words.get("half"):
        bad |= hours > (12 if half == "a" else 23)
        hours = hours % 12 + 12 * (half == "p")
    clock = 3600 * hours + 60 * minutes + seconds
    if (bad := bad | (clock > DAY)).any():
        raise group.error("has no such time of day. Write one from 00:00 to 24:00", bad)
    return clock


def _settle_dashes(fields: Fields, cells: Cells, date_format: str | None) -> None:
    """11:00-11:30 is a range and 11:00-05:00 an offset from UTC. An offset is the same from row to row."""

    def is_doubtful(shape: str) -> bool:
        spelling = spelling_of(shape, date_format)
        return spelling is not None and spelling.words.get("sign") == "-" and "zone" not in spelling.words

    doubtful = cells.where(is_doubtful)
    rows = np.flatnonzero(doubtful)
    if not rows.size or not np.isnan(fields.offset[~doubtful]).all():
        return
    tail = -fields.offset[rows]
    is_short = np.mean((tail - fields.clock[rows]) % DAY <= 4 * 3600) > 0.7
    is_iso = any("0t0" in shape or ":00:00-" in shape for shape in cells.shapes())
    is_steady = np.ptp(fields.clock[rows]) > 0 and np.ptp(tail) == 0
    is_undated = not fields.has_day[rows].any()
    if tail.max() > 12 * 3600 or (not is_steady and (is_undated or (is_short and not is_iso))):
        fields.end[rows], fields.offset[rows] = tail, np.nan
