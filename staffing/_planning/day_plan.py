"""A head count for every row of a forecast."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from staffing._methods.registry import method_named
from staffing._model.arrays import Floats, Ints, Mask
from staffing._model.centre import most_agents
from staffing._model.errors import InputError
from staffing._model.forecast import Forecast
from staffing._model.results import RESULT_COLUMNS, empty_columns
from staffing._planning.head_start import HeadStart
from staffing._planning.portions import portions
from staffing._planning.posing import pose
from staffing._planning.question import Question
from staffing._planning.rows import method_labels, out_of_reach, sized
from staffing._planning.workload import QueueRules, Workload, add_note, carried_over

# Carry-over nudges most intervals by a fraction of an agent, which is not worth a hint.
_NOTABLE_AGENTS, _NOTABLE_SHARE = 1.0, 0.03
_MOST_ROWS_TRIED = 500


@dataclass(frozen=True)
class Plan:
    workload: Workload
    results: dict[str, NDArray[Any]]  # the result columns
    note: NDArray[Any]
    scheduled_service_level: Floats  # NaN where nobody's schedule is known
    warnings: list[str]  # about the settings
    why_unmet: str  # why the first row in `unmet` has no head count
    scheduled_misses: Mask  # the scheduled staff miss a target; False where nobody's schedule is known
    methods: list[str]  # the different `method` labels, those that differ only in forecast error as one

    @property
    def forecast(self) -> Forecast:
        return self.workload.forecast

    @property
    def unmet(self) -> Mask:
        """The rows where no head count meets the targets."""
        return np.asarray(np.isnan(self.results["agents"]) & ~np.isnan(self.forecast.calls))

    @cached_property
    def carried_load_and_aht(self) -> tuple[Floats, Floats]:
        """What each row would be staffed for with carry-over."""
        return carried_over(self.workload)[:2]

    @property
    def net(self) -> Floats:
        """Scheduled less needed staff."""
        scheduled = self.forecast.scheduled
        return np.asarray((np.nan if scheduled is None else scheduled) - self.results["staff"])


class Change(NamedTuple):
    row: int
    agents: float  # what that row would need instead


class Drift(NamedTuple):
    """One row's service level as planned, and with the same agents once calls run on."""

    row: int
    planned: float
    carried_over: float


def plan_workload(
    workload: Workload, carry_over: bool = False, advance: Callable[[float], None] = lambda rows: None
) -> Plan:
    """`advance` is told of the work done, in rows of average cost."""
    forecast = workload.forecast
    if carry_over:
        load, aht, note = carried_over(workload)
    else:
        load, aht, note = workload.load, forecast.aht, forecast.note.copy()
    results = {name: values for name, values in empty_columns(len(load)).items() if name in RESULT_COLUMNS}
    expected, misses = np.full(len(load), np.nan), np.zeros(len(load), dtype=bool)
    errors = workload.forecast_error[workload.forecast_error > 0]
    one_error = bool((errors == errors[:1]).all())
    methods: dict[str, None] = {}
    warnings: list[str] = []
    reasons: dict[int, str] = {}
    head_start = HeadStart()
    for rows, question, worth in portions(list(_questions(workload, ~np.isnan(load), load, aht))):
        found = sized(question, head_start.guess(question))
        head_start.learn(question, found.column("agents_fractional"))
        warnings += found.warnings
        for name, values in results.items():
            values[rows] = found.column(name)
        agents = found.column("agents")
        labels = (
            found.column("method") if one_error else method_labels(question, agents, with_error_size=False)
        )
        methods |= dict.fromkeys(labels.tolist())
        for row in rows[np.isnan(agents)][:1]:
            reasons[row] = out_of_reach(question)
        if forecast.scheduled is not None:
            expected[rows], misses[rows] = _delivered_by(question, forecast.scheduled[rows])
        advance(worth)
    why_unmet = reasons[min(reasons)] if reasons else ""
    plan = Plan(
        workload, results, note, expected, list(dict.fromkeys(warnings)), why_unmet, misses, list(methods)
    )
    add_note(note, np.isnan(load) & (note == ""), "no volume")
    add_note(note, plan.unmet, "no head count meets the targets")
    return plan


