"""The fitted constants of `auto`, which benchmarks/calibrate.py fits to simulations.

docs/methods.md explains every term and trait under the name that it has here.
"""

import numpy as np

from staffing._model.arrays import Floats

# A term in `correction` -> a trait of the queue -> how much of that trait the term takes.
Constants = dict[str, dict[str, float]]

CONSTANTS: Constants = {
    # Below the head count
    "peakedness_by_dispersion": {"burstiness": 0.191, "seldom_full": 0.435},
    # The span
    "drain_by_patience": {"always": 0.92, "held_by_agents": 0.793},
    "drain_by_room": {"always": 1.24, "few_bursts": -3.324},
    "span_by_variability": {"burstiness": -0.656},
    # Above the head count
    "queue_span": {"smooth": -0.632, "brief": 1.054},
    "threshold_span": {"bursty": -1.597},
    "threshold_effect": {"held_by_patience": -0.632},
    "full_room_by_queue": {"few_bursts": -0.553},
    "full_room_by_bursts": {"few_bursts": -0.453},
    "echo_span": {"burstiness": 1.368},
    "echo_of_like_calls": {"always": 1.152},
    "echo_of_any_law": {"held_by_agents": -0.378, "idle": -1.422},
    "queue_by_dispersion": {"always": -0.095},
    "queue_by_bursts": {"seldom_full": 0.686},
    "queue_by_rhythm": {"brief": -0.311},
    # The odds of a wait
    "odds_span": {"always": 3.222},
    "odds_by_long_calls": {"smooth": -0.17, "always": 0.106, "held_by_patience": -0.06},
    "odds_by_bursts": {"brief": -0.287, "few_bursts": -0.904, "idle": 0.523},
    "odds_by_dispersion": {"bursty": -0.743},
    "odds_by_echo": {"small_room": 0.27},
    "odds_by_matching": {"bursty": 0.13},
}


def traits(a: Floats, n: Floats, room: Floats, patience: Floats, ca2: Floats) -> dict[str, Floats]:
    """What kind of queue each row is, for n ≥ a. All lie within ±1, so no term can run away."""
    burstiness, variance = (ca2 - 1) / (ca2 + 1), n * (ca2 + 1) / 2
    # The squares of the rates at which each drains the queue.
    by_agents, by_patience, by_room = (n - a) ** 2, variance / patience, (2 * variance / room) ** 2
    by_all = by_agents + by_patience + by_room
    return {
        "always": np.ones_like(a),
        "burstiness": burstiness,
        "bursty": np.maximum(burstiness, 0.0),
        "smooth": np.minimum(burstiness, 0.0),
        "few_bursts": few_bursts(a, ca2),
        "idle": 1 - a / n,
        "seldom_full": by_agents / (by_agents + variance),
        "brief": by_all / (by_all + variance),
        "small_room": (1 + room / np.sqrt(variance)) ** -2,
        "held_by_agents": by_agents / by_all,
        "held_by_patience": by_patience / by_all,
        "held_by_room": by_room / by_all,
    }


def few_bursts(a: Floats, ca2: Floats) -> Floats:
    return np.asarray((1 + 2 * a / (ca2 + 1)) ** -0.5)


def weights(constants: Constants, found: dict[str, Floats]) -> dict[str, Floats]:
    return {
        name: np.asarray(sum(constant * found[trait] for trait, constant in terms.items()))
        for name, terms in constants.items()
    }
