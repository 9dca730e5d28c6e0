"""Whole commands timed beside their peers in one run. Needs `pip install ".[peers]"`.

    python benchmarks/speed.py [size] [plan] [year] [unusual] [simulate] [scale] [--cpu]

Our times include start-up, reading and writing. The peers' times cover their computation only.
On a busy machine, --cpu counts processor time instead of time by the clock.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

STAFFING = [str(Path(sys.executable).with_name("staffing"))]
BARE_SIZE = [*STAFFING, "size", "--calls", "100", "--aht", "3m"]
BURSTY = ["--ca2", "2.5", "--service", "lognormal", "--cs2", "1.5"]
QUEUES = ["sales", "support", "billing", "claims", "retention"]
USUAL = ["--ca2", "2.1", "--patience", "3m"]
LOGNORMAL = [*USUAL, "--service", "lognormal", "--cs2", "1.36", "--forecast-error", "11%"]
BY_PROCESSOR = "--cpu" in sys.argv
clock = time.process_time if BY_PROCESSOR else time.perf_counter


def timed(command, **environment):
    """Seconds and peak megabytes of one run."""
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=os.environ | environment)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed")
    seconds = usage.ru_utime + usage.ru_stime if BY_PROCESSOR else time.perf_counter() - started
    return seconds, usage.ru_maxrss / 1024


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
    imports = [sys.executable, "-c", "import typer, numpy, scipy.special"]
    mine, theirs = np.median([(timed(BARE_SIZE)[0], timed(imports)[0]) for _ in range(15)], axis=0)
    show("`size`", f"{mine:.3f} s; the imports alone {theirs:.3f} s", mine / theirs, "at most 1.25")


def pyworkforce_rate(volumes, handle_times, minutes, repeats=3):
    """The best of these runs."""
    from pyworkforce.queuing import ErlangC

    rows, seconds = list(zip(volumes.tolist(), handle_times.tolist(), strict=True)), []
    for _ in range(repeats):
        started = clock()
        for calls, aht in rows:
            ErlangC(transactions=calls, aht=aht / 60, asa=20 / 60, interval=minutes).required_positions(0.8)
        seconds.append(clock() - started)
    return len(rows) / min(seconds)


def plan(folder):
    peer = pyworkforce_rate(*intervals(10_000), minutes=30)
    for work, count, flags, goal in [
        ("`plan`, 200,000 rows, Erlang C", 200_000, [], 8),
        ("`plan`, 20,000 rows, bursty and lognormal", 20_000, BURSTY, 1),
        ("the same with `--patience 3m`", 20_000, [*BURSTY, "--patience", "3m"], 0.5),
    ]:
        rate = count / best([*forecast(folder, count), *flags])
        show(work, f"{rate:,.0f} rows/s; pyworkforce {peer:,.0f}", rate / peer, f"at least {goal}")


def quarter_hours(days):
    """Five queues, open all hours, with a daily curve of up to 250 calls. No two rows are alike."""
    rng = np.random.default_rng(2)
    steps = np.repeat(np.arange(96 * days), 5)
    curve = 0.03 + 0.97 * np.sin(np.pi * (steps % 96) / 96) ** 2
    peaks = np.tile([250, 250, 180, 120, 60], 96 * days)
    return {
        "start": np.datetime64("2026-01-05T00:00") + steps * np.timedelta64(15, "m"),
        "queue": np.tile(QUEUES, 96 * days),
        "calls": (peaks * curve * rng.uniform(0.7, 1, len(steps))).round(2),
        "aht": rng.uniform(220, 300, len(steps)).round(1),
        "forecast_error": rng.uniform(0.06, 0.25, len(steps)).round(4),
    }


def saved(path, columns):
    cells = zip(*(values.astype(str).tolist() for values in columns.values()), strict=True)
    path.write_text("\n".join(map(",".join, [columns, *cells])) + "\n")
    return path


def fitted_configs(folder):
    """Handle times with two humps, as a CDF such as `fit` writes: for all queues at once, and for each."""
    rng, shares = np.random.default_rng(3), np.linspace(0.01, 1, 100)
    sample = rng.lognormal(0, 0.8, 20_000) * np.where(rng.random(20_000) < 0.3, 60, 240)
    points = np.column_stack([np.quantile(sample, shares), shares]).round(2).tolist()
    (folder / "fitted.yaml").write_text(f"service:\n  cdf: {points}\n")
    each = [
        f"  {queue}: {{ca2: {1.2 + 0.3 * k:.1f}, patience: {150 + 30 * k}, service: {{cdf: {points}}}}}\n"
        for k, queue in enumerate(QUEUES)
    ]
    (folder / "each.yaml").write_text("carry_over: true\nqueues:\n" + "".join(each))
    return folder / "fitted.yaml", folder / "each.yaml"


def usual_plans(folder, days):
    """What follows `staffing plan` in each of the ways that the README recommends."""
    columns = quarter_hours(days)
    own = saved(folder / f"own-{days}.csv", columns)
    del columns["forecast_error"]
    for_all, for_each = fitted_configs(folder)
    fitted = [own, *USUAL, "--config", for_all]
    return {
        "lognormal, forecast error 11%": [saved(folder / f"plain-{days}.csv", columns), *LOGNORMAL],
        "a fitted CDF, each row's own error": fitted,
        "the same with `--carry-over`": [*fitted, "--carry-over"],
        "the same, each queue with its own settings": [own, "--config", for_each],
    }


def year(folder):
    """Each run is followed by the peer's or by `size`, so that a machine's slow spells fall on both."""
    rows = quarter_hours(365)
    for work, arguments in usual_plans(folder, 365).items():
        command = [*STAFFING, "plan", *arguments, "-o", folder / "plan.csv"]
        runs = [(*timed(command), pyworkforce_rate(rows["calls"], rows["aht"], 15, 1)) for _ in range(5)]
        seconds, megabytes, peer = np.median(runs, axis=0)
        rate = len(rows["calls"]) / seconds
        figures = f"{rate:,.0f} rows/s and {megabytes:,.0f} MB; pyworkforce {peer:,.0f}"
        show(f"a year, {work}", figures, rate / peer, "at least 2, under 1 GB")
    for work, arguments in usual_plans(folder, 7).items():
        # Markdown is for people, so this includes the check of what carry-over would change.
        command = [*STAFFING, "plan", *arguments, "-o", folder / "plan.md"]
        seconds, bare = np.median([(timed(command)[0], timed(BARE_SIZE)[0]) for _ in range(5)], axis=0)
        show(f"a week, {work}", f"{seconds:.2f} s; `size` {bare:.2f} s", seconds / bare, "under 4")


def unusual(folder):
    """Settings at which `auto` takes its slower way. Markdown has the tables and checks that people get."""
    day = {name: values[::5] for name, values in quarter_hours(1).items() if name != "forecast_error"}
    works = {
        "`size`, 20 Erlangs": ["size", "--load", "20", "--aht", "4m"],
        "`size`, 1,000 Erlangs": ["size", "--load", "1000", "--aht", "4m"],
        "`plan`, a day of quarter hours": ["plan", saved(folder / "day.csv", day)],
    }
    for flags in ("--ca2 8 --cs2 1.5", "--ca2 0.2 --cs2 0.1"):
        for work, arguments in works.items():
            law = [*flags.split(), "--service", "lognormal", "--patience", "3m"]
            seconds, bare = best([*STAFFING, *arguments, *law, "-o", folder / "report.md"]), best(BARE_SIZE)
            show(f"{work}, `{flags}`", f"{seconds:.1f} s; `size` {bare:.2f} s", seconds / bare, "")


def ciw_rate():
    import ciw

    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(100)],
        service_distributions=[ciw.dists.Exponential(1)],
        number_of_servers=[110],
    )
    started, calls = clock(), 100_000
    ciw.Simulation(network).simulate_until_max_customers(calls)
    return calls / (clock() - started)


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
    for work, environment, goal in [("compiled", {}, 150), ("without numba", {"STAFFING_NO_NUMBA": "1"}, 25)]:
        rate = calls / best(command, 2, **environment)
        figures = f"{rate:,.0f} calls/s; Ciw {peer:,.0f}"
        show(f"`simulate`, 30 million calls, {work}", figures, rate / peer, f"at least {goal}")


def scale(folder):
    small = best(forecast(folder, 100_000))
    large, megabytes = timed(forecast(folder, 1_000_000))
    figures = f"{large:.1f} s and {megabytes:,.0f} MB; 100,000 rows {small:.2f} s"
    show("`plan`, 1 million rows", figures, large / small, "at most 12, under 1 GB")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (size, plan, year, unusual, simulate, scale)}
    names = [name for name in sys.argv[1:] if name != "--cpu"]
    if not set(names) <= set(parts):
        sys.exit(__doc__)
    print("| work | measured | ratio | goal |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for name in names or parts:
            parts[name](Path(scratch))
