"""`staffing network`: agents in each team, when calls pass through several."""

from dataclasses import replace
from typing import Annotated

import numpy as np
import typer

import staffing
from staffing._cli import study, wording
from staffing._cli.command import command
from staffing._cli.options import CENTRE_AND_TARGETS
from staffing._cli.study import numbers
from staffing._files.network import NetworkFile, Team, read_network
from staffing._files.settings import Settings
from staffing._model.arrays import Floats
from staffing._model.centre import Centre
from staffing._model.errors import InputError
from staffing._model.limits import MAX_LOAD
from staffing._model.results import RESULT_COLUMNS, Result, stack
from staffing._model.targets import Targets
from staffing._reports.columns import shared_column, shared_columns
from staffing._reports.output import Output
from staffing._reports.report import HeatMap, Report, Table
from staffing._studies.network import Loads, TeamLoad, team_loads, totals

_BRIEF = ("team", "agents", "staff", "load", "peakedness", "service_level", "occupancy", "calls")


@command(*CENTRE_AND_TARGETS)
def network(
    settings: Settings,
    output: Output,
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="YAML with the teams, and the call types with their routes.")
    ],
) -> Report:
    """How many agents in each team, when calls pass through several?

    The file names the teams under 'teams:'. Under 'types:', each type of call has its 'calls' per interval
    and a 'route', which is a list of stages such as {team: front, aht: 4m}.

    Example: staffing network configs/network.yaml
    """
    given = read_network(file, settings)
    loads = team_loads(given.network)
    rows = [_size(team, load, given.interval) for team, load in zip(given.teams, loads.teams, strict=True)]
    report = Report(
        "Agents by team",
        _table(given, loads, rows),
        headline=[_answer(given, rows)],
        notes=[*_notes(given, loads), *given.notes],
        warnings=[*given.warnings, *_warnings(given, rows)],
        assumptions=_assumptions(given),
    )
    if output.for_people:
        report.summaries.append(_whole_network(given))
        _add_correlations(report, list(given.network.teams), loads.correlation)
    return report


def _size(team: Team, load: TeamLoad | None, interval: float) -> Result:
    centre, targets, method = team.setup.centre, team.setup.targets, team.setup.method
    if team.automated:
        centre, targets, method = Centre(waiting_room=0), Targets(max_block=targets.max_block), "auto"
    try:
        if load is None:
            return staffing.size(replace(centre, aht=centre.aht or 1.0), targets, load=0.0, method=method)
        if load.load > MAX_LOAD:
            raise InputError(
                f"its load is {load.load:,.0f} Erlangs, and the limit is {MAX_LOAD:,}. "
                "Check the calls, the stage times and the interval."
            )
        centre = replace(centre, aht=float(f"{load.aht:.12g}"), interval=interval)
        centre = replace(centre, ca2=load.ca2, service=load.law)
        result = staffing.size(centre, targets, load=load.load, method=method)
    except InputError as error:
        raise InputError(f"Team '{team.name}': {error}") from None
    return replace(result, peakedness=load.peakedness)


def _table(given: NetworkFile, loads: Loads, rows: list[Result]) -> Table:
    results, teams = stack(rows), loads.teams
    shared = {name: results.column(name) for name in RESULT_COLUMNS}
    automated = [team.automated for team in given.teams]
    shared["staff"] = np.where(automated, 0.0, shared["staff"])
    columns = [
        study.texts("team", given.network.teams, "Team"),
        shared_column("calls", [team.visits * given.interval if team else 0.0 for team in teams]),
        shared_column("aht_s", [team.aht if team else np.nan for team in teams]),
        *shared_columns(shared),
        numbers("sd_busy", loads.sd, title="SD of busy"),
        numbers("ca2", [team.ca2 if team else None for team in teams], title="Burstiness"),
        numbers("cs2", [team.law.cs2 if team else None for team in teams], title="Handle-time variability"),
        *(
            numbers(f"correlation_{name}", row, title=f"Correlation with {name}")
            for name, row in zip(given.network.teams, loads.correlation, strict=True)
        ),
    ]
    return Table(columns, brief=_BRIEF)


def _answer(given: NetworkFile, rows: list[Result]) -> str:
    staffed = [row for team, row in zip(given.teams, rows, strict=True) if not team.automated]
    agents, staff = sum(row.agents or 0 for row in staffed), sum(row.staff or 0 for row in staffed)
    calls = float(given.network.rates.sum()) * given.interval
    return (
        f"You need {wording.plural(agents, 'agent')}{f' ({staff:,} staff)' if staff != agents else ''} in "
        f"{wording.plural(len(staffed), 'team')} for {wording.plural(round(calls, 6), 'call')} "
        f"in {wording.duration(given.interval)}."
    )


def _notes(given: NetworkFile, loads: Loads) -> list[str]:
    notes = ["Approximate: each team is sized as one queue, as if no call waited or was lost before it."]
    for team, load in zip(given.teams, loads.teams, strict=True):
        if load is None:
            notes.append(f"No call reaches '{team.name}'.")
        elif team.automated:
            notes.append(f"'{team.name}' is automated: its agents are ports, and are left out of the total.")
    return notes


def _warnings(given: NetworkFile, rows: list[Result]) -> list[str]:
    teams: dict[str, list[str]] = {}
    for team, row in zip(given.teams, rows, strict=True):
        for warning in row.warnings:
            teams.setdefault(warning, []).append(f"'{team.name}'")
    return [f"For {', '.join(names)}: {warning}" for warning, names in teams.items()]


def _assumptions(given: NetworkFile) -> list[tuple[str, str]]:
    stream = "as the covariance matrix says" if given.ca2 is None else f"one stream, c_a² = {given.ca2:g}"
    staffed = [team for team in given.teams if not team.automated]
    return [
        ("Interval", wording.duration(given.interval)),
        ("Call types", ", ".join(given.types)),
        ("Arrivals", stream),
        *((f"Targets of {team.name}", wording.targets_in_words(team.setup)) for team in staffed),
    ]


def _whole_network(given: NetworkFile) -> Table:
    names = ["Calls under way", "Their time left, seconds", f"Finished in {wording.duration(given.interval)}"]
    means, sds = zip(*totals(given.network, given.interval).values(), strict=True)
    return study.spread_table(names, means, sds, "The whole network")


def _add_correlations(report: Report, teams: list[str], correlation: Floats) -> None:
    if len(teams) < 2:
        return
    title = "Correlation between the teams' loads"
    correlation = correlation.round(2)
    columns = [numbers(f"with_{name}", row, title=name) for name, row in zip(teams, correlation, strict=True)]
    report.summaries.insert(0, Table([study.texts("team", teams, "Team"), *columns], title))
    report.charts.append(HeatMap(title, teams, teams, correlation, "Correlation"))
