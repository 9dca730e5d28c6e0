"""Levelled sites with Poisson arrivals and exponential handle times (Hjálmtýsson and Whitt 1998, §2, §3)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft, special

from staffing._model.arrays import Floats
from staffing._studies.brownian import settle
from staffing._studies.sites import Crowding, Sites
from staffing._studies.transient import Transient, transient

_MOST_TOTALS = 700
_MOST_FREQUENCIES = 16_000
_GRID = 400


@dataclass(frozen=True)
class Markov:
    sites: Sites
    label = "markov: fixed point, corrected for the number of sites"

    def at(self, period: float, most_waiting: float) -> Crowding:
        cycle = _Cycle(self.sites, period, transient(self.sites, period))
        level = cycle.fixed_point()
        if math.isnan(level):
            return Crowding()
        levels, chances = cycle.steady_state(level)
        mean = float(chances @ levels)
        variance = float(chances @ (levels - mean) ** 2)
        spread, p_long, moved = cycle.just_before(levels, mean, self.sites.agents + most_waiting) @ chances
        return Crowding(mean, math.sqrt(variance), math.sqrt(spread), min(p_long, 1.0), moved, level)


@dataclass(frozen=True)
class _Cycle:
    """One period, from a level (the average calls per site) to the next."""

    sites: Sites
    period: float
    site: Transient

    @property
    def received(self) -> float:
        return self.sites.load * self.period

    def step(self, levels: Floats) -> tuple[Floats, Floats]:
        """The mean and the variance of the change in the level."""
        down = self.sites.down
        change, variance = ((1 - down) * part + down * self.received for part in self.site.moments(levels))
        return change, variance / self.sites.count

    def fixed_point(self) -> float:
        # The change is divided by a short period, so that rounding does not hide it beside the level.
        return settle(lambda x: x + float(self.step(np.array([x]))[0][0]) / min(self.period, 1.0))

    def steady_state(self, level: float) -> tuple[Floats, Floats]:
        """Levels and their chances. With few sites the level wanders about its fixed point."""
        sites, count = self.sites, self.sites.count
        nudge = min(float(np.interp(level, self.site.calls, self.site.widths)), level) / 2
        change, variance = self.step(level + nudge * np.array([-1.0, 0.0, 1.0]))
        pull = min(max((change[0] - change[2]) / (2 * nudge), 1e-300), 1.0)
        tail = (sites.load + sites.agents) / (2 * count * (sites.agents * (1 - sites.down) - sites.load))
        sd = min(math.sqrt(variance[1] / (pull * (2 - pull))), level + tail)
        low, high = max(level - 7 * sd, self.site.calls[0]), level + 7 * sd + 14 * tail
        countable = (high - low) * count < _MOST_TOTALS and count * len(self.site.calls) < _MOST_FREQUENCIES
        if countable and self.site.is_exact and not sites.down:
            return self._by_totals(np.arange(math.floor(low * count), math.ceil(high * count) + 2.0))
        if high - low < 1e-7 * level:
            return np.array([level]), np.ones(1)
        return self._on_grid(np.linspace(low, high, _GRID))

    def just_before(self, levels: Floats, mean: float, long: float) -> Floats:
        """From each level: a site's mean square about `mean`, its chance of over `long`, and calls moved."""
        down, received = self.sites.down, self.received
        calls, chances = self.site.ends(levels)
        change, variance = self.step(levels)
        spread = (1 - down) * (chances * (calls - mean) ** 2).sum(axis=1)
        spread += down * ((levels + received - mean) ** 2 + received)
        p_long = (1 - down) * (chances * np.clip((calls - long - 0.5) / self.site.widths + 0.5, 0, 1)).sum(1)
        p_long += down * special.gammainc(np.maximum(long + 1 - levels, 1e-300), received)

        # The fullest sites keep the odd calls, so nothing moves while all are within one of each other.
        target = levels + change
        whole = np.floor(target)[:, None]
        surplus = (chances * np.maximum(calls - whole - 1, 0)).sum(axis=1)
        shortfall = (chances * np.maximum(whole - calls, 0)).sum(axis=1)
        piled_up = np.maximum(levels + received - whole[:, 0] - 1, 0.0)
        moved = np.maximum((1 - down) * surplus + down * piled_up, (1 - down) * shortfall)
        if not (self.site.is_exact or down):
            sd = np.sqrt(variance * self.sites.count)
            width = np.interp(levels, self.site.calls, self.site.widths)
            moved = np.where((width > 1) & (sd < 3 * width), sd / math.sqrt(2 * math.pi), moved)
        # With few sites, each pulls the average its own way.
        own_pull = 1.0 if down else math.sqrt(1 - 1 / self.sites.count)
        return np.array([spread, p_long, moved * own_pull])

    def _by_totals(self, totals: Floats) -> tuple[Floats, Floats]:
        """The exact chain of the calls at all sites together: the paper's Theorem 1."""
        count, lowest = self.sites.count, self.site.calls[0]
        even, odd = np.divmod(totals.astype(int), count)
        starts = np.arange(even[0], even[-1] + 2.0)
        calls, chances = self.site.ends(starts)
        size = fft.next_fast_len(count * int(calls.max() - lowest + 1), real=True)
        padded = np.zeros((len(starts), size))
        np.put_along_axis(padded, (calls - lowest).astype(int), chances, axis=1)
        transforms = fft.rfft(padded)
        rows, odd = even - even[0], odd[:, None]
        sums = fft.irfft(transforms[rows] ** (count - odd) * transforms[rows + 1] ** odd, size)
        moves = np.maximum(sums[:, (totals - count * lowest).astype(int)], 0.0)
        return totals / count, _stationary(moves)

    def _on_grid(self, levels: Floats) -> tuple[Floats, Floats]:
        """The same chain where it has too many states: each step is lognormal, with the right two moments."""
        gap = levels[1] - levels[0]
        change, variance = self.step(levels)
        # Steps much smaller than the grid are taken many at a time.
        many = np.maximum(1 / np.maximum(np.maximum(variance / gap**2, np.abs(change) / gap), 1e-300), 1.0)
        mean = np.maximum(levels + many * change, 1e-9 * gap)[:, None]
        # Sharing a value between two grid points adds gap²/6 to its variance.
        variance = np.maximum(many * variance - gap**2 / 6, gap**2 / 100)[:, None]
        sigma = np.sqrt(np.log1p(variance / mean**2))
        score = np.log(mean / np.maximum(levels, 1e-12 * gap)) / sigma
        excess = mean * special.ndtr(score + sigma / 2) - levels * special.ndtr(score - sigma / 2)
        above = np.clip(-np.diff(excess, axis=1) / gap, 0.0, 1.0)
        chances = many * _stationary(np.maximum(-np.diff(above, axis=1, prepend=1.0, append=0.0), 0.0))
        return levels, chances / chances.sum()


def _stationary(moves: Floats) -> Floats:
    np.fill_diagonal(moves, 0.0)
    balance = (moves - np.diag(moves.sum(axis=1))).T
    balance /= np.abs(balance).max() or 1.0
    # A slight leak towards every state gives one answer even where rounding has cut some states off.
    chances = np.abs(np.linalg.solve(balance - 1e-13 * np.eye(len(moves)), np.ones(len(moves))))
    return np.asarray(chances / chances.sum())
