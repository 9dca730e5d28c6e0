"""The replay command."""

import zlib
from dataclasses import replace
from typing import Annotated

import numpy as np

from staffing._files.forecasts.plan import PLAN_ROLES, read_plan
from staffing._files.logs.call_log import read_call_log
from staffing._files.sheet import ReadOptions
from staffing._fitting.open_laws import LAW_SETTINGS, with_fitted_laws
from staffing._jobs.common import logs
from staffing._jobs.job import job
from staffing._jobs.replay.report import Replayed, replay_report
from staffing._model.errors import InputError, check_range
from staffing._reports.progress import progress
from staffing._reports.report import Report
from staffing._settings.options import STAFFING, TARGETS, TRAFFIC, WAITING, Option
from staffing._settings.settings import Settings
from staffing._settings.values import parse_count
from staffing._simulation.pairing import no_overlap, pair_up
from staffing._simulation.replay import replay_queue


@job(
    TRAFFIC.only("interval", "aht", "service", "cs2", "shape"),
    WAITING,
    STAFFING.only("concurrency"),
    TARGETS.only("service_level", "within", "count_abandons"),
)
def replay(
    settings: Settings,
    reading: ReadOptions,
    log: logs.LogFile,
    plan: Annotated[str, Option("FILE", "A file with start and agents, as `plan` writes.", reads="table")],
    summary: Annotated[bool, Option("", "One row for the whole plan.")] = False,
    seed: Annotated[str, Option("N", "The same seed gives the same result.")] = "1",
    answered: logs.Answered = None,
    abandoned: logs.Abandoned = None,
    time_zone: logs.TimeZone = None,
) -> Report:
    """What would this plan have done on the calls that really came?

    Runs the log's calls through the plan's head counts, and shows promised against achieved.
    Patience, and handle times that the log lacks, come from the settings, else from the log.

    Example: staffing replay configs/calls.csv --plan configs/calls-plan.csv --summary
    """
    number = parse_count(seed, "⟨seed⟩")
    check_range("⟨seed⟩", number, 0, 2**53)
    if log == plan == "-":
        raise InputError("The log and ⟨plan⟩ cannot both be standard input. Save one to a file.")
    typed = settings.for_queue(settings.queue)
    interval = typed.centre.interval if "interval" in typed.given else None
    staffed = read_plan(plan, reading, interval, "agents", beside_another=True)
    columns = {role: header for role, header in reading.columns.items() if role not in PLAN_ROLES}
    calls = read_call_log(log, replace(reading, columns=columns), answered or [], abandoned or [], time_zone)
    if not any(calls.queue_names) and not any(staffed.queue):
        settings.check_queue()
    pairing = pair_up(calls, staffed, settings.queue)
    paired = sum(len(own) for own, _ in pairing.pairs.values())
    queues = []
    with progress("Replaying", paired) as advance:
        for name, (own, rows) in pairing.pairs.items():
            setup = settings.for_queue(name or settings.queue)
            stated = setup.given | (setup.lifted & {"patience"})
            centre = with_fitted_laws(setup.centre, own, stated, pairing.warnings)
            # By name, so that a queue's result does not depend on which others are replayed.
            rng = np.random.default_rng([number, zlib.crc32(name.encode(errors="replace"))])
            result = replay_queue(own, rows.schedule, rows.service_level, centre, setup.targets, rng, advance)
            queues.append(Replayed(name, centre, setup.targets, result))
    if not any(each.replay.tally.calls.any() for each in queues):
        raise no_overlap(calls, staffed)
    report = replay_report(queues, len(calls) if settings.queue is None else paired, summary, calls.dated)
    in_plan = [f"In the plan: {note}" for note in staffed.origin.reading_notes()]
    report.notes += [*pairing.notes, *calls.reading_notes(), *in_plan]
    report.warnings += [*pairing.warnings, *calls.warnings, *staffed.origin.warnings]
    if (LAW_SETTINGS | {"aht"}) & settings.flags.values.keys() and not any(
        each.replay.drawn for each in queues
    ):
        report.warnings.append(
            "Every call has its own handle time, so ⟨aht⟩, ⟨service⟩ and ⟨cs2⟩ play no part."
        )
    report.assumptions += [("Log", calls.name), ("Plan", staffed.origin.name), ("Seed", str(number))]
    return report
