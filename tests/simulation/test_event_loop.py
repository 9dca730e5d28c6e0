"""The event loop on given calls, against a second-by-second simulation."""

import numpy as np
import pytest

from staffing import Centre, Targets
from staffing._model.teams import Team
from staffing._simulation.days.real_calls import play_log
from staffing._simulation.days.routing import routing_of

ONE_TEAM = [Team("all", {"a": 1})]
TEAMS = [
    Team("wide", {"a": 2, "b": 1, "c": 2}),
    Team("pair", {"a": 1, "b": 1}),
    Team("own", {"a": 1}),
]


def played(calls, starts, people, teams=ONE_TEAM, plain=False, **limit):
    """`calls` is each queue's arrivals, handle times and patience."""
    routing = routing_of(dict.fromkeys(calls, (Centre(**limit), Targets())), teams)
    arrays = [np.broadcast_arrays(*(np.array(part, dtype=float) for part in own)) for own in calls.values()]
    return play_log(routing, np.array(starts, dtype=float), np.array(people, dtype=float), arrays, plain)


def second_by_second(calls, people, teams, waiting_room=None, lines=None):
    """Yields each call's queue, arrival, fate and wait. Patience ends in half seconds, so never ties."""
    coming = [(queue, *call) for queue, own in calls.items() for call in zip(*own, strict=True)]
    waiting, busy = [], []
    by_skills = sorted(range(len(teams)), key=lambda team: len(teams[team].skills))

    def is_free(team, now):
        return sum(own == team for own, _, _ in busy) < people[team][now]

    def answer(team, call, now):
        busy.append((team, call[0], now + call[2]))
        return call[0], call[1], "answered", now - call[1]

    for now in range(len(people[0])):
        busy[:] = [each for each in busy if each[2] > now]
        for call in [call for call in waiting if call[1] + call[3] < now]:
            waiting.remove(call)
            yield call[0], call[1], "abandoned", 0
        for team in by_skills:
            skills = teams[team].skills
            while is_free(team, now) and (own := [call for call in waiting if call[0] in skills]):
                waiting.remove(call := min(own, key=lambda call: (skills[call[0]], call[1])))
                yield answer(team, call, now)
        for call in [call for call in coming if call[1] == now]:
            queue = call[0]
            able = [team for team in by_skills if queue in teams[team].skills and is_free(team, now)]
            queued, talking = sum(own[0] == queue for own in waiting), sum(own[1] == queue for own in busy)
            if queued + talking == lines or (not able and queued == waiting_room):
                yield queue, now, "blocked", 0
            elif able:
                yield answer(min(able, key=lambda team: teams[team].skills[queue]), call, now)
            else:
                waiting.append(call)


@pytest.mark.parametrize("limit", [{}, {"waiting_room": 0}, {"waiting_room": 2}, {"lines": 6}], ids=str)
@pytest.mark.parametrize(
    ("teams", "queues", "most"), [(ONE_TEAM, "a", 8), (TEAMS, "abc", 5)], ids=["one", "teams"]
)
@pytest.mark.parametrize("plain", [False, True])
def test_against_a_second_by_second_simulation(plain, teams, queues, most, limit):
    rng = np.random.default_rng(plain)
    calls = {
        queue: (np.sort(rng.integers(0, 1000, 250)), rng.integers(1, 30, 250), rng.integers(0, 60, 250) + 0.5)
        for queue in queues
    }
    people = np.column_stack([rng.integers(0, most, (len(teams), 24)), [0] * len(teams)])
    starts, sums = played(calls, np.arange(25) * 50, people, teams, plain, **limit)
    expected = {
        name: np.zeros((len(queues), 25))
        for name in ("answered", "abandoned", "blocked", "waited", "in_time")
    }
    for queue, came, fate, wait in second_by_second(calls, np.repeat(people, 50, axis=1), teams, **limit):
        cell = queues.index(queue), came // 50
        expected[fate][cell] += 1
        expected["waited"][cell] += wait
        expected["in_time"][cell] += fate == "answered" and wait <= 20
    assert len(starts) == 25
    for name, values in expected.items():
        assert getattr(sums, name).tolist() == values.tolist(), name


def test_agents_finish_the_call_in_hand_when_the_plan_drops():
    # Both agents are busy until 150 and 170; with one allowed, the third call starts at 170.
    _, sums = played({"a": ([90, 90, 110], [60, 80, 10], np.inf)}, [0, 100, 1000], [[2, 1, 0]])
    assert sums.waited.tolist() == [[0, 60, 0]]


def test_a_caller_waits_through_a_short_gap_but_not_through_the_night():
    calls = {"a": ([400, 1990, 1995, 2500, 79_000, 95_000], 60, np.inf)}
    starts, sums = played(calls, [0, 100, 1000, 2000, 80_000, 90_000], [[1, 0, 1, 0, 1, 0]])
    assert starts.tolist() == [0, 100, 1000, 2000, 80_000 - 4 * 3600, 80_000, 90_000]
    assert sums.unanswered.tolist() == [[0, 0, 1, 1, 0, 0, 1]]
    assert sums.waited.tolist() == [[0, 600, 0, 0, 1000, 0, 0]]
