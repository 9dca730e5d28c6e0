"""`teams` against the cheapest head counts known, and on a real week. whole_days.py has its loop beside Ciw.

python benchmarks/teams.py [questions] [wide] [day] [week]

Every answer is played again on other random numbers. `day` and `week` need the VANAD calls, and `week` takes
several minutes.
"""

import csv
import itertools
import json
import sys
import time
from pathlib import Path

import numpy as np
from whole_days import header, row

import staffing

ROOT = Path(__file__).parent.parent
KNOWN = ROOT / "tests" / "reference" / "teams"
VANAD = ROOT.parent / "shared" / "data"
TIMES = "seconds, one core", "seconds, all cores"


def searched(forecast, config, **more):
    began = np.array([time.process_time(), time.perf_counter()])
    plan = staffing.teams(forecast, config=config, **more)
    return plan, [f"{each:.0f}" for each in [time.process_time(), time.perf_counter()] - began]


def least_slack(forecast, config, plan, targets, runs):
    """In points: how far the worst queue and interval is above its target."""
    fresh = staffing.simulate(forecast, plan=plan, config=config, runs=runs, seed=99)
    wanted = np.array([targets(queue) for queue in fresh.column("queue")])
    return f"{100 * np.nanmin(fresh.column('service_level') - wanted):+.1f}"


def questions():
    header("question", "cost", "best known", "difference", "least slack, points", *TIMES)
    for name in ("bilingual", "three-queues"):
        forecast, config = KNOWN / f"{name}.csv", KNOWN / f"{name}.yaml"
        plan, seconds = searched(forecast, config)
        cost, known = plan.column("cost").sum(), json.loads((KNOWN / f"{name}.json").read_text())["cost"]
        strict = name == "three-queues"
        slack = least_slack(
            forecast,
            config,
            plan,
            lambda queue, strict=strict: 0.9 if strict and queue == "sales" else 0.8,
            20_000,
        )
        row(name, f"{cost:,.1f}", f"{known:,.1f}", f"{cost / known - 1:+.1%}", slack, *seconds)


def drawn_question(number):
    """Four queues over two hours, with four teams of one skill and four of several."""
    rng, queues = np.random.default_rng(number), list("abcd")
    starts = ["09:00", "09:30", "10:00", "10:30"]
    forecast = {
        "queue": np.repeat(queues, 4),
        "start": starts * 4,
        "calls": np.outer(rng.choice([15, 30, 60, 100], 4), [0.55, 0.9, 1.2, 1.0]).round().ravel(),
        "aht": np.repeat(rng.choice([180, 240, 300, 420], 4), 4),
    }
    mixes = [mix for count in (2, 3, 4) for mix in itertools.combinations(queues, count)]
    skills = [*queues, *(rng.permutation(mixes[place]).tolist() for place in rng.permutation(len(mixes))[:4])]
    teams = {
        "".join(own): {"cost": 18 + 2 * len(own), "skills": {name: 1 + rank for rank, name in enumerate(own)}}
        for own in skills
    }
    return forecast, {"service": "lognormal", "cs2": 1.2, "patience": "3m", "teams": teams}


def wide():
    header("eight teams, question", "cost", "another seed", "with --steady", "least slack, points", *TIMES)
    for number in range(3):
        forecast, config = drawn_question(number)
        plan, seconds = searched(forecast, config)
        others = [searched(forecast, config, **more)[0] for more in ({"seed": 2}, {"steady": True})]
        costs = (f"{each.column('cost').sum():,.0f}" for each in (plan, *others))
        row(number, *costs, least_slack(forecast, config, plan, lambda queue: 0.8, 20_000), *seconds)


def vanad(first, last):
    with (VANAD / "vanad-2014-half-hours.csv").open() as file:
        rows = [own for own in csv.DictReader(file) if first <= own["start"][:10] <= last]
    forecast, config = {name: [own[name] for own in rows] for name in rows[0]}, VANAD / "vanad-teams.yaml"
    plan, seconds = searched(forecast, config)
    apart = staffing.plan_forecast(forecast, config=config).column("agents").sum() / 2
    slack = least_slack(forecast, config, plan, lambda queue: 0.8, 6_000)
    header("VANAD", "agent hours", "cost", "separate queues, by plan", "least slack, points", *TIMES)
    hours, cost = plan.column("agents").sum() / 2, plan.column("cost").sum()
    row(f"{first} to {last}", f"{hours:,.1f}", f"{cost:,.0f}", f"{apart:,.1f}", slack, *seconds)
    return forecast, config, plan


def day():
    vanad("2014-10-07", "2014-10-07")


def week():
    forecast, config, plan = vanad("2014-10-06", "2014-10-11")
    promise = staffing.simulate(forecast, plan=plan, config=config, runs=1_000, seed=99)
    replayed = staffing.replay(VANAD / "vanad-2014-10-week-calls.csv", plan=plan, config=config)
    header("queue", "calls", "promised", "replayed")
    for queue in [*sorted(set(promise.column("queue"))), None]:
        levels = []
        for result in (promise, replayed):
            own = (result.column("calls") > 0) & ((result.column("queue") == queue) | (queue is None))
            calls = result.column("calls")[own]
            levels.append(f"{np.average(result.column('service_level')[own], weights=calls):.1%}")
        row(queue or "all", f"{calls.sum():,.0f}", *levels)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (questions, wide, day, week)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    for name in sys.argv[1:] or parts:
        parts[name]()
