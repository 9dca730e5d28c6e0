"""The random calls of a day. They do not depend on the head counts, so any plans can meet the same ones."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from staffing._model.arrays import Floats, Ints
from staffing._model.errors import InputError
from staffing._model.law_names import handle_time_law
from staffing._simulation.days.day import MAX_CALLS, Day
from staffing._simulation.days.kernel import LUCK_MODULUS, Calls

Seed = int | Sequence[int] | np.random.SeedSequence

# Multiples of the golden ratio fill the unit interval as evenly as any do.
GOLDEN = (math.sqrt(5) - 1) / 2


def draw(day: Day, runs: int, seed: Seed, ranks: Floats | None = None) -> Calls:
    """`ranks[run, date]`, from 0 to 1, says how busy each date is under its day error. By default, random."""
    rng = np.random.Generator(np.random.SFC64(seed))
    centres = day.routing.centres
    expected = _volumes(day, rng, rng.random((runs, day.dates)) if ranks is None else ranks)
    impatient = any(centre.patience for centre in centres)
    counts, arrivals, handles, patiences = [], [], [], []
    for queue, centre in enumerate(centres):
        count, arrival = _arrivals(expected[:, queue], day.edges, centre.ca2, rng)
        aht = np.repeat(np.tile(day.aht[queue], runs), count.ravel())
        counts.append(count)
        arrivals.append(arrival)
        handles.append(np.multiply(aht, centre.service.sample(rng, len(arrival)), out=aht))
        if centre.patience:
            patiences.append(rng.exponential(centre.patience, len(arrival)))
        else:
            patiences.append(np.full(len(arrival) if impatient else 0, np.inf))
    stops = np.cumsum(np.sum(counts, axis=0)).reshape(runs, -1)
    firsts = np.column_stack([np.append(0, stops[:-1, -1]), stops])
    arrival, handle, patience, queues = arrivals[0], handles[0], patiences[0], np.empty(0, dtype=np.int8)
    if len(centres) > 1:
        order = _in_order(arrivals, counts, day.edges[-1])
        arrival, handle = np.concatenate(arrivals)[order], np.concatenate(handles)[order]
        patience = np.concatenate(patiences)[order] if impatient else patience
        queues = np.repeat(np.arange(len(centres), dtype=np.int8), list(map(len, arrivals)))[order]
    # Below 1 by a margin, so that adding it to a whole head count cannot round up to the next.
    rounding = (rng.random((runs, 1)) + GOLDEN * np.arange(len(day))) % 1 * (1 - 1e-6)
    redials = any(centre.redial for centre in centres)
    luck = rng.integers(1, LUCK_MODULUS, len(arrival) if redials else 0, dtype=np.int32)
    return Calls(firsts, arrival, handle, patience, queues, luck, rounding)


def even_ranks(day: Day, runs: range, seed: Seed) -> Floats:
    """Ranks for `draw` that cover quiet and busy days evenly, over any span of runs with one seed.

    Means then settle far sooner, but the runs are not independent: intervals from them are too wide.
    """
    starts = np.random.default_rng(seed).random(day.dates)
    return np.asarray((starts + GOLDEN * np.array(runs)[:, None]) % 1)


def _volumes(day: Day, rng: np.random.Generator, ranks: Floats) -> Floats:
    """[run, queue, interval]: the true mean number of calls."""
    shape = (len(ranks), *day.calls.shape)
    if not day.forecast_error.any():
        return np.broadcast_to(day.calls, shape)
    whole, shared = np.log1p(day.forecast_error**2), np.log1p(day.day_error**2)
    of_day = special.ndtri(np.clip(ranks, 1e-12, 1 - 1e-12))[:, None, day.date]
    own = np.sqrt(np.maximum(whole - shared, 0.0)) * rng.standard_normal(shape)
    volumes: Floats = day.calls * np.exp(np.sqrt(shared) * of_day + own - whole / 2)
    if volumes.sum(axis=(1, 2)).max() > 2 * MAX_CALLS:
        raise InputError(
            f"With this ⟨forecast_error⟩, some days from {day.times.spoken(0)} bring over "
            f"{2 * MAX_CALLS:,} calls, which are too many to simulate. Check it, or take a shorter period."
        )
    return volumes


def _arrivals(expected: Floats, edges: Floats, ca2: float, rng: np.random.Generator) -> tuple[Ints, Floats]:
    """How many calls come in each run and interval, and when.

    They are a renewal process with gaps of mean 1, on a clock that counts expected calls. Unless it is
    Poisson, it runs unseen for a while before each run, to forget where it stood.
    """
    runs = len(expected)
    unseen = np.zeros(runs) if ca2 == 1 else 5 * (1 + ca2) + rng.random(runs)
    widths = np.column_stack([unseen, expected])
    marks = np.append(0.0, np.cumsum(widths))
    points = _renewals(marks[-1], ca2, rng)
    counts = np.diff(np.searchsorted(points, marks))
    pace = np.append(0.0, np.diff(edges)) / np.where(widths > 1e-9, widths, np.inf)
    offset = np.append(0.0, edges[:-1]) - marks[:-1].reshape(runs, -1) * pace
    times = np.repeat(pace.ravel(), counts)
    times *= points[: len(times)]
    times += np.repeat(offset.ravel(), counts)
    if ca2 != 1:
        times = times[np.repeat(np.arange(widths.size) % widths.shape[1] > 0, counts)]
    return counts.reshape(runs, -1)[:, 1:], times


def _renewals(until: float, ca2: float, rng: np.random.Generator) -> Floats:
    law, enough = handle_time_law(cs2=ca2), math.ceil(until + 4 * math.sqrt(until * ca2) + 10)
    points = np.cumsum(law.sample(rng, enough))
    while points[-1] < until:
        points = np.append(points, points[-1] + np.cumsum(law.sample(rng, enough // 8 + 10)))
    return points


def _in_order(arrivals: list[Floats], counts: list[Ints], span: float) -> Ints:
    """Merges the queues' calls, run by run."""
    starts = 2 * span * np.arange(len(counts[0]))
    times = [own + np.repeat(starts, count.sum(axis=1)) for own, count in zip(arrivals, counts, strict=True)]
    return np.argsort(np.concatenate(times), kind="stable")
