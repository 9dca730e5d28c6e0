"""Constant handle times, with patience or a finite room. docs/methods.md derives both steps."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import special

from staffing._methods import constant_service, stand_in
from staffing._methods.erlang import erlang_b
from staffing._methods.fitted import traits
from staffing._methods.small_room import chosen_stand_in
from staffing._methods.stand_in import StandIn, towards
from staffing._methods.window import level_window
from staffing._model.arrays import Floats
from staffing._model.system import Measures, System, no_waiting

# How far a Gaussian walk steps over a level, in standard deviations: −ζ(1/2)/√(2π) (Siegmund 1979).
_OVERSHOOT = 0.5826
# Beyond this many mean waits of a delayed call, the exact tail has too few digits to compare.
_LONGEST_WAIT, _LEAST_TAIL = 6.0, 1e-6
# As shares of a gap. Clockwork has no stages, so it gets short ones, as far as the chain has room for them.
SHORTEST_STAGE, _ALWAYS_STAGED = 0.001, 0.05
_MOST_LEVELS = 1_000_000


def measures(system: System) -> Measures:
    if system.ca2 >= 1:
        return _anchored(system)
    found = Measures.zeros(len(system.load))
    for rows, solve in ((system.room == 0, _lost_in_stages), (system.room > 0, _queued_in_stages)):
        if rows.any():
            found.put(rows, solve(system.take(rows)))
    return found


def _lost_in_stages(system: System) -> Measures:
    if system.ca2 == 0:
        # Each agent can take every ⌈a⌉-th call and no more.
        cycle = np.ceil(system.load * (1 - 1e-12))
        return no_waiting(np.maximum(cycle - system.servers, 0.0) / cycle)
    z = max(system.ca2, SHORTEST_STAGE)
    blocked = erlang_b(system.load / z, (system.servers - _lost_to_whole_calls(system, z)) / z)
    # A call is blocked only if the last n all came within one handle time.
    return no_waiting(np.minimum(blocked, special.gammainc(system.servers / z, system.load / z)))


def _queued_in_stages(system: System) -> Measures:
    z = np.full_like(system.load, system.ca2)
    if system.ca2 < _ALWAYS_STAGED:
        low, high = level_window(system, np.ones_like(z))
        z = np.maximum(z, np.clip((high - low) / _MOST_LEVELS, SHORTEST_STAGE, _ALWAYS_STAGED))
    if np.isfinite(system.patience).any():
        # Arrivals vary by c_a², and so does their replay as departures. Hang-ups vary as Poisson calls do.
        rough = _in_stages(system, z, lambda staged: stand_in.measures(staged, chosen_stand_in(staged)))
        z += (1 - z) * np.minimum(rough.p_abandon / np.maximum(1 - rough.p_block, 1e-300), 1.0) / 2
    return _in_stages(system, z, _anchored)


def _in_stages(system: System, z: Floats, solve: Callable[[System], Measures]) -> Measures:
    """Each of a gap's 1/z stages becomes a Poisson call, in a centre that many times as large."""
    room = system.room - _lost_to_whole_calls(system, z)

    def with_agents(servers: Floats) -> Measures:
        stages = servers / system.servers
        found = solve(
            replace(system, ca2=1.0, servers=servers, load=system.load * stages, room=room * stages)
        )
        return replace(found, mean_queue=found.mean_queue / stages)

    share, whole = np.modf(system.servers / z)
    return towards(with_agents(whole), with_agents(whole + 1), share)


def _lost_to_whole_calls(system: System, z: Floats | float) -> Floats:
    """Places. A call is blocked whole, but a queue that is full only between calls blocks none."""
    places = (1 - z) / 2 - _OVERSHOOT * np.sqrt(2) * (np.sqrt(z) - z)
    return np.asarray(places * np.minimum(system.servers / system.load, 1.0))


def _anchored(system: System) -> Measures:
    """As far as spare agents keep the queue short, the stand-in errs as it does for patient callers."""
    a, n, ca2 = system.load, system.servers, np.full_like(system.load, system.ca2)
    chosen = chosen_stand_in(system)
    kind = traits(a, np.maximum(n, a), np.maximum(system.room, 1e-99), system.patience, ca2)
    share = 2 * kind["held_by_agents"] - 1
    if (rows := share > 0).any():
        usual = chosen.take(rows)
        chosen.put(rows, towards(usual, _made_exact(usual, system.take(rows)), share[rows]))
    return stand_in.measures(system, chosen)


def _made_exact(chosen: StandIn, system: System) -> StandIn:
    """With the factors that would put the same centre right if everybody waited."""
    never = np.full_like(system.load, np.inf)
    patient = replace(system, room=never, patience=never)
    usual = chosen_stand_in(patient)
    rough = stand_in.measures(patient, usual)
    delayed_mean = np.maximum(rough.mean_wait, 1e-300) / np.maximum(rough.p_wait, 1e-300)

    def tail_factor(wait: Floats) -> tuple[Floats, Measures]:
        asked = replace(patient, within=np.clip(wait / delayed_mean, 1e-3, _LONGEST_WAIT) * delayed_mean)
        exact = constant_service.solve(asked)
        return np.log(_decay(stand_in.measures(asked, usual)) / _decay(exact)), exact

    at_threshold, exact = tail_factor(system.within)
    at_full_room = tail_factor(system.room / system.servers)[0] if np.isfinite(system.room).any() else 0.0
    # Where hardly anybody waits, the digits run out and nothing is left to put right.
    rare = np.clip(np.minimum(exact.p_wait, rough.p_wait) / _LEAST_TAIL - 1e-2, 0.0, 1.0)
    p_exact, p_rough = (np.clip(found.p_wait, 1e-300, 1 - 1e-12) for found in (exact, rough))
    longer = np.maximum(exact.mean_wait, 1e-300) / p_exact / delayed_mean
    return replace(
        chosen,
        log_odds=chosen.log_odds + rare * (special.logit(p_exact) - special.logit(p_rough)),
        log_queue=chosen.log_queue + rare * np.log(longer),
        log_threshold=chosen.log_threshold + rare * at_threshold,
        log_room=chosen.log_room + rare * at_full_room,
    )


def _decay(found: Measures) -> Floats:
    """−log of the share of delayed calls that wait beyond the threshold."""
    late = (1 - found.answered_within) / np.maximum(found.p_wait, 1e-300)
    return np.asarray(-np.log(np.clip(late, _LEAST_TAIL, 1 - _LEAST_TAIL)))
