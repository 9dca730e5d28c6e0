"""The questions about one interval, and about an array of them."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from staffing._methods.registry import METHODS, method_named
from staffing._model.arrays import Floats
from staffing._model.centre import Centre, most_agents
from staffing._model.errors import InputError
from staffing._model.limits import MAX_LOAD, MAX_SECONDS, MAX_TABLE_ROWS, MIN_SECONDS
from staffing._model.results import ResultColumns, ResultRow, empty_columns, stack
from staffing._model.targets import Targets
from staffing._planning.capacity import most_load, rounded_down
from staffing._planning.posing import offered_load, pose
from staffing._planning.question import Question
from staffing._planning.rows import at_head_counts, check_agents, out_of_reach, sized

_DEFAULT_TARGETS = Targets()


def size(
    centre: Centre,
    targets: Targets = _DEFAULT_TARGETS,
    *,
    calls: float | None = None,
    load: float | None = None,
    method: str = "auto",
) -> ResultRow:
    """The fewest agents that meet every target, for `calls` per interval or a `load` in Erlangs."""
    question = _one_interval(centre, targets, method, offered_load(centre, calls, load))
    result = sized(question)[0]
    if result.agents is None:
        raise InputError(out_of_reach(question))
    return result


def table(
    centre: Centre,
    targets: Targets = _DEFAULT_TARGETS,
    *,
    calls: float | None = None,
    load: float | None = None,
    agents: Iterable[float] | None = None,
    method: str = "auto",
) -> ResultColumns:
    """What each head count in `agents` gives; by default, a range around the answer of `size`."""
    load = offered_load(centre, calls, load)
    question = _one_interval(centre, targets, method, load, sizing=False)
    if agents is not None:
        return at_head_counts(question, _head_counts(agents))
    guide = replace(question, method=METHODS["auto"]) if question.method.unfit_to_size else question
    answer = sized(guide)[0].agents if guide.bounds else None
    rows = at_head_counts(question, _around(answer, load, centre))
    if guide.bounds and answer is None:
        rows.warnings += (out_of_reach(guide),)
    return rows


def capacity(
    centre: Centre, targets: Targets = _DEFAULT_TARGETS, *, agents: float, method: str = "auto"
) -> ResultRow:
    """The most `calls` per interval, and the most `load`, at which `agents` meet every target."""
    question = _one_interval(centre, targets, method, 1.0)
    counts = _head_counts([agents])
    check_agents(question, counts)
    load = most_load(question, agents)
    per_erlang = 1.0 if centre.aht is None else centre.interval / centre.aht
    load = rounded_down(load * per_erlang) / per_erlang
    return at_head_counts(replace(question, load=np.array([load])), counts)[0]


def compare(
    centre: Centre,
    targets: Targets = _DEFAULT_TARGETS,
    *,
    calls: float | None = None,
    load: float | None = None,
    agents: float | None = None,
) -> ResultColumns:
    """Each method's answer, or its measures at `agents`. One that has none says why in `method`.

    `wang-luh` is listed only where it applies. It never sizes, so its row is at `auto`'s head count.
    """
    load = offered_load(centre, calls, load)

    def answer(method: str, agents: float | None) -> ResultRow:
        if agents is None:
            return size(centre, targets, load=load, method=method)
        return table(centre, targets, load=load, agents=[agents], method=method)[0]

    # What `auto` refuses is wrong with the question itself.
    rows = [answer("auto", agents)]
    for name, method in list(METHODS.items())[1:]:
        if method.refusal(centre):
            continue
        try:
            row = answer(name, rows[0].agents if method.unfit_to_size else agents)
        except InputError as refusal:
            row = replace(ResultColumns(empty_columns(1))[0], load=load, method=f"{name}: {refusal.template}")
        rows.append(replace(row, warnings=()))
    return stack(rows)


def plan(
    centre: Centre,
    targets: Targets = _DEFAULT_TARGETS,
    *,
    calls: ArrayLike,
    aht: ArrayLike | None = None,
    method: str = "auto",
) -> ResultColumns:
    """`size` for each volume in `calls`. `aht` gives each its own handle time, in seconds.

    Where no head count meets the targets, the row is empty and `warnings` says why.
    """
    if aht is None and centre.aht is None:
        raise InputError("aht is missing. Give it in the Centre, or one for each interval.")
    try:
        volumes = np.atleast_1d(np.asarray(calls, dtype=float))
        seconds = np.broadcast_to(np.asarray(centre.aht if aht is None else aht, dtype=float), len(volumes))
    except (TypeError, ValueError):
        raise InputError("calls and aht must be lists of numbers, of the same length.") from None
    if volumes.ndim != 1:
        raise InputError("calls must be a flat list, with one number for each interval.")
    _check_each("calls", volumes, volumes >= 0, "0 or more")
    usable = (volumes == 0) | ((seconds >= MIN_SECONDS) & (seconds <= MAX_SECONDS))
    _check_each("aht", seconds, usable, "a duration above 0")
    seconds = np.where(volumes > 0, seconds, 1.0)
    load = volumes * seconds / centre.interval
    _check_each("load", load, load <= MAX_LOAD, f"at most {MAX_LOAD:,} Erlangs")
    question = pose(centre, targets, method_named(method), load, seconds)
    results = sized(question.among(int((load > 0).sum())).sharing_work())
    if np.isnan(results.column("agents")).any():
        results.warnings += (out_of_reach(question),)
    return results


def _one_interval(
    centre: Centre, targets: Targets, method: str, load: float, sizing: bool = True
) -> Question:
    aht = np.array([centre.aht], dtype=float)
    return pose(centre, targets, method_named(method), np.array([load], dtype=float), aht, sizing=sizing)


def _head_counts(agents: Iterable[float]) -> Floats:
    counts = np.fromiter((count for count, _ in zip(agents, range(MAX_TABLE_ROWS + 1), strict=False)), float)
    if not 0 < len(counts) <= MAX_TABLE_ROWS:
        raise InputError(f"⟨agents⟩ must give from 1 to {MAX_TABLE_ROWS:,} head counts. Try 10:40:5.")
    return counts


def _around(answer: float | None, load: float, centre: Centre) -> Floats:
    """The answer, its neighbours, and others spaced so that they cover the fall of the delay probability."""
    spread = math.sqrt(load * centre.service.peakedness(centre.ca2) + (load * centre.forecast_error) ** 2)
    if answer is None:
        answer = min(math.ceil((load + spread) / centre.concurrency), most_agents(centre))
    step = max(1, round(spread / centre.concurrency / 5))
    counts = answer + np.union1d(step * np.arange(-5.0, 7.0), [-1, 1])
    return np.asarray(counts[(counts >= min(answer, 1)) & (counts <= most_agents(centre))])


def _check_each(name: str, values: Floats, good: np.ndarray, wanted: str) -> None:
    bad = np.flatnonzero(~good)
    if bad.size:
        raise InputError(f"{name}[{bad[0]}] must be {wanted}, not {values[bad[0]]:g}.")
