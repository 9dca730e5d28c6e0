"""The default method: exact where that is possible, and elsewhere corrected from an exact stand-in."""

import math
from collections.abc import Callable

import numpy as np

from staffing._methods import chain, constant_service, constant_stand_in, exponential_service, stand_in
from staffing._methods.erlang import Erlang, erlang_is_exact
from staffing._methods.method import Method
from staffing._methods.phases import has_exact_phases
from staffing._methods.reach import LEAST_CS2, expansion_weight, unmeasured
from staffing._methods.small_room import chosen_stand_in
from staffing._model.arrays import Floats, Mask
from staffing._model.centre import Centre, limits_queue
from staffing._model.laws import Exponential, Pareto
from staffing._model.system import Measures, System, exponential_wait, no_waiting

_LIKE_CALLS_CS2 = 0.2 - 1e-9


class Auto(Method):
    name = "auto"
    takes_redials = True

    def __init__(self, expands: bool = True) -> None:
        self._expands = expands

    def quicker(self) -> Method:
        return Auto(expands=False)

    def evaluate(self, system: System) -> Measures:
        exponential = isinstance(system.law, Exponential)
        if system.ca2 == 1 and (exponential or not system.room.any()):
            return Erlang().evaluate(system)
        if exponential:
            return exponential_service.solve(system, np.full_like(system.load, system.ca2))
        if system.is_delay_system:
            found = _patient_callers(system, self._corrected)
        else:
            found = constant_stand_in.measures(system) if system.law.cs2 == 0 else self._corrected(system)
        if system.ca2 == system.law.cs2 == 0:
            enough = system.servers >= system.load * (1 - 1e-12)
            found.put(enough, no_waiting(np.zeros(enough.sum())))
        return found

    def describe(self, centre: Centre) -> str:
        if erlang_is_exact(centre):
            return Erlang().describe(centre)
        if _is_cyclic(centre):
            return "GI/D/n, exact"
        if not isinstance(centre.service, Exponential):
            label = f"{_kendall(centre)} corrected for {centre.service.name} handle times, approximate"
            return label + self._caution(centre)
        is_exact = _is_exact(centre) and not self.counts_redials(centre)
        return f"{_kendall(centre)}, {'exact' if is_exact else 'approximate'}"

    def effort(self, centre: Centre, load: Floats) -> Floats:
        if self._expands and _is_unusual(centre):
            return np.asarray(2_000 + 2_000 * np.sqrt(load))
        if erlang_is_exact(centre):
            return Erlang().effort(centre, load)
        if _is_cyclic(centre):
            return np.full_like(load, 100.0)
        if not chain.is_needed(centre):
            return np.asarray(2 + 0.3 * np.sqrt(load))
        # A stand-in's room is not whole, so it is solved twice.
        solved_twice = limits_queue(centre) and not isinstance(centre.service, Exponential)
        effort = chain.effort(load, centre.ca2)
        if centre.service.cs2 == 0 and centre.ca2 < 1:
            stages = load / max(centre.ca2, constant_stand_in.SHORTEST_STAGE)
            effort = chain.effort(stages, 1.0) * (2 if centre.patience is None else 4)
        return effort * (2 if solved_twice else 1)

    def extrapolating(self, centre: Centre, load: Floats, aht: Floats) -> Mask:
        if _is_exact(centre):
            return super().extrapolating(centre, load, aht)
        return unmeasured(centre, load, aht)

    def _caution(self, centre: Centre) -> str:
        """Where the answer is known to be weak. docs/accuracy.md has the evidence."""
        cs2, is_unusual = centre.service.cs2, _is_unusual(centre)
        cautions = ""
        if is_unusual and not self._expands:
            cautions += "; worked out the quick way, which at these settings is more often an agent off"
        if math.isinf(cs2) and centre.patience is None and not limits_queue(centre):
            cautions += "; with few spare agents, very long calls make the mean wait unbounded"
        is_in_stages = cs2 == 0 and centre.ca2 < 1
        is_expanded = self._expands and is_unusual and cs2 >= LEAST_CS2
        if limits_queue(centre) and cs2 < _LIKE_CALLS_CS2 and not (is_in_stages or is_expanded):
            cautions += (
                "; with a limited queue, and calls so alike in length, it can be several agents off, "
                "check with size ⟨verify⟩"
            )
        return cautions

    def _corrected(self, system: System) -> Measures:
        rough = stand_in.measures(system, chosen_stand_in(system))
        weight = expansion_weight(system.ca2, system.law) if self._expands else 0.0
        if not weight:
            return rough
        # Imported here, so that everyday settings do not wait for it.
        from staffing._methods.expansion.refine import refined

        return refined(system, rough, weight)


def _patient_callers(system: System, corrected: Callable[[System], Measures]) -> Measures:
    spare = system.servers - system.load
    found = exponential_wait(system.load, system.within, np.ones_like(spare), np.full_like(spare, np.inf))
    solve = constant_service.solve if system.law.cs2 == 0 else corrected
    found.put(spare > 0, solve(system.take(spare > 0)))
    if isinstance(system.law, Pareto):
        # This many very long calls at once swamp the rest too often for a mean.
        unbounded = np.ceil(spare) * (system.law.shape - 1) <= 1
        found.mean_wait[unbounded] = found.mean_queue[unbounded] = np.inf
    return found


def _is_unusual(centre: Centre) -> bool:
    return expansion_weight(centre.ca2, centre.service) > 0 and not erlang_is_exact(centre)


def _is_exact(centre: Centre) -> bool:
    solved = not chain.is_needed(centre) or bool(has_exact_phases(np.array(centre.ca2)))
    return (
        (solved and isinstance(centre.service, Exponential)) or erlang_is_exact(centre) or _is_cyclic(centre)
    )


def _is_cyclic(centre: Centre) -> bool:
    return centre.service.cs2 == 0 and centre.patience is None and not limits_queue(centre)


def _kendall(centre: Centre) -> str:
    if centre.waiting_room == 0:
        return "GI/M/n/0"
    return "GI/M/n" + ("/m" if limits_queue(centre) else "") + ("+M" if centre.patience is not None else "")
