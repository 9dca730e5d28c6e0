"""The arrivals and load at which exponential handle times keep as variable a number of agents busy."""

import numpy as np

from staffing._model.arrays import Floats


def arrival_pace(load: Floats, ca2: Floats) -> Floats:
    """The arrivals' renewal density settles at the rate pace/(c_a² + 1). Above c_a² = 1 that is exact."""
    return np.asarray(np.where(ca2 < 1, 6, 2) * np.maximum(load, 0.5))


def matched(excess: Floats, pace: Floats) -> tuple[Floats, Floats]:
    """The c_a² for twice this peakedness above 1, and the part of its own peakedness that is wanted.

    That part is below 1 where not even clockwork arrivals are smooth enough.
    """
    excess = np.minimum(excess, 0.999 * pace)
    ca2 = np.maximum((pace + excess * (pace + 1)) / (pace - excess), 0.0)
    return ca2, np.clip((2 + excess) / (2 - pace / (pace + 1)), 1e-4, 1.0)


def thinned(load: Floats, servers: Floats, unmatched: Floats) -> tuple[Floats, Floats]:
    """The load that is as many standard deviations from the head count, and the ratio of those."""
    score = (servers - load) / np.sqrt(unmatched * load)
    moved = np.where(unmatched < 1, servers * np.exp(-2 * np.arcsinh(score / np.sqrt(4 * servers))), load)
    return moved, np.sqrt(unmatched * load / moved)
