"""Forecast error for many rows at once, from one table of solved queues.

A row alone solves its queue at dozens of volumes. But rows can all use the same loads per server, each
with its own weights, and the averages are so smooth in the AHT and in the number of servers that a few
of each stand for all those near them. What is left for each row is a product of small matrices.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Floats, Ints
from staffing._model.system import System
from staffing._planning import forecast_error
from staffing._planning.forecast_error import BULK_EDGES, TALLIES, TRANSITION_EDGES, VOLUMES_PER_ROW, Solve

# In the logarithm of the AHT. A cubic through a band's four Chebyshev points is good to about 1e-5.
_WIDEST_BAND = 0.6
_AHTS_PER_BAND = 4
# From this many servers up, a band of them runs to twice its lowest. Below, each count is its own band.
_FEWEST_BANDED = 8
_COUNTS_PER_BAND = 5
# In the logarithm of the forecast error. A wider grade needs more panels, and a narrower one more tables.
_WIDEST_GRADE = 1.1
# The width of a panel of volumes, in standard deviations of the least uncertain row that uses it.
_PANEL_WIDTH = 2.5
_PANELS_PER_BLOCK = 16
# The lowest and highest volume that a row needs, in its standard deviations.
_SHORT_REACH = np.array([-4.5, 4.5])
# The search asks about each row some three times, so a table repays more rows than first ask for it.
_PROBES_PER_ROW = 3
_VOLUMES_PER_PANEL = 7  # on average, with the extra panels near the head count
_ROWS_AT_ONCE = 1_000
_MOST_PANELS_KEPT = 20_000
# Products of smaller numbers would underflow single precision, which processors handle slowly.
_NEGLIGIBLE = 1e-18


class _Kind(NamedTuple):
    """Rows of one kind can use the same volumes."""

    servers: int  # the lowest of their band
    band: int  # of AHTs
    grade: int  # of forecast errors


class _Panel(NamedTuple):
    places: Floats  # log(load ÷ servers) of each volume
    tallies: Floats  # servers × volume × (AHT, tally), per server and times the volume's quadrature weight


class _Batch(NamedTuple):
    kind: _Kind
    rows: Ints  # in order of their servers
    panels: range


class SharedVolumes:
    """Serves one centre and method, for rows within these AHTs and errors. It fills as it is asked."""

    def __init__(self, aht: Floats, sigma: Floats, *, is_smooth: bool) -> None:
        """Unless `is_smooth`, each number of servers is solved for itself, and rare volumes count too."""
        self._fewest_banded = _FEWEST_BANDED if is_smooth else math.inf
        # Single precision is three times as fast. It and the shorter reach each lose under 1e-5.
        self._precision = np.float32 if is_smooth else np.float64
        self._reach = _SHORT_REACH if is_smooth else BULK_EDGES[[0, -1]]
        self._least_sigma, self._least_log_aht = float(sigma.min()), math.log(aht.min())
        spread = math.log(sigma.max() / self._least_sigma) + 1e-9
        self._grade_width = spread / math.ceil(spread / _WIDEST_GRADE)
        span = math.log(aht.max()) - self._least_log_aht
        self._bands = max(math.ceil(span / _WIDEST_BAND), 1)
        self._band_width = max(span / self._bands, 1e-12)
        # Where the tabled AHTs stand in their band, from −1 to 1.
        self._points = np.polynomial.chebyshev.chebpts1(_AHTS_PER_BAND if span > 1e-12 else 1)
        self._panels: dict[tuple[_Kind, int], _Panel] = {}

    def volumes_per_row(self, servers: Floats, aht: Floats, sigma: Floats) -> Floats:
        """About how many queues each of these rows will have solved for it, each time that it is asked."""
        lowest = self._lowest_of_band(np.ceil(servers))
        kinds = np.column_stack([lowest, self._place_in_bands(aht)[0], self._grades(sigma)])
        tables = np.empty(len(servers))
        for rows in _alike(kinds, np.ceil(servers)):
            tables[rows] = self._queues_per_volume(int(lowest[rows[0]])) / len(rows)
        return VOLUMES_PER_ROW * np.minimum(tables / _PROBES_PER_ROW, 1.0)

    def mean_tallies(self, solve: Solve, system: System, aht: Floats, sigma: Floats) -> Floats:
        """As `forecast_error.mean_tallies`, which still serves the rows that are too few of their kind."""
        if len(self._panels) > _MOST_PANELS_KEPT:
            self._panels.clear()
        middle = np.log(system.load / system.servers) - sigma**2 / 2
        bands, place_in_band = self._place_in_bands(aht)
        batches = list(filter(self._is_worthwhile, self._batches(system.servers, bands, middle, sigma)))
        self._fill(solve, system, aht, batches)
        means, alone = np.zeros((len(sigma), TALLIES)), np.ones(len(sigma), dtype=bool)
        by_aht = _lagrange_weights(self._points, place_in_band)
        for batch in batches:
            for rows, places, tallies in self._tables(batch, system.servers):
                at_each_aht = _averaged(tallies, places, middle[rows], sigma[rows], self._precision)
                means[rows] = np.einsum(
                    "ra,rat->rt", by_aht[rows], at_each_aht.reshape(len(rows), -1, TALLIES)
                )
            alone[batch.rows] = False
        means = forecast_error.within_range(forecast_error.scaled(means, system.servers))
        means[alone] = forecast_error.mean_tallies(solve, system.take(alone), sigma[alone])
        return means

    def _tables(self, batch: _Batch, servers: Floats) -> Iterator[tuple[Ints, Floats, Floats]]:
        """Rows with the same servers, the places of their volumes, and volume × (AHT, tally)."""
        panels = [self._panels[batch.kind, index] for index in batch.panels]
        places = np.concatenate([panel.places for panel in panels])
        tallies = np.concatenate([panel.tallies for panel in panels], axis=1)
        tabled = self._tabled_counts(batch.kind.servers)
        counts, firsts = np.unique(servers[batch.rows], return_index=True)
        by_count = _lagrange_weights(np.log(tabled / tabled[0]), np.log(counts / tabled[0]))
        for rows, weights in zip(np.split(batch.rows, firsts[1:]), by_count, strict=True):
            own = (weights @ tallies.reshape(len(tabled), -1)).reshape(len(places), -1)
            for start in range(0, len(rows), _ROWS_AT_ONCE):
                yield rows[start : start + _ROWS_AT_ONCE], places, own

    def _lowest_of_band(self, servers: Floats) -> Floats:
        return np.where(servers < self._fewest_banded, servers, 2 ** np.floor(np.log2(servers + 0.5)))

    def _tabled_counts(self, lowest: int) -> Floats:
        return np.array([float(lowest)]) if lowest < self._fewest_banded else _spread_over_band(lowest)

    def _queues_per_volume(self, lowest: int) -> int:
        return len(self._tabled_counts(lowest)) * len(self._points)

    def _place_in_bands(self, aht: Floats) -> tuple[Floats, Floats]:
        place = (np.log(aht) - self._least_log_aht) / self._band_width
        bands = np.clip(np.floor(place), 0, self._bands - 1)
        return bands, 2 * (place - bands) - 1

    def _grades(self, sigma: Floats) -> Floats:
        return np.floor(np.log(sigma / self._least_sigma) / self._grade_width)

    def _panel_width(self, grade: Floats | int) -> Floats:
        return np.asarray(_PANEL_WIDTH * self._least_sigma * np.exp(self._grade_width * grade))

    def _batches(self, servers: Floats, bands: Floats, middle: Floats, sigma: Floats) -> list[_Batch]:
        """Rows of one kind whose volumes are near each other, with the panels that cover them all."""
        grades = self._grades(sigma)
        width = self._panel_width(grades)
        first = np.floor((middle + sigma * self._reach[0]) / width).astype(np.int64)
        stop = np.ceil((middle + sigma * (self._reach[1] + sigma)) / width).astype(np.int64)
        blocks = np.round(middle / width / _PANELS_PER_BLOCK)
        keys = np.column_stack([self._lowest_of_band(servers), bands, grades, blocks]).astype(np.int64)
        return [
            _Batch(_Kind(*keys[rows[0], :3].tolist()), rows, range(first[rows].min(), stop[rows].max()))
            for rows in _alike(keys, servers)
        ]

    def _is_worthwhile(self, batch: _Batch) -> bool:
        lacking = sum((batch.kind, index) not in self._panels for index in batch.panels)
        to_solve = lacking * _VOLUMES_PER_PANEL * self._queues_per_volume(batch.kind.servers)
        return to_solve <= len(batch.rows) * VOLUMES_PER_ROW * _PROBES_PER_ROW

    def _fill(self, solve: Solve, system: System, aht: Floats, batches: list[_Batch]) -> None:
        """Solves, in one go, the panels that these batches lack. Each is modelled on a row of its kind."""
        lacking = {
            (batch.kind, index): batch.rows[0]
            for batch in batches
            for index in batch.panels
            if (batch.kind, index) not in self._panels
        }
        if not lacking:
            return
        models = np.array(list(lacking.values()))
        counts = [self._tabled_counts(kind.servers) for kind, _ in lacking]
        _, bands, grades, indices = np.array([(*kind, index) for kind, index in lacking]).T
        typical = replace(system.take(models), servers=np.array([each.mean() for each in counts]))
        places, weights = _volumes(
            indices, self._panel_width(grades), forecast_error.transition_width(typical)
        )
        log_ahts = self._least_log_aht + self._band_width * (bands[:, None] + (self._points + 1) / 2)
        grids = [
            np.meshgrid(tabled, own[used > 0], shorter, indexing="ij")
            for own, used, tabled, shorter in zip(
                places, weights, counts, aht[models, None] / np.exp(log_ahts), strict=True
            )
        ]
        sizes = [grid[0].size for grid in grids]
        servers, place, shorter = (np.concatenate(axis, axis=None) for axis in zip(*grids, strict=True))
        like = system.take(np.repeat(models, sizes))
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
        for key, own, weight, found in zip(
            lacking, places, weights, np.split(tallies, np.cumsum(sizes)[:-1]), strict=True
        ):
            used = weight > 0
            by_volume = found.reshape(-1, used.sum(), len(self._points) * TALLIES)
            self._panels[key] = _Panel(own[used], by_volume * weight[used, None])


@lru_cache
def _spread_over_band(lowest: int) -> Floats:
    """The whole numbers nearest to the band's Chebyshev points."""
    return np.asarray(
        np.round(lowest * 2 ** ((np.polynomial.chebyshev.chebpts1(_COUNTS_PER_BAND) + 1) / 2) - 0.3)
    )


