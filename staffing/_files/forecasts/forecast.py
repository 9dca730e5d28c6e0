"""A forecast file as columns."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._files.forecasts.across import unfold
from staffing._files.forecasts.blank_times import FILLED
from staffing._files.forecasts.columns import known_layout, settle_roles
from staffing._files.forecasts.elapsed import read_timeline, wall_seconds
from staffing._files.forecasts.queues import merge_spellings, read_queues, totals_of_queues, unlabelled_totals
from staffing._files.forecasts.rates import RATES, read_rate
from staffing._files.forecasts.roles import ROLES, is_forecast
from staffing._files.forecasts.starts import clock_role, read_starts
from staffing._files.forecasts.volumes import read_aht, read_calls, read_counts
from staffing._files.sheet import NoRows, ReadOptions, Sheet, column_advice, read_opening, read_sheet
from staffing._files.tables.headers import words_of
from staffing._files.tables.moments import column_fields
from staffing._files.tables.other_rows import skipped_note
from staffing._model.arrays import Ints, Mask
from staffing._model.errors import InputError
from staffing._model.forecast import Forecast


def read_forecast(source: str, options: ReadOptions, interval: float | None = None) -> Forecast:
    """Read volumes by interval. `interval` is their length in seconds, if the user gave it."""
    settle = partial(settle_roles, given=options.columns)
    sheet = read_sheet(source, ROLES, options, is_forecast, settle, known_layout)
    unfold(sheet)
    role, calls = clock_role(sheet), read_calls(sheet)
    calls = calls[_skip_totals(sheet, unlabelled_totals(sheet, role, calls))]
    names, queues = read_queues(sheet)
    starts = read_starts(sheet, role, queues)
    kept = _skip_totals(sheet, totals_of_queues(names, queues, wall_seconds(starts), calls))
    starts, queues, calls = starts.take(kept), queues[kept], calls[kept]
    queues = merge_spellings(sheet, names, queues, wall_seconds(starts))

    times, changes, decided = read_timeline(sheet, starts, queues, interval)
    aht = read_aht(sheet, calls)
    scheduled = read_counts(sheet, "scheduled") if sheet.has("scheduled") else None
    rates = {role: read_rate(sheet, role) for role in RATES}
    order = np.lexsort((queues, times.instant))
    lacking = {} if sheet.has("aht") else {"aht": column_advice(sheet.name, sheet.layout, "aht")}
    return Forecast(
        queue=names[queues],
        times=times,
        calls=calls,
        aht=aht,
        note=_row_notes(sheet, changes | decided | {FILLED: np.flatnonzero(starts.filled)}, order[:1]),
        origin=sheet.origin(lacking),
        scheduled=scheduled,
        **rates,
    ).take(order)


def holds_volumes(source: str, options: ReadOptions) -> bool:
    """Whether the rows are intervals rather than calls: they have a count, or times that no calls keep."""
    try:
        sheet = read_opening(source, ROLES, options, is_forecast, known_layout)
    except NoRows:
        return True
    roles = sheet.layout.match.roles
    if roles & {"days_across", "times_across"}:
        return True
    # A log's "arrival" is but a letter from a forecast's "arrivals".
    if "calls" in sheet.columns and words_of(sheet.column("calls").header) == ["arrival"]:
        return False
    try:
        clock = column_fields(sheet.column(clock_role(sheet)), "any", options.date_format).clock
    except InputError:
        return "calls" in roles
    clock = clock[~np.isnan(clock)]
    if (clock % 60 > 0).any():
        return False
    are_round = not (clock % 300 > 0).any()
    return bool(roles & {"calls", "queues"}) or (are_round and ("handled" in roles or len(clock) >= 20))


def _skip_totals(sheet: Sheet, totals: Mask) -> Mask | slice:
    if not totals.any():
        return slice(None)
    sheet.skip({"total": totals})
    return ~totals


def _row_notes(sheet: Sheet, told: dict[str, Ints], first: Ints) -> NDArray[Any]:
    """What even a CSV must say: each skipped row beside its neighbour, and guesses on the first row."""
    notes = np.full(len(sheet), "", dtype=object)

    def add(rows: Ints, sentence: str) -> None:
        clause = sentence.removesuffix(".")
        clause = clause if clause[:2].isupper() else clause[0].lower() + clause[1:]
        notes[rows] = [f"{note}; {clause}" if note else clause for note in notes[rows]]

    for sentence in sheet.guesses:
        add(first, sentence)
    for sentence, rows in told.items():
        add(rows, sentence)
    in_file = np.argsort(sheet.row_numbers, kind="stable") if sheet.skipped else first
    for kind, numbers in sheet.skipped:
        above = (np.searchsorted(sheet.row_numbers[in_file], numbers) - 1).clip(min=0)
        places, firsts = np.unique(above, return_index=True)
        for place, group in zip(places, np.split(numbers, firsts[1:]), strict=True):
            add(in_file[place : place + 1], skipped_note(kind, group))
    return notes
