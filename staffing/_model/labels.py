"""Rows grouped by a label, such as their queue or their day, without a pass over the rows for each."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Floats, Ints


@dataclass(frozen=True)
class Labels:
    names: NDArray[Any]  # each label once
    codes: Ints  # for each row, its label's place in `names`

    @classmethod
    def of(cls, values: NDArray[Any]) -> "Labels":
        """Texts keep the order in which they first appear; numbers and dates are sorted."""
        if values.dtype.kind != "O":
            return cls(*np.unique(values, return_inverse=True))
        texts = values.tolist()
        places = {text: place for place, text in enumerate(dict.fromkeys(texts))}
        codes = np.fromiter(map(places.__getitem__, texts), np.int64, len(texts))
        return cls(np.array(list(places), dtype=object), codes)

    def __len__(self) -> int:
        return len(self.names)

    def rows(self) -> list[Ints]:
        """The rows of each label, in their own order."""
        order = np.argsort(self.codes, kind="stable")
        return np.split(order, np.cumsum(np.bincount(self.codes, minlength=len(self)))[:-1])

    def total(self, values: NDArray[Any]) -> Floats:
        """The sum for each label, leaving out NaN; NaN if there is nothing else."""
        known = ~np.isnan(values)
        sums = np.bincount(self.codes, np.where(known, values, 0.0), len(self))
        return np.where(np.bincount(self.codes, known, len(self)) > 0, sums, np.nan)

    def peak(self, values: Floats) -> Floats:
        peaks = np.full(len(self), np.nan)
        np.fmax.at(peaks, self.codes, values)
        return peaks

    def mean(self, values: Floats, weights: Floats) -> Floats:
        """The weighted mean of the known values of each label; NaN if they have no weight."""
        weight = self.total(np.where(np.isnan(values), np.nan, weights))
        return self.total(values * weights) / np.where(weight > 0, weight, np.nan)
