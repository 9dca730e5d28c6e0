"""Made-up call logs whose true parameters are known.

python tests/made_up_calls.py > configs/calls.csv
"""

import heapq
import sys

import numpy as np

DAY = 86_400
MONDAY = int(np.datetime64("2026-03-02", "s").astype(np.int64))


def gaps(rng, count, ca2, kind="usual"):
    """Independent gaps with mean 1 and variance `ca2`."""
    if kind == "batches":
        chance = 2 / (ca2 + 1)
        return rng.exponential(1 / chance, count) * (rng.random(count) < chance)
    if ca2 <= 1 or kind == "gamma":
        return rng.gamma(1 / ca2, ca2, count)
    common = (1 + np.sqrt((ca2 - 1) / (ca2 + 1))) / 2
    return rng.exponential(0.5, count) / np.where(rng.random(count) < common, common, 1 - common)


def two_peaks(hours):
    """Open from 08:00 to 18:00, and about seven times as busy at 10:30 as at either end."""
    peaks = 0.15 + np.exp(-((hours - 10.5) ** 2) / 2) + 0.7 * np.exp(-((hours - 14.5) ** 2) / 3)
    return peaks * ((hours >= 8) & (hours < 18))


def arrivals(rng, per_day, days, ca2=1.0, *, kind="usual", curve=two_peaks, swing=0.0, step=1):
    """Seconds since 1970. `swing` is the coefficient of variation of a day's true volume."""
    clock = np.arange(0, DAY + 1, 10)
    expected = np.append(0, np.cumsum(curve(clock[:-1] / 3600)))
    sigma = np.sqrt(np.log1p(swing**2))
    times = []
    for day in range(days):
        volume = per_day * rng.lognormal(-(sigma**2) / 2, sigma)
        steady = np.cumsum(gaps(rng, int(1.5 * volume) + 2000, ca2, kind)) - 200
        steady = steady[(steady > 0) & (steady < volume)]
        times.append(MONDAY + day * DAY + np.interp(steady / volume * expected[-1], expected, clock))
    return np.concatenate(times) // step * step


def lognormal(rng, count, mean, cs2):
    sigma = np.sqrt(np.log1p(cs2))
    return np.ceil(mean * rng.lognormal(-(sigma**2) / 2, sigma, count) - 0.5).clip(1)


def served(arrival, handle, patience, agents):
    """Each call's wait, and whether it was answered, with a fixed team taking calls in turn."""
    free, waits, answered = [0.0] * agents, [], []
    for time, work, limit in zip(arrival.tolist(), handle.tolist(), patience.tolist(), strict=True):
        wait = max(free[0] - time, 0)
        answered.append(wait <= limit)
        waits.append(min(wait, limit))
        if wait <= limit:
            heapq.heapreplace(free, time + wait + work)
    return np.ceil(waits), np.array(answered)


def stamps(seconds):
    return np.char.replace(np.datetime_as_string(seconds.astype(np.int64).astype("datetime64[s]")), "T", " ")


def log_text(rng, arrival, *, agents, aht=240, cs2=1.2, patience=180):
    handle = lognormal(rng, len(arrival), aht, cs2)
    wait, answered = served(arrival, handle, rng.exponential(patience, len(arrival)), agents)
    rows = zip(stamps(arrival).tolist(), wait.tolist(), handle.tolist(), answered.tolist(), strict=True)
    return "arrival,wait,handle,outcome\n" + "".join(
        f"{time},{waited:.0f},{work:.0f},answered\n" if taken else f"{time},{waited:.0f},,abandoned\n"
        for time, waited, work, taken in rows
    )


def example():
    """configs/calls.csv: one working week."""
    rng = np.random.default_rng(1)
    return log_text(rng, arrivals(rng, 1400, 5, ca2=2, swing=0.1), agents=17)


if __name__ == "__main__":
    sys.stdout.write(example())
