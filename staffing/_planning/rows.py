"""From a question to rows of results."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Floats
from staffing._model.centre import most_agents
from staffing._model.errors import InputError
from staffing._model.limits import MAX_AGENTS
from staffing._model.results import ResultColumns
from staffing._planning.outcome import Outcome
from staffing._planning.question import Question
from staffing._planning.search import fewest_agents
from staffing._planning.square_root_level import square_root_level


def sized(question: Question) -> ResultColumns:
    """Each interval at the fewest agents that meet the targets; `agents` is NaN where none do."""
    level, beta = square_root_level(question)
    answer = fewest_agents(question, level)
    return _results(question, answer.agents, answer.outcome, answer.fractional, level, beta)


def at_head_counts(question: Question, agents: Floats) -> ResultColumns:
    """The question's one interval at each head count. What the targets need is the same in every row."""
    check_agents(question, agents)
    level, beta = square_root_level(question)
    can_size = question.bounds and not question.method.unfit_to_size
    needed = fewest_agents(question, level).fractional if can_size else np.full(1, np.nan)
    same = np.zeros(len(agents), dtype=np.int64)
    repeated = question.take(same)
    return _results(repeated, agents, repeated.outcome(agents), needed[same], level[same], beta[same])


def check_agents(question: Question, agents: Floats) -> None:
    bad = agents[~((agents >= 0) & (agents <= MAX_AGENTS))]
    if bad.size:
        raise InputError(f"⟨agents⟩ must be from 0 to {MAX_AGENTS:,}, not {bad[0]:,.10g}.")
    most = most_agents(question.centre)
    if agents.max(initial=0) > most:
        raise InputError(
            f"⟨agents {agents.max():g}⟩ is more than ⟨lines {question.centre.lines}⟩ allows, since the "
            f"lines include those in use by agents. Give at most {most}."
        )


def out_of_reach(question: Question) -> str:
    """Why no head count meets the targets."""
    wanted = " and ".join(bound.mention for bound in question.bounds)
    if question.centre.lines is None:
        return f"No head count up to {MAX_AGENTS:,} meets {wanted}. Relax the target."
    return (
        f"No head count meets {wanted} with ⟨lines {question.centre.lines}⟩. Add lines, or relax the target."
    )


def paid_staff(agents: Floats, shrinkage: float) -> Floats:
    """agents ÷ (1 − shrinkage), rounded up. The nudge keeps 21/0.7 = 30.000000000000004 at 30."""
    return np.ceil(agents / (1 - shrinkage) * (1 - 1e-12))


def _results(
    question: Question, agents: Floats, outcome: Outcome, fractional: Floats, level: Floats, beta: Floats
) -> ResultColumns:
    centre = question.centre
    measures = {name: np.where(np.isinf(values), np.nan, values) for name, values in outcome.arrays().items()}
    columns: dict[str, NDArray[Any]] = {
        "calls": np.where(question.load > 0, question.load * centre.interval / question.aht, 0.0),
        "agents": agents,
        "agents_fractional": fractional,
        "staff": paid_staff(agents, centre.shrinkage),
        "load": question.load,
        **measures,
        "sqrt_level": level,
        "beta": beta,
        "peakedness": np.full(len(agents), centre.service.peakedness(centre.ca2)),
        "method": _labels(question, agents),
    }
    return ResultColumns(columns, question.warnings)


def _labels(question: Question, agents: Floats) -> NDArray[Any]:
    centre, method = question.centre, question.method
    parts = [f"{method.name}: {method.describe(centre)}"]
    if ignored := method.ignored(centre):
        parts.append("ignores " + " and ".join(f"⟨{name}⟩" for name in ignored))
    if centre.forecast_error:
        parts.append(f"averaged over a forecast error of {centre.forecast_error * 100:.3g}%")
    parts += dict.fromkeys(question.unanswerable.values())
    label = "; ".join(parts)
    interpolated = "; interpolated between whole head counts, so approximate"
    extrapolating = "; extrapolating beyond the measured ranges, check with size ⟨verify⟩"
    variants = [label, label + interpolated, label + extrapolating, label + interpolated + extrapolating]
    split = (agents % 1 > 0) | (np.ceil(agents) * centre.concurrency % 1 > 0)
    outside = method.extrapolating(centre, question.load, question.aht) & (question.load > 0)
    return np.array(variants, dtype=object)[split + 2 * outside]
