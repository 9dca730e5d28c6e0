"""Head counts at which a share of days meets the service level, taken over the whole day.

Each date's intervals are all raised, or lowered, to about the same service level. That makes one ladder of
plans for the date, and the search is for its lowest rung that is enough.
"""

import math

import numpy as np
from scipy import special

from staffing._model.arrays import Floats, Mask
from staffing._model.centre import most_agents
from staffing._simulation.days.correct import FEWEST_RUNS, Corrected, wanted_of
from staffing._simulation.days.delivery import Delivery, Drawn, compare
from staffing._simulation.floor import Advance

# The standard error aimed at for the share of days, and a part of the share that misses if that is less.
_ERROR, _RELATIVE_ERROR = 0.006, 0.15
_SHORT = 0.125  # of the runs
_MOST_TRIALS = 30


def staff_for_days(
    average: Corrected, share: float, keep_intervals: bool, most_runs: int, seed: int, advance: Advance
) -> Delivery:
    """`average` meets the targets on average. With `keep_intervals`, no interval gets fewer agents."""
    error = min(_ERROR, _RELATIVE_ERROR * min(share, 1 - share))
    runs = min(math.ceil(share * (1 - share) / error**2), most_runs)
    ladder = _Ladder(average, share, keep_intervals, seed, advance)
    rungs = np.zeros(average.delivery.day.dates)
    for length in (max(round(_SHORT * runs), FEWEST_RUNS), max(runs, FEWEST_RUNS)):
        rungs, found = ladder.search(rungs, length)
    return found


class _Ladder:
    """A rung is how far every interval's shortfall is to fall."""

    def __init__(
        self, average: Corrected, share: float, keep_intervals: bool, seed: int, advance: Advance
    ) -> None:
        self._average, self._share, self._seed, self._advance = average, share, seed, advance
        self._drawn: Drawn = {}
        self._day = day = average.delivery.day
        self._target = next(bound.limit for bound in wanted_of(day) if bound.column == "service_level")
        agents, is_open = average.delivery.agents[0], day.calls[0] > 0
        self._fewest = np.where(is_open & (not keep_intervals), 1.0, agents)
        self._most = np.where(is_open, most_agents(day.routing.centres[0]), agents)

    def search(self, rungs: Floats, runs: int) -> tuple[Floats, Delivery]:
        """For all dates at once. The lowest rung that is enough lies above `low`, and up to `high`."""
        low, high = np.full(len(rungs), -np.inf), np.full(len(rungs), np.inf)
        slack = 2.5 * math.sqrt(self._share * (1 - self._share) / runs)
        done = np.zeros(len(rungs), dtype=bool)
        for trial in range(_MOST_TRIALS):
            found = self._play(rungs, runs)
            met, agents = np.nan_to_num(found.met[0], nan=1.0), found.agents[0]
            enough = met >= self._share
            high = np.where(enough, rungs, np.where(rungs >= high, np.inf, high))
            low = np.where(enough, low, rungs)
            at_end = np.where(enough, self._all(agents <= self._fewest), self._all(agents >= self._most))
            adjacent = np.isfinite(high) & (self._by_date(self._agents(high) - self._agents(low)) <= 1)
            done = at_end | (enough & (done | adjacent | (met <= self._share + slack) | (high - low < 1e-6)))
            if done.all():
                return rungs, found
            rungs = np.where(
                done, rungs, np.where(adjacent, high, self._next(rungs, low, high, found, trial))
            )
        rungs = np.where(np.isfinite(high), high, rungs)
        return rungs, self._play(rungs, runs)

    def _next(self, rungs: Floats, low: Floats, high: Floats, found: Delivery, trial: int) -> Floats:
        """A rung lifts the logit of a bad day's service level about as far as that of the mean."""
        bad_day = np.clip(np.nan_to_num(found.dates.low[0], nan=1.0), 0.01, 0.999)
        step = np.clip(special.logit(self._target) - special.logit(bad_day) + 0.015, -2, 2)
        upward = np.where(rungs == low, 1.0, -1.0)
        guess = rungs + upward * np.maximum(upward * step, 0.02) * 1.4 ** max(trial - 1, 0)
        with np.errstate(invalid="ignore"):
            inside = np.clip(guess, 0.75 * low + 0.25 * high, 0.25 * low + 0.75 * high)
        return np.asarray(np.where(np.isfinite(high - low), inside, guess))

    def _agents(self, rungs: Floats) -> Floats:
        wanted = self._average.fractional + rungs[self._day.date] / self._average.slope
        return np.asarray(np.clip(np.ceil(wanted), self._fewest, self._most))

    def _play(self, rungs: Floats, runs: int) -> Delivery:
        agents = self._agents(rungs)[None]
        return compare(self._day, [agents], runs, self._seed, self._advance, 1 - self._share, self._drawn)[0]

    def _by_date(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self._day.date_firsts)

    def _all(self, holds: Mask) -> Mask:
        return np.asarray(np.logical_and.reduceat(holds, self._day.date_firsts))
