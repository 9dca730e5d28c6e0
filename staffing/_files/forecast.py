"""A forecast file as columns."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._files.forecasts.across import unfold
from staffing._files.forecasts.elapsed import read_instants, read_lengths
from staffing._files.forecasts.queues import read_queues, totals_of_queues, unlabelled_totals
from staffing._files.forecasts.roles import ROLES, is_forecast, name_row_labels
from staffing._files.forecasts.start_texts import start_texts
from staffing._files.forecasts.starts import clock_role, read_starts
from staffing._files.forecasts.volumes import read_aht, read_calls, read_counts
from staffing._files.sheet import ReadOptions, Sheet, column_error, read_sheet
from staffing._files.tables.other_rows import skipped_note
from staffing._model.arrays import Ints, Mask
from staffing._model.forecast import Forecast


def read_forecast(source: str, options: ReadOptions, interval: float | None = None) -> Forecast:
    """`interval` is the --interval flag, in seconds."""
    sheet = read_sheet(source, ROLES, options, is_forecast, name_row_labels)
    unfold(sheet)
    role, calls = clock_role(sheet), read_calls(sheet)
    calls = calls[_skip_totals(sheet, unlabelled_totals(sheet, role, calls))]
    names, queues = read_queues(sheet)
    starts = read_starts(sheet, role, queues)
    wall = (starts.moments.wall.astype(np.int64) + 500) // 1000
    kept = _skip_totals(sheet, totals_of_queues(names, queues, wall, calls))
    starts, wall, queues, calls = starts.take(kept), wall[kept], queues[kept], calls[kept]

    instant, told = read_instants(sheet, starts, wall, queues)
    lengths, decided = read_lengths(starts, instant, wall, queues, interval)
    if starts.are_ends:
        sheet.refuse(role, np.isnan(lengths), "ends an interval of unknown length. Give --interval")
        wall, instant = (times - lengths.astype(np.int64) for times in (wall, instant))
        sheet.guess(f"'{starts.column.header}' was read as each interval's end.")
    aht = read_aht(sheet, calls)
    scheduled = read_counts(sheet, "scheduled") if sheet.has("scheduled") else None
    order = np.lexsort((queues, instant))
    text, day = start_texts(wall, starts.moments)
    return Forecast(
        queue=names[queues],
        start=wall.astype("M8[s]"),
        instant=instant.astype("M8[s]"),
        start_text=text,
        day=day,
        calls=calls,
        aht=aht,
        scheduled=scheduled,
        row_numbers=sheet.row_numbers,
        interval=lengths,
        note=_row_notes(sheet, told | decided, order[:1]),
        name=sheet.name,
        notes=tuple(sheet.notes),
        no_aht="" if sheet.has("aht") else str(column_error(sheet.name, sheet.layout, "aht")),
    ).take(order)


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
