"""One queue's people: how they leave, and how new ones are trained. Time is in weeks."""

from dataclasses import dataclass

import numpy as np

from staffing._model.arrays import Floats
from staffing._model.limits import MAX_PEOPLE


@dataclass(frozen=True, kw_only=True)
class Workforce:
    fte_hours: float = 40.0  # paid hours a week
    have: float | None = None  # full-time equivalents at work in the first week
    attrition: float = 0.0  # the share that leaves each week, trainees too
    training: int = 0
    ramp: tuple[float, ...] = ()  # output in the first weeks after training; it never falls
    class_size: tuple[int, int] = (1, MAX_PEOPLE)  # the fewest and the most who start in one week

    @property
    def lead(self) -> int:
        """The weeks from a hire's first day to the first call."""
        return self.training + self.ramp.count(0)

    def staying(self, weeks: int) -> Floats:
        """The share that is still employed 0, 1, ... weeks on."""
        return np.asarray((1 - self.attrition) ** np.arange(weeks), dtype=float)

    def output(self, weeks: int) -> Floats:
        """The full-time equivalents that one hire gives 0, 1, ... weeks after starting."""
        learning = np.concatenate([np.zeros(self.training), self.ramp, np.ones(weeks)])
        return np.asarray(self.staying(weeks) * learning[:weeks])

    def available(self, hires: Floats) -> Floats:
        """The full-time equivalents at work in each week, given the hires of each."""
        return self._with_hires(hires, self.output(len(hires)))

    def leavers(self, hires: Floats) -> Floats:
        """Those who leave during each week, and so are missing from the next."""
        return self.attrition * self._with_hires(hires, self.staying(len(hires)))

    def _with_hires(self, hires: Floats, each: Floats) -> Floats:
        return (self.have or 0.0) * self.staying(len(hires)) + np.convolve(hires, each)[: len(hires)]
