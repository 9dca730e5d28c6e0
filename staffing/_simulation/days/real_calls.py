"""Given calls through the event loop, with agents who leave when the plan says so."""

from collections.abc import Sequence

import numpy as np

from staffing._model.arrays import Floats
from staffing._model.timeline import latest_by
from staffing._simulation.days import kernel
from staffing._simulation.days.day import CLOSED_SECONDS
from staffing._simulation.days.kernel import Books, Calls, Hours
from staffing._simulation.days.loop import run_loop
from staffing._simulation.days.play import Sums, sums_of
from staffing._simulation.days.routing import Routing


def play_log(
    routing: Routing, starts: Floats, people: Floats, calls: Sequence[tuple[Floats, ...]], plain: bool
) -> tuple[Floats, Sums]:
    """`people[team, i]` are there from `starts[i]` to the next start, and the last are nobody.

    `calls` has each queue's arrivals in order, none before the first start, then their handle times and
    patience. Returns the starts, with more put between them, and the sums from each to the next.
    Nobody holds the line overnight: a caller who faces hours without agents is never answered.
    """
    servers = np.floor(people * routing.concurrency[:, None] + 1e-9)
    staffed_from = np.where(routing.serves.T @ servers > 0, starts, np.inf)
    shut_until = np.minimum.accumulate(staffed_from[:, ::-1], axis=1)[:, ::-1] - CLOSED_SECONDS
    cuts = np.union1d(starts, shut_until[(shut_until > starts) & np.isfinite(shut_until)])
    within = latest_by(starts, cuts)
    door = np.where(cuts < shut_until[:, within], kernel.SHUT, kernel.OPEN).astype(np.int8, order="C")
    merged = _merged(calls, cuts)
    edges = np.append(cuts, merged.arrival.max(initial=cuts[-1]) + 1)
    never = np.zeros(len(cuts), dtype=bool)
    hours = Hours(
        edges, np.nextafter(edges[1:], -np.inf), never, np.ascontiguousarray(servers[:, within]), door
    )
    books = run_loop(merged, routing.rules, hours, range(len(cuts)), by_run=False, plain=plain)
    return cuts, sums_of(Books(books.tally[0], books.busy[0]), routing)


def _merged(calls: Sequence[tuple[Floats, ...]], cuts: Floats) -> Calls:
    arrival, handle, patience = (
        np.concatenate(parts, dtype=np.float64) for parts in zip(*calls, strict=True)
    )
    queue = np.repeat(np.arange(len(calls), dtype=np.int8), [len(own[0]) for own in calls])
    if len(calls) > 1:
        order = np.argsort(arrival, kind="stable")
        arrival, handle, patience, queue = arrival[order], handle[order], patience[order], queue[order]
    firsts = np.concatenate([[0], np.searchsorted(arrival, cuts[1:]), [len(arrival)]])
    no_redials, no_fractions = np.empty(0, dtype=np.int32), np.zeros((1, len(cuts)))
    return Calls(firsts[None], arrival, handle, patience, queue, no_redials, no_fractions)
