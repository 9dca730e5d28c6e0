"""A plan read back: `start` and a head count, and perhaps the queue or team, the calls and the promise."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import numpy as np

from staffing._files.forecasts.elapsed import read_timeline, wall_seconds
from staffing._files.forecasts.queues import merge_spellings, read_queues
from staffing._files.forecasts.roles import PLAN_FIRST, ROLES, WHEN
from staffing._files.forecasts.starts import Starts, clock_role, read_starts
from staffing._files.forecasts.volumes import read_aht, read_counts
from staffing._files.sheet import ReadOptions, Role, Sheet, read_sheet
from staffing._model.arrays import Floats, Ints
from staffing._model.centre import Centre
from staffing._model.errors import InputError
from staffing._model.limits import MAX_AGENTS, MAX_PEOPLE
from staffing._model.schedule import Schedule
from staffing._model.staff_plan import StaffPlan

# Where a plan is read beside another file, these roles of ⟨column⟩ are the plan's.
PLAN_ROLES = ("start", "time", "end", "agents", "service_level")

PLACE = {role: ROLES[role] for role in (*sorted(WHEN), "queue", "month", "year", "minute")}
STAFF = Role(
    ("staff",), True, (("required", "required staff", "staff needed", "requirement"),), advice=PLAN_FIRST
)
_ROLES = {
    "staff": {**PLACE, "calls": ROLES["calls"], "aht": ROLES["aht"], "staff": STAFF},
    "agents": {
        **PLACE,
        "agents": Role(("agents",), required=True, advice=PLAN_FIRST),
        "service_level": Role(("service level",)),
    },
}


def read_plan(
    source: str,
    options: ReadOptions,
    interval: float | None,
    people: Literal["staff", "agents"],
    beside_another: bool = False,
) -> StaffPlan:
    """Read the paid staff or the agents on the phones, interval by interval.

    `beside_another` file, the options are that file's. Only the plan's own roles then apply, and the date
    format where it fits.
    """
    own = options
    if beside_another:
        own = ReadOptions(
            {role: header for role, header in options.columns.items() if role in PLAN_ROLES},
            strict=options.strict,
        )
    sheet = read_sheet(source, _ROLES[people], own, lambda roles: people in roles and bool(roles & WHEN))
    schedule, queues = read_schedule(
        sheet, interval, options.date_format, _whole_staff if people == "staff" else _agents
    )
    # These are only handed on, so a file with two columns for one of them is not refused.
    nothing = np.full(len(sheet), np.nan)
    calls = read_counts(sheet, "calls") if "calls" in sheet.columns else nothing
    return StaffPlan(
        schedule,
        calls=calls,
        aht=read_aht(sheet, calls) if "aht" in sheet.columns else nothing,
        service_level=_promises(sheet) if sheet.has("service_level") else nothing,
        origin=sheet.origin(),
        of_teams=names_teams(sheet),
    ).take(np.lexsort((queues, schedule.times.instant)))


def read_schedule(
    sheet: Sheet, interval: float | None, date_format: str | None, read_people: Callable[[Sheet], Floats]
) -> tuple[Schedule, Ints]:
    """In the order of the file, and with a number for each row's queue."""
    names, queues = read_queues(sheet)
    starts = _starts(sheet, queues, date_format)
    counts = read_people(sheet)
    queues = merge_spellings(sheet, names, queues, wall_seconds(starts))
    times, changes, decided = read_timeline(sheet, starts, queues, interval)
    sheet.notes += [f"At row {sheet.row_numbers[at[0]]} {what}." for what, at in changes.items() if len(at)]
    sheet.notes += [f"Rows were {note}." for note in decided]
    if np.isnan(times.length).any():
        sheet.notes.append("The plan does not show its interval, so 30 min is taken. ⟨interval⟩ sets it.")
        times = replace(times, length=np.nan_to_num(times.length, nan=Centre.interval))
    return Schedule(names[queues], times, counts), queues


def names_teams(sheet: Sheet) -> bool:
    """`teams` heads its names `team`, which the queue role takes where no column is a queue's."""
    return sheet.has("queue") and sheet.column("queue").header.lower().startswith("team")


def _starts(sheet: Sheet, queues: Ints, date_format: str | None) -> Starts:
    plain = sheet.options
    if date_format != plain.date_format:
        try:
            sheet.options = replace(plain, date_format=date_format)
            return read_starts(sheet, clock_role(sheet), queues)
        except InputError:
            sheet.options = plain
    return read_starts(sheet, clock_role(sheet), queues)


def read_staff(sheet: Sheet) -> Floats:
    staff = read_counts(sheet, "staff")
    sheet.refuse("staff", staff > MAX_PEOPLE, f"is over the limit of {MAX_PEOPLE:,} people. Mend the cell")
    refuse_blanks_if_strict(sheet, "staff", staff)
    return staff


def refuse_blanks_if_strict(sheet: Sheet, role: str, counts: Floats) -> None:
    if sheet.options.strict:
        sheet.refuse(role, np.isnan(counts), "is blank. Fill it in, with 0 for nobody, or leave out ⟨strict⟩")


def _whole_staff(sheet: Sheet) -> Floats:
    staff = read_staff(sheet)
    whole = np.ceil(staff - 1e-9) + 0.0
    if (whole - staff > 1e-9).any():
        sheet.notes.append("Fractions of a person were rounded up.")
    return whole


def _agents(sheet: Sheet) -> Floats:
    agents = sheet.numbers("agents")
    whole = (agents >= 0) & (agents <= MAX_AGENTS) & (agents == np.floor(agents))
    sheet.refuse("agents", ~whole & ~np.isnan(agents), "is not a head count. Write a whole number, 0 or more")
    refuse_blanks_if_strict(sheet, "agents", agents)
    if blank := np.count_nonzero(np.isnan(agents)):
        sheet.warnings.append(f"Intervals of {sheet.name} with a blank head count have no agents: {blank:,}.")
    return np.nan_to_num(agents)


def _promises(sheet: Sheet) -> Floats:
    shares = sheet.numbers("service_level", percent=True)
    sheet.refuse(
        "service_level", (shares < 0) | (shares > 100), "is not a share. Write one such as 0.8 or 80%"
    )
    return shares / 100 if (shares > 1 + 1e-6).any() else np.minimum(shares, 1)
