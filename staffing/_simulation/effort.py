"""How many calls to play out: a set number, a default, or as many as a precision takes."""

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager

import numpy as np

from staffing._model.errors import InputError, check_count, check_range
from staffing._simulation.engine import engine_for, fastest_engine
from staffing._simulation.floor import Advance
from staffing._simulation.prediction import calls_predicted
from staffing._simulation.run import warm_up_calls
from staffing._simulation.trial import Trial

Progress = Callable[[str, float], AbstractContextManager[Advance]]

SHARES = ("occupancy", "p_wait", "service_level", "p_abandon", "p_block")
MAX_CALLS = 100_000_000_000
MAX_HEAD_COUNTS = 1_000
_FIRST_CALLS = 200_000
_USUAL_CALLS = 2_000_000
_MOST_BY_DEFAULT = 30_000_000
_LARGEST_TRIAL = 20_000_000
_LARGEST_QUEUE = 4_000_000
_LONGEST_WARM_UP = 10_000_000
_LARGEST_IN_ALL = 100_000_000


def check_effort(length: int | None, precision: float | None, head_counts: int) -> None:
    if length is not None and precision is not None:
        raise InputError("⟨length⟩ and ⟨precision⟩ both set how long to run. Give one of them.")
    if head_counts > MAX_HEAD_COUNTS:
        raise InputError(
            f"⟨agents⟩ gives {head_counts:,} head counts, and at most {MAX_HEAD_COUNTS:,} can be simulated "
            "at once. Narrow the range, or add a step: 10:40:5."
        )
    check_count("⟨length⟩", length, 100, MAX_CALLS // head_counts)
    check_range("⟨precision⟩", None if precision is None else precision * 100, 1e-7, 50, "%")


def check_size(trial: Trial, head_counts: int = 1) -> None:
    """Refuse what would fill the memory, or take minutes just to lay out."""
    largest = max((queue.agents_needed + queue.places_needed for queue in trial.queues), default=0)
    if trial.size > _LARGEST_TRIAL or largest > _LARGEST_QUEUE:
        raise InputError(
            f"{trial.agents:,g} agents are too large a centre to simulate with these settings. Leave out "
            "⟨forecast_error⟩, or a ⟨waiting_room⟩ or ⟨lines⟩ that is never full; else use 'staffing table'."
        )
    if any(
        queue.redial and warm_up_calls(queue) / (1 - queue.redial) > _LONGEST_WARM_UP
        for queue in trial.queues
    ):
        raise InputError(
            f"With ⟨redial⟩, {trial.agents:,g} agents take too many calls to settle into a steady state. "
            "Check ⟨redial⟩ and ⟨redial_after⟩, or simulate whole days from a forecast."
        )
    if trial.size * head_counts > _LARGEST_IN_ALL:
        raise InputError(
            f"⟨agents⟩ gives {head_counts:,} head counts, and about {_LARGEST_IN_ALL // trial.size:,} of "
            "this centre can be simulated at once. Narrow the range, or add a step: 10:40:5."
        )


def run_for(trials: Sequence[Trial], length: int | None, progress: Progress) -> None:
    """By default a few million calls each, and more where the intervals need them."""
    most = max(min(_MOST_BY_DEFAULT, 2 * _MOST_BY_DEFAULT // len(trials)), _FIRST_CALLS)
    lengths = {trial: length or min(max(_USUAL_CALLS, 2 * trial.fewest_calls), most) for trial in trials}
    _extend(lengths, progress)


def run_until(trials: Sequence[Trial], precision: float, progress: Progress) -> dict[Trial, float]:
    """Until every share is within ± `precision`. Returns those that fell short, with the calls they need."""
    most = fastest_engine().most_calls // len(trials)
    lengths = {trial: min(_first_length(trial, precision), most) for trial in trials if trial.needs_calls}
    short = {}
    while lengths:
        _extend(lengths, progress)
        needs = {trial: _calls_needed(trial, precision) for trial in lengths}
        lengths = {}
        for trial, needed in needs.items():
            if needed <= trial.calls:
                continue
            # What is far out of reach does not get the whole allowance.
            if trial.calls >= (most // 10 if needed > 10 * most else most):
                short[trial] = needed
            else:
                aim = min(max(1.2 * needed, 1.5 * trial.calls), 10 * trial.calls)
                lengths[trial] = min(math.ceil(aim), most // 10 if needed > 10 * most else most)
    return short


def predicted_length(trial: Trial, precision: float) -> float:
    """NaN unless it is a loss system with a known volume, and no redials."""
    if not trial.is_loss_system or trial.question.centre.forecast_error or trial.question.redial:
        return math.nan
    return max(calls_predicted(queue, precision) for queue in trial.queues)


def _first_length(trial: Trial, precision: float) -> int:
    predicted = np.nan_to_num(predicted_length(trial, precision))
    reachable = predicted if predicted <= fastest_engine().most_calls else 0
    return math.ceil(max(_FIRST_CALLS, min(trial.fewest_calls, _MOST_BY_DEFAULT), reachable))


def _calls_needed(trial: Trial, precision: float) -> float:
    widths = trial.estimate().half_width
    widest = float(np.nanmax([getattr(widths, name) for name in SHARES]))
    return max(trial.calls * (widest / precision) ** 2, trial.fewest_calls)


def _extend(lengths: dict[Trial, int], progress: Progress) -> None:
    work = sum(trial.work_to(calls) for trial, calls in lengths.items())
    engine = engine_for(work)
    with progress(f"Simulating {work:,} calls", work) as advance:
        for trial, calls in lengths.items():
            trial.extend_to(calls, engine, advance)
