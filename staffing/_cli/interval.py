"""The commands about one interval: size, table, capacity and compare."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np
import typer

import staffing
from staffing._cli import wording
from staffing._cli.command import command
from staffing._cli.exact_blocking import beside_exact_blocking, exact_blocking_in_words
from staffing._cli.options import CENTRE_AND_TARGETS, METHOD, VOLUME
from staffing._files.settings import Settings, Setup
from staffing._files.values import parse_head_counts, parse_number
from staffing._model.errors import InputError
from staffing._model.results import RESULT_COLUMNS, Result, Results, stack
from staffing._model.targets import bounds, describe, with_default
from staffing._reports.columns import shared_column, shared_columns
from staffing._reports.output import Output
from staffing._reports.report import Chart, Report, Series, Table


@command(VOLUME, *CENTRE_AND_TARGETS)
def size(
    settings: Settings,
    output: Output,
    verify: Annotated[
        bool, typer.Option("--verify", help="Check the answer by simulation, and correct it if it is wrong.")
    ] = False,
    seed: Annotated[
        str | None, typer.Option(metavar="N", help="Picks the random calls of --verify. Default: 1.")
    ] = None,
) -> Report:
    """How many agents does this interval need?

    Gives the fewest agents that meet every target.

    Example: staffing size --calls 100 --aht 3m --service-level 80/20 --shrinkage 30%
    """
    setup = settings.setup()
    if seed is not None and not verify:
        raise InputError(f"--seed {seed} has no effect without --verify. Add that, or leave --seed out.")
    answer = _size(setup)
    if verify:
        from staffing._cli.verify import verified_report

        return verified_report(setup, answer, seed)
    report = result_report("Agents needed", stack([answer]), setup)
    if output.for_people:
        around = _table(setup, None)
        _explain(report, around, answer, setup)
        report.terminal_table = _marked(result_table(around, setup), answer)
    return report


@command(VOLUME, *CENTRE_AND_TARGETS)
def table(
    settings: Settings,
    output: Output,
    agents: Annotated[
        str | None,
        typer.Option(metavar="RANGE", help="14, 13.5, 10:20 or 10:40:5. Default: around the answer."),
    ] = None,
) -> Report:
    """What does each head count give?

    Shows the share of calls delayed, the service level and more, agent by agent.

    Example: staffing table --calls 100 --aht 3m --agents 11:18
    """
    setup = settings.setup()
    rows = _table(setup, None if agents is None else parse_head_counts(agents))
    report = result_report("Agents against delay", rows, setup)
    report.table = beside_exact_blocking(report.table, rows, setup)
    if output.for_people:
        answer = None if rows[0].agents_fractional is None else _size(setup)
        _explain(report, rows, answer, setup)
        report.table = _marked(report.table, answer)
    return report


@command(*CENTRE_AND_TARGETS)
def capacity(
    settings: Settings, agents: Annotated[str, typer.Option(metavar="N", help="Agents on the phones.")]
) -> Report:
    """How many calls can these agents take and still meet the targets?

    Example: staffing capacity --agents 14 --aht 3m
    """
    setup = settings.setup()
    count = parse_number(agents, "--agents")
    answer = staffing.capacity(setup.centre, setup.targets, agents=count, method=setup.method)
    rows = stack([answer])
    report = result_report("Capacity", rows, setup)
    columns = [shared_column("calls", rows.column("calls")), *report.table.columns]
    report.table = replace(report.table, columns=columns, brief=["calls", *report.table.brief])
    report.headline = [
        f"{wording.plural(count, 'agent')} can take {wording.volume_in_words(answer, setup.centre)} "
        f"with {wording.targets_in_words(setup)}.",
        *wording.square_root_rule(answer, setup.centre),
    ]
    report.notes += _method_notes(rows)
    return report


@command(VOLUME, *CENTRE_AND_TARGETS[:-1], METHOD.only("weight", "queue_variability"))
def compare(
    settings: Settings,
    agents: Annotated[
        str | None, typer.Option(metavar="N", help="Compare the measures at this head count.")
    ] = None,
) -> Report:
    """What does each method say to the same question?

    Shows how far Erlang C and the square-root rule are from the default method.

    Example: staffing compare --calls 1000 --aht 3m --ca2 3 --service lognormal --cs2 1.5
    """
    setup = settings.setup()
    count = None if agents is None else parse_number(agents, "--agents")
    rows = staffing.compare(setup.centre, setup.targets, calls=setup.calls, load=setup.load, agents=count)
    report = result_report("Methods compared", rows, setup)
    report.headline = [answer_in_words(rows[0], setup) if count is None else _measured_at(rows[0], setup)]
    report.headline += wording.square_root_rule(rows[0], setup.centre)
    names = shared_column("method", [label.partition(":")[0] for label in rows.column("method")])
    report.terminal_table = Table([names, *(report.table[name] for name in report.table.brief)], marked=0)
    report.notes += list(rows.column("method"))
    report.table = beside_exact_blocking(report.table, rows, setup)
    report.notes += exact_blocking_in_words(report.table)
    return report


def result_table(rows: Results, setup: Setup) -> Table:
    brief = ["agents", *["staff"] * (setup.centre.shrinkage > 0), *wording.measures_to_show(setup.centre)]
    return Table(shared_columns({name: rows.column(name) for name in RESULT_COLUMNS}), brief=brief)


def result_report(title: str, rows: Results, setup: Setup) -> Report:
    return Report(
        title, result_table(rows, setup), warnings=list(rows.warnings), assumptions=wording.assumptions(setup)
    )


def _size(setup: Setup) -> Result:
    return staffing.size(setup.centre, setup.targets, calls=setup.calls, load=setup.load, method=setup.method)


def _table(setup: Setup, agents: Sequence[float] | None) -> Results:
    return staffing.table(
        setup.centre, setup.targets, calls=setup.calls, load=setup.load, agents=agents, method=setup.method
    )


def _marked(table: Table, answer: Result | None) -> Table:
    rows = np.flatnonzero(table["agents"].values == (answer and answer.agents))
    return replace(table, marked=int(rows[0])) if rows.size else table


def _explain(report: Report, rows: Results, answer: Result | None, setup: Setup) -> None:
    if answer is None:
        report.headline = [
            f"What each head count gives for {wording.volume_in_words(rows[0], setup.centre)}."
        ]
    else:
        report.headline = [answer_in_words(answer, setup), *wording.square_root_rule(answer, setup.centre)]
    report.notes += _method_notes(rows)
    if len(rows) > 1:
        report.charts.append(_delay_curve(rows, answer, setup))


def answer_in_words(answer: Result, setup: Setup) -> str:
    return (
        f"You need {wording.head_count_in_words(answer, setup.centre)} for "
        f"{wording.volume_in_words(answer, setup.centre)}, to have {wording.targets_in_words(setup)}."
    )


def _measured_at(row: Result, setup: Setup) -> str:
    return (
        f"What you get from {wording.plural(row.agents, 'agent')} "
        f"for {wording.volume_in_words(row, setup.centre)}."
    )


def _method_notes(rows: Results) -> list[str]:
    return [f"Method {label}" for label in dict.fromkeys(rows.column("method"))]


def _delay_curve(rows: Results, answer: Result | None, setup: Setup) -> Chart:
    """Delay probability against agents, with every share that has a target."""
    shares = [bound for bound in bounds(with_default(setup.targets, setup.centre)) if bound.column != "asa_s"]
    names = dict.fromkeys([wording.measures_to_show(setup.centre)[0], *(bound.column for bound in shares)])
    columns = shared_columns({name: rows.column(name) for name in names})
    return Chart(
        title=f"{columns[0].title} calls against agents",
        x=rows.column("agents"),
        series=[Series(column.title, column.values) for column in columns],
        x_label="Agents",
        y_label="Share",
        y_kind="share",
        x_marks={wording.plural(answer.agents, "agent"): answer.agents or 0} if answer else {},
        y_marks={f"Target: {describe(bound, setup.targets.within)}": bound.limit for bound in shares},
    )
