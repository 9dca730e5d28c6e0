"""From the sums of many runs to measures, their 95% intervals and their spread, in constant memory."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from staffing._model.arrays import Floats, Ints
from staffing._simulation.days.play import Sums

# Each measure is one of the `Sums` over another.
RATIOS = {
    "service_level": ("in_time", "counted"),
    "p_wait": ("delayed", "offered"),
    "p_abandon": ("abandoned", "offered"),
    "asa_s": ("waited", "answered"),
    "p_block": ("blocked", "offered"),
}


def ratio(part: Floats, whole: Floats, otherwise: float = np.nan) -> Floats:
    return np.asarray(np.divide(part, whole, out=np.full(np.shape(part), otherwise), where=whole > 0))


def measure(sums: Sums, name: str, otherwise: float = np.nan) -> Floats:
    """`otherwise` stands where there were no calls."""
    part, whole = RATIOS[name]
    return ratio(getattr(sums, part), getattr(sums, whole), otherwise)


@dataclass(frozen=True)
class Entry:
    """A batch of runs, summed."""

    runs: int
    sums: Sums
    products: Floats  # [measure, 3, ...]: part², part × whole and whole², run by run
    levels: Floats  # [run, ...]: the service level, which is 1 without calls

    @classmethod
    def of(cls, by_run: Sums) -> "Entry":
        x, y = (
            np.array([getattr(by_run, name) for name in names])
            for names in zip(*RATIOS.values(), strict=True)
        )
        products = [np.einsum("mrqi,mrqi->mqi", one, other) for one, other in ((x, x), (x, y), (y, y))]
        levels = measure(by_run, "service_level", 1.0)
        return cls(
            len(levels), by_run.each(lambda values: values.sum(axis=0)), np.stack(products, axis=1), levels
        )


@dataclass(frozen=True)
class Service:
    """Arrays are [queue, interval] or [queue, date]."""

    mean: Sums  # of one run
    margins: dict[str, Floats]  # half of each measure's 95% interval
    low: Floats  # the service level of a bad run
    high: Floats

    def __getitem__(self, name: str) -> Floats:
        return measure(self.mean, name)


class Ledger:
    """Service levels are counted in `steps` classes, which is as finely as their spread is known."""

    def __init__(self, first: Entry, steps: int) -> None:
        self.runs, self._sums, self._products = first.runs, first.sums, first.products
        self._steps = steps
        self._classes: Ints = np.zeros((*first.levels.shape[1:], steps + 1), dtype=np.int32)
        self._count(first.levels)

    def add(self, entry: Entry) -> None:
        self.runs += entry.runs
        self._sums, self._products = self._sums + entry.sums, self._products + entry.products
        self._count(entry.levels)

    def margins(self, unseen: dict[str, Floats]) -> dict[str, Floats]:
        """Runs are independent, so this is the usual interval for a ratio of means.

        `unseen` is how much of each measure's sum all the runs together could have missed by luck.
        """
        student = special.stdtrit(self.runs - 1, 0.975) if self.runs > 1 else np.nan
        found = {}
        for (name, (_, whole)), (xx, xy, yy) in zip(RATIOS.items(), self._products, strict=True):
            value = measure(self._sums, name)
            squares = np.maximum(xx - 2 * value * xy + value**2 * yy, 0) * self.runs / max(self.runs - 1, 1)
            found[name] = ratio(
                np.hypot(student * np.sqrt(squares), unseen[name]), getattr(self._sums, whole)
            )
            if name != "asa_s":
                found[name] = np.minimum(found[name], 1.0)
        return found

    def service(self, unseen: dict[str, Floats], tail: float) -> Service:
        """`tail` is the share of runs under `low`, and over `high`."""
        mean, below = self._sums.each(lambda values: values / self.runs), self._classes.cumsum(axis=-1)
        low, high = (
            np.where(mean.counted > 0, (below < share * self.runs).sum(axis=-1) / self._steps, np.nan)
            for share in (tail, 1 - tail)
        )
        return Service(mean, self.margins(unseen), low, high)

    def _count(self, levels: Floats) -> None:
        firsts = np.arange(levels[0].size).reshape(levels.shape[1:]) * (self._steps + 1)
        places = firsts + np.rint(levels * self._steps).astype(np.int64)
        np.add.at(self._classes.reshape(-1), places.ravel(), np.int32(1))
