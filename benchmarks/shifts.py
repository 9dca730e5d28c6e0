"""Times `staffing shifts` on a week of quarter hours made from five-minute call counts.

    python benchmarks/shifts.py FILE

FILE has the columns DateTime and Calls, like the bank data of Weinberg, Brown and Stroud (2007).
The exit code is 1 if the first case misses its goal: within 1% of the optimum in under 30 seconds.
With --four-weeks it also covers a made-up plan of four weeks with breaks, for a minute at each of three
steps between starts.
"""

import argparse
import csv
import subprocess
import sys
import time
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

GOAL_GAP, GOAL_SECONDS = 0.01, 30
FAULTS = Path(__file__).parent.parent / "tests" / "faults"
LENGTHS = ["--length", "4h", "--length", "6h", "--length", "8h"]
WITH_BREAKS = """
shifts:
  types:
    short: {length: 4h, breaks: [{length: 15m, window: 1h30m-2h30m}]}
    middle: {length: 6h, breaks: [{length: 30m, window: 2h-4h, paid: no}]}
    full:
      length: 8h
      breaks:
        - {length: 15m, window: 1h30m-2h30m}
        - {length: 30m, window: 3h30m-5h, paid: no}
        - {length: 15m, window: 6h-7h}
"""


def first_week_in_quarter_hours(path: Path) -> str:
    calls: Counter[datetime] = Counter()
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            start = datetime.fromisoformat(row["DateTime"])
            calls[start.replace(minute=start.minute // 15 * 15)] += int(row["Calls"])
    end = min(calls) + timedelta(days=7)
    return "start,calls\n" + "".join(f"{start},{count}\n" for start, count in calls.items() if start < end)


def staffing(arguments: list[str], given: str) -> str:
    command = [sys.executable, "-m", "staffing", *arguments]
    done = subprocess.run(command, input=given, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout


def measure(case: str, flags: list[str], plan: str, limit: str = "25s") -> bool:
    began = time.perf_counter()
    summary = staffing(["shifts", "-", "--summary", "--time-limit", limit, *flags], plan)
    seconds = time.perf_counter() - began
    (row,) = csv.DictReader(summary.splitlines())
    gap = float(row["gap"] or "inf")
    hours = " | ".join(f"{float(row[f'{name}_hours']):,.2f}" for name in ("required", "paid", "short"))
    print(f"| {case} | {hours} | {row['optimal']} | {gap:.3%} | {seconds:.1f} |")
    return gap <= GOAL_GAP and seconds < GOAL_SECONDS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--four-weeks", action="store_true")
    given = parser.parse_args()
    plan = staffing(["plan", "-", "--aht", "4m"], first_week_in_quarter_hours(given.file))
    print(f"{len(plan.splitlines()) - 1} quarter hours, at an AHT of 4 minutes and 80/20.\n")
    print("| shifts | required hours | paid hours | hours short | proved optimal | gap | seconds |")
    print("|---|---|---|---|---|---|---|")
    met = measure("4, 6 and 8 hours", LENGTHS, plan)
    measure("the same, with at most 300 people a day", [*LENGTHS, "--max-people", "300"], plan)
    with TemporaryDirectory() as folder:
        config = Path(folder) / "shifts.yaml"
        config.write_text(WITH_BREAKS)
        measure("the same, with one to three breaks", ["--config", str(config)], plan)
    for step in ("15m", "30m", "1h") if given.four_weeks else ():
        flags = ["--config", str(FAULTS / "breaks.yaml"), "--start-every", step]
        measure(
            f"four weeks, starts every {step}", flags, (FAULTS / "four-weeks-plan.csv").read_text(), "60s"
        )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
