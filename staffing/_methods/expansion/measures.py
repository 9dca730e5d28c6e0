"""From what the chain sums to measures that are possible, and that keep falling in the far tails."""

import numpy as np

from staffing._methods.expansion.levels import Shares
from staffing._methods.expansion.modes import Modes, true_transform
from staffing._model.arrays import Floats, Mask
from staffing._model.system import Measures, System

# Shares of calls: where the expansion starts to fall too fast, and where it says nothing.
_RARE, _MINUTE = 1e-3, 1e-5
_SLACK = 0.01  # by which a share may stray from the possible, before the row is given up


def is_possible(found: Shares) -> Mask:
    """Dropped powers leave no guarantee that chances stay between 0 and 1."""
    late = 1 - found.answered_within
    parts = (found.p_block, found.p_abandon, late - found.p_block - found.p_abandon, found.p_wait - late)
    return np.asarray((np.array([*parts, found.waited, 1 - found.p_wait]) > -_SLACK).all(axis=0))


def measures_from(system: System, found: Shares, rough: Measures, modes: Modes) -> Measures:
    """`rough` are the stand-in's."""

    def held(own: Floats | float, other: Floats, share: Floats) -> Floats:
        """In the far tails the dropped powers matter, so each measure is drawn to the stand-in's."""
        least = np.maximum(_RARE / (_RARE + rough.p_wait), _MINUTE / (_MINUTE + share))
        return np.asarray(np.clip(own, other * least, other * (1 + share / _MINUTE)))

    rough_late, rough_waited = 1 - rough.answered_within, rough.mean_wait * rough.p_answered
    p_wait = np.minimum(held(found.p_wait, rough.p_wait, rough.p_wait), 1.0)
    p_block = np.minimum(held(found.p_block, rough.p_block, rough.p_block), p_wait)
    p_abandon = np.minimum(held(found.p_abandon, rough.p_abandon, rough.p_wait), p_wait - p_block)
    late = np.clip(held(1 - found.answered_within, rough_late, rough_late), p_block + p_abandon, p_wait)
    longer = _for_longest_calls(system, modes) if system.is_delay_system else 1.0
    waited = held(found.waited * longer, rough_waited, rough.p_wait)
    patient = np.isinf(system.patience)
    queued = np.where(patient, waited, p_abandon * np.where(patient, 0.0, system.patience))
    return Measures(
        p_wait=p_wait,
        p_block=p_block,
        p_abandon=p_abandon,
        answered_within=1 - late,
        abandoned_within=np.clip(found.abandoned_within, 0.0, p_abandon),
        mean_wait=waited / np.maximum(1 - p_block - p_abandon, 1e-300),
        mean_queue=system.load * queued,
    )


def _for_longest_calls(system: System, modes: Modes) -> Floats:
    """A factor on the mean wait. With few spare agents it turns on longer spans than the modes follow."""
    n, variability = system.servers, np.full_like(system.load, system.ca2 + 1)
    for _ in range(3):
        forgetting = 2 * (n - system.load) ** 2 * (1 - 1 / n) / (n * variability)
        rate = np.clip(forgetting, 1e-7, 1.0).astype(complex)
        variability = np.maximum(system.ca2 + 1 + 2 * true_transform(system.law, rate).real, 0.01)
    return np.asarray(variability / np.maximum(system.ca2 + 1 + 2 * modes.transform(rate).real, 0.01))