def _averaged(tallies: Floats, places: Floats, middle: Floats, sigma: Floats, precision: type) -> Floats:
    """Each row's weighted sum over the volumes, up to a factor. A long plan spends its time here."""
    weights = (places - middle[0]).astype(precision) - (middle - middle[0]).astype(precision)[:, None]
    weights *= weights
    weights *= (-0.5 / sigma**2).astype(precision)[:, None]
    np.maximum(weights, math.log(_NEGLIGIBLE), out=weights)
    tallies = np.where(np.abs(tallies) < _NEGLIGIBLE, 0.0, tallies).astype(precision)
    return np.asarray(np.exp(weights, out=weights) @ tallies, dtype=float)


def _volumes(indices: Ints, width: Floats, transition: Floats) -> tuple[Floats, Floats]:
    """Each panel's places and weights. The two beside the head count are cut finer; spare weights are 0."""
    low, high = (indices * width)[:, None], ((indices + 1) * width)[:, None]
    cuts = transition[:, None] * TRANSITION_EDGES
    cuts = np.clip(np.where(np.abs(cuts) < 0.7 * width[:, None], cuts, 0.0), low, high)
    return forecast_error.gauss_legendre(np.sort(np.hstack([low, cuts, high]), axis=1))


def _alike(keys: Floats | Ints, servers: Floats) -> list[Ints]:
    """The rows that have each different line of keys, in order of their servers."""
    # numpy sorts small whole numbers by their digits, several times as fast.
    columns = [_smallest_type(column) for column in (servers, *keys.T)]
    order = np.lexsort(columns)
    changes = np.logical_or.reduce([np.diff(column[order]) != 0 for column in columns[1:]])
    return np.split(order, np.flatnonzero(changes) + 1)


def _smallest_type(values: Floats | Ints) -> NDArray[Any]:
    return values.astype(np.int16) if np.abs(values).max(initial=0) < 2**14 else values


def _lagrange_weights(points: Floats, at: Floats) -> Floats:
    """For each place in `at`, the weights that interpolate values at these points."""
    powers = np.polynomial.polynomial.polyvander
    return np.asarray(powers(at, len(points) - 1) @ np.linalg.inv(powers(points, len(points) - 1)))
