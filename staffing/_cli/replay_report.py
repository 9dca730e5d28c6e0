"""A replay as a report: promised against achieved."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from staffing._cli.log_options import start_column
from staffing._cli.wording import duration, plural
from staffing._model.arrays import Floats
from staffing._model.call_log import DAY, as_moments
from staffing._model.centre import Centre
from staffing._model.targets import Targets
from staffing._reports.cells import readable
from staffing._reports.columns import shared_column
from staffing._reports.report import Chart, Column, Report, Series, Table
from staffing._simulation.replay import Replay, Tally

_BRIEF = ["calls", "planned_service_level", "service_level", "p_abandon", "asa_s"]
_TITLES = {
    "service_level": "Achieved",
    "planned_service_level": "Promised",
    "p_unanswered": "Left waiting",
}
_MOST_CHARTED = 6


class Team(NamedTuple):
    queue: str
    centre: Centre
    targets: Targets
    replay: Replay


def replay_report(teams: list[Team], offered: int, summary: bool, dated: bool, for_people: bool) -> Report:
    """`offered` counts the log's calls, those outside the plan included."""
    tally = Tally.joined([team.replay.tally for team in teams])
    total = tally.summed()
    left_out = offered - int(total.calls[0])
    table = _overall(total, left_out) if summary else _by_interval(teams, tally, dated)
    report = Report("Plan replayed on real calls", table, _headline(teams, total))
    report.warnings = _outside_the_plan(total, left_out)
    report.notes = _notes(teams, total)
    report.assumptions = [
        ("Abandoned calls that count", _each(teams, lambda team: team.targets.count_abandons))
    ]
    if for_people:
        _add_breakdowns(report, teams, tally, summary)
    return report


def _measures(tally: Tally, **instead: Floats) -> list[Column]:
    return [shared_column("calls", tally.calls)] + [
        Column(name, values, "share", _TITLES[name]) if name in _TITLES else shared_column(name, values)
        for name, values in (tally.measures() | instead).items()
    ]


def _overall(total: Tally, left_out: int) -> Table:
    more = [
        Column("agent_hours", total.agent_hours, "count", "Agent hours"),
        Column("calls_unplanned", total.unplanned, "count", "In unplanned intervals"),
        Column("calls_left_out", np.array([float(left_out)]), "count", "Left out"),
    ]
    return Table([*_measures(total), *more], brief=[*_BRIEF, "agent_hours"])


def _by_interval(teams: list[Team], tally: Tally, dated: bool) -> Table:
    start, agents, promise = (
        np.concatenate([getattr(team.replay, name) for team in teams])
        for name in ("start", "agents", "planned_service_level")
    )
    names = np.array([team.queue for team in teams], dtype=object)
    queue = np.repeat(names, [len(team.replay.start) for team in teams])
    order = np.argsort(start, kind="stable")
    tally = tally.take(order)
    calls, *measures = _measures(tally, planned_service_level=promise[order])
    note = np.array(["", "outside the plan, so no agents"], dtype=object)[(tally.unplanned > 0) * 1]
    columns = [
        shared_column("queue", queue[order]),
        start_column(start[order], dated),
        calls,
        shared_column("agents", agents[order]),
        *measures,
        shared_column("note", note),
    ]
    return Table(columns, brief=[*["queue"] * any(names), "start", "calls", "agents", *_BRIEF[1:]])


def _each(teams: list[Team], describe: Callable[[Team], str]) -> str:
    """What the teams have in common, else each one's own."""
    if len({describe(team) for team in teams}) == 1:
        return describe(teams[0])
    return ", ".join(f"{describe(team)} for '{team.queue}'" for team in teams[:4]) + ", …" * (len(teams) > 4)


def _headline(teams: list[Team], total: Tally) -> list[str]:
    achieved, promised = (
        float(total.measures()[name][0]) for name in ("service_level", "planned_service_level")
    )
    thresholds = {team.targets.within for team in teams}
    within = f"within {duration(*thresholds)}" if len(thresholds) == 1 else "in time"
    share = readable(achieved, "share") or "none"
    lines = [f"The plan answers {share} of {plural(total.counted[0], 'call')} {within}."]
    if not math.isnan(promised):
        lines[0] += f" It promised {readable(promised, 'share')}."
    for team in teams:
        target, own = team.targets.service_level, team.replay.tally.summed().measures()["service_level"][0]
        if target is not None and not math.isnan(own):
            who = f"'{team.queue}'" if len(teams) > 1 else "That"
            lines.append(f"{who} {'meets' if own >= target else 'misses'} the target of {target * 100:g}%.")
    return lines


def _outside_the_plan(total: Tally, left_out: int) -> list[str]:
    parts = []
    if total.unplanned[0]:
        parts.append(f"{total.unplanned[0]:,.0f} came in intervals that it lacks, found no agents, and count")
    if left_out:
        parts.append(f"{left_out:,} came on days or queues that it does not cover, and are left out")
    return [f"Calls outside the plan: {'; '.join(parts)}."] if parts else []


def _notes(teams: list[Team], total: Tally) -> list[str]:
    patience = _each(teams, lambda team: readable(team.centre.patience, "seconds") or "unlimited")
    notes = [f"Mean patience: {patience}."]
    if drawn := sum(team.replay.drawn for team in teams):
        notes.append(f"Handle times drawn for calls that have none: {drawn:,}.")
    if step := max(team.replay.spread_over for team in teams):
        notes.append(f"Timestamps are rounded to {duration(step)}, so calls were spread at random over that.")
    if total.unanswered[0]:
        notes.append(f"Left waiting when the centre closed, and never answered: {total.unanswered[0]:,.0f}.")
    return notes


def _add_breakdowns(report: Report, teams: list[Team], tally: Tally, summary: bool) -> None:
    if len(teams) > 1:
        names = shared_column("queue", [team.queue for team in teams])
        each = Tally.joined([team.replay.tally.summed() for team in teams])
        report.summaries.append(Table([names, *_measures(each)], "By queue", ["queue", *_BRIEF]))
    start = np.concatenate([team.replay.start for team in teams])
    days, day = np.unique(start // DAY, return_inverse=True)
    if len(days) > 1 and not summary:
        dates = np.datetime_as_string(as_moments(days * DAY), unit="D").astype(object)
        columns = [Column("date", dates, "time", "Day"), *_measures(tally.summed(day))]
        report.summaries.append(Table(columns, "By day", ["date", *_BRIEF]))
    for team in sorted(teams, key=lambda team: -team.replay.tally.calls.sum())[:_MOST_CHARTED]:
        report.charts += _charts(team)


def _charts(team: Team) -> list[Chart]:
    """By time of day, since one interval has too few calls to judge a promise by, and then by day."""
    replay, of = team.replay, f": {team.queue}" if team.queue else ""
    clock, slot = np.unique(replay.start % DAY, return_inverse=True)
    days, day = np.unique(replay.start // DAY, return_inverse=True)
    axes = [("time of day", start_column(clock, dated=False).values, slot)]
    axes += [("day", as_moments(days * DAY), day)] * (len(days) > 1)
    target = team.targets.service_level
    charts = []
    for name, x, groups in axes:
        found = replay.tally.summed(groups).measures()
        series = [Series(_TITLES[key], found[key]) for key in _BRIEF[1:3] if not np.isnan(found[key]).all()]
        marks = {} if target is None else {"Target": target}
        title = f"Promised and achieved, by {name}{of}"
        charts.append(Chart(title, x, series, name.capitalize(), "Service level", "share", y_marks=marks))
    return [chart for chart in charts if chart.series]
