"""The event loop, written once. It runs as it stands, and `compiled` hands the same text to numba.

Each team is a heap of the times at which its places to hold a call are next free, as many as its head count
allows. So the end of a call is an event only while somebody waits for that team. Likewise a hang-up is found
when its call comes to the front, and needs a timer only where it frees a line or leads to a redial.
"""

from math import inf, log
from typing import Any, NamedTuple

# Arrays when compiled, and memoryviews of them in plain Python.
Numbers = Any

# The fields of a tally.
OFFERED, DELAYED, LATE, WAITED, ABANDONED, ABANDONED_EARLY, WAITED_IN_VAIN, BLOCKED, UNANSWERED = range(9)
# A queue's door in an interval. A closed one takes no redials; a shut one also turns patient callers away.
OPEN, CLOSED, SHUT = range(3)
NO_LIMIT = 1 << 62
LUCK_MODULUS = (1 << 31) - 1

# What a call's timer stands for.
_HANGS_UP, _CALLS_AGAIN, _ENDS, _NOTHING = range(4)
# The places in `Floor.counts`.
_WAITING_QUEUES, _TIMERS = range(2)
_LATEST = 1e300
# Adding this rounds to about a microsecond, so that a sum is the same in any order.
_COARSE = 2.0**32


class Calls(NamedTuple):
    """The calls of some runs, run after run, in order of arrival. Times are in seconds."""

    firsts: Numbers  # [run, interval]: its first call; then where the run's calls stop
    arrival: Numbers
    handle: Numbers
    patience: Numbers  # empty if nobody hangs up
    queue: Numbers  # empty if there is only one
    luck: Numbers  # seeds the call's redials; empty if there are none
    rounding: Numbers  # [run, interval]: added to a head count before it is rounded down


class Rules(NamedTuple):
    """How calls are routed, and how each queue's callers behave."""

    teams_tried: Numbers  # [queue, turn], ended by −1
    queues_served: Numbers  # [team, turn] by priority, ended by −1
    priority: Numbers  # [team, turn]
    skills: Numbers  # [team]: a bit for each queue
    team_order: Numbers  # who goes first among agents who come free at once
    within: Numbers  # [queue], as are the rest
    room: Numbers
    lines: Numbers
    patience: Numbers  # the mean
    redial: Numbers
    redial_after: Numbers
    timed: Numbers  # whether hang-ups need timers


class Hours(NamedTuple):
    """The intervals, which follow one another without a gap."""

    edges: Numbers
    last_moments: Numbers  # just before each interval's end
    opens: Numbers  # whether the centre is empty as the interval starts
    servers: Numbers  # [team, interval]: the calls that it can hold at once
    door: Numbers  # [queue, interval]


class Floor(NamedTuple):
    """Room for the state of one run. A ticket is a call's place in it; the first ones head the queues."""

    free: Numbers  # [team, place]: the heaps, each ended by infinity
    size: Numbers  # [team]
    in_order: Numbers  # [team]: whether its heap is kept fully sorted, which takes no guess at a branch
    leaving: Numbers  # [team, place]: when each place above the head count is free, the latest last
    left: Numbers  # [team]: how many those are
    waiting: Numbers  # [queue]
    talking: Numbers  # [queue], where lines are limited
    counts: Numbers
    ahead: Numbers  # [ticket]: the queues, as rings
    behind: Numbers
    came: Numbers
    interval: Numbers
    due: Numbers  # when the call next does something of itself
    doing: Numbers  # and what
    luck: Numbers
    timer_times: Numbers  # a heap
    timer_tickets: Numbers


class Books(NamedTuple):
    """The sums. There is a page for each run, or one for all."""

    tally: Numbers  # [page, queue, interval, field]
    busy: Numbers  # [page, team, interval]: seconds in calls, up to the head count


