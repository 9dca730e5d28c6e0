"""How often the simulator's 95% intervals hold the exact value, and its memory against the run's length.

python benchmarks/simulate.py [coverage] [memory]
"""

import sys

from speed import STAFFING, timed

import staffing
from staffing._jobs.common.simulated import question_of
from staffing._settings.settings import Settings
from staffing._simulation.engine import fastest_engine
from staffing._simulation.trial import Trial

SEEDS = 200
CALLS = 200_000
MEASURES = ("p_wait", "service_level", "asa_s", "p_abandon", "p_block")
# Each has an exact formula: (Erlangs, agents, the other flags).
CASES = [
    (10, 14, {}),
    (100, 105, {}),
    (20, 25, {"ca2": "4"}),
    (10, 22, {}),
    (100, 90, {"patience": "3m"}),
    (20, 22, {"patience": "90s", "lines": "28"}),
    (95, 100, {"waiting_room": "0"}),
    (10, 13, {"patience": "2m", "forecast_error": "15%"}),
]


def coverage():
    print(f"Share of {SEEDS} runs of {CALLS:,} calls whose interval holds the exact value, at an AHT of 3m\n")
    print(f"| Erlangs | agents | flags | {' | '.join(MEASURES)} |\n{'|---' * (3 + len(MEASURES))}|")
    for load, agents, flags in CASES:
        setup = Settings({"load": str(load), "aht": "3m", **flags}).setup()
        (exact,) = staffing.table(setup.centre, setup.targets, load=load, agents=[agents])
        held = {name: 0 for name in MEASURES if getattr(exact, name)}
        for seed in range(SEEDS):
            trial = Trial(question_of(setup), agents, seed)
            trial.extend_to(CALLS, fastest_engine(), lambda calls: None)
            found = trial.estimate()
            for name in held:
                error = abs(getattr(found.value, name)[0] - getattr(exact, name))
                held[name] += error <= getattr(found.half_width, name)[0]
        typed = " ".join(f"--{key.replace('_', '-')} {value}" for key, value in flags.items())
        cells = (f"{held[name] / SEEDS:.0%}" if name in held else "" for name in MEASURES)
        print(f"| {load} | {agents} | {typed} | {' | '.join(cells)} |", flush=True)


def memory():
    command = [*STAFFING, "simulate", "--load", "100", "--aht", "3m", "--agents", "110", "--length"]
    print("| kernel | calls | peak memory |\n|---|---|---|")
    for kernel, no_numba, lengths in (("compiled", "0", (2e6, 2e8)), ("plain", "1", (2e5, 2e7))):
        for calls in map(int, lengths):
            _, megabytes = timed([*command, str(calls)], STAFFING_NO_NUMBA=no_numba)
            print(f"| {kernel} | {calls:,} | {megabytes:.0f} MB |", flush=True)


if __name__ == "__main__":
    # Memory goes first, because a child's peak starts from this process's.
    parts = {"memory": memory, "coverage": coverage}
    for part in sys.argv[1:] or parts:
        parts[part]()
