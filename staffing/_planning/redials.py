"""Callers who hang up or are blocked, and call again, as extra load in a steady interval."""

from dataclasses import replace

import numpy as np

from staffing._methods.method import Method
from staffing._model.system import Measures, System

_TOLERANCE = 1e-11
_MOST_ROUNDS = 60


def with_redials(method: Method, system: System, share: float) -> tuple[System, Measures]:
    """The system at its load with redials, a′ = a + share · a′ · P(lost at a′), and its measures there.

    Redials are taken to arrive as first calls do. In truth they come back while the queue is still long,
    so this is approximate, and best when callers wait some handle times before they try again.
    """
    if not share:
        return system, method.evaluate(system)
    first_calls = system.load
    if method.plays_redials:
        found = method.evaluate(system)
        return replace(system, load=first_calls / (1 - share * (found.p_block + found.p_abandon))), found
    # The agents can answer at most their own number of Erlangs, and lose at most everything.
    low = np.maximum(first_calls, (first_calls - share * system.servers) / (1 - share))
    high = first_calls / (1 - share)
    load, measures = low.copy(), Measures.zeros(len(low))
    rows = np.arange(len(low))
    last_load = last_gap = np.full(len(rows), np.nan)
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        tried = load[rows]
        found = method.evaluate(replace(system.take(rows), load=tried))
        measures.put(rows, found)
        gap = first_calls[rows] + share * tried * (found.p_block + found.p_abandon) - tried
        with np.errstate(divide="ignore", invalid="ignore"):
            slope = (last_gap - gap) / (tried - last_load)
        # Secant steps. One more Erlang adds from 0 to 1 lost Erlangs, which bounds the slope.
        step = gap / np.clip(np.nan_to_num(slope, nan=1.0), 1 - share, 1.0)
        following = np.clip(tried + step, low[rows], high[rows])
        moving = np.abs(following - tried) > _TOLERANCE * tried
        if not (moving.any() and rounds_left):
            break
        rows, last_load, last_gap = rows[moving], tried[moving], gap[moving]
        load[rows] = following[moving]
    return replace(system, load=load), measures
