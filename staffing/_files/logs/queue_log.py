"""Asterisk's queue_log: lines of `epoch|callid|queue|agent|EVENT|data…`, several for each call."""

import math
import re
from array import array
from collections import Counter
from collections.abc import Iterable

import numpy as np

from staffing._model.call_log import ABANDONED, ANSWERED, DIVERTED, UNKNOWN, CallLog
from staffing._model.errors import InputError
from staffing._model.limits import MAX_FILE_ROWS, MAX_SECONDS

_LINE = re.compile(r"^\d{9,11}(\.\d+)?\|[^|\n]*\|[^|\n]*\|[^|\n]*\|[A-Z]{4,}(\||\r?$)", re.MULTILINE)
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
}


def is_queue_log(opening: str) -> bool:
    """From the first lines of a file. The very first may have been cut short."""
    return any(_LINE.match(line) for line in opening.split("\n", 3)[:3])


def parse_queue_log(lines: Iterable[str], name: str) -> CallLog:
    calls = _Calls(name)
    for number, line in enumerate(lines, 1):
        if number > MAX_FILE_ROWS:
            raise InputError(f"{name} has more than {MAX_FILE_ROWS:,} lines. Split it.")
        fields = line.rstrip().split("|")
        if len(fields) < _FIRST_DATA:
            calls.broken += bool(line.strip())
        elif fields[4] == "ENTERQUEUE":
            calls.enter(fields, number)
        elif fields[4] in _EVENTS:
            calls.settle(fields, number)
    return calls.as_log()


class _Calls:
    """One call for each entry to a queue, so a call that is passed on counts in both queues."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.broken = 0
        self._arrival, self._wait, self._handle = array("d"), array("d"), array("d")
        self._outcome, self._queue = array("b"), array("q")
        self._queues: dict[str, int] = {}
        self._open: dict[tuple[str, str], int] = {}  # (call id, queue) -> row
        self._never_entered: set[tuple[str, str]] = set()

    def enter(self, fields: list[str], number: int) -> None:
        self._open[fields[1], fields[2]] = len(self._arrival)
        self._arrival.append(self._seconds(fields[0], "time", number, _LATEST))
        self._wait.append(math.nan)
        self._handle.append(math.nan)
        self._outcome.append(UNKNOWN)
        self._queue.append(self._queues.setdefault(fields[2], len(self._queues)))

    def settle(self, fields: list[str], number: int) -> None:
        key, event, data = (fields[1], fields[2]), fields[4], fields[_FIRST_DATA:]
        row = self._open.get(key)
        if row is None:
            # A second ending, as a transfer may have, is no call of its own.
            if event in ("CONNECT", "ABANDON"):
                self._never_entered.add(key)
            return
        outcome, wait_at, talk_at = _EVENTS[event]
        if event == "ATTENDEDTRANSFER" and data[:1] == ["LINK"] and len(data) > 5:
            data = data[1:]  # this kind names two channels
        elapsed = max(self._seconds(fields[0], "time", number, _LATEST) - self._arrival[row], 0)
        self._outcome[row] = outcome
        # Old versions leave some figures out, and then the clock supplies them.
        if wait_at < len(data) and data[wait_at]:
            self._wait[row] = self._seconds(data[wait_at], "wait", number)
        elif talk_at is None:
            self._wait[row] = elapsed
        if talk_at is not None:
            given = talk_at < len(data) and data[talk_at]
            talk = self._seconds(given, "talk time", number) if given else elapsed - self._wait[row]
            self._handle[row] = talk if talk > 0 else math.nan
        if event != "CONNECT":
            del self._open[key]

    def as_log(self) -> CallLog:
        notes = ["Asterisk logs talk time without wrap-up, so add any wrap-up to the AHT."]
        if unfinished := self._outcome.count(UNKNOWN):
            notes.append(f"Calls that entered a queue and have no ending count as offered: {unfinished:,}.")
        if diverted := self._outcome.count(DIVERTED):
            notes.append(f"Calls that the queue sent away count as offered and not answered: {diverted:,}.")
        orphans = Counter(queue for _, queue in self._never_entered)
        left_out = {queue: {"no ENTERQUEUE line": count} for queue, count in orphans.items()}
        if self.broken:
            left_out.setdefault("", {})["not a queue_log line"] = self.broken
        return CallLog(
            arrival=np.array(self._arrival),
            handle=np.array(self._handle),
            wait=np.array(self._wait),
            outcome=np.array(self._outcome, dtype=np.int8),
            queue=np.array(self._queue, dtype=np.int64),
            utc_offset=np.zeros(len(self._queue), dtype=np.float32),
            queue_names=tuple(self._queues),
            name=self.name,
            left_out=left_out,
            notes=tuple(notes),
        )

    def _seconds(self, text: str, what: str, number: int, most: float = MAX_SECONDS) -> float:
        try:
            if 0 <= (value := float(text)) <= most:
                return value
        except ValueError:
            pass
        raise InputError(
            f"{self.name}, line {number}: the {what} '{text[:30]}' is not a number of seconds. "
            "Mend or remove the line."
        )
