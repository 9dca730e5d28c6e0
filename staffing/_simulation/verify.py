"""Checks a formula's head count by simulating it and its neighbours, for as long as there is doubt."""

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from staffing._model.centre import most_agents
from staffing._model.errors import InputError
from staffing._planning.outcome import Outcome, share_needed
from staffing._planning.question import Question
from staffing._simulation.effort import Progress, check_size
from staffing._simulation.engine import engine_for, fastest_engine
from staffing._simulation.estimates import SURE
from staffing._simulation.floor import Advance
from staffing._simulation.trial import Measured, Trial

CONFIRMED, CORRECTED, TOO_CLOSE = "confirmed", "corrected", "too close to call"

_FIRST_CALLS = 1_000_000
_GROWTH = 3
# Laying out an agent costs about as much as playing out this many calls.
_CALLS_PER_AGENT = 3


class Standing(Enum):
    ENOUGH = auto()
    TOO_FEW = auto()
    TOO_MANY = auto()  # they hold so many of the lines that too many calls are blocked
    UNSURE = auto()


@dataclass(frozen=True)
class Verdict:
    """The fewest agents that meet the targets lie from `low` to `high`."""

    word: str
    agents: int
    fractional: float
    low: int
    high: int | None  # None if no head count was shown to be enough
    trials: dict[int, Trial]


def standing(trial: Trial, estimate: Measured) -> Standing:
    """How a head count stands against the targets, beyond reasonable doubt."""
    worst, best = _extremes(estimate, SURE * (2 if trial.is_rough else 1))
    centre, bounds = trial.question.centre, trial.question.bounds
    missed = [bound.column for bound in bounds if not best.meets([bound])[0]]
    if not missed:
        return Standing.ENOUGH if worst.meets(bounds)[0] else Standing.UNSURE
    # A waiting caller who leaves sooner than a call would end frees a line sooner than an agent does.
    agents_block = centre.lines is not None and (centre.patience or math.inf) < (centre.aht or 0)
    return Standing.TOO_MANY if agents_block and "p_block" in missed else Standing.TOO_FEW


def verify(question: Question, answer: int, seed: int, progress: Progress) -> Verdict:
    """`question` is posed to a `Lookup`, and `answer` is the formula's head count."""
    search = _Search(question, answer, seed)
    allowance = fastest_engine().most_calls
    calls = min(max(_FIRST_CALLS, search.trial(answer).fewest_calls), allowance // 10)
    with progress("Verifying, until sure", allowance) as advance:
        while search.narrow(calls, allowance, advance) and not search.is_settled:
            calls *= _GROWTH
        return search.verdict(advance)


class _Search:
    """`too_few` agents are known to fail; `top` are known to be enough, or else to be too many."""

    def __init__(self, question: Question, answer: int, seed: int) -> None:
        self._question, self._answer, self._seed = question, answer, seed
        self._trials: dict[int, Trial] = {}
        self._estimates: dict[int, Measured] = {}
        self._spent = 0
        self._too_few = 0 if answer else -1
        self._top, self._top_is_enough = most_agents(question.centre) + 1, False

    @property
    def is_settled(self) -> bool:
        return self._top - self._too_few <= 1

    def trial(self, agents: int) -> Trial:
        if agents not in self._trials:
            self._trials[agents] = Trial(self._question, agents, self._seed)
            check_size(self._trials[agents])
        return self._trials[agents]

    def narrow(self, calls: int, allowance: int, advance: Advance) -> bool:
        """Close in as far as runs of this length can. False once the allowance is spent."""
        unsure: list[int] = []
        while (agents := self._next([count for count in unsure if self._is_open(count)])) is not None:
            if self._spent and self._spent + self._cost(agents, calls) > allowance:
                return False
            found = standing(self.trial(agents), self._estimate(agents, calls, advance))
            if found is Standing.UNSURE:
                unsure.append(agents)
            elif found is Standing.TOO_FEW:
                self._too_few = agents
            else:
                self._top, self._top_is_enough = agents, found is Standing.ENOUGH
        return True

    def verdict(self, advance: Advance) -> Verdict:
        low, high = self._too_few + 1, self._top if self._top_is_enough else None
        if self.is_settled and high is None:
            wanted = " and ".join(bound.mention for bound in self._question.bounds)
            raise InputError(
                f"⟨verify⟩: in simulation the formula's {self._answer:,} agents miss {wanted}, and no other "
                "head count does better. Add ⟨lines⟩, or relax the target."
            )
        if low <= self._answer <= (high or self._top - 1) or high == self._answer:
            word, agents = CONFIRMED if self.is_settled else TOO_CLOSE, self._answer
        else:
            word, agents = CORRECTED, self._likeliest(low, high)
        if agents not in self._estimates:
            self._estimate(agents, self._trials[self._answer].calls, advance)
        tried = {count: self._trials[count] for count in sorted(self._estimates)}
        return Verdict(word, agents, self._fractional(agents), low, high, tried)

    def _is_open(self, agents: int) -> bool:
        return self._too_few < agents < self._top

    def _next(self, unsure: list[int]) -> int | None:
        """The next head count to try, in strides that double away from the formula's answer."""
        gaps = [(self._too_few, self._top)]
        if unsure:
            # Once nobody waits, more agents cannot show anything more.
            idle = self._estimates[max(unsure)].value.p_wait[0] == 0 and self._only_waiting_matters()
            gaps = [(self._too_few, min(unsure)), *([(max(unsure), self._top)] if not idle else [])]
        for below, above in gaps:
            if above - below <= 1:
                continue
            middle = (below + above) // 2
            if self._answer <= below:
                return min(below + max(below - self._answer, 1), middle)
            if self._answer >= above:
                return max(above - max(self._answer - above, 1), middle)
            return self._answer
        return None

    def _only_waiting_matters(self) -> bool:
        return all(bound.column != "occupancy" for bound in self._question.bounds)

    def _cost(self, agents: int, calls: int) -> int:
        trial = self.trial(agents)
        return trial.work_to(calls) + _CALLS_PER_AGENT * trial.size

    def _estimate(self, agents: int, calls: int, advance: Advance) -> Measured:
        self._spent += self._cost(agents, calls)
        self.trial(agents).extend_to(calls, engine_for(self._spent), advance)
        self._estimates[agents] = self.trial(agents).estimate()
        return self._estimates[agents]

    def _likeliest(self, low: int, high: int | None) -> int:
        """The fewest agents that met the targets in their run, if only just."""
        bounds = self._question.bounds
        met = [
            count
            for count, estimate in self._estimates.items()
            if self._is_open(count) and estimate.value.meets(bounds)[0]
        ]
        return min(met, default=high or low)

    def _fractional(self, agents: int) -> float:
        if agents == 0:
            return 0.0
        if agents - 1 not in self._estimates and agents > 1:
            return float(agents)
        below = self._estimates.get(agents - 1) or self.trial(0).estimate()
        bounds = self._question.bounds
        return agents - 1 + float(share_needed(below.value, self._estimates[agents].value, bounds)[0])


def _extremes(estimate: Measured, widths: float) -> tuple[Outcome, Outcome]:
    """The worst and the best that the truth could be, this many half-widths away."""
    worst, best = {}, {}
    for name, value in estimate.value.arrays().items():
        reach = widths * np.nan_to_num(getattr(estimate.half_width, name))
        if name == "service_level":
            reach = -reach
        worst[name], best[name] = value + reach, value - reach
        if name == "asa_s" and 0 < value[0] < math.inf:
            # A mean wait errs in proportion to its size.
            best[name] = value / (1 + reach / value)
    return Outcome(**worst), Outcome(**best)
