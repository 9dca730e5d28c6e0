"""Scores every method on staffing questions whose answers are simulated.

    python -m benchmarks.accuracy --reference               the 240 questions in tests/reference
    python -m benchmarks.accuracy --seed 1 --count 400      fresh questions from the same ranges
    python -m benchmarks.accuracy --seed 2 --count 200 --wide

An answer is right if the simulation cannot tell it from the fewest agents, at three standard errors.
"""

import argparse
import math
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial

import numpy as np
from scipy import special

import staffing
from benchmarks.questions import draw, reference_questions
from staffing._methods.auto import Auto
from staffing._planning.posing import pose
from staffing._planning.rows import sized
from staffing._simulation.engine import engine_for
from staffing._simulation.estimates import BATCHES, half_width
from staffing._simulation.queue import Queue
from staffing._simulation.run import Run, fewest_calls

QUICK = "auto, the quick way"
METHODS = ("auto", QUICK, "erlang", "diffusion", "square-root", "infinite-server")
SHORTEST, LONGEST = 500_000, 40_000_000
STANDARD_ERRORS_IN_HALF_WIDTH = special.stdtrit(BATCHES - 1, 0.975)


def margin(question, agents, seed):
    """By how many standard errors these agents meet the target. The run grows until that is plain."""
    if agents == 0 or (queue := Queue.of(question.system(agents))).is_unstable:
        return -math.inf
    run, calls = Run(queue, seed), min(max(SHORTEST, fewest_calls(queue)), LONGEST)
    while True:
        run.extend_to(calls, engine_for(LONGEST))
        slack = question.slack(run.measures())
        if not math.isfinite(slack[0]):
            return slack[0]
        found = slack[0] / max(half_width(slack) / STANDARD_ERRORS_IN_HALF_WIDTH, 1e-12)
        if abs(found) > 5 or calls == LONGEST:
            return found
        calls = min(3 * calls, LONGEST)


def simulated(seed, wide, index):
    """A question with the lowest and highest right answer. `auto` only says where to start looking."""
    question = draw(seed, index, wide)
    at = cache(lambda agents: margin(question, agents, [seed, index, agents]))
    low = high = answer(question, "auto") or math.ceil(question.load)
    while at(high) < 3:
        high += 1
    while at(low) > -3:
        low -= 1
    while at(low + 1) <= -3:
        low += 1
    return question, low + 1, next(agents for agents in range(low + 1, high + 1) if at(agents) >= 3)


def answer(question, method):
    try:
        if method == QUICK:
            load, aht = np.array([question.load]), np.array([question.centre.aht])
            return sized(pose(question.centre, question.targets, Auto().quicker(), load, aht))[0].agents
        return staffing.size(question.centre, question.targets, load=question.load, method=method).agents
    except staffing.InputError:
        return None


def errors(answered, method):
    """Agents beyond the right range; NaN where the method has no answer."""
    agents = np.array([answer(question, method) for question, _, _ in answered], dtype=float)
    return agents - np.clip(agents, [low for _, low, _ in answered], [high for _, _, high in answered])


def report(answered):
    allowed = np.array([max(1, high / 100) for _, _, high in answered])
    several = sum(low < high for _, low, high in answered)
    print(f"{len(answered)} questions, {several} with several right answers\n")
    print("| method | right | within one agent or 1% | most short | most over | no answer |")
    print("|---|---|---|---|---|---|")
    for method in METHODS:
        off = errors(answered, method)
        print(
            f"| `{method}` | {(off == 0).sum()} ({(off == 0).mean():.1%}) | {(abs(off) <= allowed).sum()} "
            f"| {abs(np.nanmin(off)):.0f} | {np.nanmax(off):.0f} | {np.isnan(off).sum()} |"
        )
    print("\nWhere `auto` missed:")
    for (question, low, high), off in zip(answered, errors(answered, "auto"), strict=True):
        if off != 0:
            print(f"{off:+.0f} on {low} to {high}: {question}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--reference", action="store_true")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=400)
    parser.add_argument("--wide", action="store_true", help="stretch every range")
    options = parser.parse_args()
    if options.reference:
        report(reference_questions())
    else:
        with ProcessPoolExecutor() as pool:
            report(list(pool.map(partial(simulated, options.seed, options.wide), range(options.count))))
