"""How much the counts of calls in short windows scatter, once the daily curve is taken out.

Time is cut into blocks that follow the clock, and each block into windows. A straight line through a
block's counts stands for the daily curve, so only the scatter about that line is measured.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from staffing._model.arrays import Floats, Ints, Mask

# A window, and the block that it is cut from, in seconds. Rates often step on the quarter hour.
LAYOUTS = {
    15: 900,
    30: 900,
    60: 900,
    90: 900,
    180: 900,
    300: 900,
    600: 1800,
    900: 3600,
    1200: 3600,
    2400: 7200,
}
_CLOSED_SECONDS = 4 * 3600
_SHORTEST_CLOSURE = 300
_CALLS_MISSED = 120
_NEARBY_SECONDS = 2700
_RATE_BANDS = 8

Spells = tuple[Floats, Floats]


@dataclass(frozen=True)
class Scatter:
    window: int
    ratio: float  # variance ÷ mean of the counts
    error: float  # its standard error, as a share of it
    degrees: float  # of freedom, allowing for the greater weight of busy blocks
    blocks: float  # likewise
    calls_per_window: Floats  # in each band of rates
    share_of_calls: Floats  # in each band
    lag_weights: Floats  # of the counts' autocovariances in the expected variance
    abrupt_blocks: int  # left out for a jump in the rate


def window_scatter(arrival: Floats, spells: Spells, window: int) -> Scatter | None:
    """None if no whole block lies inside opening hours."""
    length = LAYOUTS[window]
    blocks, counts = _counts(arrival, window, length)
    means = counts.mean(axis=1)
    nearby = _nearby_mean(blocks, means, length, spells)
    is_open = _while_open(blocks * length, length, spells)
    if not is_open.any():
        return None
    counts, means, nearby = counts[is_open], means[is_open], nearby[is_open]
    projection = _without_line(length // window)
    free = len(projection) - 2
    variances = np.square(counts @ projection).sum(axis=1) / free
    level = _level_blocks(variances, np.maximum(means, nearby), free)
    variances, means, nearby = variances[level], means[level], nearby[level]
    ratio = float(variances.sum() / means.sum())
    effective = float(means.sum() ** 2 / (means @ means))
    seen = float(np.linalg.norm(variances - ratio * means) / max(variances.sum(), 1e-9))
    # A few blocks may agree by luck, so the error is never taken as less than that of normal counts.
    error = max(seen, math.sqrt(2 / (effective * free)))
    lags = np.array([np.trace(projection, lag) * (2 if lag else 1) for lag in range(len(projection))]) / free
    bands = _rate_bands(nearby, means)
    return Scatter(window, ratio, error, effective * free, effective, *bands, lags, int((~level).sum()))


def _counts(arrival: Floats, window: int, length: int) -> tuple[Ints, Floats]:
    """The blocks that have calls, and the count in each of their windows."""
    numbers = np.floor(arrival / window).astype(np.int64)
    block, place = np.divmod(numbers, width := length // window)
    first = np.diff(block, prepend=block[0] - 1) > 0
    cells = (np.cumsum(first) - 1) * width + place
    counts = np.bincount(cells, minlength=int(first.sum()) * width).astype(np.float64)
    return block[first], counts.reshape(-1, width)


def opening_spells(arrival: Floats) -> Spells:
    """The first and the last call of each spell of opening."""
    gaps = np.diff(arrival)
    long = np.flatnonzero(gaps > _SHORTEST_CLOSURE)
    # Chance does not leave a gap in which this many calls came just before it, or just after.
    before = arrival[long] - np.where(long >= _CALLS_MISSED, arrival[(long - _CALLS_MISSED).clip(0)], -np.inf)
    later = long + 1 + _CALLS_MISSED
    after = np.where(later < len(arrival), arrival.take(later, mode="clip"), np.inf) - arrival[long + 1]
    breaks = long[gaps[long] > np.minimum(np.minimum(before, after), _CLOSED_SECONDS)]
    return arrival[np.append(0, breaks + 1)], arrival[np.append(breaks, -1)]


def _while_open(starts: Ints, length: int, spells: Spells) -> Mask:
    opens, closes = spells
    spell = np.searchsorted(opens, starts, side="right") - 1
    return np.asarray((spell >= 0) & (starts + length <= closes[spell]))


def _nearby_mean(blocks: Ints, means: Floats, length: int, spells: Spells) -> Floats:
    """Calls per window around each block. Its own count is too much a matter of luck to give the rate."""
    opens, closes = spells
    spell = np.maximum(np.searchsorted(opens, (blocks + 1) * length) - 1, 0)
    reach = math.ceil(_NEARBY_SECONDS / length)
    first = np.minimum(np.maximum(blocks - reach, opens[spell] // length), blocks)
    last = np.maximum(np.minimum(blocks + reach, closes[spell] // length), blocks)
    totals = np.append(0, np.cumsum(means))
    inside = totals[np.searchsorted(blocks, last, side="right")] - totals[np.searchsorted(blocks, first)]
    return np.asarray(inside / (last - first + 1))


def _without_line(size: int) -> Floats:
    """The matrix that leaves the residuals about a least-squares line."""
    x = np.arange(size) - (size - 1) / 2
    return np.eye(size) - 1 / size - np.outer(x, x) / (x @ x)


def _level_blocks(variances: Floats, means: Floats, free: int) -> Mask:
    """All but the blocks that scatter far too much for chance: an outage, or a break for lunch."""
    limit = 2 * special.chdtri(free, 1e-4) / free
    ratios = variances / means
    typical = float(np.quantile(ratios, 0.5, weights=means, method="inverted_cdf"))
    ratio = max(typical * free / special.chdtri(free, 0.5), 0.3)
    for _ in range(20):
        # One burst in a quiet block is not a jump.
        level = variances <= limit * ratio * np.maximum(means, 5 * max(ratio, 1))
        ratio = max(ratio, variances[level].sum() / means[level].sum())
    return np.asarray(level)


def _rate_bands(rates: Floats, calls: Floats) -> tuple[Floats, Floats]:
    """Blocks pooled by rate into bands of about equal calls: each band's rate and its share of the calls."""
    order = np.argsort(rates)
    shares = calls[order] / calls.sum()
    band = ((np.cumsum(shares) - shares / 2) * _RATE_BANDS).astype(np.int64)
    weights = np.bincount(band, shares).astype(np.float64)
    used = weights > 0
    return np.bincount(band, shares * rates[order])[used] / weights[used], weights[used]
