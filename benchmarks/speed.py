"""Whole commands timed beside their peers in one run. Needs `pip install ".[fast,peers]"`.

    python benchmarks/speed.py [size] [plan] [simulate] [scale]

Our times include start-up, reading and writing. The peers' times cover their computation only.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

STAFFING = [str(Path(sys.executable).with_name("staffing"))]
BURSTY = ["--ca2", "2.5", "--service", "lognormal", "--cs2", "1.5"]


def timed(command, **environment):
    """Wall seconds and peak megabytes of one run."""
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=os.environ | environment)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def best(command, repeats=3, **environment):
    return min(timed(command, **environment)[0] for _ in range(repeats))


def show(work, figures, ratio, goal):
    print(f"| {work} | {figures} | {ratio:.3g} | {goal} |", flush=True)


def intervals(count):
    """Distinct rows of 5 to 2,000 calls a half hour, with handle times of 2 to 8 minutes."""
    rng = np.random.default_rng(1)
    return rng.uniform(5, 2000, count).round(2), rng.uniform(120, 480, count).round(1)


def forecast(folder, count):
    starts = np.datetime64("2026-01-01T00:00") + np.arange(count) * np.timedelta64(30, "m")
    path = folder / f"{count}.csv"
    with path.open("w") as file:
        file.write("start,calls,aht\n")
        for start, calls, aht in zip(starts, *intervals(count), strict=True):
            file.write(f"{start},{calls},{aht}\n")
    return [*STAFFING, "plan", path, "-o", folder / "plan.csv"]


def size(folder):
    ours = [*STAFFING, "size", "--calls", "100", "--aht", "3m"]
    imports = [sys.executable, "-c", "import typer, numpy, scipy.special"]
    mine, theirs = np.median([(timed(ours)[0], timed(imports)[0]) for _ in range(15)], axis=0)
    show("`size`", f"{mine:.3f} s; the imports alone {theirs:.3f} s", mine / theirs, "at most 1.25")


def pyworkforce_rate():
    from pyworkforce.queuing import ErlangC

    rows = list(zip(*(column.tolist() for column in intervals(10_000)), strict=True))
    started = time.perf_counter()
    for calls, aht in rows:
        ErlangC(transactions=calls, aht=aht / 60, asa=20 / 60, interval=30).required_positions(0.8)
    return len(rows) / (time.perf_counter() - started)


def plan(folder):
    peer = max(pyworkforce_rate() for _ in range(3))
    for work, count, flags, goal in [
        ("`plan`, 200,000 rows, Erlang C", 200_000, [], 8),
        ("`plan`, 20,000 rows, bursty and lognormal", 20_000, BURSTY, 1),
        ("the same with `--patience 3m`", 20_000, [*BURSTY, "--patience", "3m"], 0.5),
    ]:
        rate = count / best([*forecast(folder, count), *flags])
        show(work, f"{rate:,.0f} rows/s; pyworkforce {peer:,.0f}", rate / peer, f"at least {goal}")


def ciw_rate():
    import ciw

    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(100)],
        service_distributions=[ciw.dists.Exponential(1)],
        number_of_servers=[110],
    )
    started, calls = time.perf_counter(), 100_000
    ciw.Simulation(network).simulate_until_max_customers(calls)
    return calls / (time.perf_counter() - started)


def simulate(folder):
    peer, calls = ciw_rate(), 30_000_000
    command = [
        *STAFFING,
        "simulate",
        "--load",
        "100",
        "--aht",
        "3m",
        "--agents",
        "110",
        "--length",
        str(calls),
    ]
    for work, environment, goal in [("with `fast`", {}, 150), ("without", {"STAFFING_NO_NUMBA": "1"}, 25)]:
        rate = calls / best(command, 2, **environment)
        figures = f"{rate:,.0f} calls/s; Ciw {peer:,.0f}"
        show(f"`simulate`, 30 million calls, {work}", figures, rate / peer, f"at least {goal}")


def scale(folder):
    small = best(forecast(folder, 100_000))
    large, megabytes = timed(forecast(folder, 1_000_000))
    figures = f"{large:.1f} s and {megabytes:,.0f} MB; 100,000 rows {small:.2f} s"
    show("`plan`, 1 million rows", figures, large / small, "at most 12, under 1 GB")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (size, plan, simulate, scale)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    print("| work | measured | ratio | goal |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or parts:
            parts[name](Path(scratch))
