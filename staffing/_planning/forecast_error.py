"""Measures averaged over a volume that is the forecast times a lognormal factor with mean 1."""

from dataclasses import replace

import numpy as np

from staffing._methods.method import Method
from staffing._model.arrays import Floats
from staffing._model.system import Measures, System

_ROWS_AT_ONCE = 4_000
_LEAST_ERROR = 1e-9
_NODES_PER_PANEL = 5
# Panel edges, in standard deviations of the factor's logarithm.
_BULK_EDGES = np.array([-6.0, -3.0, -1.0, 1.0, 3.0, 6.5])
# More edges where the load meets the head count, in widths of that transition.
_TRANSITION_EDGES = np.array([-5.0, -1.5, -0.3, 0.0, 1.5, 5.0])


def average_over_volume(method: Method, system: System, error: Floats) -> tuple[Measures, Floats]:
    """The measures and the occupancy, where `error` is each factor's coefficient of variation."""
    if (error < _LEAST_ERROR).all():
        measures = method.evaluate(system)
        return measures, _occupancy(system, measures)
    count = len(system.load)
    measures, occupancy = Measures.zeros(count), np.empty(count)
    sigma = np.sqrt(np.log1p(np.maximum(error, _LEAST_ERROR) ** 2))
    for start in range(0, count, _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        part, occupancy[rows] = _average(method, system.take(rows), sigma[rows])
        measures.put(rows, part)
    return measures, occupancy


def _occupancy(system: System, measures: Measures) -> Floats:
    return np.minimum(system.load * measures.p_answered / system.servers, 1.0)


def _average(method: Method, system: System, sigma: Floats) -> tuple[Measures, Floats]:
    scores, weights = _quadrature(system, sigma)
    rows, nodes = np.nonzero(weights)
    factor = np.exp(sigma[rows] * (scores[rows, nodes] - sigma[rows] / 2))
    spread = replace(system.take(rows), load=system.load[rows] * factor)
    found = method.evaluate(spread)

    def mean(values: Floats, weight: Floats) -> Floats:
        return np.bincount(rows, values * weight) / np.maximum(np.bincount(rows, weight), 1e-300)

    by_time = weights[rows, nodes]
    by_call = by_time * factor
    averages = Measures(
        p_wait=mean(found.p_wait, by_call),
        p_block=mean(found.p_block, by_call),
        p_abandon=mean(found.p_abandon, by_call),
        answered_within=mean(found.answered_within, by_call),
        abandoned_within=mean(found.abandoned_within, by_call),
        mean_wait=mean(found.mean_wait, by_call * found.p_answered),
        mean_queue=mean(found.mean_queue, by_time),
    )
    return averages, mean(_occupancy(spread, found), by_time)


def _quadrature(system: System, sigma: Floats) -> tuple[Floats, Floats]:
    """Normal scores and their weights, a row for each queue.

    At a large load the measures change almost in a step where the load meets the head count, which
    Gauss-Hermite nodes would straddle. So this is Gauss-Legendre on panels that crowd around that point.
    """
    meeting = (np.log(system.servers / system.load) + sigma**2 / 2) / sigma
    width = np.sqrt(max(system.law.peakedness(system.ca2), 0.05) / system.servers) / sigma
    bulk = np.tile(_BULK_EDGES, (len(sigma), 1))
    bulk[:, -1] += sigma
    transition = np.clip(meeting[:, None] + width[:, None] * _TRANSITION_EDGES, bulk[:, :1], bulk[:, -1:])
    edges = np.sort(np.hstack([bulk, transition]), axis=1)
    nodes, node_weights = np.polynomial.legendre.leggauss(_NODES_PER_PANEL)
    half = np.diff(edges, axis=1)[:, :, None] / 2
    scores = edges[:, :-1, None] + half * (1 + nodes)
    weights = half * node_weights * np.exp(-(scores**2) / 2)
    return scores.reshape(len(meeting), -1), weights.reshape(len(meeting), -1)
