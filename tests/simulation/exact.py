"""Exact values worked out apart from the product, and a queue to simulate in a line."""

import math

import numpy as np
from scipy import integrate, special

from staffing._model.law_names import handle_time_law
from staffing._model.system import System


def system(load, servers, *, room=math.inf, patience=math.inf, within=0.1, ca2=1.0, law=None):
    """Time is in mean handle times."""
    rows = (np.array([float(value)]) for value in (load, servers, room, patience, within))
    return System(*rows, ca2, law or handle_time_law(), queue_variability=1.0)


def markov(load, servers, *, room=400, patience=math.inf, within=0.1):
    """M/M/n/m+M from its birth-and-death chain, with the names of `Measures`."""
    held = np.arange(servers + room + 1)
    leaving = np.minimum(held, servers) + np.maximum(held - servers, 0) / patience
    logs = np.append(0, np.cumsum(np.log(load / leaving[1:])))
    chance = special.softmax(logs)
    ahead, finds = np.arange(room), chance[servers:-1]
    mean_queue = float(chance @ np.maximum(held - servers, 0))
    if math.isinf(patience):
        answered = finds @ special.gammainc(ahead + 1, servers * within)
        gone = 0.0
    else:
        pace = servers * patience

        def answered_by(time):
            reached = special.betainc(ahead + 1, pace + 1, -math.expm1(-time / patience))
            return finds @ (pace / (pace + ahead + 1) * reached)

        def still_waiting(time):
            return finds @ special.betaincc(ahead + 1, pace, -math.expm1(-time / patience))

        answered = answered_by(within)
        gone = integrate.quad(lambda t: still_waiting(t) * math.exp(-t / patience) / patience, 0, within)[0]
    return {
        "p_wait": chance[servers:].sum(),
        "p_block": chance[-1],
        "p_abandon": mean_queue / patience / load,
        "answered_within": chance[:servers].sum() + answered,
        "abandoned_within": gone,
        "mean_queue": mean_queue,
    }
