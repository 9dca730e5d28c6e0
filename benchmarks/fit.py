"""How `fit` and `replay` grow with the log, and how near `fit` comes to a known c_a².

    python benchmarks/fit.py [scale] [accuracy]

Times are CPU seconds of the whole command, start-up included.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

import made_up_calls

from staffing._fitting.arrivals import fit_arrivals

STAFFING = str(Path(sys.executable).with_name("staffing"))
CALLS_A_DAY = 30_000
LOGS = 20


def cost(*arguments):
    """CPU seconds and peak megabytes."""
    process = subprocess.Popen([STAFFING, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"staffing {arguments[0]} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def as_queue_log(table):
    lines = []
    for number, row in enumerate(table.splitlines()[1:]):
        stamp, wait, handle, _ = row.split(",")
        time = int(np.datetime64(stamp).astype(np.int64))
        call, ended = f"{time}.{number}|support", time + int(wait)
        lines.append(f"{time}|{call}|NONE|ENTERQUEUE||5550100|1\n")
        if handle:
            lines.append(f"{ended}|{call}|PJSIP/7|CONNECT|{wait}|{time}.0|1\n")
            lines.append(f"{ended + int(handle)}|{call}|PJSIP/7|COMPLETECALLER|{wait}|{handle}|1\n")
        else:
            lines.append(f"{ended}|{call}|NONE|ABANDON|1|1|{wait}\n")
    return "".join(lines)


def write_logs(table_path, asterisk_path, calls):
    """A day at a time, because a child's peak memory starts from this process's."""
    rng = np.random.default_rng(1)
    with table_path.open("w") as table, asterisk_path.open("w") as asterisk:
        for day in range(calls // CALLS_A_DAY):
            arrival = made_up_calls.arrivals(rng, CALLS_A_DAY, 1, ca2=2) + day * made_up_calls.DAY
            text = made_up_calls.log_text(rng, arrival, agents=360)
            table.write(text.partition("\n")[2] if day else text)
            asterisk.write(as_queue_log(text))


def scale():
    costs = {}
    with tempfile.TemporaryDirectory() as folder:
        log, asterisk, config, volumes, plan = (
            Path(folder, name) for name in ("log.csv", "queue_log", "c.yaml", "volumes.csv", "plan.csv")
        )
        for calls in (300_000, 3_000_000):
            write_logs(log, asterisk, calls)
            costs.setdefault("fit", []).append(cost("fit", log, "-o", config))
            costs.setdefault("fit, queue_log", []).append(cost("fit", asterisk))
            cost("fit", log, "--intervals", "-o", volumes)
            cost("plan", volumes, "-o", plan)
            costs.setdefault("replay", []).append(cost("replay", log, "--plan", plan, "--config", config))
    print("| command | 300,000 calls | 3 million calls | ratio | peak memory |\n|---|---|---|---|---|")
    for name, ((small, _), (large, memory)) in costs.items():
        print(f"| {name} | {small:.1f} s | {large:.1f} s | {large / small:.1f} | {memory:,.0f} MB |")


def accuracy():
    truths = (0.3, 0.5, 1, 3, 8)
    print(f"Fitted ÷ true c_a², mean ± standard deviation over {LOGS} logs\n")
    print(f"| log | {' | '.join(map(str, truths))} | intervals that hold the truth |\n{'|---' * 7}|")
    for per_day, days, step in ((200, 60, 1), (1000, 20, 1), (5000, 10, 1), (5000, 10, 60), (50_000, 1, 1)):
        cells, held = [], []
        for truth in truths:
            logs = (
                made_up_calls.arrivals(
                    np.random.default_rng(seed), per_day, days, truth, swing=0.1, step=step
                )
                for seed in range(LOGS)
            )
            fits = [fit_arrivals(log, 240).ca2 for log in logs]
            ratios = [fit.value / truth for fit in fits if fit.known]
            held += [fit.low <= truth <= fit.high for fit in fits if fit.high > 0]
            warned = sum(fit.doubtful for fit in fits) > LOGS / 2
            cells.append(f"{np.mean(ratios):.2f} ± {np.std(ratios):.2f}{' (warns)' * warned}")
        print(f"| {days} days of {per_day:,}, to {step} s | {' | '.join(cells)} | {np.mean(held):.0%} |")


if __name__ == "__main__":
    parts = {"scale": scale, "accuracy": accuracy}
    for part in sys.argv[1:] or parts:
        parts[part]()
