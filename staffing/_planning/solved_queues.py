"""A table of solved queues for one centre and method, which fills as it is asked.

A queue's tallies are so smooth in the AHT, the number of servers and the load that a few of each stand for
all those near them. A queue's `place` is log(load ÷ servers).
"""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre

from staffing._model.arrays import Floats
from staffing._model.system import System
from staffing._planning import forecast_error
from staffing._planning.forecast_error import TALLIES, Solve

# In the logarithm of the AHT. A cubic through a band's four Chebyshev points is good to about 1e-5, and
# so is a parabola through three points of a narrow band.
_WIDEST_BAND, _NARROW_BAND = 0.6, 0.33
# From this many servers up, a band of them runs to twice its lowest. Below, each count is its own band.
_FEWEST_BANDED = 8
_COUNTS_PER_BAND, _COUNTS_WITH_KINKS = 5, 8
# Places are cut into stretches, each with a polynomial through these nodes.
_NODES = legendre.leggauss(6)[0]
_TO_COEFFICIENTS = np.linalg.inv(legendre.legvander(_NODES, len(_NODES) - 1))
# The first cuts, in widths of the transition where the load meets the head count.
_FIRST_CUTS = 1.5 * (2.0 ** np.arange(16) - 1)
_WIDEST_STRETCH, _FARTHEST_PLACE = 0.9, 800
# A stretch is halved while its last coefficient is over this part of the share that the targets turn on.
_ROUGHEST = 0.005
_NARROWEST = 1 / 32  # in widths of the transition


class Fineness(NamedTuple):
    """How closely a table must follow the queues."""

    share: float  # the least share of calls that a target turns on
    is_smooth: bool  # if not, only the AHT is interpolated
    has_kinks: bool  # slight ones, which take more points to follow


class Band(NamedTuple):
    servers: int  # the lowest
    aht: int  # counted from the shortest


class Wanted(NamedTuple):
    band: Band
    model: int  # a row in that band, which gives its other settings
    places: Floats


@dataclass
class _Curve:
    """One band's tallies along the places."""

    cuts: Floats
    narrowest: float
    roughest: float
    # A stretch's lower cut -> degree × servers × AHT × tally, for each unit of load.
    coefficients: dict[float, Floats] = field(default_factory=dict)

    def lacking(self, places: Floats) -> list[tuple[float, float]]:
        upper = np.unique(np.searchsorted(self.cuts, places, side="right"))
        stretches = zip(self.cuts[upper - 1].tolist(), self.cuts[upper].tolist(), strict=True)
        return [(low, high) for low, high in stretches if low not in self.coefficients]

    def learn(self, low: float, high: float, at_nodes: Floats) -> None:
        """Keeps the stretch if a polynomial fits it, and else cuts it in two."""
        coefficients = np.tensordot(_TO_COEFFICIENTS, at_nodes, 1)
        roughness = np.abs(forecast_error.shares_in(coefficients[-1]))
        if (roughness > self.roughest).any() and high - low > self.narrowest:
            self.cuts = np.sort(np.append(self.cuts, (low + high) / 2))
        else:
            self.coefficients[low] = coefficients

    def at(self, places: Floats) -> Floats:
        upper = np.searchsorted(self.cuts, places, side="right")
        low, high = self.cuts[upper - 1], self.cuts[upper]
        terms = legendre.legvander(2 * (places - low) / (high - low) - 1, len(_NODES) - 1)
        coefficients = np.array([self.coefficients[cut] for cut in low.tolist()])
        return _for_load(np.einsum("pd,pd...->p...", terms, coefficients), np.exp(places))


