"""The shifts command."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated

import numpy as np

from staffing._files.sheet import ReadOptions
from staffing._jobs.common.queues import only_queue
from staffing._jobs.job import job
from staffing._model.errors import InputError, check_range, suggestion
from staffing._model.queues import find_queue
from staffing._model.units import DAY
from staffing._reports.progress import Advance, progress
from staffing._reports.report import Report
from staffing._scheduling.shifts.demand import Demand, demand_of
from staffing._scheduling.shifts.rules import Rules, ShiftType, hours_and_minutes
from staffing._settings import shift_values
from staffing._settings.options import Option, table_file
from staffing._settings.settings import Settings
from staffing._settings.values import parse_duration, parse_span

_SHIFTS = "The shifts"


@job()
def shifts(
    settings: Settings,
    reading: ReadOptions,
    plan: Annotated[
        str,
        table_file("PLAN", "The output of plan, or any file with start and staff. - is standard input."),
    ],
    length: Annotated[
        list[str] | None,
        Option("TIME", "A shift length, such as 8h. Repeatable.", heading=_SHIFTS, repeatable=True),
    ] = None,
    starts: Annotated[
        list[str] | None,
        Option(
            "TIMES",
            "When shifts may start: 06:00,14:00 or 07:00-10:00. Default: any time in the plan.",
            heading=_SHIFTS,
            repeatable=True,
        ),
    ] = None,
    start_every: Annotated[
        str | None,
        Option(
            "TIME",
            "The step between starts. Default: the plan's interval.",
            heading=_SHIFTS,
        ),
    ] = None,
    max_people: Annotated[
        str | None,
        Option("N", "The most people who can work in one day.", heading=_SHIFTS),
    ] = None,
    repeat: Annotated[
        bool | None,
        Option(
            "",
            "Whether the last night runs into the first morning. Default: only with no dates.",
            negatable=True,
        ),
    ] = None,
    interval: Annotated[
        str | None,
        Option("TIME", "Length of the plan's intervals, if its rows cannot tell."),
    ] = None,
    time_limit: Annotated[
        str, Option("TIME", "Stop searching after this long, and give the best found.")
    ] = "60s",
    coverage: Annotated[
        bool,
        Option("", "Required against scheduled staff by interval, for plan to read."),
    ] = False,
    summary: Annotated[
        bool, Option("", "Only the hours, the cost, and whether it is proved optimal.")
    ] = False,
) -> Report:
    """Which shifts cover this plan most cheaply?

    Give ⟨length⟩, or shift types with breaks and costs in ⟨config⟩.
    Where the plan cannot be covered, gives the best partial cover and says what is short.

    Example: staffing plan configs/forecast.csv | staffing shifts - --length 8h
    """
    # These bring in the solver, which the other commands' help has no use for.
    from staffing._files.forecasts.plan import read_plan
    from staffing._jobs.shifts.report import shifts_report
    from staffing._scheduling.shifts.roster import cheapest_roster

    if coverage and summary:
        raise InputError("⟨coverage⟩ and ⟨summary⟩ each choose what is printed. Give one of them.")
    seconds = parse_duration(time_limit, "⟨time_limit⟩")
    check_range("⟨time_limit⟩", seconds, 0.001, DAY, " s")
    rules = _rules(settings, length or [], starts or [], start_every, max_people)
    span = None if interval is None else parse_span(interval, "⟨interval⟩")
    check_range("⟨interval⟩", span, 1, DAY, " s")
    rows = only_queue(read_plan(plan, reading, span, "staff"), settings.queue)
    if settings.queue is not None and not any(rows.queue):
        _check_queue(
            settings.queue, [*settings.queues, *(name for kind in rules.types for name in kind.queues or ())]
        )
        named = np.full(len(rows.queue), settings.queue, dtype=object)
        rows = replace(rows, schedule=replace(rows.schedule, queue=named))
    demand = demand_of(rows.schedule, repeat)
    _check_days(rules, demand, rows.origin.name)
    with progress("Searching, up to the time limit", seconds) as advance:
        roster = cheapest_roster(demand, rules, seconds, _ticker(advance))
    view = "coverage" if coverage else "summary" if summary else "shifts"
    report = shifts_report(rows, demand, rules, roster, view)
    if length and "shifts" in settings.sections:
        report.notes.append("⟨length⟩ is used in place of any shift types in the config.")
    return report


def _rules(
    settings: Settings, lengths: list[str], starts: list[str], start_every: str | None, max_people: str | None
) -> Rules:
    """The flags laid over the config."""
    rules = Rules(())
    if "shifts" in settings.sections:
        from staffing._settings.shift_rules import read_rules

        rules = read_rules(settings.sections["shifts"], str(settings.config_name))
    if lengths:
        seconds = sorted({shift_values.parse_minutes(text, "⟨length⟩") for text in lengths})
        rules = replace(rules, types=tuple(ShiftType(name=hours_and_minutes(n), length=n) for n in seconds))
    if not rules.types:
        raise InputError("⟨length⟩ is missing. Give one such as ⟨length 8h⟩, or shift types in ⟨config⟩.")
    if starts:
        ranges = tuple(span for text in starts for span in shift_values.parse_starts(text, "⟨starts⟩"))
        rules = replace(rules, types=tuple(replace(kind, starts=ranges) for kind in rules.types))
    if start_every is not None:
        step = shift_values.parse_minutes(start_every, "⟨start_every⟩")
        rules = replace(rules, types=tuple(replace(kind, start_every=step) for kind in rules.types))
    if max_people is not None:
        rules = replace(rules, max_people=shift_values.parse_people(max_people, "⟨max_people⟩"))
    return rules


def _check_queue(queue: str, configured: list[str]) -> None:
    """For a plan without queues, the name picks the config's shifts. With no such config it is a label."""
    if configured and find_queue(queue, configured) is None:
        raise InputError(
            f"⟨queue⟩ '{queue}' is not in the config. {suggestion(queue, sorted(set(configured)))}"
        )


def _check_days(rules: Rules, demand: Demand, name: str) -> None:
    for kind in rules.types:
        if kind.days is not None and demand.weekday_of_day_0 is None:
            raise InputError(
                f"The shift '{kind.name}' is for some days only, and {name} has no dates or weekdays. "
                "Add them to the plan, or leave out the shift's 'days'."
            )


def _ticker(advance: Advance) -> Callable[[], None]:
    """Each call advances the bar by the seconds since the last."""
    last = time.monotonic()

    def tick() -> None:
        nonlocal last
        before, last = last, time.monotonic()
        advance(last - before)

    return tick
