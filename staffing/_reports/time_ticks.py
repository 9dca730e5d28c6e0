"""Labels for an axis of time, few and short enough never to run together."""

import math
from datetime import datetime, timedelta

_EPOCH = datetime(1970, 1, 1)
_FIRST_MONDAY = 4  # in days since then
_DAYS_A_MONTH = 30.44
_MINUTES = (1, 5, 15, 30, 60, 120, 180, 240, 360, 720)
_DAYS = (1, 2, 7, 14)
_MONTHS = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 24_000)


def round_step(span: float, most: int, daily: bool = False) -> float:
    """The shortest round step that gives at most so many labels. It and `span` are in days."""
    hours = [] if daily else [minutes / 1440 for minutes in _MINUTES]
    steps = [*hours, *_DAYS, *(months * _DAYS_A_MONTH for months in _MONTHS)]
    return next((step for step in steps if span / step <= most), steps[-1])


def time_ticks(first: float, last: float, most: int, daily: bool = False) -> dict[float, str]:
    """Labels of one or two lines, by their places in days since 1970. `daily` rules out times of day."""
    step = round_step(last - first, most, daily)
    if step >= _DAYS_A_MONTH:
        return _month_ticks(first, last, round(step / _DAYS_A_MONTH))
    numbers = range(math.ceil((first - _FIRST_MONDAY) / step), math.floor((last - _FIRST_MONDAY) / step) + 1)
    ticks = {}
    for place in (_FIRST_MONDAY + number * step for number in numbers):
        moment = _moment(place)
        day = f"{moment.day} {moment:%b}"
        if step >= 1:
            ticks[place] = f"{moment:%a}\n{day}"
        elif last - first > 1.1 and moment.hour == moment.minute == 0:
            ticks[place] = f"00:00\n{day}"
        else:
            ticks[place] = f"{moment:%H:%M}"
    return ticks


def _month_ticks(first: float, last: float, step: int) -> dict[float, str]:
    start, end = (12 * moment.year + moment.month - 1 for moment in map(_moment, (first, last)))
    ticks: dict[float, str] = {}
    for month in range(start + -start % step, end + 1, step):
        moment = datetime(month // 12, month % 12 + 1, 1)
        if (place := (moment - _EPOCH).days) >= first:
            year = f"\n{moment.year}" if moment.month == 1 or not ticks else ""
            ticks[place] = f"{moment:%b}{year}" if step < 12 else str(moment.year)
    return ticks


def _moment(days: float) -> datetime:
    return _EPOCH + timedelta(seconds=round(days * 86_400))
