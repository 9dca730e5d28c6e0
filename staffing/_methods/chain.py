"""The exact chain PH/M/n/m+M, whose level is the number of calls in the system.

Arrays here have levels down the first axis, from the highest, and one column per row of the system.
"""

import numpy as np
from scipy import special

from staffing._methods.batches import similar_sizes
from staffing._methods.phases import MOST_STAGES, has_exact_phases, level_ratios
from staffing._methods.window import departure_rate, level_window
from staffing._model.arrays import Floats
from staffing._model.centre import Centre, limits_queue
from staffing._model.errors import InputError
from staffing._model.system import Measures, System

_MOST_STATES = 3_000_000


def is_needed(centre: Centre) -> bool:
    """Callers can wait, but not all of them for as long as it takes."""
    return centre.waiting_room != 0 and (centre.patience is not None or limits_queue(centre))


def effort(load: Floats, ca2: float) -> Floats:
    """As `Method.effort`: it grows with the levels that matter, and with the phases of a gap."""
    phases = 2 / max(ca2, 1 / MOST_STAGES) if ca2 < 1 else min(ca2, 2)
    return np.asarray((1 + phases / 2) * (1.5 + 0.8 * np.sqrt(load)))


def solve(system: System, ca2: Floats) -> Measures:
    """The measures with exponential handle times, where patience or the room keeps the queue finite."""
    low, high = level_window(system, ca2)
    sizes = high - low + 1
    if (sizes / np.clip(ca2, 1 / MOST_STAGES, 1)).max(initial=0) > _MOST_STATES:
        raise InputError(
            "⟨patience⟩ or the waiting room is so large that the queue has millions of states. "
            "Leave it out for no limit."
        )
    measures = Measures.zeros(len(sizes))
    for rows, size in similar_sizes(sizes):
        part = system.take(rows)
        levels = high[rows] - np.arange(size)[:, None]
        seen = _seen_by_arrivals(part, levels, ca2[rows])
        measures.put(rows, _conserving_work(part, levels, seen, ca2[rows]))
    return measures


def _seen_by_arrivals(system: System, levels: Floats, ca2: Floats) -> Floats:
    rates = departure_rate(levels[:-1], system.servers, system.patience) / system.load
    log_weights = np.zeros_like(levels)
    with np.errstate(divide="ignore"):
        np.cumsum(np.log(level_ratios(rates, ca2)), axis=0, out=log_weights[1:])
    weights = np.exp(log_weights - log_weights.max(axis=0))
    return np.asarray(weights / weights.sum(axis=0))


def _conserving_work(system: System, levels: Floats, seen: Floats, ca2: Floats) -> Measures:
    """Interpolated phases lose a little work in a deep overload, where idle time is the surer guide."""
    found = _measures(system, levels, seen)
    rows = ~has_exact_phases(ca2) & (system.load > system.servers)
    if rows.any():
        a, n, levels, seen = system.load[rows], system.servers[rows], levels[:, rows], seen[:, rows]
        # Each level is left downward as often as it is entered. An empty centre waits out a gap.
        idle = (seen * np.maximum(n - levels - 1, 0) / np.maximum(levels + 1, 1)).sum(axis=0)
        idle += (seen * (levels == 0)).sum(axis=0) * (1 + ca2[rows]) / 2 * n / a
        overflow = 1 - n / a
        lost = found.p_block[rows] + found.p_abandon[rows]
        change = (overflow + idle - lost) * np.exp(-3 * idle / overflow)
        factor = np.minimum(lost + change, found.p_wait[rows]) / lost
        for values in (found.p_block, found.p_abandon, found.abandoned_within):
            values[rows] *= factor
        found.answered_within[rows] *= (1 - lost * factor) / np.maximum(1 - lost, 1e-300)
        found.mean_queue[rows] *= np.where(np.isinf(system.patience[rows]), 1.0, factor)
    return found


def _measures(system: System, levels: Floats, seen: Floats) -> Measures:
    n, patience = system.servers, system.patience
    ahead = levels[: max(int((levels[0] - n).max()) + 1, 1)] - n
    at_once = np.where(levels < n, seen, 0.0).sum(axis=0)
    queued = np.where(ahead >= 0, seen[: len(ahead)], 0.0)
    p_wait = np.minimum(queued.sum(axis=0), 1.0)
    p_block = np.where(ahead[0] >= system.room, queued[0], 0.0)
    queued[0] -= p_block
    # A call with k ahead passes k + 1 stages. Given that it is answered, the last has this mean.
    stages = np.maximum(ahead, 0) + 1
    stage_mean = 1 / (n + stages / patience)
    answered = queued * stage_mean * n
    waited_by_all = (queued * stage_mean * stages).sum(axis=0)
    waits = np.cumsum(np.where(ahead >= 0, stage_mean, 0.0)[::-1], axis=0)[::-1]
    waits += _first_stages(np.maximum(ahead[-1], 0), n, patience)
    in_time, last_stage = _through_in_time(system, ahead)
    answered_soon = (answered * in_time).sum(axis=0)
    gone = -np.expm1(-system.within / patience)
    not_waiting_then = (queued * (gone * (1 - last_stage) + (1 - gone) * in_time)).sum(axis=0)
    p_abandon = np.minimum(waited_by_all / patience, 1.0)
    return Measures(
        p_wait=p_wait,
        p_block=p_block,
        p_abandon=p_abandon,
        answered_within=np.minimum(at_once + answered_soon, 1.0),
        abandoned_within=np.clip(not_waiting_then - answered_soon, 0.0, p_abandon),
        mean_wait=(answered * waits).sum(axis=0) / np.maximum(at_once + answered.sum(axis=0), 1e-300),
        mean_queue=system.load * waited_by_all,
    )


def _first_stages(count: Floats, n: Floats, patience: Floats) -> Floats:
    """Σ 1/(n + j/θ) for j from 1 to `count`."""
    if np.isinf(patience).all():
        return count / n
    b = n * patience
    # For a large b the two digammas cancel, and the midpoint rule is exact to 1/b².
    exact = special.digamma(b + count + 1) - special.digamma(b + 1)
    return patience * np.where(b > 1e5, np.log1p(count / (b + 0.5)), exact)


def _through_in_time(system: System, ahead: Floats) -> tuple[Floats, Floats]:
    """P(J > k) and P(J = k), where J counts the stages that an answered call passes within the threshold.

    J is Poisson for patient callers and else negative binomial, so P(J > k) is an incomplete gamma or
    beta function. That is called for the top level only, and the rest follows by recurrence.
    """
    k = np.maximum(ahead, 0)
    top, within = k[0], np.maximum(system.within, 1e-100)
    if np.isinf(system.patience).all():
        mean = system.servers * within
        beyond_top = special.gammainc(top + 1, mean)
        log_top = top * np.log(mean) - mean - special.gammaln(top + 1)
        log_down = np.log(np.maximum(k[:-1], 1) / mean)
    else:
        size, spent = system.servers * system.patience + 1, within / system.patience
        gone = -np.expm1(-spent)
        beyond_top = special.betainc(top + 1, size, gone)
        log_top = top * np.log(gone) - size * spent - special.betaln(top + 1, size) - np.log(top + size)
        stage = np.maximum(k[:-1], 1)
        log_down = np.log(stage / ((stage - 1 + size) * gone))
    log_exactly = np.cumsum(np.vstack([log_top, log_down]), axis=0)
    exactly = np.exp(np.where(ahead >= 0, log_exactly, -np.inf))
    return np.minimum(np.cumsum(np.vstack([beyond_top, exactly[:-1]]), axis=0), 1.0), exactly
