"""Forecast error for many rows at once, from one table of solved queues.

A row alone solves its queue at dozens of volumes. But rows with the same servers can all use the same
volumes, each with its own weights, and the measures are so smooth in the AHT that four AHTs stand for
all those near them. What is left for each row is a product of small matrices.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from staffing._model.arrays import Floats, Ints
from staffing._model.system import System
from staffing._planning import forecast_error
from staffing._planning.forecast_error import BULK_EDGES, TALLIES, TRANSITION_EDGES, VOLUMES_PER_ROW, Solve

# In the logarithm of the AHT. A cubic through a band's four Chebyshev points is good to about 1e-5.
_WIDEST_BAND = 0.6
_AHTS_PER_BAND = 4
# The width of a panel of volumes, in standard deviations of the least uncertain row that uses it.
_PANEL_WIDTH = 2.5
_PANELS_PER_BLOCK = 16
# The search asks about each row some three times, so a table repays more rows than first ask for it.
_PROBES_PER_ROW = 3
_VOLUMES_PER_PANEL = 7  # on average, with the extra panels near the head count
_ROWS_AT_ONCE = 2_000
_MOST_PANELS_KEPT = 50_000


class _Kind(NamedTuple):
    """Rows of one kind can use the same volumes."""

    servers: int
    band: int  # of AHTs
    octave: int  # of forecast errors


class _Panel(NamedTuple):
    places: Floats  # log(load ÷ servers) of each volume
    tallies: Floats  # volume × (AHT, tally), each times its volume's quadrature weight


class _Batch(NamedTuple):
    kind: _Kind
    rows: Ints
    panels: range


class SharedVolumes:
    """Serves one centre and method, for rows within these AHTs and errors. It fills as it is asked."""

    def __init__(self, aht: Floats, sigma: Floats) -> None:
        self._least_sigma, self._least_log_aht = float(sigma.min()), math.log(aht.min())
        span = math.log(aht.max()) - self._least_log_aht
        self._bands = max(math.ceil(span / _WIDEST_BAND), 1)
        self._band_width = max(span / self._bands, 1e-12)
        # Where the tabled AHTs stand in their band, from −1 to 1.
        self._points = np.polynomial.chebyshev.chebpts1(_AHTS_PER_BAND if span > 1e-12 else 1)
        self._panels: dict[tuple[_Kind, int], _Panel] = {}

    def volumes_per_row(self, servers: Floats, aht: Floats, sigma: Floats) -> Floats:
        """About how many queues each of these rows will have solved for it, each time that it is asked."""
        kinds = np.column_stack([np.ceil(servers), self._place_in_bands(aht)[0], self._octaves(sigma)])
        sharing = np.empty(len(servers))
        for rows in _alike(kinds):
            sharing[rows] = len(rows)
        return np.minimum(VOLUMES_PER_ROW * len(self._points) / (_PROBES_PER_ROW * sharing), VOLUMES_PER_ROW)

    def mean_tallies(self, solve: Solve, system: System, aht: Floats, sigma: Floats) -> Floats:
        """As `forecast_error.mean_tallies`, which still serves the rows that are too few of their kind."""
        if len(self._panels) > _MOST_PANELS_KEPT:
            self._panels.clear()
        middle = np.log(system.load / system.servers) - sigma**2 / 2
        bands, place_in_band = self._place_in_bands(aht)
        batches = list(filter(self._is_worthwhile, self._batches(system.servers, bands, middle, sigma)))
        self._fill(solve, system, aht, batches)
        means, alone = np.empty((len(sigma), TALLIES)), np.ones(len(sigma), dtype=bool)
        by_aht = _lagrange_weights(self._points, place_in_band)
        for batch in batches:
            panels = [self._panels[batch.kind, index] for index in batch.panels]
            places, tallies = (np.concatenate(parts) for parts in zip(*panels, strict=True))
            for start in range(0, len(batch.rows), _ROWS_AT_ONCE):
                rows = batch.rows[start : start + _ROWS_AT_ONCE]
                density = np.exp(-0.5 * ((places - middle[rows, None]) / sigma[rows, None]) ** 2)
                at_each_aht = (density @ tallies).reshape(len(rows), -1, TALLIES)
                means[rows] = (by_aht[rows, None] @ at_each_aht)[:, 0]
            alone[batch.rows] = False
        means[~alone] = forecast_error.within_range(means[~alone])
        means[alone] = forecast_error.mean_tallies(solve, system.take(alone), sigma[alone])
        return means

    def _place_in_bands(self, aht: Floats) -> tuple[Floats, Floats]:
        place = (np.log(aht) - self._least_log_aht) / self._band_width
        bands = np.clip(np.floor(place), 0, self._bands - 1)
        return bands, 2 * (place - bands) - 1

    def _octaves(self, sigma: Floats) -> Floats:
        return np.floor(np.log2(sigma / self._least_sigma))

    def _panel_width(self, octave: Floats | int) -> Floats:
        return np.asarray(_PANEL_WIDTH * self._least_sigma * 2.0**octave)

    def _batches(self, servers: Floats, bands: Floats, middle: Floats, sigma: Floats) -> list[_Batch]:
        """Rows of one kind whose volumes are near each other, with the panels that cover them all."""
        octaves = self._octaves(sigma)
        width = self._panel_width(octaves)
        first = np.floor((middle + sigma * BULK_EDGES[0]) / width).astype(np.int64)
        stop = np.ceil((middle + sigma * (BULK_EDGES[-1] + sigma)) / width).astype(np.int64)
        blocks = np.round(middle / width / _PANELS_PER_BLOCK)
        keys = np.column_stack([servers, bands, octaves, blocks]).astype(np.int64)
        return [
            _Batch(_Kind(*keys[rows[0], :3].tolist()), rows, range(first[rows].min(), stop[rows].max()))
            for rows in _alike(keys)
        ]

    def _is_worthwhile(self, batch: _Batch) -> bool:
        lacking = sum((batch.kind, index) not in self._panels for index in batch.panels)
        to_solve = lacking * _VOLUMES_PER_PANEL * len(self._points)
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
        _, bands, octaves, indices = np.array([(*kind, index) for kind, index in lacking]).T
        places, weights = _volumes(
            indices, self._panel_width(octaves), forecast_error.transition_width(system)[models]
        )
        panels, nodes = np.nonzero(weights)
        places, weights = places[panels, nodes], weights[panels, nodes]
        log_ahts = self._least_log_aht + self._band_width * (bands[panels, None] + (self._points + 1) / 2)
        shorter = (aht[models[panels], None] / np.exp(log_ahts)).ravel()
        like = system.take(np.repeat(models[panels], len(self._points)))
        tabled = replace(
            like,
            load=like.servers * np.repeat(np.exp(places), len(self._points)),
            patience=like.patience * shorter,
            within=like.within * shorter,
        )
        tallies = forecast_error.tallies_of(*solve(tabled)).reshape(len(places), -1) * weights[:, None]
        # An unbounded mean wait is not reported, and would only upset the products.
        tallies[np.isinf(tallies)] = np.nan
        ends = np.cumsum(np.bincount(panels)).tolist()
        for key, start, end in zip(lacking, [0, *ends], ends, strict=False):
            self._panels[key] = _Panel(places[start:end], tallies[start:end])


def _volumes(indices: Ints, width: Floats, transition: Floats) -> tuple[Floats, Floats]:
    """Each panel's places and weights. The two beside the head count are cut finer; spare weights are 0."""
    low, high = (indices * width)[:, None], ((indices + 1) * width)[:, None]
    cuts = transition[:, None] * TRANSITION_EDGES
    cuts = np.clip(np.where(np.abs(cuts) < 0.7 * width[:, None], cuts, 0.0), low, high)
    return forecast_error.gauss_legendre(np.sort(np.hstack([low, cuts, high]), axis=1))


def _alike(keys: Floats | Ints) -> list[Ints]:
    """The rows that have each different line of keys."""
    order = np.lexsort(keys.T)
    return np.split(order, np.flatnonzero(np.diff(keys[order], axis=0).any(axis=1)) + 1)


def _lagrange_weights(points: Floats, at: Floats) -> Floats:
    """For each place in `at`, the weights that interpolate values at these points."""
    powers = np.vander(at, len(points))
    return np.asarray(powers @ np.linalg.inv(np.vander(points)))
