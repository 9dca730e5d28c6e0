"""The one error that bad input raises, and the checks that raise it."""

import math
from collections.abc import Iterable

# The methods cut off tails that are far smaller than this, so no target may lie in them.
_SMALLEST_SHARE = 1e-10


class InputError(ValueError):
    """Bad input. The message names the flag or the cell, the value, and the mend."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """The sentence that follows an unknown name: the nearest known one, else all of them."""
    from difflib import get_close_matches

    names = list(known)
    nearest = get_close_matches(word.lower(), names, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Use one of: {', '.join(names)}."


def check_choice(flag: str, value: str, known: Iterable[str]) -> None:
    names = list(known)
    if value not in names:
        raise InputError(f"{flag} '{value}' is not known. {suggestion(value, names)}")


def check_range(flag: str, value: float | None, low: float, high: float, unit: str = "") -> None:
    """Refuse a value outside [low, high], NaN included. None stands for "not given" and passes."""
    if value is not None and not low <= value <= high:
        raise InputError(
            f"{flag} must be from {_plain(low)}{unit} to {_plain(high)}{unit}, not {value:,.10g}{unit}."
        )


def check_count(flag: str, value: float | None, low: int, high: int) -> None:
    check_range(flag, value, low, high)
    if value is not None and value != math.floor(value):
        raise InputError(f"{flag} must be a whole number, not {value:g}.")


def check_open_share(flag: str, value: float | None) -> None:
    """Refuse 0% and 100%: as a target, one can never be met and the other asks for nothing."""
    if value is not None and not _SMALLEST_SHARE <= value <= 1 - _SMALLEST_SHARE:
        raise InputError(f"{flag} must be above 0% and below 100%, not {value * 100:.12g}%.")


def _plain(bound: float) -> str:
    return f"{bound:,.9f}".rstrip("0").rstrip(".")
