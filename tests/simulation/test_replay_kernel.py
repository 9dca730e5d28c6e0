import numpy as np
import pytest

from staffing._simulation.replay_kernel import BLOCKED, HUNG_UP, SERVED, UNANSWERED, Staffing, replay_calls


def run(arrival, handle, patience, starts, servers, **limit):
    team = Staffing(np.array(starts, dtype=float), np.array(servers), **limit)
    calls = (np.broadcast_to(np.asarray(x, dtype=float), len(arrival)) for x in (arrival, handle, patience))
    fates, waits = replay_calls(*calls, team, lambda done: None)
    return list(zip(fates.tolist(), waits.tolist(), strict=True))


def second_by_second(arrival, handle, patience, servers, waiting_room=None, lines=None):
    """The same centre by brute force. Patience ends in half seconds, so that it never ties."""
    results, waiting, busy = {}, [], []
    for now, allowed in enumerate(servers):
        busy = [end for end in busy if end > now]
        for call in [call for call in waiting if arrival[call] + patience[call] < now]:
            waiting.remove(call)
            results[call] = (HUNG_UP, patience[call])
        for new in [None, *np.flatnonzero(arrival == now)]:
            if new is not None:
                no_room = waiting_room is not None and len(busy) >= allowed and len(waiting) >= waiting_room
                if no_room or (lines is not None and len(busy) + len(waiting) >= lines):
                    results[new] = (BLOCKED, 0)
                    continue
                waiting.append(new)
            while waiting and len(busy) < allowed:
                call = waiting.pop(0)
                busy.append(now + handle[call])
                results[call] = (SERVED, now - arrival[call])
    return [results[call] for call in range(len(arrival))]


@pytest.mark.parametrize("limit", [{}, {"waiting_room": 0}, {"waiting_room": 2}, {"lines": 6}], ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_against_a_second_by_second_simulation(seed, limit):
    rng = np.random.default_rng(seed)
    arrival, handle = np.sort(rng.integers(0, 2000, 500)), rng.integers(1, 30, 500)
    patience, servers = rng.integers(0, 60, 500) + 0.5, rng.integers(0, 8, 50)
    expected = second_by_second(arrival, handle, patience, np.repeat(servers, 50), **limit)
    assert run(arrival, handle, patience, np.arange(51) * 50, [*servers, 0], **limit) == expected


def test_agents_finish_the_call_in_hand_when_the_plan_drops():
    # Both agents are busy until 150 and 170; with one allowed, the third call starts at 170.
    found = run([90, 90, 110], [60, 80, 10], np.inf, [0, 100, 1000], [2, 1, 0])
    assert found == [(SERVED, 0), (SERVED, 0), (SERVED, 60)]


def test_a_caller_waits_through_a_short_gap_but_not_through_the_night():
    starts, servers = [0, 100, 1000, 2000, 80_000, 90_000], [1, 0, 1, 0, 1, 0]
    found = run([400, 1990, 1995, 2500, 79_000, 95_000], 60, np.inf, starts, servers)
    assert [fate for fate, _ in found] == [SERVED, SERVED, UNANSWERED, UNANSWERED, SERVED, UNANSWERED]
    assert (found[0][1], found[4][1]) == (600, 1000)
