"""How the load swings if nobody waits (Glynn and Whitt 1991; Whitt 2002, §10.3).

Time is in mean handle times. The means are exact. So are the variances with Poisson arrivals; with other
arrivals they are limits for a large load.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from staffing._model.laws import Law
from staffing._studies.integrals import overlap, squared_excess


@dataclass(frozen=True)
class Swings:
    """NaN stands for a figure that the theory does not give, and infinity for one that is unbounded."""

    load: float
    ca2: float
    law: Law
    hurst: float = 0.5

    @property
    def peakedness(self) -> float:
        return self.law.peakedness(self.ca2)

    @property
    def sd_busy(self) -> float:
        return math.sqrt(self.peakedness) * math.pow(self.load, self.hurst)

    @property
    def mean_work(self) -> float:
        return self.load * self.law.moment(2) / 2 if self.load else 0.0

    @property
    def sd_work(self) -> float:
        return self._sd(self.law.moment(3) / 3 + (self.ca2 - 1) * squared_excess(self.law))

    def sd_finished(self, span: float) -> float:
        # ∫ p(u)² du, where p(u) is the chance that a call arriving at u ends inside the span.
        shared = span - 2 * (1 - self._excess(span)) + 2 * (overlap(self.law, 0) - overlap(self.law, span))
        return self._sd(span + (self.ca2 - 1) * min(max(shared, 0.0), span))

    def correlation(self, lag: float) -> float:
        """Between the busy agents now and `lag` later."""
        if self.hurst != 0.5 or self.sd_busy == 0:
            return math.nan
        covariance = self._excess(lag) + (self.ca2 - 1) * overlap(self.law, lag)
        return min(max(covariance / self.peakedness, 0.0), 1.0) if lag else 1.0

    def level(self, exceeded: float) -> float:
        """The number busy that is exceeded with this chance, by the normal approximation."""
        return max(self.load - float(special.ndtri(exceeded)) * self.sd_busy, 0.0)

    def exact_level(self, exceeded: float) -> float:
        """The same from the Poisson law, which the number busy has whenever arrivals are Poisson."""
        if self.ca2 != 1 or self.hurst != 0.5:
            return math.nan
        reach = 8 * math.sqrt(self.load) + 20
        counts = np.arange(max(math.floor(self.load - reach), 0), self.load + reach)
        return float(counts[np.argmax(special.pdtrc(counts, self.load) <= exceeded)])

    def peak(self, horizon: float) -> float:
        """a + sd · √(2 ln T): the highest of T nearly independent normal values."""
        many_calls_long = math.sqrt(2 * math.log(max(horizon, 1.0)))
        # That falls to 0 at one handle time. Over so short a span the count moves like Brownian motion.
        brownian = math.sqrt(4 / math.pi * (1 - self._excess(horizon)))
        return self.load + self.sd_busy * max(many_calls_long, brownian)

    def _excess(self, time: float) -> float:
        return min(float(self.law.excess(np.array([time]))[0]), 1.0)

    def _sd(self, variance_per_erlang: float) -> float:
        if self.load == 0:
            return 0.0
        return math.sqrt(self.load * max(variance_per_erlang, 0.0)) if self.hurst == 0.5 else math.nan
