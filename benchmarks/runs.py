"""Long simulations of drawn questions, each at the head count nearest its target. Kept in a file."""

import json
import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from benchmarks.questions import Question, draw
from staffing._methods import exponential_service
from staffing._methods.erlang import erlang_is_exact
from staffing._model.laws import Deterministic, Exponential
from staffing._simulation.engine import engine_for
from staffing._simulation.run import simulate

# Seeds that the accuracy benchmark must not be scored on.
USUAL_SEED, WIDE_SEED = 100, 101
# Constant handle times are the hardest case and are seldom drawn, so the last questions all have them.
QUESTIONS, _CONSTANT_FROM = 3900, 3600


@dataclass(frozen=True)
class Observed:
    question: Question
    wide: bool
    agents: int
    measures: dict
    half_widths: dict


def observed(path, count=None):
    """The runs in the file, after adding those of the first `count` questions that it lacks."""
    records = [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []
    for number in range(records[-1]["number"] + 1 if records else 0, count or 0):
        question = _question(number)
        if not (isinstance(question.centre.service, Exponential) or erlang_is_exact(question.centre)):
            records.append(_record(number, question))
            with path.open("a") as file:
                print(json.dumps(records[-1]), file=file)
    return [
        Observed(_question(r["number"]), _is_wide(r["number"]), r["agents"], r["measures"], r["half_widths"])
        for r in records
    ]


def _is_wide(number):
    return number % 3 == 2 and number < _CONSTANT_FROM


def _question(number):
    question = draw(WIDE_SEED if _is_wide(number) else USUAL_SEED, number, _is_wide(number))
    if number < _CONSTANT_FROM:
        return question
    return replace(question, centre=replace(question.centre, service=Deterministic()))


def _record(number, question):
    agents = _nearest_agents(question, number)
    calls = int(min(2e6 + 4e4 * question.load, 1.6e7))
    run = simulate(question.system(agents), calls=calls, seed=number, engine=engine_for(10**9))
    measures, half_widths = (
        {name: float(values[0]) for name, values in part.arrays().items()}
        for part in (run.measures, run.half_widths)
    )
    return {"number": number, "agents": agents, "measures": measures, "half_widths": half_widths}


def _nearest_agents(question, seed):
    """Short runs, starting from the answer for exponential handle times."""

    @cache
    def slack(agents):
        system = question.system(max(agents, 1))
        if agents == 0 or (system.is_delay_system and agents <= question.load):
            return -math.inf
        calls = int(5e4 + 1e3 * min(question.load, 500))
        return question.slack(simulate(system, calls=calls, seed=seed, engine=engine_for(10**9)).measures)[0]

    def passes_if_exponential(agents):
        system = replace(question.system(agents), law=Exponential())
        return question.slack(exponential_service.solve(system, np.array([system.ca2])))[0] >= 0

    agents, step = max(1, math.floor(0.7 * question.load)), 1 + int(math.sqrt(question.load) / 8)
    while not passes_if_exponential(agents):
        agents += step
    while slack(agents) < 0:
        agents += step
    while slack(max(agents - step, 0)) >= 0:
        agents -= step
    below = max(agents - step, 0)
    return agents if slack(agents) < -slack(below) else below
