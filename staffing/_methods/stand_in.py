"""Measures for any handle-time law, from an exactly solved stand-in with exponential handle times."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from staffing._methods import exponential_service
from staffing._model.arrays import Floats, RowArrays
from staffing._model.system import Measures, System

_Rows = TypeVar("_Rows", Measures, "StandIn")


@dataclass(frozen=True)
class StandIn(RowArrays):
    """The stand-in's arrivals, and the logs of the factors that lead from its measures to the real ones."""

    ca2: Floats
    load: Floats
    spread: Floats  # of the real busy agents, over the stand-in's; not a logarithm
    log_queue: Floats  # the length of the queue
    log_threshold: Floats  # the same, for waits near the service-level threshold
    log_room: Floats  # the same, for a queue that fills the room
    log_odds: Floats  # the odds of a wait


def towards(start: _Rows, end: _Rows, share: Floats) -> _Rows:
    """Each row moved its share of the way."""
    ends = end.arrays()
    return type(start)(**{name: own + share * (ends[name] - own) for name, own in start.arrays().items()})


def measures(system: System, stand_in: StandIn) -> Measures:
    """For stable rows."""
    thinning = stand_in.load / system.load
    queue, slower = np.exp(stand_in.log_queue), _slower(system, stand_in)
    scaled = replace(
        system,
        load=stand_in.load,
        room=system.room / np.exp(stand_in.log_room),
        patience=system.patience * stand_in.spread / queue,
        within=system.within / np.exp(stand_in.log_threshold) / slower,
    )
    found = _with_fractional_room(scaled, stand_in.ca2)
    odds = np.exp(stand_in.log_odds)
    more_wait = odds / (1 + found.p_wait * (odds - 1))

    # Calls beyond what the agents can take are lost whatever the law, so only the rest is scaled.
    overflow = np.maximum(1 - system.servers / system.load, 0.0)
    lost = found.p_block + found.p_abandon
    real_lost = overflow + np.maximum(lost * stand_in.spread * thinning - overflow, 0.0) * more_wait
    p_wait = np.where(system.room > 0, np.maximum(found.p_wait * more_wait, real_lost), real_lost)
    p_wait = np.minimum(p_wait, 1.0)
    real_lost = np.minimum(real_lost, p_wait)
    more_lost = real_lost / np.maximum(lost, 1e-300)

    late_share = (1 - lost - found.answered_within) / np.maximum(found.p_wait - lost, 1e-300)
    p_block, p_abandon = found.p_block * more_lost, found.p_abandon * more_lost
    mean_wait = found.mean_wait * queue * slower * more_wait
    patient = np.isinf(system.patience)
    waited = np.where(patient, (1 - p_block) * mean_wait, p_abandon * np.where(patient, 0.0, system.patience))
    most_queue = system.room * p_wait if _limited(system) else np.inf
    return Measures(
        p_wait=p_wait,
        p_block=p_block,
        p_abandon=p_abandon,
        answered_within=1 - real_lost - (p_wait - real_lost) * np.clip(late_share, 0.0, 1.0),
        abandoned_within=found.abandoned_within * more_lost,
        mean_wait=mean_wait,
        mean_queue=np.minimum(system.load * waited, most_queue),
    )


def _slower(system: System, stand_in: StandIn) -> Floats:
    """Waits per call queued, over the stand-in's. It keeps the wait at which hang-ups balance an overload."""
    with np.errstate(invalid="ignore"):
        hanging_up = np.fmin(system.load - system.servers, system.room / system.patience) / system.servers
    hanging_up = np.maximum(hanging_up, 1e-12)
    in_overload = np.log1p(hanging_up) / np.log1p(hanging_up / stand_in.spread) / stand_in.spread
    return np.asarray(np.minimum(stand_in.load / system.load, 1.0) * in_overload)


def _limited(system: System) -> bool:
    return bool(np.isfinite(system.room).all())


def _with_fractional_room(system: System, ca2: Floats) -> Measures:
    """Straight between whole rooms; blocking falls geometrically, so it is straight in its logarithm."""
    if not (_limited(system) and system.room.any()):
        return exponential_service.solve(system, ca2)
    share, whole = np.modf(system.room)
    below, above = (exponential_service.solve(replace(system, room=whole + more), ca2) for more in (0, 1))
    mixed = towards(below, above, share)
    overflow = np.maximum(1 - system.servers / system.load, 0.0) * np.isinf(system.patience)
    more, less = (np.maximum(end.p_block - overflow, 0.0) for end in (below, above))
    p_block = np.minimum(overflow + more ** (1 - share) * less**share, mixed.p_block)
    # The calls that are no longer blocked wait, and fare as the other waiting calls do.
    waiting = np.maximum(mixed.p_wait - mixed.p_block, 1e-300)
    gain = (mixed.p_block - p_block) / waiting
    soon = mixed.answered_within - (1 - mixed.p_wait)
    return replace(
        mixed,
        p_block=p_block,
        p_abandon=mixed.p_abandon * (1 + gain),
        abandoned_within=mixed.abandoned_within * (1 + gain),
        answered_within=mixed.answered_within + np.maximum(soon, 0.0) * gain,
    )
