"""The plan that `replay` tests: `start` and `agents`, and perhaps `queue` and `service_level`."""

from dataclasses import replace

import numpy as np

from staffing._files.call_table import NO_QUEUE
from staffing._files.forecasts.clock_changes import may_change
from staffing._files.forecasts.intervals import Timeline, read_intervals
from staffing._files.forecasts.queues import read_queues
from staffing._files.forecasts.roles import PLAN_FIRST, ROLES, WHEN
from staffing._files.forecasts.starts import Starts, clock_role, read_starts
from staffing._files.sheet import ReadOptions, Role, Sheet, read_sheet
from staffing._files.tables.moment_shapes import WEEKDAYS
from staffing._files.tables.moments import Moments
from staffing._model.arrays import Floats, Ints
from staffing._model.call_log import DAY, as_seconds
from staffing._model.errors import InputError
from staffing._model.head_counts import HeadCounts
from staffing._model.limits import MAX_AGENTS

# The --column roles that are the plan's. All others are the log's.
PLAN_ROLES = ("start", "time", "end", "agents", "service_level")
_USUAL_INTERVAL = 1800.0
_ROLES = {
    **{name: role for name, role in ROLES.items() if name in (*WHEN, "queue")},
    "agents": Role(("agents",), required=True, advice=PLAN_FIRST),
    "service_level": Role(("service level",)),
}


def read_head_counts(source: str, options: ReadOptions, interval: float | None) -> HeadCounts:
    """Of the reading flags, only the plan's own roles apply, and the date format where it fits."""
    columns = {role: header for role, header in options.columns.items() if role in PLAN_ROLES}
    sheet = read_sheet(
        source, _ROLES, ReadOptions(columns), lambda roles: "agents" in roles and bool(roles & WHEN)
    )
    names, queues = read_queues(sheet)
    if any(names):
        names[names == ""] = NO_QUEUE
    starts = _starts(sheet, queues, options.date_format)
    start, agents = np.round(as_seconds(starts.moments.wall)), sheet.numbers("agents")
    whole = (agents >= 0) & (agents <= MAX_AGENTS) & (agents == np.floor(agents))
    sheet.refuse("agents", ~whole & ~np.isnan(agents), "is not a head count. Write a whole number, 0 or more")
    blank = np.count_nonzero(np.isnan(agents))
    length = _lengths(sheet, starts, start.astype(np.int64), queues, interval)
    return HeadCounts(
        queue=names[queues],
        start=start - length * starts.are_ends,
        length=length,
        agents=np.nan_to_num(agents),
        service_level=_promises(sheet),
        utc_offset=starts.moments.offset,
        repeats=_repeats(sheet, starts.moments),
        name=sheet.name,
        notes=tuple(f"In the plan: {note}" for note in sheet.notes),
        warnings=(f"Intervals of {sheet.name} with a blank head count have no agents: {blank:,}.",)
        * bool(blank),
    )


def _starts(sheet: Sheet, queues: Ints, date_format: str | None) -> Starts:
    plain = sheet.options
    if date_format is not None:
        try:
            sheet.options = replace(plain, date_format=date_format)
            return read_starts(sheet, clock_role(sheet), queues)
        except InputError:
            sheet.options = plain
    return read_starts(sheet, clock_role(sheet), queues)


def _repeats(sheet: Sheet, moments: Moments) -> int:
    if moments.labels is None:
        return 0
    labels = set(moments.labels.values()) - {""}
    if not labels <= set(WEEKDAYS):
        raise InputError(
            f"{sheet.name}: days such as '{min(labels)}' cannot be matched to a log. "
            "Use full dates, weekdays, or times alone."
        )
    return 7 * DAY if labels else DAY


def _promises(sheet: Sheet) -> Floats:
    if not sheet.has("service_level"):
        return np.full(len(sheet), np.nan)
    shares = sheet.numbers("service_level", percent=True)
    sheet.refuse(
        "service_level", (shares < 0) | (shares > 100), "is not a share. Write one such as 0.8 or 80%"
    )
    return shares / 100 if (shares > 1 + 1e-6).any() else np.minimum(shares, 1)


def _lengths(sheet: Sheet, starts: Starts, wall: Ints, queues: Ints, interval: float | None) -> Floats:
    """By the same rules as for a forecast."""
    order = np.lexsort((wall, queues))
    again = np.append(False, (np.diff(wall[order]) == 0) & (np.diff(queues[order]) == 0))
    # When the clocks go back, an hour of the night comes twice.
    twice = again & ~may_change(wall[order])
    if twice.any():
        raise starts.column.error(
            int(order[twice][0]), "is in the plan twice. Keep one row for each interval"
        )
    rows = order[~again]
    line = Timeline(queues[rows], wall[rows], wall[rows], starts.column.take(rows))
    found, decided = read_intervals(line, starts.moments.length[rows].astype(np.float64), interval)
    sheet.notes += [f"{note}." for note in decided]
    if np.isnan(found).any():
        sheet.notes.append("the interval is taken as 30 min; --interval overrides that.")
    lengths = np.empty(len(wall))
    lengths[order] = np.nan_to_num(found, nan=_USUAL_INTERVAL)[np.cumsum(~again) - 1]
    return lengths
