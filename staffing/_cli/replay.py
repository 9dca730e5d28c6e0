"""The replay command."""

import zlib
from dataclasses import replace
from typing import Annotated

import numpy as np
import typer

from staffing._cli import log_options
from staffing._cli.command import command
from staffing._cli.options import STAFFING, TARGETS, TRAFFIC, WAITING
from staffing._cli.replay_report import Team, replay_report
from staffing._files.call_log import read_call_log
from staffing._files.head_counts import PLAN_ROLES, read_head_counts
from staffing._files.settings import Settings, Setup
from staffing._files.sheet import ReadOptions
from staffing._files.values import parse_count
from staffing._fitting.waits import fit_patience
from staffing._model.call_log import ABANDONED, DAY, CallLog, as_moments
from staffing._model.centre import Centre
from staffing._model.empirical import Empirical
from staffing._model.errors import InputError, check_range
from staffing._model.head_counts import HeadCounts
from staffing._model.limits import MAX_SECONDS, MIN_SECONDS
from staffing._reports.output import Output
from staffing._reports.progress import progress
from staffing._reports.report import Report
from staffing._simulation.replay import replay_queue

_LAW_KEYS = frozenset({"service", "cs2", "shape"})


@command(
    TRAFFIC.only("interval", "aht", "service", "cs2", "shape"),
    WAITING,
    STAFFING.only("concurrency"),
    TARGETS.only("service_level", "within", "count_abandons"),
)
def replay(
    settings: Settings,
    reading: ReadOptions,
    output: Output,
    log: log_options.LogFile,
    plan: Annotated[
        str, typer.Option("--plan", metavar="FILE", help="A file with start and agents, as `plan` writes.")
    ],
    summary: Annotated[bool, typer.Option("--summary", help="One row for the whole plan.")] = False,
    seed: Annotated[str, typer.Option(metavar="N", help="The same seed gives the same result.")] = "1",
    answered: log_options.Answered = None,
    abandoned: log_options.Abandoned = None,
    time_zone: log_options.TimeZone = None,
) -> Report:
    """What would this plan have done on the calls that really came?

    Runs the log's calls through the plan's head counts, and shows promised against achieved.
    Patience, and handle times that the log lacks, come from the flags or the config, else from the log.

    Example: staffing replay configs/calls.csv --plan configs/calls-plan.csv --summary
    """
    number = parse_count(seed, "--seed")
    check_range("--seed", number, 0, 2**53)
    if log == plan == "-":
        raise InputError("The log and --plan cannot both be standard input. Save one to a file.")
    typed = settings.for_queue(settings.queue)
    head_counts = read_head_counts(
        plan, reading, typed.centre.interval if "interval" in typed.given else None
    )
    columns = {role: header for role, header in reading.columns.items() if role not in PLAN_ROLES}
    calls = read_call_log(log, replace(reading, columns=columns), answered or [], abandoned or [], time_zone)
    _check_clocks(calls, head_counts)
    pairs, notes, warnings = _paired(calls, head_counts, settings.queue)
    teams = []
    with progress("Replaying", sum(len(own) for own, _ in pairs.values())) as advance:
        for name, (own, staffed) in pairs.items():
            setup = settings.for_queue(name or settings.queue)
            centre = _with_fitted_laws(setup, own, _sets_patience(settings, name or settings.queue), warnings)
            # By name, so that a queue's result does not depend on which others are replayed.
            rng = np.random.default_rng([number, zlib.crc32(name.encode(errors="replace"))])
            result = replay_queue(own, staffed, centre, setup.targets, rng, advance)
            teams.append(Team(name, centre, setup.targets, result))
    in_scope = len(calls) if settings.queue is None else sum(len(own) for own, _ in pairs.values())
    if not any(team.replay.tally.calls.any() for team in teams):
        raise InputError(_no_overlap(calls, head_counts))
    report = replay_report(teams, in_scope, summary, calls.dated, output.for_people)
    report.notes += [*notes, *log_options.reading_notes(calls), *head_counts.notes]
    report.warnings += [*warnings, *calls.warnings, *head_counts.warnings]
    if (_LAW_KEYS | {"aht"}) & settings.flags.values.keys() and not any(team.replay.drawn for team in teams):
        report.warnings.append(
            "Every call has its own handle time, so --aht, --service and --cs2 play no part."
        )
    report.assumptions += [("Log", calls.name), ("Plan", head_counts.name), ("Seed", str(number))]
    return report


def _check_clocks(log: CallLog, plan: HeadCounts) -> None:
    stated = plan.utc_offset[~np.isnan(plan.utc_offset)]
    if log.utc_offset is not None and stated.size and not np.isin(log.utc_offset, stated).any():
        raise InputError(
            f"{log.name} and {plan.name} are in different time zones. Add --time-zone with the plan's, "
            "such as Europe/Paris."
        )