def change_with_carry_over(plan: Plan) -> Change | None:
    """The largest change that carry-over would make to a plan made without it, if any is notable."""
    load, aht = plan.carried_load_and_aht
    moved = np.nan_to_num(np.abs(load - plan.workload.load))
    moved[(moved < _NOTABLE_SHARE / 2 * load) | plan.unmet] = 0.0
    tried = moved > 0
    tried[np.argsort(-moved)[_MOST_ROWS_TRIED:]] = False
    agents, fractional = np.full(len(load), np.nan), np.full(len(load), np.nan)
    for rows, question in _questions(plan.workload, tried, load, aht):
        found = sized(question)
        agents[rows], fractional[rows] = found.column("agents"), found.column("agents_fractional")
    before = plan.results["agents_fractional"]
    change = np.abs(fractional - before)
    notable = change >= np.maximum(_NOTABLE_AGENTS, _NOTABLE_SHARE * before)
    row = int(np.argmax(np.where(notable, change, 0.0)))
    return Change(row, float(agents[row])) if notable[row] else None


def drift_with_carry_over(plan: Plan) -> Drift | None:
    """Where carry-over would most move the service level of a plan made without it, up or down.

    The head counts stay the plan's. Only the rows whose load moves most are tried, so this is quick.
    """
    workload, planned = plan.workload, plan.results["service_level"]
    load, aht = plan.carried_load_and_aht
    rows = np.flatnonzero((workload.load > 0) & ~np.isnan(planned))
    before = workload.load[rows]
    deviations = (load[rows] - before) / np.sqrt(before + (before * workload.forecast_error[rows]) ** 2)
    in_order = rows[np.argsort(deviations)]
    tried = np.zeros(len(load), dtype=bool)
    tried[in_order[: _MOST_ROWS_TRIED // 2]] = tried[in_order[-_MOST_ROWS_TRIED // 2 :]] = True
    level = np.full(len(load), np.nan)
    for rows, question in _questions(workload, tried, load, aht):
        level[rows] = question.outcome(plan.results["agents"][rows]).service_level
    if np.isnan(level).all():
        return None
    row = int(np.nanargmax(np.abs(level - planned)))
    return Drift(row, float(planned[row]), float(level[row]))


def _questions(
    workload: Workload, wanted: Mask, load: Floats, aht: Floats
) -> Iterator[tuple[Ints, Question]]:
    uncertain = workload.forecast_error > 0
    for rules, group in workload.groups:
        # Forecast error decides which columns can be answered, so rows with and without it are posed apart.
        for alike in (group[(wanted & kind)[group]] for kind in (~uncertain, uncertain)):
            if not alike.size:
                continue
            try:
                yield alike, _pose(workload, rules, alike, load[alike], aht[alike]).sharing_work()
            except InputError as error:
                queue = workload.forecast.queue[alike[0]]
                raise error.within(f"Queue '{queue}'" if len(workload.groups) > 1 else "") from None


def _pose(workload: Workload, rules: QueueRules, rows: Ints, load: Floats, aht: Floats) -> Question:
    errors = workload.forecast_error[rows]
    centre = replace(rules.centre, forecast_error=float(errors.max()))
    question = pose(centre, rules.targets, method_named(rules.method), load, np.where(load > 0, aht, 1.0))
    # By the whole plan's length, so that a few rows tried again are worked out as they were at first.
    question = question.among(int((workload.load > 0).sum()))
    return replace(question, forecast_error=errors, shrinkage=workload.shrinkage[rows])


def _delivered_by(question: Question, scheduled: Floats) -> tuple[Floats, Mask]:
    """The service level that the scheduled staff give, and where they miss a target."""
    known = ~np.isnan(scheduled)
    # Agents beyond the last phone line can take no call.
    agents = np.minimum(scheduled * (1 - question.shrinkage), most_agents(question.centre))
    outcome = question.take(known).outcome(agents[known])
    level, misses = np.full(len(scheduled), np.nan), np.zeros(len(scheduled), dtype=bool)
    level[known], misses[known] = outcome.service_level, ~outcome.meets(question.bounds)
    return level, misses
