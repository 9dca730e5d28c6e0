"""Forecast error for many rows at once, from one table of solved queues.

A row alone solves its queue at dozens of volumes. But rows can all use the same loads per server, each
with its own weights. What is left for each row is a product of small matrices.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Floats, Ints
from staffing._model.system import System
from staffing._planning import forecast_error
from staffing._planning.forecast_error import BULK_EDGES, TALLIES, TRANSITION_EDGES, VOLUMES_PER_ROW, Solve
from staffing._planning.solved_queues import Band, Fineness, SolvedQueues, Wanted

# In the logarithm of the forecast error. A wider grade needs more panels, and a narrower one more tables.
_WIDEST_GRADE = 1.1
# The width of a panel of volumes, in standard deviations of the least uncertain row that uses it.
_PANEL_WIDTH = 2.5
_PANELS_PER_BLOCK = 16
# The lowest and highest volume that a row needs, in its standard deviations.
_SHORT_REACH = np.array([-4.5, 4.5])
# The search asks about each row some three times, so a table repays more rows than first ask for it.
PROBES_PER_ROW = 3
_VOLUMES_PER_PANEL = 7  # on average, with the extra panels near the head count
_SOLVED_PER_SMOOTH_PANEL = 3  # where the rest of its volumes are interpolated
_ROWS_AT_ONCE = 1_000
_MOST_PANELS_KEPT = 20_000
# Products of smaller numbers would underflow single precision, which processors handle slowly.
_NEGLIGIBLE = 1e-18


class _Kind(NamedTuple):
    """Rows of one kind can use the same volumes."""

    band: Band
    grade: int  # of forecast errors


class _Panel(NamedTuple):
    places: Floats  # log(load ÷ servers) of each volume
    tallies: Floats  # servers × (AHT, tally) × volume, per server and times the volume's quadrature weight


class _Batch(NamedTuple):
    kind: _Kind
    rows: Ints  # in order of their servers
    panels: range


class SharedVolumes:
    """Serves one centre and method, for rows within these AHTs and errors. It fills as it is asked."""

    def __init__(self, aht: Floats, sigma: Floats, fineness: Fineness) -> None:
        self._queues, is_smooth = SolvedQueues(aht, fineness), fineness.is_smooth
        self._solved_per_panel = _SOLVED_PER_SMOOTH_PANEL if is_smooth else _VOLUMES_PER_PANEL
        # Single precision is three times as fast. It and the shorter reach each lose under 1e-5.
        self._precision: np.dtype[Any] = np.dtype(np.float32 if is_smooth else np.float64)
        self._reach = _SHORT_REACH if is_smooth else BULK_EDGES[[0, -1]]
        self._least_sigma = float(sigma.min())
        spread = math.log(sigma.max() / self._least_sigma) + 1e-9
        self._grade_width = spread / math.ceil(spread / _WIDEST_GRADE)
        self._panels: dict[tuple[_Kind, int], _Panel] = {}

    def volumes_per_row(self, servers: Floats, aht: Floats, sigma: Floats) -> Floats:
        """About how many queues each of these rows will have solved for it, each time that it is asked."""
        lowest = self._queues.lowest_of_band(np.ceil(servers))
        kinds = np.column_stack([lowest, self._queues.aht_bands(aht)[0], self._grades(sigma)])
        tables = np.empty(len(servers))
        for rows in _alike(kinds, np.ceil(servers)):
            tables[rows] = self._queues.queues_per_place(int(lowest[rows[0]])) / len(rows)
        solved = self._solved_per_panel / _VOLUMES_PER_PANEL
        return VOLUMES_PER_ROW * np.minimum(solved * tables / PROBES_PER_ROW, 1.0)

    def mean_tallies(self, solve: Solve, system: System, aht: Floats, sigma: Floats) -> Floats:
        """As `forecast_error.mean_tallies`, which still serves the rows that are too few of their kind."""
        if len(self._panels) > _MOST_PANELS_KEPT:
            self._panels.clear()
        middle = np.log(system.load / system.servers) - sigma**2 / 2
        bands, place_in_band = self._queues.aht_bands(aht)
        batches = list(filter(self._is_worthwhile, self._batches(system.servers, bands, middle, sigma)))
        self._fill(solve, system, aht, batches)
        # Each tally's values lie together, since all later work is by tally.
        means, alone = np.zeros((len(sigma), TALLIES), order="F"), np.ones(len(sigma), dtype=bool)
        for batch in batches:
            rows = batch.rows
            at_each_aht = self._at_each_aht(batch, system.servers[rows], middle[rows], sigma[rows])
            by_aht = _lagrange_weights(self._queues.aht_points, place_in_band[rows]).T.astype(
                self._precision, "C"
            )
            for own, found in zip(means.T, np.einsum("ar,atr->tr", by_aht, at_each_aht), strict=True):
                own[rows] = found
            alone[rows] = False
        means = forecast_error.within_range(forecast_error.scaled(means, system.servers))
        if alone.any():
            means[alone] = forecast_error.mean_tallies(solve, system.take(alone), sigma[alone])
        return means

    def _at_each_aht(self, batch: _Batch, servers: Floats, middle: Floats, sigma: Floats) -> Floats:
        """AHT × tally × row: each row's weighted sum over the volumes, up to a factor.

        A long plan spends its time here.
        """
        panels = [self._panels[batch.kind, index] for index in batch.panels]
        places = np.concatenate([panel.places for panel in panels])
        firsts = np.flatnonzero(np.diff(servers, prepend=0))
        tables = self._tables(batch, panels, servers[firsts])
        # A weight's logarithm is a parabola in the place, so all of them are one product.
        places, middle, bend = places - middle.mean(), middle - middle.mean(), -0.5 / sigma**2
        powers = np.array([places**2, places, np.ones_like(places)], self._precision).T
        parabolas = np.array([bend, -2 * bend * middle, bend * middle**2], self._precision)
        sums = np.empty((tables.shape[1], len(servers)), self._precision)
        for table, first, stop in zip(tables, firsts, [*firsts[1:], len(servers)], strict=True):
            for start in range(first, stop, _ROWS_AT_ONCE):
                rows = slice(start, min(start + _ROWS_AT_ONCE, stop))
                weights = powers @ parabolas[:, rows]
                np.maximum(weights, math.log(_NEGLIGIBLE), out=weights)
                np.matmul(table, np.exp(weights, out=weights), out=sums[:, rows])
        return sums.reshape(-1, TALLIES, len(servers))

    def _tables(self, batch: _Batch, panels: list[_Panel], counts: Floats) -> Floats:
        """For each of these numbers of servers, (AHT, tally) × volume."""
        tabled = self._queues.tabled_counts(batch.kind.band.servers)
        by_count = _lagrange_weights(np.log(tabled / tabled[0]), np.log(counts / tabled[0]))
        tables = np.tensordot(by_count, np.concatenate([panel.tallies for panel in panels], axis=2), 1)
        return np.where(np.abs(tables) < _NEGLIGIBLE, 0.0, tables).astype(self._precision)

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
        keys = np.column_stack([self._queues.lowest_of_band(servers), bands, grades, blocks]).astype(np.int64)
        return [
            _Batch(_kind(*keys[rows[0], :3].tolist()), rows, range(first[rows].min(), stop[rows].max()))
            for rows in _alike(keys, servers)
        ]

    def _is_worthwhile(self, batch: _Batch) -> bool:
        lacking = sum((batch.kind, index) not in self._panels for index in batch.panels)
        to_solve = lacking * self._solved_per_panel * self._queues.queues_per_place(batch.kind.band.servers)
        return to_solve <= len(batch.rows) * VOLUMES_PER_ROW * PROBES_PER_ROW

    def _fill(self, solve: Solve, system: System, aht: Floats, batches: list[_Batch]) -> None:
        """Makes the panels that these batches lack. Each is modelled on a row of its kind."""
        lacking = {
            (batch.kind, index): int(batch.rows[0])
            for batch in batches
            for index in batch.panels
            if (batch.kind, index) not in self._panels
        }
        if not lacking:
            return
        grades, indices = np.array([(kind.grade, index) for kind, index in lacking]).T
        transition = self._queues.transition_width(system, [kind.band.servers for kind, _ in lacking])
        places, weights = _volumes(indices, self._panel_width(grades), transition)
        wanted = [
            Wanted(kind.band, model, own[weight > 0])
            for ((kind, _), model), own, weight in zip(lacking.items(), places, weights, strict=True)
        ]
        found = self._queues.tallies(solve, system, aht, wanted)
        for key, asked, weight, tallies in zip(lacking, wanted, weights, found, strict=True):
            by_servers = tallies.reshape(*tallies.shape[:2], -1).transpose(1, 2, 0)
            self._panels[key] = _Panel(asked.places, by_servers * weight[weight > 0])


def _kind(lowest: int, aht_band: int, grade: int) -> _Kind:
    return _Kind(Band(lowest, aht_band), grade)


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
