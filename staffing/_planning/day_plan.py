"""A head count for every row of a forecast."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from staffing._methods.registry import method_named
from staffing._model.arrays import Floats, Ints, Mask
from staffing._model.centre import most_agents
from staffing._model.errors import InputError
from staffing._model.forecast import Forecast
from staffing._model.results import RESULT_COLUMNS, empty_columns
from staffing._planning.posing import pose
from staffing._planning.question import Question
from staffing._planning.rows import out_of_reach, sized
from staffing._planning.workload import QueueRules, Workload, add_note, carried_over

# Enough rows to repay the overhead of a search, and few enough for its memory and a progress bar.
_ROWS_AT_ONCE = 20_000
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

    @property
    def forecast(self) -> Forecast:
        return self.workload.forecast

    @property
    def unmet(self) -> Mask:
        """The rows where no head count meets the targets."""
        return np.asarray(np.isnan(self.results["agents"]) & ~np.isnan(self.forecast.calls))

    @property
    def net(self) -> Floats:
        """Scheduled less needed staff."""
        scheduled = self.forecast.scheduled
        return np.asarray((np.nan if scheduled is None else scheduled) - self.results["staff"])


class Change(NamedTuple):
    row: int
    agents: float  # what that row would need instead


def plan_workload(
    workload: Workload, carry_over: bool = False, advance: Callable[[float], None] = lambda rows: None
) -> Plan:
    """`advance` is told how many more rows are done."""
    forecast = workload.forecast
    if carry_over:
        load, aht, note = carried_over(workload)
    else:
        load, aht, note = workload.load, forecast.aht, forecast.note.copy()
    results = {name: values for name, values in empty_columns(len(load)).items() if name in RESULT_COLUMNS}
    expected = np.full(len(load), np.nan)
    warnings: list[str] = []
    reasons: dict[int, str] = {}
    for rows, question in _questions(workload, ~np.isnan(load), load, aht):
        found = sized(question)
        warnings += found.warnings
        for name, values in results.items():
            values[rows] = found.column(name)
        for row in rows[np.isnan(found.column("agents"))][:1]:
            reasons[row] = out_of_reach(question)
        if forecast.scheduled is not None:
            expected[rows] = _service_level_with(question, forecast.scheduled[rows])
        advance(len(rows))
    why_unmet = reasons[min(reasons)] if reasons else ""
    plan = Plan(workload, results, note, expected, list(dict.fromkeys(warnings)), why_unmet)
    add_note(note, np.isnan(load) & (note == ""), "no volume")
    add_note(note, plan.unmet, "no head count meets the targets")
    return plan


def change_with_carry_over(plan: Plan) -> Change | None:
    """The largest change that carry-over would make to a plan made without it, if any is notable."""
    load, aht, _ = carried_over(plan.workload)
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


def _questions(
    workload: Workload, wanted: Mask, load: Floats, aht: Floats
) -> Iterator[tuple[Ints, Question]]:
    for rules, group in workload.groups:
        chosen = group[wanted[group]]
        for first in range(0, len(chosen), _ROWS_AT_ONCE):
            rows = chosen[first : first + _ROWS_AT_ONCE]
            try:
                yield rows, _pose(rules, load[rows], aht[rows])
            except InputError as error:
                queue = workload.forecast.queue[rows[0]]
                raise error.within(f"Queue '{queue}'" if len(workload.groups) > 1 else "") from None


def _pose(rules: QueueRules, load: Floats, aht: Floats) -> Question:
    return pose(rules.centre, rules.targets, method_named(rules.method), load, np.where(load > 0, aht, 1.0))


def _service_level_with(question: Question, scheduled: Floats) -> Floats:
    known = ~np.isnan(scheduled)
    # Agents beyond the last phone line can take no call.
    agents = np.minimum(scheduled[known] * (1 - question.centre.shrinkage), most_agents(question.centre))
    level = np.full(len(scheduled), np.nan)
    level[known] = question.take(known).outcome(agents).service_level
    return level
