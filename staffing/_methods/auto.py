"""The default method: exact where that is possible, and elsewhere corrected from an exact stand-in."""

import math

import numpy as np

from staffing._methods import chain, constant_service, constant_stand_in, exponential_service, stand_in
from staffing._methods.erlang import Erlang, erlang_is_exact
from staffing._methods.method import Method
from staffing._methods.phases import has_exact_phases
from staffing._methods.small_room import chosen_stand_in
from staffing._model.arrays import Floats, Mask
from staffing._model.centre import Centre, limits_queue
from staffing._model.laws import Exponential, Pareto
from staffing._model.system import Measures, System, exponential_wait, no_waiting

# The ranges of benchmarks/accuracy.py on its wide questions. Patience is in handle times.
_LOADS, _PATIENCE = (0.3, 2000), (1 / 30, 17)
_MOST_CA2, _LEAST_CS2, _MOST_CS2, _LEAST_PEAKEDNESS = 16, 0.05, 20, 0.05
_LIKE_CALLS_CS2 = 0.2 - 1e-9


class Auto(Method):
    name = "auto"
    takes_redials = True

    def evaluate(self, system: System) -> Measures:
        exponential = isinstance(system.law, Exponential)
        if system.ca2 == 1 and (exponential or not system.room.any()):
            return Erlang().evaluate(system)
        if exponential:
            return exponential_service.solve(system, np.full_like(system.load, system.ca2))
        if system.is_delay_system:
            found = _patient_callers(system)
        else:
            found = constant_stand_in.measures(system) if system.law.cs2 == 0 else _corrected(system)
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
            return label + _caution(centre)
        is_exact = _is_exact(centre) and not self.counts_redials(centre)
        return f"{_kendall(centre)}, {'exact' if is_exact else 'approximate'}"

    def effort(self, centre: Centre, load: Floats) -> Floats:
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
        outside = (load < _LOADS[0]) | (load > _LOADS[1])
        if centre.patience is not None and centre.waiting_room != 0:
            outside |= (centre.patience < _PATIENCE[0] * aht) | (centre.patience > _PATIENCE[1] * aht)
        too_steady = centre.service.peakedness(centre.ca2) < _LEAST_PEAKEDNESS
        cs2 = centre.service.cs2
        unmeasured = centre.ca2 > _MOST_CA2 or cs2 > _MOST_CS2 or 0 < cs2 < _LEAST_CS2 - 1e-9
        return outside | (too_steady or unmeasured)


def _corrected(system: System) -> Measures:
    return stand_in.measures(system, chosen_stand_in(system))


def _patient_callers(system: System) -> Measures:
    spare = system.servers - system.load
    found = exponential_wait(system.load, system.within, np.ones_like(spare), np.full_like(spare, np.inf))
    solve = constant_service.solve if system.law.cs2 == 0 else _corrected
    found.put(spare > 0, solve(system.take(spare > 0)))
    if isinstance(system.law, Pareto):
        # This many very long calls at once swamp the rest too often for a mean.
        unbounded = np.ceil(spare) * (system.law.shape - 1) <= 1
        found.mean_wait[unbounded] = found.mean_queue[unbounded] = np.inf
    return found


def _caution(centre: Centre) -> str:
    """Where the answer is known to be weak. docs/accuracy.md has the evidence."""
    cs2 = centre.service.cs2
    if not limits_queue(centre):
        stalls = math.isinf(cs2) and centre.patience is None
        return "; with few spare agents, very long calls make the mean wait unbounded" if stalls else ""
    is_solved_in_stages = cs2 == 0 and centre.ca2 < 1
    if cs2 < _LIKE_CALLS_CS2 and not is_solved_in_stages:
        return (
            "; with a limited queue, and calls so alike in length, it can be several agents off, "
            "check with size ⟨verify⟩"
        )
    return ""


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
