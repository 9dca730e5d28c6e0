"""`cells.exact_number` for whole arrays at once, which is what makes a large CSV quick.

Text is built in words of four bytes, looked up four digits at a time. Every row gets the same words,
and the places that it does not need hold a filler that is deleted at the end.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Floats
from staffing._reports.cells import LARGEST_IN_FULL, exact_number

Words = NDArray[np.uint32]  # one word for each row, or one for all of them

_FILLER = b"\xff"  # never part of UTF-8
_BLANK = np.uint32(0xFFFFFFFF)
_GROUP = 10_000
_SMALLEST = 1e-290  # any smaller, and the power of ten that scales it would overflow
_POWERS = np.array([float(10**power) for power in range(302)])


def number_rows(parts: Sequence[Floats | str], count: int, mark: str, empty: str) -> str:
    """`count` rows, end to end, of these columns and fixed texts. `mark` is the decimal mark, and `empty`
    is for NaN."""
    words: list[Words] = []
    for part in parts:
        words += _constant(part) if isinstance(part, str) else _number(part, mark, empty)
    grid = np.empty((len(words), count), np.uint32)
    for index, word in enumerate(words):
        grid[index] = word
    return grid.T.tobytes().translate(None, _FILLER).decode()


def _number(values: Floats, mark: str, empty: str) -> list[Words]:
    if (values == values[0]).all():
        return _constant(exact_number(values[0]).replace(".", mark) or empty)
    size = np.abs(values)
    usual = (size < LARGEST_IN_FULL) & ((size > _SMALLEST) | (size == 0))
    size[~usual] = 0
    if (size == np.rint(size)).all():
        words = _whole(size)
    else:
        words, sure = _decimal(size, mark)
        usual &= sure
    if (values < 0).any():
        words.insert(0, np.where(values < 0, _constant("-")[0], _BLANK))
    if usual.all():
        return words
    finite = np.isfinite(values)
    words = [np.where(usual, word, _BLANK) for word in words]
    words += [np.where(finite, _BLANK, word) for word in _constant(empty)]
    return _spell_singly(words, values, np.flatnonzero(finite & ~usual), mark)


def _decimal(size: Floats, mark: str) -> tuple[list[Words], NDArray[np.bool_]]:
    """The words of ten significant digits, and the rows where floating point surely rounded them right."""
    exponent = np.floor(np.log10(np.where(size > 0, size, 1))).astype(np.intp)
    decimals = np.maximum(9 - exponent, 0)
    scaled = size * _POWERS[decimals]
    digits = np.rint(scaled)
    sure = np.abs(scaled - digits) < 0.49999
    tiny = exponent < -4
    if any_tiny := tiny.any():
        decimals[tiny] = 9
        sure &= ~tiny | (digits < 1e10)
    unit = _POWERS[decimals]
    whole = np.floor(digits / unit)
    words = _whole(whole) + _fraction((digits - whole * unit) * _POWERS[15 - decimals], mark)
    if any_tiny:
        words += list(_exponents()[np.where(tiny, -exponent, 0)].T)
    return words, sure


def _whole(size: Floats) -> list[Words]:
    rest = size.astype(np.int64)
    words: list[Words] = []
    while not words or rest.any():
        higher = rest // _GROUP
        table = _leading_groups(units=not words)
        words.insert(0, table.take(rest - higher * _GROUP + _GROUP * (higher > 0)))
        rest = higher
    return words


def _fraction(fifteen_digits: Floats, mark: str) -> list[Words]:
    """The mark and three digits, then fours for as long as any row has more."""
    rest = fifteen_digits.astype(np.int64)
    words: list[Words] = []
    for unit in (_GROUP**3, _GROUP**2, _GROUP, 1):
        group = rest // unit
        rest -= group * unit
        words.append(_trailing_groups("" if words else mark).take(group + _GROUP * (rest > 0)))
        if not rest.any():
            break
    return words


def _spell_singly(words: list[Words], values: Floats, rows: NDArray[np.intp], mark: str) -> list[Words]:
    for row in rows:
        for place, word in enumerate(_constant(exact_number(values[row]).replace(".", mark))):
            if place == len(words):
                words.append(np.full(len(values), _BLANK))
            words[place][row] = word
    return words


def _constant(text: str) -> list[Words]:
    data = text.encode()
    return list(np.frombuffer(data + _FILLER * (-len(data) % 4), np.uint32))


def _four_digits() -> NDArray[np.uint8]:
    return (np.arange(_GROUP)[:, None] // [1000, 100, 10, 1] % 10 + ord("0")).astype(np.uint8)


def _table(digits: NDArray[np.uint8], needed: NDArray[np.bool_]) -> Words:
    """The word for each group at the end of a number, and then for each group inside one."""
    return np.concatenate([np.where(needed, digits, _FILLER[0]), digits]).view(np.uint32).ravel()


@cache
def _leading_groups(units: bool) -> Words:
    digits = _four_digits()
    needed = np.logical_or.accumulate(digits != ord("0"), axis=1)
    needed[:, -1] |= units
    return _table(digits, needed)


@cache
def _trailing_groups(mark: str) -> Words:
    digits = _four_digits()
    needed = np.logical_or.accumulate(digits[:, ::-1] != ord("0"), axis=1)[:, ::-1]
    if mark:
        digits[:, 0] = ord(mark)
    return _table(digits, needed)


@cache
def _exponents() -> Words:
    texts = [b"e-%02d" % power if power else b"" for power in range(len(_POWERS))]
    return np.frombuffer(b"".join(text.ljust(8, _FILLER) for text in texts), np.uint32).reshape(-1, 2)
