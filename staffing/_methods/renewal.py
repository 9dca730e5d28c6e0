"""GI/M/n and GI/M/n/0, exactly (Takács 1962). Gaps are gamma below c_a² = 1 and hyperexponential above.

Â is the transform of a gap with mean 1, so its argument is a rate in units of the arrival rate. Both
sums are written with h(x) = x/(1 − Â(x)), which turns the 0/0 of the delay formula into a slope of h.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from staffing._methods.batches import similar_sizes
from staffing._methods.window import within_reach
from staffing._model.arrays import Floats, Ints


def gamma_odds(x: Floats, ca2: Floats) -> Floats:
    """(1 − Â)/Â: the odds that an exponential time with rate x ends before a gamma gap."""
    spread = np.maximum(ca2, 1e-30)
    return np.asarray(np.expm1(np.minimum(np.log1p(spread * x) / spread, 600.0)))


@dataclass(frozen=True)
class _Gamma:
    ca2: Floats

    def odds(self, x: Floats) -> Floats:
        return gamma_odds(x, self.ca2)

    def root(self, level: Floats) -> Floats:
        """The x at which h(x) equals a level above 1. h is convex, so Newton's steps fall to it."""
        x = np.minimum(2 * (level - 1) / (1 + self.ca2), level)
        for _ in range(7):
            x = np.where(x < 1e-7, x, x - (x + x / self.odds(x) - level) / self._tangent(x))
        return x

    def slope(self, x: Floats, odds: Floats, root: Floats, level: Floats) -> Floats:
        """Of h between x and the root."""
        apart = np.abs(x - root) > 1e-7 * (1 + root)
        return np.where(apart, (x + x / odds - level) / np.where(apart, x - root, 1.0), self._tangent(root))

    def _tangent(self, x: Floats) -> Floats:
        inverse = 1 / self.odds(x)
        exact = (1 + inverse) * (1 - x * inverse / (1 + self.ca2 * x))
        return np.where(x < 1e-6, (1 + self.ca2) / 2, exact)


@dataclass(frozen=True)
class _Hyperexponential:
    g: Floats  # 4p(1 − p) = 2/(c_a² + 1), for a branch chance p

    def odds(self, x: Floats) -> Floats:
        return x * (x + self.g) / ((2 - self.g) * x + self.g)

    def root(self, level: Floats) -> Floats:
        linear = 2 - level
        radical = np.sqrt(linear**2 + 4 * self.g * (level - 1))
        return np.where(
            linear > 0, 2 * self.g * (level - 1) / (np.abs(linear) + radical), (radical - linear) / 2
        )

    def slope(self, x: Floats, odds: Floats, root: Floats, level: Floats) -> Floats:
        return 1 + self.g * (1 - self.g) / (root + self.g) / (x + self.g)


_Gaps = _Gamma | _Hyperexponential


def p_block(load: Floats, servers: Floats, ca2: Floats) -> Floats:
    """1/P(block) = Σ binom(n, j)/C_j, from j = 0."""
    blocked = np.zeros_like(load)
    with np.errstate(over="ignore"):
        for rows, _, _, _, terms in _terms(load, servers, ca2):
            blocked[rows] = 1 / (1 + terms.sum(axis=0))
    return blocked


def p_wait(load: Floats, servers: Floats, ca2: Floats) -> Floats:
    """For n > a."""
    waits = np.zeros_like(load)
    with np.errstate(over="ignore"):
        for rows, gaps, x, odds, terms in _terms(load, servers, ca2):
            level = servers[rows] / load[rows]
            root = gaps.root(level)
            waits[rows] = 1 / (1 + root / level * (terms * gaps.slope(x, odds, root, level)).sum(axis=0))
    return waits


def delayed_mean_wait(load: Floats, servers: Floats, ca2: Floats) -> Floats:
    """1/(n (1 − σ)), for n > a. The wait of a delayed call is exponential."""
    roots = np.empty_like(load)
    for rows in (ca2 < 1, ca2 >= 1):
        roots[rows] = _gaps(ca2[rows]).root(servers[rows] / load[rows])
    return 1 / (load * roots)


def _gaps(ca2: Floats) -> _Gaps:
    return _Gamma(ca2) if (ca2 < 1).any() else _Hyperexponential(2 / (ca2 + 1))


def _terms(
    load: Floats, servers: Floats, ca2: Floats
) -> Iterator[tuple[Ints, _Gaps, Floats, Floats, Floats]]:
    """binom(n, j)/C_j for j from 1, down the first axis, as far as they count, for rows within reach."""
    reachable = within_reach(load, servers, ca2)
    # The terms peak before j = (n − a)/z and have variance a/z, where z = (c_a² + 1)/2.
    z = np.minimum(ca2 + 1, 2) / 2
    counts = np.minimum(servers, np.maximum(servers - load, 0) / z + 8 * np.sqrt(load / z) + 10)
    for family in (np.flatnonzero(reachable & (ca2 < 1)), np.flatnonzero(reachable & (ca2 >= 1))):
        for batch, count in similar_sizes(counts[family]):
            rows = family[batch]
            gaps, j = _gaps(ca2[rows]), np.arange(1.0, count + 1)[:, None]
            x = j / load[rows]
            odds = gaps.odds(x)
            # An overflow means a probability of 0. The floor keeps it from meeting a ratio of 0.
            yield (
                rows,
                gaps,
                x,
                odds,
                np.cumprod(np.maximum((servers[rows] - j + 1) / j * odds, 1e-300), axis=0),
            )
