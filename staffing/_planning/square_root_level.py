"""The square-root rule: the real n = a + β √(z a) at which the `square-root` method meets the targets."""

import math
from dataclasses import replace

import numpy as np

from staffing._methods.diffusion import TINY, SquareRoot, cdf_over_density
from staffing._model.arrays import Floats
from staffing._model.centre import limits_queue
from staffing._model.system import System
from staffing._model.targets import Bound
from staffing._planning.outcome import Outcome
from staffing._planning.question import Question


def square_root_level(question: Question) -> tuple[Floats, Floats]:
    """The level in servers, and β; NaN where there is none. Callers are patient and the forecast true."""
    centre, load = question.centre, question.load
    level = np.full_like(load, np.nan)
    bounds = [bound for bound in question.bounds if bound.column not in ("p_abandon", "occupancy")]
    unanswerable = SquareRoot().unanswerable(centre)
    if bounds and not any(bound.column in unanswerable for bound in bounds):
        level[load == 0] = 0.0
        busy = question.take(load > 0)
        solve = _with_finite_room if limits_queue(centre) else _with_unlimited_room
        level[load > 0] = solve(busy, bounds)
    spread = np.sqrt(centre.service.peakedness(centre.ca2) * load)
    with np.errstate(divide="ignore", invalid="ignore"):
        return level, np.where(spread > 0, (level - load) / spread, np.where(load > 0, 0 * level, np.nan))


def _with_unlimited_room(question: Question, bounds: list[Bound]) -> Floats:
    system = question.system(question.load)
    spread = np.sqrt(max(system.law.peakedness(system.ca2), TINY) * system.load)
    rate = spread / max(system.queue_variability, TINY)  # of a delayed call's wait, at x = 1
    x = np.zeros_like(spread)
    for bound in bounds:
        if bound.column == "p_wait":
            needed = _solve_delay(np.full(1, bound.limit), decay=0.0, power=0)
        elif bound.column == "service_level":
            needed = _solve_delay(np.full_like(x, 1 - bound.limit), decay=rate * system.within, power=0)
        else:
            needed = _solve_delay(rate * bound.limit / question.aht, decay=0.0, power=1)
        x = np.maximum(x, needed)
    return np.asarray(system.load + x * spread)


def _solve_delay(target: Floats, decay: Floats | float, power: int) -> Floats:
    """The x at which α(x) e^(−decay x) / x^power equals the target, by Newton's method in log x."""
    log_target = np.log(np.maximum(target, 1e-200))
    x = np.minimum(1.0, 1 / target) if power else np.minimum(1.0, -log_target / (decay + 1))
    for _ in range(60):
        odds = x * cdf_over_density(x)
        miss = -np.log1p(odds) - decay * x - power * np.log(x) - log_target
        slope = (odds + x**2 * (1 + odds)) / (1 + odds) + decay * x + power
        step = np.clip(miss / slope, -2.0, 0.5)
        x = np.minimum(x * np.exp(step), 35.0)
        # Convergence is quadratic, so the step after this one would be under 1e-12.
        if np.abs(step).max(initial=0) < 1e-6:
            break
    return x


def _with_finite_room(question: Question, bounds: list[Bound]) -> Floats:
    load, lines = question.load, question.centre.lines
    spread = np.sqrt(question.centre.service.peakedness(question.centre.ca2) * load)
    low, high = np.zeros_like(load), np.minimum(load + 12 * spread + 1, lines or math.inf)
    template = question.system(high)

    def meets(servers: Floats) -> np.ndarray:
        room = template.room if lines is None else lines - servers
        return _outcome(replace(template, servers=servers, room=room), question.aht).meets(bounds)

    possible = meets(high)
    for _ in range(40):
        middle = (low + high) / 2
        enough = meets(middle)
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.where(possible, high, np.nan)


def _outcome(system: System, aht: Floats) -> Outcome:
    found = SquareRoot().evaluate(system)
    return replace(
        Outcome.filled(len(aht)),
        p_wait=found.p_wait,
        service_level=found.answered_within,
        asa_s=found.mean_wait * aht,
        p_block=found.p_block,
    )
