"""The values that describe a shift, as people type them. `where` names the flag or key in messages."""

import re

from staffing._model.days import weekday_number
from staffing._model.errors import InputError, check_count
from staffing._model.limits import MAX_PEOPLE
from staffing._model.units import DAY
from staffing._settings import values

_RANGE = re.compile(r"\s*(?:[-–—]|\bto\b)\s*")
_TIME = re.compile(r"(\d{1,2})(?::([0-5]\d)(?::00)?)?\s*(?:([ap])\.?m\.?)?", re.ASCII)
_YES, _NO = ("yes", "true"), ("no", "false")


def parse_minutes(text: str, where: str, least: int = 60) -> int:
    """Seconds, from whole minutes up to a day. The unit is needed: elsewhere `8:00` is eight minutes."""
    text = text.strip()
    if text == "0" and not least:
        return 0
    if values.is_bare_number(text) or text.count(":") == 1:
        raise InputError(f"{where} '{text}' needs its unit. Write it as 8h, 7.5h, 7h30m or 30m.")
    seconds = values.parse_duration(text, where)
    if not least <= seconds <= DAY or abs(seconds - 60 * round(seconds / 60)) > 1e-6:
        raise InputError(f"{where} '{text}' must be whole minutes, from {least // 60}m to 24h.")
    return round(seconds)


def parse_people(text: str, where: str) -> int:
    count = values.parse_count(text, where)
    check_count(where, count, 0, MAX_PEOPLE)
    return count


def parse_window(text: str, where: str) -> tuple[int, int]:
    ends = _RANGE.split(text.strip())
    if len(ends) != 2 or not all(ends) or ":" in text:
        raise InputError(f"{where} '{text}' must be two times from the start of the shift, such as 3h-5h.")
    return parse_minutes(ends[0], where, 0), parse_minutes(ends[1], where, 0)


def parse_starts(text: str, where: str) -> list[tuple[int, int]]:
    """From `08:00`, `2pm`, `22:00-02:00`, or several with commas. A range ends after it begins."""
    ranges = []
    for part in text.lower().split(","):
        ends = [_time_of_day(end, text, where) for end in _RANGE.split(part.strip(), 1)]
        ranges.append((ends[0], ends[-1] + DAY * (ends[-1] < ends[0])))
    return ranges


def parse_days(text: str, where: str) -> set[int]:
    """From `sat`, `Monday-Friday`, `fri-mon`, or several with commas. Monday is 0."""
    days: set[int] = set()
    for part in text.split(","):
        ends = [weekday_number(end) for end in _RANGE.split(part.strip(), 1)]
        first, last = ends[0], ends[-1]
        if first is None or last is None:
            raise InputError(f"{where} '{text}' is not a day of the week. Write it as sat or mon-fri.")
        days |= {(first + step) % 7 for step in range((last - first) % 7 + 1)}
    return days


def parse_yes_or_no(text: str, where: str) -> bool:
    if text.strip().lower() not in _YES + _NO:
        raise InputError(f"{where} must be yes or no, not '{text}'.")
    return text.strip().lower() in _YES


def _time_of_day(text: str, whole: str, where: str) -> int:
    if (match := _TIME.fullmatch(text)) and (match[2] or match[3]):
        hour, minute, half = int(match[1]), int(match[2] or 0), match[3]
        if half and 1 <= hour <= 12:
            return (hour % 12 + 12 * (half == "p")) * 3600 + minute * 60
        if not half and hour * 60 + minute <= 24 * 60:
            return hour * 3600 + minute * 60
    raise InputError(
        f"{where} '{whole}' is not a time of day. Write it as 08:00, or 07:00-10:00 for a range."
    )
