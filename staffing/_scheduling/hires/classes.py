"""The hires that leave the least shortage, and for that take the fewest paid weeks.

A hire never lowers any week's cover. So the least shortage is what the largest class every week would
leave, and one integer programme finds the cheapest hires that cover as much.
"""

from dataclasses import dataclass

import numpy as np

from staffing._model.arrays import Floats
from staffing._scheduling.highs import Constraint, Programme
from staffing._scheduling.hires.workforce import Workforce

TOLERANCE = 1e-6  # in full-time equivalents
_NODES = 1_000  # a limit on nodes, unlike one on time, is repeatable


@dataclass(frozen=True)
class Classes:
    hires: Floats  # whole people, by the week in which they start
    gap: float  # at most this share of their paid weeks could be saved


def cheapest_classes(
    needed: Floats, workforce: Workforce, deadline: float, earlier: Classes | None = None
) -> Classes:
    """`needed` is in full-time equivalents, week by week.

    The search is short. One that goes on from an `earlier` answer ends only with a proof, or at the deadline.
    """
    weeks = len(needed)
    lacking = needed - workforce.available(np.zeros(weeks))
    output, paid = workforce.output(weeks), np.cumsum(workforce.staying(weeks))[::-1]
    hires, lead = np.zeros(weeks), workforce.lead
    if not (lacking[lead:] > TOLERANCE).any():
        return Classes(hires, 0.0)
    choice = _Choice(lacking[lead:], output[lead:], paid[: weeks - lead], *workforce.class_size)
    start, nodes = (hires, _NODES) if earlier is None else (earlier.hires, None)
    hires[: weeks - lead], gap = choice.best(start[: weeks - lead], deadline, nodes)
    return Classes(hires, gap if earlier is None else min(gap, earlier.gap))


class _Choice:
    """Rows are the weeks that a hire can reach, and columns the weeks in which one can start in time."""

    def __init__(self, lacking: Floats, output: Floats, paid: Floats, fewest: int, most: int) -> None:
        weeks = np.arange(len(lacking))
        self._gives = np.tril(output[np.abs(weeks[:, None] - weeks)])
        self._wanted = np.minimum(lacking, most * self._gives.sum(axis=1)) - TOLERANCE / 10
        self._paid, self._fewest = paid, fewest
        # No class need be larger than one that covers every later week alone.
        alone = (self._wanted[:, None] / np.maximum(self._gives, 1e-12) * (self._gives > 0)).max(axis=0)
        self._most = np.clip(np.ceil(alone), fewest, most)

    def best(self, hires: Floats, deadline: float, node_limit: int | None) -> tuple[Floats, float]:
        weeks = len(self._paid)
        hires = self._topped_up(hires)
        programme = self._programme()
        start = np.cumsum([hires, hires > 0], axis=1, dtype=np.float64).ravel()[: len(programme.most)]
        found = programme.search(deadline, start, node_limit)
        if found.best is not None:
            # The solver's tolerances could let a sliver of shortage, or too small a class, through.
            solved = self._topped_up(np.diff(found.best[:weeks], prepend=0))
            hires = min(solved, hires, key=lambda each: float(self._paid @ each))
        bound = found.bound if np.isfinite(found.bound) else 0.0
        # Each full-time equivalent that a week gets from hires takes at least one paid week.
        bound = max(bound, np.maximum(self._wanted, 0).sum())
        return hires, max(round(1 - bound / float(self._paid @ hires), 6), 0.0) + 0.0

    def _topped_up(self, hires: Floats) -> Floats:
        """Each week in turn gets what it lacks, from the classes that give it most for their pay."""
        hires = np.where(hires > 0, np.clip(hires, self._fewest, self._most), 0.0)
        for gives, wanted in zip(self._gives, self._wanted, strict=True):
            for start in np.argsort(-gives / self._paid, kind="stable"):
                if (short := wanted - gives @ hires) <= TOLERANCE / 2 or not gives[start]:
                    break
                more = np.ceil(short / max(gives[start], 1e-12))
                hires[start] = np.clip(hires[start] + more, self._fewest, self._most[start])
        return hires

    def _programme(self) -> Programme:
        """The variables are running totals, of hires and then of classes.

        A branch on one week's hires only moves a person to the next week. One on a total settles something.
        """
        weeks = len(self._paid)
        weekly = np.eye(weeks) - np.eye(weeks, k=-1)
        hires = weekly if self._fewest == 1 else np.hstack([weekly, 0 * weekly])
        constraints = [Constraint(self._gives @ hires, self._wanted), Constraint(hires, 0, self._most)]
        if self._fewest > 1:
            is_held = np.hstack([0 * weekly, weekly])
            constraints += [
                Constraint(is_held, 0, 1),
                Constraint(hires - self._fewest * is_held, low=0),
                Constraint(hires - self._most[:, None] * is_held, high=0),
            ]
        most = np.full(hires.shape[1], np.inf)
        return Programme(self._paid @ hires, constraints, most, most > 0, lambda: None, branch_early=True)