def _paired(
    log: CallLog, plan: HeadCounts, queue: str | None
) -> tuple[dict[str, tuple[CallLog, HeadCounts]], list[str], list[str]]:
    """Each team's calls and its dated plan, with notes and warnings on the pairing."""
    planned = list(dict.fromkeys(plan.queue.tolist()))
    logged = log.by_queue()
    notes, warnings = [], []
    if queue is not None and any(logged):
        logged = log_options.only_queue(log, queue)
    if not any(planned):
        if len(logged) > 1:
            notes.append(
                f"The plan names no queue, so its agents share all {len(logged):,} queues of the log."
            )
            logged = {"": log}
        rows = dict.fromkeys(logged, plan)
    else:
        if not any(logged):
            if queue is None and len(planned) > 1:
                raise InputError(
                    f"{plan.name} has several queues, but {log.name} names none. "
                    f"Add --column queue=HEADER, or --queue with one of {log_options.some_of(planned, 10)}."
                )
            logged = {queue or planned[0]: log}
        names = {name: log_options.same_name(name, planned) for name in logged}
        rows = {name: plan.take(plan.queue == match) for name, match in names.items() if match is not None}
        if len(set(names.values()) - {None}) < len(rows):
            raise InputError(f"{log.name} spells one queue of the plan in several ways. Spell it in one.")
        if not rows:
            raise InputError(
                f"{plan.name} has no queue {log_options.some_of(list(logged))}. "
                f"It has {log_options.some_of(planned, 10)}."
            )
        if unplanned := [name for name in logged if name not in rows]:
            warnings.append(
                f"The plan has no queue {log_options.some_of(unplanned)}, so those calls are left out."
            )
        if queue is None and (idle := [name for name in planned if name not in names.values()]):
            notes.append(f"The log has no calls for the plan's {log_options.some_of(idle)}.")
    if not log.dated:
        rows = {name: _on_one_day(staffed, log) for name, staffed in rows.items()}
    pairs = {name: (logged[name], staffed.on_days_of(logged[name].arrival)) for name, staffed in rows.items()}
    return {name: pair for name, pair in pairs.items() if len(pair[1].start)}, notes, warnings


def _on_one_day(plan: HeadCounts, log: CallLog) -> HeadCounts:
    if len(np.unique(plan.start // DAY)) > 1:
        raise InputError(
            f"{plan.name} covers several days, but {log.name} has no dates. Add --column date=HEADER."
        )
    return replace(plan, repeats=DAY)


def _sets_patience(settings: Settings, queue: str | None) -> bool:
    """Whether patience is set at all, since `never` is not the same as leaving it to the log."""
    name = None if queue is None else settings.configured_name(queue)
    layers = [settings.flags, settings._top, *([] if name is None else [settings.queues[name]])]
    return any("patience" in layer.values for layer in layers)


def _with_fitted_laws(setup: Setup, log: CallLog, patience_is_set: bool, warnings: list[str]) -> Centre:
    """What the flags and the config leave open is fitted to the log."""
    centre, times = setup.centre, log.handle[log.handle > 0]
    if not patience_is_set:
        fitted = fit_patience(log)
        if fitted.known:
            centre = replace(centre, patience=min(max(fitted.value, MIN_SECONDS), MAX_SECONDS))
        elif (log.outcome == ABANDONED).any():
            warnings.append(f"Callers never hang up in this replay: {fitted.remark}. Give --patience.")
    if len(times) == len(log):
        return centre
    if centre.aht is None and not len(times):
        raise InputError(
            f"{log.name} has no handle times for these calls. Add --column handle=HEADER, or --aht."
        )
    if len(times) and not _LAW_KEYS & setup.given:
        try:
            centre = replace(centre, service=Empirical.from_sample(times))
        except InputError as error:
            raise InputError(str(error).replace("--service", log.name)) from None
    return replace(centre, aht=centre.aht or max(float(times.mean()), MIN_SECONDS))


def _no_overlap(log: CallLog, plan: HeadCounts) -> str:
    def span(seconds: np.ndarray) -> str:
        first, last = as_moments(np.array([seconds.min(), seconds.max()])).astype("datetime64[D]")
        return f"{first} to {last}"

    covers = "other weekdays" if plan.repeats else span(plan.start)
    return (
        f"No call falls on a day of the plan: {log.name} covers {span(log.arrival)}, and {plan.name} covers "
        f"{covers}. Give a plan for the same days, or one with times alone, which applies to every day."
    )
