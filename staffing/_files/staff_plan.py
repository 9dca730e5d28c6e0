"""The plan that `shifts` covers: `start` and `staff`, and whatever else `plan` would need to take it back."""

import numpy as np

from staffing._files.forecasts.elapsed import read_instants, read_lengths
from staffing._files.forecasts.queues import read_queues
from staffing._files.forecasts.roles import PLAN_FIRST, ROLES, WHEN
from staffing._files.forecasts.start_texts import start_texts
from staffing._files.forecasts.starts import clock_role, read_starts
from staffing._files.forecasts.volumes import read_aht, read_counts
from staffing._files.sheet import ReadOptions, Role, Sheet, read_sheet
from staffing._files.shift_values import MOST_PEOPLE
from staffing._model.arrays import Floats
from staffing._model.centre import Centre
from staffing._model.staff_plan import StaffPlan

_SHARED = ("start", "date", "time", "end", "queue", "calls", "aht", "day", "month", "year", "minute")
_ROLES = {
    **{role: ROLES[role] for role in _SHARED},
    "staff": Role(
        ("staff",), True, (("required", "required staff", "staff needed", "requirement"),), advice=PLAN_FIRST
    ),
}


def read_staff_plan(source: str, options: ReadOptions, interval: float | None) -> StaffPlan:
    """`interval` is the --interval flag, in seconds."""
    sheet = read_sheet(source, _ROLES, options, lambda roles: "staff" in roles and bool(roles & WHEN))
    role, staff = clock_role(sheet), _staff(sheet)
    names, queues = read_queues(sheet)
    starts = read_starts(sheet, role, queues)
    sheet.refuse(role, np.full(len(sheet), starts.are_ends), "is an interval's end. Add a start column")
    wall = (starts.moments.wall.astype(np.int64) + 500) // 1000
    instant, changes = read_instants(sheet, starts, wall, queues)
    sheet.notes += [
        f"At row {sheet.row_numbers[rows[0]]} {change}." for change, rows in changes.items() if len(rows)
    ]
    lengths, decided = read_lengths(starts, instant, wall, queues, interval)
    sheet.notes += [f"Rows were {note}." for note in decided]
    if np.isnan(lengths).any():
        sheet.notes.append("The plan does not show its interval, so 30 min is taken. --interval sets it.")
    # These are only handed on, so a file with two columns for one of them is not refused.
    nothing = np.full(len(sheet), np.nan)
    calls = read_counts(sheet, "calls") if "calls" in sheet.columns else nothing
    aht = read_aht(sheet, calls) if "aht" in sheet.columns else nothing
    text, day = start_texts(wall, starts.moments)
    return StaffPlan(
        queue=names[queues],
        start=wall.astype("M8[s]"),
        instant=instant.astype("M8[s]"),
        start_text=text,
        day=day,
        calls=calls,
        aht=aht,
        scheduled=None,
        staff=staff,
        row_numbers=sheet.row_numbers,
        interval=np.nan_to_num(lengths, nan=Centre.interval),
        note=np.full(len(sheet), "", dtype=object),
        name=sheet.name,
        notes=tuple(sheet.notes),
    ).take(np.lexsort((queues, instant)))


def _staff(sheet: Sheet) -> Floats:
    staff = read_counts(sheet, "staff")
    sheet.refuse("staff", staff > MOST_PEOPLE, f"is over the limit of {MOST_PEOPLE:,} people. Mend the cell")
    whole = np.ceil(staff - 1e-9) + 0.0
    if (whole - staff > 1e-9).any():
        sheet.notes.append("Fractions of a person were rounded up.")
    return whole
