"""Asterisk's queue_log: lines of `epoch|callid|queue|agent|EVENT|data…`, several for each call."""

import math
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from staffing._files.logs.damage import DAMAGED, Damage
from staffing._model.call_log import ABANDONED, ANSWERED, DIVERTED, UNKNOWN, CallLog
from staffing._model.errors import InputError
from staffing._model.limits import MAX_FILE_ROWS, MAX_SECONDS
from staffing._model.queues import some_of
from staffing._model.units import HOUR

_LINE = re.compile(r"^(\d{9,11}(?:\.\d+)?)\|[^|\n]*\|[^|\n]*\|[^|\n]*\|[A-Z]{4,}(\||\r?$)", re.MULTILINE)
_LATEST = 1e11
_FIRST_DATA = 5
# Event -> the call's outcome, and where its wait and its talk are among the event's data.
_EVENTS: dict[str, tuple[int, int, int | None]] = {
    "CONNECT": (ANSWERED, 0, None),
    "COMPLETECALLER": (ANSWERED, 0, 1),
    "COMPLETEAGENT": (ANSWERED, 0, 1),
    "TRANSFER": (ANSWERED, 2, 3),
    "BLINDTRANSFER": (ANSWERED, 2, 3),
    "ATTENDEDTRANSFER": (ANSWERED, 2, 3),
    "ABANDON": (ABANDONED, 2, None),
    "EXITWITHKEY": (ABANDONED, 3, None),  # the caller chose to stop waiting
    "EXITWITHTIMEOUT": (DIVERTED, 2, None),
    "EXITEMPTY": (DIVERTED, 2, None),
    "WITHDRAW": (DIVERTED, 2, None),
}
_PASSING_EVENTS = {
    *("RINGNOANSWER", "RINGCANCELED", "AGENTDUMP", "SYSCOMPAT", "AGENTCALLED", "DID", "INFO", "CONFIGRELOAD"),
    *("QUEUESTART", "ADDMEMBER", "REMOVEMEMBER", "PAUSE", "UNPAUSE", "PAUSEALL", "UNPAUSEALL", "PENALTY"),
    *("AGENTLOGIN", "AGENTLOGOFF", "AGENTCALLBACKLOGIN", "AGENTCALLBACKLOGOFF", "RINGINUSE", "PAUSEREASON"),
}
_LONGEST_AWAY = 600  # a caller who is back in the queue sooner than this has only heard an announcement
_MOST_SEARCHED = 500  # of the latest open calls, for one whose id a transfer has changed

Key = tuple[str, str]  # a call's id and its queue


class _BadLine(Exception):
    pass


def is_event(text: str) -> bool:
    return text == "ENTERQUEUE" or text in _EVENTS or text in _PASSING_EVENTS


def is_event_of_no_outcome(text: str) -> bool:
    """A table with a row for each call may name the others too, as its outcomes."""
    return is_event(text) and text not in _EVENTS


def first_time(opening: str) -> float | None:
    """From the first lines of a file, if it is a queue_log. The very first may have been cut short."""
    lines = filter(None, map(_LINE.match, opening.split("\n", 3)[:3]))
    return next((float(line[1]) for line in lines), None)