def play_runs(
    calls: Calls, rules: Rules, hours: Hours, floor: Floor, books: Books, first: int, stop: int
) -> None:
    """Play the intervals from `first` up to `stop` in every run, from an empty centre to an empty one."""
    queues = len(rules.within)
    for run in range(calls.firsts.shape[0]):
        page = run if books.tally.shape[0] > 1 else 0
        shift = queues - calls.firsts[run, first]
        for interval in range(first, stop):
            if interval == first or hours.opens[interval]:
                _clear(floor)
            _change_head_counts(hours, floor, books, page, interval, calls.rounding[run, interval])
            for queue in range(queues):
                if hours.door[queue, interval] == SHUT:
                    _send_away(rules, floor, books, page, queue, False)
            closes = interval + 1 == stop or hours.opens[interval + 1]
            last = _LATEST if closes else hours.last_moments[interval]
            _play_interval(calls, rules, hours, floor, books, run, page, shift, interval, last)
            if closes:
                for queue in range(queues):
                    _send_away(rules, floor, books, page, queue, True)


def _play_interval(
    calls: Calls,
    rules: Rules,
    hours: Hours,
    floor: Floor,
    books: Books,
    run: int,
    page: int,
    shift: int,
    interval: int,
    last: float,
) -> None:
    """Every event up to `last`. At one moment agents come first, then timers, then new calls.

    `shift` turns a call's number into its ticket.
    """
    coming, stop = calls.firsts[run, interval], calls.firsts[run, interval + 1]
    end = hours.edges[interval + 1]
    while True:
        now = calls.arrival[coming] if coming < stop else last
        team = -1
        if floor.counts[_WAITING_QUEUES]:
            team, now = _next_agent(rules, floor, now)
        timer = floor.timer_times[0] if floor.counts[_TIMERS] else inf
        if timer < now or (timer == now and team < 0):
            now, team, ticket = timer, -1, _pop_timer(floor)
            queue = _queue_of(calls, ticket - shift)
            if not _ring(rules, floor, books, page, queue, ticket, now):
                continue
            if now >= end or hours.door[queue, interval] != OPEN:
                continue
            patience = rules.patience[queue] * -log(_chance(floor, ticket))
        elif team >= 0:
            queue, ticket = _next_call(rules, floor, books, page, team, now)
            if ticket < 0:
                continue
            patience = 0.0
        elif coming < stop:
            queue, ticket = _queue_of(calls, coming), coming + shift
            patience = calls.patience[coming] if len(calls.patience) else inf
            if len(calls.luck):
                floor.luck[ticket] = calls.luck[coming]
            coming += 1
        else:
            return
        if team < 0:
            team = _offer(rules, hours, floor, books, page, interval, queue, ticket, now, patience)
        if team >= 0:
            finish = now + calls.handle[ticket - shift]
            _replace_earliest(floor, team, floor.size[team], finish)
            books.busy[page, team, interval] += max(min(finish, end) - now, 0.0)
            if rules.lines[queue] < NO_LIMIT:
                floor.talking[queue] += 1
                _set_timer(floor, ticket, finish, _ENDS)


def _offer(
    rules: Rules,
    hours: Hours,
    floor: Floor,
    books: Books,
    page: int,
    interval: int,
    queue: int,
    ticket: int,
    now: float,
    patience: float,
) -> int:
    """The team that takes a new call at once. Without one, −1, and the call waits or is blocked."""
    books.tally[page, queue, interval, OFFERED] += 1.0
    has_line = floor.waiting[queue] + floor.talking[queue] < rules.lines[queue]
    turn = 0
    while has_line and rules.teams_tried[queue, turn] >= 0:
        team: int = rules.teams_tried[queue, turn]
        if floor.free[team, 0] <= now:
            return team
        turn += 1
    books.tally[page, queue, interval, DELAYED] += 1.0
    if not has_line or floor.waiting[queue] >= rules.room[queue]:
        books.tally[page, queue, interval, BLOCKED] += 1.0
        _maybe_redial(rules, floor, queue, ticket, now)
    elif patience == inf and hours.door[queue, interval] == SHUT:
        books.tally[page, queue, interval, UNANSWERED] += 1.0
    else:
        _join(floor, queue, ticket)
        floor.came[ticket], floor.interval[ticket], floor.due[ticket] = now, interval, now + patience
        if rules.timed[queue] and patience < inf:
            _set_timer(floor, ticket, now + patience, _HANGS_UP)
    return -1


