"""Measures averaged over a volume that is the forecast times a lognormal factor with mean 1.

A share of calls cannot be averaged over volumes as it stands, since a busy day has more calls. So the
measures become tallies per unit of time, which can, and the averaged tallies become measures again.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from staffing._model.arrays import Floats
from staffing._model.system import Measures, System

# Gives the system with any redials added to its load, and its measures.
Solve = Callable[[System], tuple[System, Measures]]

LEAST_ERROR = 1e-9  # any less is no error at all
TALLIES = 11
_ROWS_AT_ONCE = 4_000
_NODES_PER_PANEL = 5
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(_NODES_PER_PANEL)
# Panel edges, in standard deviations of the factor's logarithm.
BULK_EDGES = np.array([-6.0, -3.0, -1.0, 1.0, 3.0, 6.5])
# More edges where the load meets the head count, in widths of that transition.
TRANSITION_EDGES = np.array([-5.0, -1.5, -0.3, 0.0, 1.5, 5.0])
VOLUMES_PER_ROW = _NODES_PER_PANEL * (len(BULK_EDGES) + len(TRANSITION_EDGES) - 1)


def sigma_of(error: Floats) -> Floats:
    """The standard deviation of the factor's logarithm, from the factor's coefficient of variation."""
    return np.asarray(np.sqrt(np.log1p(np.maximum(error, LEAST_ERROR) ** 2)))


def occupancy_of(system: System, measures: Measures) -> Floats:
    return np.minimum(system.load * measures.p_answered / system.servers, 1.0)


def tallies_of(system: System, measures: Measures) -> Floats:
    """A row for each queue, in the order that `measures_from` reads."""
    calls, answered = system.load, system.load * measures.p_answered
    return np.column_stack(
        [
            np.ones_like(calls),
            calls,
            answered,
            calls * measures.p_wait,
            calls * measures.p_block,
            calls * measures.p_abandon,
            calls * measures.answered_within,
            calls * measures.abandoned_within,
            answered * measures.mean_wait,
            measures.mean_queue,
            occupancy_of(system, measures),
        ]
    )


def measures_from(tallies: Floats) -> tuple[Measures, Floats]:
    """The measures and the occupancy."""
    time, calls, answered = np.maximum(tallies.T[:3], 1e-300)
    delayed, blocked, abandoned, answered_soon, abandoned_soon, waited, queued, busy = tallies.T[3:]
    measures = Measures(
        p_wait=delayed / calls,
        p_block=blocked / calls,
        p_abandon=abandoned / calls,
        answered_within=answered_soon / calls,
        abandoned_within=abandoned_soon / calls,
        mean_wait=waited / answered,
        mean_queue=queued / time,
    )
    return measures, busy / time


def shares_in(tallies: Floats) -> Floats:
    """The tallies that count a part of the calls."""
    return tallies[..., 2:8]


def scaled(tallies: Floats, factor: Floats) -> Floats:
    """The tallies of a centre this many times as large. Time and the share of it spent busy do not grow."""
    tallies[:, 1:-1] *= factor[:, None]
    return tallies


def within_range(tallies: Floats) -> Floats:
    """For interpolated tallies: none under 0, no more calls than there are, no agent busier than always."""
    tallies = np.maximum(tallies, 0.0)
    np.minimum(shares_in(tallies), tallies[:, 1:2], out=shares_in(tallies))
    tallies[:, -1] = np.minimum(tallies[:, -1], tallies[:, 0])
    return tallies


def mean_tallies(solve: Solve, system: System, sigma: Floats) -> Floats:
    """Each row's tallies averaged over its own volumes."""
    means = np.empty((len(sigma), TALLIES))
    for start in range(0, len(sigma), _ROWS_AT_ONCE):
        part = slice(start, start + _ROWS_AT_ONCE)
        means[part] = _mean_tallies(solve, system.take(part), sigma[part])
    return means


def transition_width(system: System) -> Floats:
    """How far the logarithm of the load moves, near the head count, to change the measures much."""
    return np.sqrt(max(system.law.peakedness(system.ca2), 0.05) / system.servers)


def gauss_legendre(edges: Floats) -> tuple[Floats, Floats]:
    """The nodes and weights of the panels between these edges, which run along the last axis."""
    half = np.diff(edges)[..., None] / 2
    shape = (*edges.shape[:-1], -1)
    return (edges[..., :-1, None] + half * (1 + _NODES)).reshape(shape), (half * _NODE_WEIGHTS).reshape(shape)


def _mean_tallies(solve: Solve, system: System, sigma: Floats) -> Floats:
    scores, weights = _quadrature(system, sigma)
    rows, nodes = np.nonzero(weights)
    factor = np.exp(sigma[rows] * (scores[rows, nodes] - sigma[rows] / 2))
    tallies = tallies_of(*solve(replace(system.take(rows), load=system.load[rows] * factor)))
    return np.add.reduceat(tallies * weights[rows, nodes, None], np.searchsorted(rows, np.arange(len(sigma))))


def _quadrature(system: System, sigma: Floats) -> tuple[Floats, Floats]:
    """Normal scores and their weights, a row for each queue.

    At a large load the measures change almost in a step where the load meets the head count, which
    Gauss-Hermite nodes would straddle. So this is Gauss-Legendre on panels that crowd around that point.
    """
    meeting = (np.log(system.servers / system.load) + sigma**2 / 2) / sigma
    width = transition_width(system) / sigma
    bulk = np.tile(BULK_EDGES, (len(sigma), 1))
    bulk[:, -1] += sigma
    transition = np.clip(meeting[:, None] + width[:, None] * TRANSITION_EDGES, bulk[:, :1], bulk[:, -1:])
    scores, weights = gauss_legendre(np.sort(np.hstack([bulk, transition]), axis=1))
    return scores, weights * np.exp(-(scores**2) / 2)
