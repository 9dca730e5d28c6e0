"""The largest load that a head count can take and still meet the targets."""

import math
from dataclasses import replace

import numpy as np

from staffing._model.errors import InputError
from staffing._model.limits import MAX_LOAD
from staffing._planning.question import Question

_LEAST_LOAD = 1e-9


def most_load(question: Question, agents: float) -> float:
    """In Erlangs, by bisection on its logarithm. `question` has one row, whose load is not used."""

    def meets(load: float) -> bool:
        outcome = replace(question, load=np.array([load], float)).outcome(np.array([agents], float))
        return bool(outcome.meets(question.bounds)[0])

    if agents == 0 or not meets(_LEAST_LOAD):
        return 0.0
    low, high = _LEAST_LOAD, min(agents * question.centre.concurrency, MAX_LOAD)
    while meets(high):
        if high >= MAX_LOAD:
            raise InputError(
                f"⟨agents {agents:,g}⟩ meet these targets at any load up to the limit of {MAX_LOAD:,} "
                "Erlangs. Add a target that more calls would break, such as ⟨service_level 80/20⟩."
            )
        low, high = high, min(4 * high, MAX_LOAD)
    while high > low * (1 + 1e-10):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if meets(middle) else (low, middle)
    return low


def rounded_down(value: float, digits: int = 8) -> float:
    """So that the printed capacity, typed into `size`, is on the passing side."""
    if value == 0:
        return 0.0
    scale = 10.0 ** (digits - 1 - math.floor(math.log10(value)))
    return math.floor(value * scale) / scale