def _next_agent(rules: Rules, floor: Floor, until: float) -> tuple[int, float]:
    """The first team to have an agent free for a waiting call, and when; −1 if none has by `until`."""
    found = -1
    for turn in range(len(rules.team_order) - 1, -1, -1):
        team = rules.team_order[turn]
        if rules.skills[team] & floor.counts[_WAITING_QUEUES] and floor.free[team, 0] <= until:
            found, until = team, floor.free[team, 0]
    return found, until


def _next_call(rules: Rules, floor: Floor, books: Books, page: int, team: int, now: float) -> tuple[int, int]:
    """Answer the longest wait of the team's first priority. The ticket is −1 if that caller has gone."""
    chosen, priority, came, turn = -1, 0, inf, 0
    while rules.queues_served[team, turn] >= 0 and (chosen < 0 or rules.priority[team, turn] == priority):
        queue = rules.queues_served[team, turn]
        if floor.waiting[queue] and floor.came[floor.behind[queue]] < came:
            chosen, priority, came = queue, rules.priority[team, turn], floor.came[floor.behind[queue]]
        turn += 1
    ticket = floor.behind[chosen]
    if floor.due[ticket] < now:
        _hang_up(rules, floor, books, page, chosen, ticket)
        return chosen, -1
    _leave(floor, chosen, ticket)
    floor.doing[ticket] = _NOTHING
    books.tally[page, chosen, floor.interval[ticket], WAITED] += now - came
    books.tally[page, chosen, floor.interval[ticket], LATE] += now - came > rules.within[chosen]
    return chosen, ticket


def _ring(rules: Rules, floor: Floor, books: Books, page: int, queue: int, ticket: int, now: float) -> bool:
    """Do what a timer was set for, unless that has been overtaken. True if the caller now calls again."""
    doing = floor.doing[ticket] if floor.due[ticket] == now else _NOTHING
    if doing == _HANGS_UP:
        floor.doing[ticket] = _NOTHING
        _hang_up(rules, floor, books, page, queue, ticket)
        _maybe_redial(rules, floor, queue, ticket, now)
    elif doing == _ENDS:
        floor.doing[ticket] = _NOTHING
        floor.talking[queue] -= 1
    return bool(doing == _CALLS_AGAIN)


def _hang_up(rules: Rules, floor: Floor, books: Books, page: int, queue: int, ticket: int) -> None:
    _leave(floor, queue, ticket)
    interval, wait = floor.interval[ticket], floor.due[ticket] - floor.came[ticket]
    books.tally[page, queue, interval, ABANDONED] += 1.0
    books.tally[page, queue, interval, ABANDONED_EARLY] += wait <= rules.within[queue]
    books.tally[page, queue, interval, WAITED_IN_VAIN] += wait


def _maybe_redial(rules: Rules, floor: Floor, queue: int, ticket: int, now: float) -> None:
    """The call keeps its handle time, which has played no part so far."""
    if rules.redial[queue] > 0 and _chance(floor, ticket) < rules.redial[queue]:
        _set_timer(floor, ticket, now - rules.redial_after[queue] * log(_chance(floor, ticket)), _CALLS_AGAIN)


def _chance(floor: Floor, ticket: int) -> float:
    """The next of the call's own random numbers, so that they are the same under any head counts.

    The generator is that of Park, Miller and Stockmeyer (1993), whose products fit in 63 bits.
    """
    floor.luck[ticket] = floor.luck[ticket] * 48271 % LUCK_MODULUS
    return float(floor.luck[ticket] / LUCK_MODULUS)


def _send_away(rules: Rules, floor: Floor, books: Books, page: int, queue: int, everyone: bool) -> None:
    """No agent is coming. Patient callers go unanswered; the others hang up, now if it is `everyone`."""
    ticket = floor.behind[queue]
    while ticket != queue:
        following = floor.behind[ticket]
        if floor.due[ticket] == inf:
            _leave(floor, queue, ticket)
            books.tally[page, queue, floor.interval[ticket], UNANSWERED] += 1.0
        elif everyone or not rules.timed[queue]:
            _hang_up(rules, floor, books, page, queue, ticket)
        ticket = following


def _queue_of(calls: Calls, call: int) -> int:
    return int(calls.queue[call]) if len(calls.queue) else 0