class QueueLogReader:
    """One call for each entry to a queue, so a call that is passed on counts in both queues.

    Rotated files are read one after another, so that a call may begin in one and end in the next.
    """

    def __init__(self) -> None:
        self._arrival, self._wait, self._handle = array("d"), array("d"), array("d")
        self._outcome, self._queue = array("b"), array("q")
        self._queues: dict[str, int] = {}
        self._open: dict[Key, int] = {}  # -> row
        self._agents: dict[Key, str] = {}  # of the open calls that were answered
        self._sent_away: dict[Key, int] = {}
        self._entered_late: dict[int, float] = {}  # how long a row had waited when it last entered
        self._never_entered: set[Key] = set()
        self._unknown: dict[Key, str] = {}  # the last event of an open call that is not known
        self._seen: set[int] = set()  # hashes of the lines that a later file may repeat
        self._repeats = self._returns = self._damaged = 0
        self._warnings: list[str] = []

    def read_lines(self, lines: Iterable[str], name: str, strict: bool, next_file: float = math.inf) -> None:
        """`next_file` is the first time in the file that follows."""
        damage = Damage(name, strict)
        if self._seen or next_file < math.inf:
            lines = self._unseen(lines, next_file)
        events = enumerate((line.rstrip().split("|") for line in lines), 1)
        count = self.read_events(islice(events, MAX_FILE_ROWS + 1), damage, f"{name}, line")
        if count > MAX_FILE_ROWS:
            raise InputError(f"{name} has more than {MAX_FILE_ROWS:,} lines. Split it.")
        damage.check(count)
        self._damaged += len(damage.numbers)
        self._warnings += damage.warnings()

    def _unseen(self, lines: Iterable[str], next_file: float) -> Iterator[str]:
        """With a blank for each line that an earlier file had."""
        own, start = set(), f"{math.floor(next_file)}" if next_file < math.inf else "x"
        for line in map(str.rstrip, lines):
            if line[: len(start)] >= start:
                own.add(hash(line))
            is_repeat = hash(line) in self._seen
            self._repeats += is_repeat and "|ENTERQUEUE|" in line
            yield "" if is_repeat else line
        self._seen |= own

    def read_events(self, events: Iterable[tuple[int, list[str]]], damage: Damage, place: str) -> int:
        """Returns the last one's number."""
        number = 0
        for number, fields in events:
            try:
                if len(fields) < _FIRST_DATA:
                    if "".join(fields).strip() and number > 1:
                        raise _BadLine("it is not a queue_log line")
                elif fields[4] == "ENTERQUEUE":
                    self._enter(fields)
                elif fields[4] in _EVENTS:
                    self._settle(fields)
                elif fields[4] not in _PASSING_EVENTS and (fields[1], fields[2]) in self._open:
                    self._unknown[fields[1], fields[2]] = fields[4]
            except _BadLine as error:
                damage.add([number], f"{place} {number}: {error}. Mend or remove the line.")
        return number

    def _enter(self, fields: list[str]) -> None:
        key, time = (fields[1], fields[2]), _seconds(fields[0], "time", _LATEST)
        if (row := self._sent_away.pop(key, None)) is not None:
            if time - self._arrival[row] - self._wait[row] > _LONGEST_AWAY:
                row = None
            else:
                self._returns += 1
                self._outcome[row], self._wait[row] = UNKNOWN, math.nan
        if row is None:
            row = len(self._arrival)
            self._arrival.append(time)
            self._wait.append(math.nan)
            self._handle.append(math.nan)
            self._outcome.append(UNKNOWN)
            self._queue.append(self._queues.setdefault(fields[2], len(self._queues)))
        else:
            self._entered_late[row] = max(time - self._arrival[row], 0)
        self._open[key] = row

    def _settle(self, fields: list[str]) -> None:
        key, event, data = (fields[1], fields[2]), fields[4], fields[_FIRST_DATA:]
        outcome, wait_at, talk_at = _EVENTS[event]
        if event == "ATTENDEDTRANSFER" and data[:1] == ["LINK"] and len(data) > 5:
            data = data[1:]  # this kind names two channels
        time = _seconds(fields[0], "time", _LATEST)
        # Old versions leave some figures out, and then the clock supplies them.
        wait = _seconds(data[wait_at], "wait") if wait_at < len(data) and data[wait_at] else None
        has_talk = talk_at is not None and talk_at < len(data) and data[talk_at]
        talk = _seconds(data[talk_at], "talk time") if talk_at is not None and has_talk else None
        row = self._open.get(key)
        if row is None and (row := self._under_another_id(key, fields[3], time, wait, talk_at)) is None:
            # A second ending, as a transfer may have, is no call of its own.
            if event in ("CONNECT", "ABANDON") and key not in self._sent_away:
                self._never_entered.add(key)
            return
        elapsed = max(time - self._arrival[row], 0)
        self._outcome[row] = outcome
        if wait is not None:
            self._wait[row] = wait + self._entered_late.get(row, 0)
        elif talk_at is None:
            self._wait[row] = elapsed
        if talk_at is not None:
            talk = elapsed - self._wait[row] if talk is None else talk
            self._handle[row] = talk if talk >= 0 else math.nan
        if event == "CONNECT":
            self._agents[key] = fields[3]
            return
        del self._open[key]
        self._agents.pop(key, None)
        if outcome == DIVERTED or event == "EXITWITHKEY":
            self._sent_away[key] = row

    def _under_another_id(
        self, key: Key, agent: str, time: float, wait: float | None, talk_at: int | None
    ) -> int | None:
        """An attended transfer swaps two calls' ids. The queue, the agent and the wait still tell which."""
        if wait is None:
            return None
        for other, row in islice(reversed(self._open.items()), _MOST_SEARCHED):
            late = self._entered_late.get(row, 0)
            if talk_at is None:
                fits = other not in self._agents and abs(self._arrival[row] + late + wait - time) <= 1
            else:
                fits = self._agents.get(other) == agent and self._wait[row] == wait + late
            if fits and other[1] == key[1]:
                self._open[key] = self._open.pop(other)
                self._agents.pop(other, None)
                return row
        return None

    def as_log(self, name: str) -> CallLog:
        counted = {
            "Calls that entered a queue and have no ending count as offered": self._outcome.count(UNKNOWN),
            "Calls that the queue sent away count as offered and not answered": self._outcome.count(DIVERTED),
            "Entries that only bring a caller back to the same queue are no new calls": self._returns,
            "Entries that an overlap of the files repeats count once": self._repeats,
        }
        notes = ["Asterisk logs talk time without wrap-up, so add any wrap-up to the AHT."]
        notes += [f"{what}: {count:,}." for what, count in counted.items() if count]
        orphans = Counter(queue for _, queue in self._never_entered)
        left_out = {queue: {"no ENTERQUEUE line": count} for queue, count in orphans.items()}
        if self._damaged:
            left_out.setdefault("", {})[DAMAGED] = self._damaged
        return CallLog(
            arrival=np.array(self._arrival),
            handle=np.array(self._handle),
            wait=np.array(self._wait),
            outcome=np.array(self._outcome, dtype=np.int8),
            queue=np.array(self._queue, dtype=np.int64),
            utc_offset=np.zeros(len(self._queue), dtype=np.float32),
            queue_names=tuple(self._queues),
            name=name,
            left_out=left_out,
            notes=tuple(notes),
            warnings=(*self._warnings, *self._lost_endings(name)),
        )

    def _lost_endings(self, name: str) -> list[str]:
        """Calls still waiting as the log ends are routine. Others make the service level look better."""
        last = max(self._arrival, default=0)
        waiting = [key for key, row in self._open.items() if self._outcome[row] == UNKNOWN]
        events = list(dict.fromkeys(self._unknown[key][:30] for key in waiting if key in self._unknown))
        lost = [
            key for key in waiting if key in self._unknown or self._arrival[self._open[key]] < last - HOUR
        ]
        if not events and len(lost) <= len(self._arrival) / 100:
            return []
        cause = f"end in an event that is not known, {some_of(events, 3)}" if events else "have no ending"
        return [f"Calls in {name} that {cause}: {len(lost):,}. The observed service level leaves them out."]


def _seconds(text: str, what: str, most: float = MAX_SECONDS) -> float:
    try:
        if 0 <= (value := float(text)) <= most:
            return value
    except ValueError:
        pass
    raise _BadLine(f"the {what} '{text[:30]}' is not a number of seconds")
