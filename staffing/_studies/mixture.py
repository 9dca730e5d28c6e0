"""The handle times of a team that does several kinds of work."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from staffing._model.arrays import Floats
from staffing._model.laws import Law
from staffing._studies.integrals import overlap


class Mixture(Law):
    """Each part is a chance, a law and that law's mean. The overall mean is 1."""

    name = "mixed"

    def __init__(self, parts: Sequence[tuple[float, Law, float]]) -> None:
        self._parts = parts
        self.cs2 = max(self.moment(2) - 1, 0.0)

    @cached_property
    def omega(self) -> float:
        return overlap(self, 0.0)

    def survival(self, x: Floats) -> Floats:
        return np.asarray(sum(chance * law.survival(x / mean) for chance, law, mean in self._parts))

    def excess(self, x: Floats) -> Floats:
        return np.asarray(sum(chance * mean * law.excess(x / mean) for chance, law, mean in self._parts))

    def moment(self, order: int) -> float:
        return sum(chance * mean**order * law.moment(order) for chance, law, mean in self._parts)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        counts = rng.multinomial(count, [chance for chance, _, _ in self._parts])
        times = [mean * law.sample(rng, n) for n, (_, law, mean) in zip(counts, self._parts, strict=True)]
        return rng.permutation(np.concatenate(times))


def mixed(rates: Mapping[tuple[Law, float], float]) -> Law:
    """From the rate of the visits that have each law and mean."""
    if len(rates) == 1:
        return next(iter(rates))[0]
    total = sum(rates.values())
    overall = sum(rate * mean for (_, mean), rate in rates.items()) / total
    return Mixture([(rate / total, law, mean / overall) for (law, mean), rate in rates.items()])