def _join(floor: Floor, queue: int, ticket: int) -> None:
    last = floor.ahead[queue]
    floor.ahead[ticket], floor.behind[ticket] = last, queue
    floor.behind[last] = floor.ahead[queue] = ticket
    floor.waiting[queue] += 1
    floor.counts[_WAITING_QUEUES] |= 1 << queue


def _leave(floor: Floor, queue: int, ticket: int) -> None:
    ahead, behind = floor.ahead[ticket], floor.behind[ticket]
    floor.behind[ahead], floor.ahead[behind] = behind, ahead
    floor.waiting[queue] -= 1
    floor.counts[_WAITING_QUEUES] &= ~(int(floor.waiting[queue] == 0) << queue)


def _clear(floor: Floor) -> None:
    for team in range(len(floor.size)):
        floor.size[team] = floor.left[team] = 0
        floor.free[team, 0] = inf
    for queue in range(len(floor.waiting)):
        floor.waiting[queue] = floor.talking[queue] = 0
        floor.ahead[queue] = floor.behind[queue] = queue
    floor.counts[_WAITING_QUEUES] = floor.counts[_TIMERS] = 0


def _change_head_counts(
    hours: Hours, floor: Floor, books: Books, page: int, interval: int, rounding: float
) -> None:
    """The first agents to come free are those who leave, so no call starts while too many are in hand."""
    now, end = hours.edges[interval], hours.edges[interval + 1]
    for team in range(len(floor.size)):
        wanted, size, left = int(hours.servers[team, interval] + rounding), floor.size[team], floor.left[team]
        while size > wanted:
            floor.leaving[team, left] = floor.free[team, 0]
            size, left = size - 1, left + 1
            moved, floor.free[team, size] = floor.free[team, size], inf
            if size:
                _replace_earliest(floor, team, size, moved)
        while size < wanted:
            _add(floor, team, size, max(floor.leaving[team, left - 1], now) if left else now)
            size, left = size + 1, max(left - 1, 0)
        floor.size[team], floor.left[team] = size, left
        in_hand = 0.0
        for place in range(size):
            in_hand += (max(min(floor.free[team, place], end) - now, 0.0) + _COARSE) - _COARSE
        books.busy[page, team, interval] += in_hand


def _replace_earliest(floor: Floor, team: int, size: int, time: float) -> None:
    heaps = floor.free
    if floor.in_order[team]:
        heaps[team, 0] = -inf
        for place in range(size):
            own, following = heaps[team, place], heaps[team, place + 1]
            later = own if own > time else time
            heaps[team, place] = later if later < following else following
        return
    place, child = 0, 1
    while child < size:
        child += heaps[team, child + 1] < heaps[team, child]
        if heaps[team, child] >= time:
            break
        heaps[team, place] = heaps[team, child]
        place, child = child, 2 * child + 1
    heaps[team, place] = time


def _add(floor: Floor, team: int, size: int, time: float) -> None:
    heaps, place, halving = floor.free, size, 0 if floor.in_order[team] else 1
    while place and heaps[team, (place - 1) >> halving] > time:
        heaps[team, place] = heaps[team, (place - 1) >> halving]
        place = (place - 1) >> halving
    heaps[team, place], heaps[team, size + 1] = time, inf


def _set_timer(floor: Floor, ticket: int, time: float, doing: int) -> None:
    floor.due[ticket], floor.doing[ticket] = time, doing
    times, tickets, place = floor.timer_times, floor.timer_tickets, floor.counts[_TIMERS]
    floor.counts[_TIMERS] += 1
    while place and times[(place - 1) >> 1] > time:
        parent = (place - 1) >> 1
        times[place], tickets[place] = times[parent], tickets[parent]
        place = parent
    times[place], tickets[place] = time, ticket


def _pop_timer(floor: Floor) -> int:
    floor.counts[_TIMERS] -= 1
    times, tickets, size = floor.timer_times, floor.timer_tickets, floor.counts[_TIMERS]
    earliest: int = tickets[0]
    place, child = 0, 1
    while child < size:
        child += times[child + 1] < times[child]
        if times[child] >= times[size]:
            break
        times[place], tickets[place] = times[child], tickets[child]
        place, child = child, 2 * child + 1
    times[place], tickets[place] = times[size], tickets[size]
    return earliest
