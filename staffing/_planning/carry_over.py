"""The load when calls run on into later intervals: m(t) = ∫ λ(t − u) Gᶜ(u) du."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from staffing._model.arrays import Floats, Ints, Mask, RowArrays
from staffing._model.laws import Law

# Older intervals are taken in growing blocks, so that a heavy tail does not make the work quadratic.
_LAGS_ONE_BY_ONE = 64
_BLOCK_GROWTH = 1.15
# Once the older intervals together leave less than this share of their load, the blocks double.
_FAINT_SHARE = 1e-4
_NEGLIGIBLE_SHARE = 1e-8
_ROWS_AT_ONCE = 50_000
# With no new calls and less than this in hand, an interval needs nobody. Most tails never reach 0.
_LEAST_CALLS_IN_HAND = 0.5


@dataclass(frozen=True)
class CallsInHand(RowArrays):
    """m(t) in each interval: the mean number of calls in progress if nobody had to wait."""

    at_start: Floats
    mean: Floats
    at_end: Floats


def calls_in_hand(load: Floats, aht: Floats, length: Floats, opens: Mask, law: Law) -> CallsInHand:
    """Each interval follows straight on from the one before it, unless it `opens` an empty centre."""
    count = len(load)
    place = np.arange(count)
    since_opening = place - np.maximum.accumulate(np.where(opens, place, 0))
    span = length / aht
    history = _History(load, aht, length, since_opening, law)
    mean, at_end = np.zeros(count), np.zeros(count)
    for first in range(0, count, _ROWS_AT_ONCE):
        rows = place[first : first + _ROWS_AT_ONCE]
        mean[rows] = load[rows] * (1 - _spilled(law, span[rows]) / span[rows])
        at_end[rows] = load[rows] * (1 - law.excess(span[rows]))
        for later, added_mean, added_end in history.contributions(rows):
            mean[later] += added_mean
            at_end[later] += added_end
    at_end = np.maximum(at_end, 0.0)
    return CallsInHand(np.where(opens, 0.0, np.roll(at_end, 1)), np.maximum(mean, 0.0), at_end)


def load_to_staff(in_hand: CallsInHand, has_calls: Mask) -> Floats:
    """The one level load that stands for m(t) through an interval.

    The mean alone understaffs a steep interval, whose busy end loses more service than its quiet end
    gains, and the peak overstaffs it. So the swing of m(t) joins the Poisson variance of the calls in hand,
    and the mean is raised by the growth in their standard deviation, though never past the peak.
    """
    mean = in_hand.mean
    low = np.minimum.reduce([in_hand.at_start, mean, in_hand.at_end])
    peak = np.maximum.reduce([in_hand.at_start, mean, in_hand.at_end])
    swing = (mean - low) * (peak - mean) / 3  # the variance of a straight ramp
    raised = np.minimum(mean + np.sqrt(mean + swing) - np.sqrt(mean), peak)
    # With no new calls nobody can be kept waiting, and only the work is left.
    return np.where(has_calls, raised, np.where(in_hand.at_start >= _LEAST_CALLS_IN_HAND, mean, 0.0))


class _History:
    """What earlier intervals leave to later ones."""

    def __init__(self, load: Floats, aht: Floats, length: Floats, since_opening: Ints, law: Law) -> None:
        self._load, self._aht, self._length = load, aht, length
        self._since_opening, self._law = since_opening, law
        self._time_before = np.append(0.0, np.cumsum(length))
        self._work_before = np.append(0.0, np.cumsum(load * length))
        self._calls_before = np.append(0.0, np.cumsum(load * length / aht))
        self._aht_range = aht.min(), aht.max()
        self._different_ahts, self._aht_codes = np.unique(aht, return_inverse=True)
        self._repeats = (length == length[0]).all() and len(self._different_ahts) <= _ROWS_AT_ONCE

    def contributions(self, rows: Ints) -> Iterator[tuple[Ints, Floats, Floats]]:
        """Rows, and what one block of earlier intervals adds to their mean and to their end."""
        law, lag = self._law, 1
        shortest_span = self._length.min() / self._aht_range[1]
        while (left := law.excess(np.array([(lag - 1) * shortest_span]))[0]) > _NEGLIGIBLE_SHARE:
            rows = rows[self._since_opening[rows] >= lag]
            if not rows.size:
                return
            beyond = lag + 1 if lag < _LAGS_ONE_BY_ONE else int(lag * _BLOCK_GROWTH)
            beyond = 2 * lag if left < _FAINT_SHARE else beyond
            is_single = beyond == lag + 1 and self._repeats
            yield (
                rows,
                *(self._from_one(rows - lag, lag) if is_single else self._from_block(rows, lag, beyond)),
            )
            lag = beyond

    def _from_one(self, earlier: Ints, lag: int) -> tuple[Floats, Floats]:
        """Intervals of one length leave shares that depend only on the AHT, and AHTs repeat."""
        span = self._length[0] / self._different_ahts
        in_mean, at_end = _shares_left(self._law, (lag - 1) * span, lag * span, span)
        load, codes = self._load[earlier], self._aht_codes[earlier]
        return load * in_mean[codes], load * at_end[codes]

    def _from_block(self, rows: Ints, lag: int, beyond: int) -> tuple[Floats, Floats]:
        time = self._time_before
        first, stop = rows - np.minimum(beyond - 1, self._since_opening[rows]), rows - lag + 1
        load, aht = (self._load[first], self._aht[first]) if beyond == lag + 1 else self._block(first, stop)
        newest, oldest = (time[rows] - time[stop]) / aht, (time[rows] - time[first]) / aht
        in_mean, at_end = _shares_left(self._law, newest, oldest, self._length[rows] / aht)
        return load * in_mean, load * at_end

    def _block(self, first: Ints, stop: Ints) -> tuple[Floats, Floats]:
        """The mean load of these runs of intervals, and their call-weighted AHT."""
        time, work, calls = (
            before[stop] - before[first]
            for before in (self._time_before, self._work_before, self._calls_before)
        )
        return work / time, np.clip(work / np.maximum(calls, 1e-200), *self._aht_range)


def _shares_left(law: Law, newest: Floats, oldest: Floats, span: Floats) -> tuple[Floats, Floats]:
    """Of an earlier load, through an interval and at its end. Ages, in AHTs, are as the interval begins."""
    fresh = _spilled(law, newest + span) - _spilled(law, newest)
    stale = _spilled(law, oldest + span) - _spilled(law, oldest)
    return (fresh - stale) / span, law.excess(newest + span) - law.excess(oldest + span)


def _spilled(law: Law, age: Floats) -> Floats:
    """∫₀ˣ E(S − u)⁺ du, by cubic interpolation: its differences are taken, so it must be smooth."""
    knots, slope, area = _spill_table(law)
    cell = (np.log(np.maximum(age, knots[1]) / knots[1]) / np.log(knots[2] / knots[1])).astype(np.int64)
    cell = np.where(age < knots[1], 0, np.minimum(cell + 1, len(knots) - 2))
    width = knots[cell + 1] - knots[cell]
    part = np.minimum((age - knots[cell]) / width, 1.0)
    rise = area[cell + 1] - area[cell]
    bend = (width * slope[cell] - rise) * (1 - part) - (width * slope[cell + 1] - rise) * part
    return np.asarray(area[cell] + part * (rise + (1 - part) * bend))


@lru_cache(maxsize=16)
def _spill_table(law: Law) -> tuple[Floats, Floats, Floats]:
    """Knots, the integrand at them, and its integral by Simpson's rule."""
    knots = np.append(0.0, np.geomspace(1e-6, 1e18, 12_001))
    slope, middle = law.excess(knots), law.excess((knots[:-1] + knots[1:]) / 2)
    areas = np.diff(knots) * (slope[:-1] + 4 * middle + slope[1:]) / 6
    return knots, slope, np.append(0.0, np.cumsum(areas))
