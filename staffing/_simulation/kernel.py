"""The loop over calls, written once. It runs as it stands, and `compiled` hands the same text to numba."""

from heapq import heapreplace
from typing import Any

# Lists in plain Python, and arrays when compiled.
Numbers = Any


def serve(
    gaps: Numbers,
    handles: Numbers,
    patiences: Numbers,
    agents: Numbers,
    places: Numbers,
    limited: bool,
    now: float,
    within: float,
    tie: float,
) -> tuple[float, ...]:
    """Offer calls, first come first served. Returns the clock, then the first fields of a `Tally`.

    `agents` and `places` are heaps of the times at which each is next free of the calls so far. Later
    calls never overtake, so a call's fate is known as it arrives (Kiefer and Wolfowitz 1955).
    `patiences` is empty if nobody hangs up. Times closer than `tie` are equal, and the agent comes first.
    """
    delayed = blocked = abandoned = abandoned_within = late = 0.0
    waited = waited_in_vain = work = 0.0
    impatient, no_room = len(patiences) > 0, len(places) == 0
    for call in range(len(gaps)):
        now += gaps[call]
        wait = agents[0] - now
        if wait > tie:
            delayed += 1.0
            if limited and (no_room or places[0] - now > tie):
                blocked += 1.0
                continue
            hangs_up = impatient and patiences[call] < wait
            if hangs_up:
                wait = patiences[call]
            if limited:
                heapreplace(places, now + wait)
            if hangs_up:
                abandoned += 1.0
                abandoned_within += wait <= within
                waited_in_vain += wait
                continue
            late += wait > within + tie
            waited += wait
        else:
            wait = 0.0
        work += handles[call]
        heapreplace(agents, now + wait + handles[call])
    return now, delayed, blocked, abandoned, abandoned_within, late, waited, waited_in_vain, work