class SolvedQueues:
    def __init__(self, aht: Floats, fineness: Fineness) -> None:
        """For rows within these AHTs."""
        self._fineness, is_smooth = fineness, fineness.is_smooth
        self._fewest_banded = _FEWEST_BANDED if is_smooth else math.inf
        self._least_log_aht = math.log(aht.min())
        span = math.log(aht.max()) - self._least_log_aht
        self._bands = max(math.ceil(span / _WIDEST_BAND), 1)
        self._band_width = max(span / self._bands, 1e-12)
        is_narrow = is_smooth and not fineness.has_kinks and self._band_width < _NARROW_BAND
        # Where the tabled AHTs stand in their band, from −1 to 1.
        self.aht_points = chebyshev.chebpts1(1 if span <= 1e-12 else 3 if is_narrow else 4)
        self._curves: dict[Band, _Curve] = {}

    def lowest_of_band(self, servers: Floats) -> Floats:
        return np.where(servers < self._fewest_banded, servers, np.ldexp(0.5, np.frexp(servers)[1]))

    def tabled_counts(self, lowest: int) -> Floats:
        if lowest < self._fewest_banded:
            return np.array([float(lowest)])
        return _spread_over_band(lowest, _COUNTS_WITH_KINKS if self._fineness.has_kinks else _COUNTS_PER_BAND)

    def queues_per_place(self, lowest: int) -> int:
        return len(self.tabled_counts(lowest)) * len(self.aht_points)

    def aht_bands(self, aht: Floats) -> tuple[Floats, Floats]:
        """Each AHT's band, and where it stands in it."""
        along = (np.log(aht) - self._least_log_aht) / self._band_width
        bands = np.clip(np.floor(along), 0, self._bands - 1)
        return bands, 2 * (along - bands) - 1

    def transition_width(self, system: System, lowest: list[int]) -> Floats:
        """For each of these bands of servers."""
        typical = np.array([self.tabled_counts(each).mean() for each in lowest])
        return forecast_error.transition_width(replace(system, servers=typical))

    def tallies(self, solve: Solve, system: System, aht: Floats, wanted: list[Wanted]) -> list[Floats]:
        """For each, place × servers × AHT × tally, per server. `system` and `aht` hold the model rows."""
        if not self._fineness.is_smooth:
            return self._solved(solve, system, aht, wanted)
        widths = self.transition_width(system, [each.band.servers for each in wanted])
        roughest = _ROUGHEST * self._fineness.share
        for each, width in zip(wanted, widths.tolist(), strict=True):
            if each.band not in self._curves:
                self._curves[each.band] = _Curve(_first_cuts(width), _NARROWEST * width, roughest)
        while lacking := {
            (band, low, high): Wanted(band, model, low + (high - low) * (_NODES + 1) / 2)
            for band, model, places in wanted
            for low, high in self._curves[band].lacking(places)
        }:
            solved = self._solved(solve, system, aht, list(lacking.values()))
            for ((band, low, high), asked), found in zip(lacking.items(), solved, strict=True):
                self._curves[band].learn(low, high, _for_load(found, np.exp(-asked.places)))
        return [self._curves[band].at(places) for band, _, places in wanted]

    def _solved(self, solve: Solve, system: System, aht: Floats, wanted: list[Wanted]) -> list[Floats]:
        """All in one go, since a call to `solve` costs as much as some hundreds of queues."""
        grids = [
            np.meshgrid(
                places, self.tabled_counts(band.servers), aht[model] / self._ahts(band), indexing="ij"
            )
            for band, model, places in wanted
        ]
        sizes = [grid[0].size for grid in grids]
        place, servers, shorter = (np.concatenate(axis, axis=None) for axis in zip(*grids, strict=True))
        like = system.take(np.repeat([each.model for each in wanted], sizes))
        queues = replace(
            like,
            load=servers * np.exp(place),
            servers=servers,
            patience=like.patience * shorter,
            within=like.within * shorter,
        )
        tallies = forecast_error.scaled(forecast_error.tallies_of(*solve(queues)), 1 / servers)
        # An unbounded mean wait is not reported, and would only upset the products.
        tallies[np.isinf(tallies)] = np.nan
        parts = np.split(tallies, np.cumsum(sizes)[:-1])
        return [part.reshape(*grid[0].shape, TALLIES) for part, grid in zip(parts, grids, strict=True)]

    def _ahts(self, band: Band) -> Floats:
        along = band.aht + (self.aht_points + 1) / 2
        return np.asarray(np.exp(self._least_log_aht + self._band_width * along))


def _for_load(tallies: Floats, factor: Floats) -> Floats:
    """Every tally but time, times each place's factor."""
    tallies[..., 1:] *= factor[:, None, None, None]
    return tallies


def _first_cuts(width: float) -> Floats:
    near = width * _FIRST_CUTS[np.diff(width * _FIRST_CUTS, prepend=0) < _WIDEST_STRETCH]
    above = np.append(near[:-1], np.arange(near[-1], _FARTHEST_PLACE, _WIDEST_STRETCH))
    return np.append(-above[:0:-1], above)


@lru_cache
def _spread_over_band(lowest: int, count: int) -> Floats:
    """The whole numbers nearest to the band's Chebyshev points."""
    return np.unique(np.round(lowest * 2 ** ((chebyshev.chebpts1(count) + 1) / 2) - 0.3))
