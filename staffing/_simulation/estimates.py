"""From the tallies of a run's batches to measures and their 95% intervals.

Measures come in rows: row 0 is from the whole run, and row k from the run without batch k. The spread of
those rows (the jackknife) is the usual batch-means interval for a mean, and carries over to any ratio,
interpolation or average that is worked out from them row by row.
"""

import math

import numpy as np
from scipy import special

from staffing._model.arrays import Floats
from staffing._model.system import Measures, no_waiting
from staffing._simulation.floor import BatchSums
from staffing._simulation.queue import Queue

BATCHES = 20
# An event that comes 3.7 times in a run on average is missed by 2.5% of runs.
_MISSED = 3.7
# The spells that drive the mean wait are deeper than the usual one.
_DEPTH = 3
_STUDENT = float(special.stdtrit(BATCHES - 1, 0.975))
# A 99.9% interval in 95% half-widths: for verdicts, which are looked at many times and then acted on.
SURE = float(special.stdtrit(BATCHES - 1, 0.9995)) / _STUDENT


def half_width(rows: Floats) -> float:
    """Of the 95% interval about `rows[0]`. NaN where the measure is infinite or unknown."""
    if not np.isfinite(rows).all():
        return math.nan
    return _STUDENT * math.sqrt((BATCHES - 1) * float(np.var(rows[1:] - rows[0])))


def measures_of(queue: Queue, batches: Floats) -> Measures:
    if queue.is_unstable:
        ones = np.ones(BATCHES + 1)
        return Measures(ones, 0 * ones, 0 * ones, 0 * ones, 0 * ones, np.inf * ones, np.inf * ones)
    if queue.room == 0:
        return no_waiting(blocking_estimators(queue, batches)["mixed"])
    tally = BatchSums(*_leave_one_out(batches).T)
    answered = tally.calls - tally.blocked - tally.abandoned
    unbounded = np.inf if queue.has_unbounded_wait else 0.0
    first_calls = tally.elapsed if queue.redial else tally.calls
    return Measures(
        p_wait=tally.delayed / tally.calls,
        p_block=tally.blocked / tally.calls,
        p_abandon=tally.abandoned / tally.calls,
        answered_within=(answered - tally.late) / tally.calls,
        abandoned_within=tally.abandoned_within / tally.calls,
        mean_wait=tally.waited / queue.load / np.maximum(answered, 1) + unbounded,
        mean_queue=(tally.waited + tally.waited_in_vain) / first_calls + unbounded,  # Little's law
    )


def blocking_estimators(queue: Queue, batches: Floats) -> dict[str, Floats]:
    """Lost ÷ offered, 1 − mean busy ÷ load, and their least-variance mix (Whitt 2002, §10.4.4)."""

    def both(sums: Floats) -> tuple[Floats, Floats]:
        tally = BatchSums(*sums.T)
        carried = tally.work / (queue.load * tally.elapsed)
        return tally.blocked / tally.calls, (1 - carried) / np.maximum(1 - queue.redial * carried, 1e-3)

    natural, indirect = both(_leave_one_out(batches))
    # Each row finds its own weight, so that the interval pays for the weight's being an estimate too.
    kept = [np.arange(BATCHES) != left_out for left_out in range(-1, BATCHES)]
    weights = np.array([_weight_of_second(natural[1:][rows], indirect[1:][rows]) for rows in kept])
    mixed = np.clip(natural + weights * (indirect - natural), 0.0, 1.0)
    return {"natural": natural, "indirect": indirect, "mixed": mixed}


def unseen(queue: Queue, calls: int) -> Measures:
    """How much of each measure a run could miss altogether, since bad luck comes in spells.

    Batches that all saw nothing agree perfectly, and would give an interval of 0.
    """
    margins = Measures.zeros(1)
    if queue.is_unstable:
        return margins
    one_call = _MISSED / calls
    if queue.is_clockwork:
        # The run repeats a cycle, and is out only by the part of one at which it stops.
        cycle = 0.0 if queue.load <= queue.servers else min(queue.load / calls, 1.0)
        delayed, blocked, wait = cycle, cycle, queue.standing_wait
    else:
        # A run of blocked calls lasts for about this many.
        burst = queue.variability / max(abs(1 - queue.servers / queue.load), 1 / math.sqrt(queue.load))
        blocked = min(one_call * (1 + burst + queue.load * queue.wait_spread), 1.0)
        spell = queue.load * queue.spell + (burst**2 if queue.standing_wait else 0.0)
        delayed = min(max(one_call * (1 + spell), blocked), 1.0, _most_answered_in_time(queue))
        wait = _DEPTH * queue.wait_spread
    margins.p_wait[:] = margins.answered_within[:] = delayed
    margins.p_block[:] = blocked * math.isfinite(queue.room)
    if queue.room > 0 and math.isfinite(queue.patience) and not queue.is_clockwork:
        margins.p_abandon[:] = min(one_call + delayed * min(wait / queue.patience, 1.0), 1.0)
        margins.abandoned_within[:] = margins.p_abandon
    margins.mean_wait[:] = delayed * wait
    margins.mean_queue[:] = delayed * wait * queue.load
    return margins


def _most_answered_in_time(queue: Queue) -> float:
    """On the brink of overload few patient callers are answered soon, so few can be missed."""
    if not queue.is_patient:
        return 1.0
    swing = math.sqrt(max(queue.law.peakedness(queue.ca2), 0.01) * queue.servers)
    return 2 * (queue.servers - queue.load) * (1 / swing + queue.within / min(queue.variability, 1.0))


def _leave_one_out(batches: Floats) -> Floats:
    total = batches.sum(axis=0)
    return np.vstack([total, total - batches])


def _weight_of_second(first: Floats, second: Floats) -> float:
    first, gap = first - first.mean(), (first - second) - (first - second).mean()
    spread = float(gap @ gap)
    return min(max(float(first @ gap) / spread, 0.0), 1.0) if spread > 0 else 0.0
