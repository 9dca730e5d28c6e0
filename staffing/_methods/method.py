"""What every method provides."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from staffing._model.arrays import Floats, Mask
from staffing._model.centre import Centre, limits_queue
from staffing._model.system import Measures, System


class Method(ABC):
    name: ClassVar[str]
    unfit_to_size: ClassVar[str | None] = None  # why no head count or capacity may rest on it
    takes_redials: ClassVar[bool] = False  # it can be evaluated again and again, to find their load
    plays_redials: ClassVar[bool] = False  # its measures include them already

    @abstractmethod
    def evaluate(self, system: System) -> Measures:
        """The measures of each row, at a whole number of servers."""

    @abstractmethod
    def describe(self, centre: Centre) -> str:
        """What the method does for this centre, and whether that is exact."""

    def quicker(self) -> "Method":
        """The method to use where many queues must be solved. It may be less accurate."""
        return self

    def refusal(self, centre: Centre) -> str | None:
        """Why the method has nothing at all to say about this centre."""
        return None

    def ignored(self, centre: Centre) -> list[str]:
        """The fields of the centre that are set and that the method cannot use."""
        unused = [name for name in ("weight", "queue_variability") if getattr(centre, name) is not None]
        return [*unused, "redial"] if centre.redial and not self.takes_redials else unused

    def counts_redials(self, centre: Centre) -> bool:
        """Some callers are lost in this method's model of the centre, and it has them call again."""
        hang_up = centre.patience is not None and "patience" not in self.ignored(centre)
        return self.takes_redials and centre.redial > 0 and (hang_up or limits_queue(centre))

    def effort(self, centre: Centre, load: Floats) -> Floats:
        """Very roughly, the microseconds that one row takes to evaluate. It only paces a progress bar."""
        return np.ones_like(load)

    def unanswerable(self, centre: Centre) -> dict[str, str]:
        """The result columns for which the method has no value, each with the reason."""
        return {}

    def extrapolating(self, centre: Centre, load: Floats, aht: Floats) -> Mask:
        """The rows that lie outside the ranges in which the method's accuracy was measured."""
        return np.zeros(len(load), dtype=bool)
