"""Rows under the header that are not data: totals, the header again, comments and a footer."""

import re
from collections.abc import Sequence

import numpy as np

from staffing._files.tables.cells import Cells, is_blank, shape_of
from staffing._files.tables.duration_cells import is_duration
from staffing._files.tables.moment_shapes import is_moment
from staffing._model.arrays import Ints, Mask

_TOTAL = re.compile(
    r"\b((grand|sub)?total(s|e|es|i|t)?|totaa?l|sum|summe|summa|suma|somme|summary|gesamt\w*|ergebnis|razem"
    r"|average|avg|mean|overall|all)\b|итого|всего|合計|合计"
)
_FOOTER = re.compile(
    r"(generated|exported|printed|prepared|created|report|page|source|notes?|run|end of|filters?)\b|.*[a-z]:$"
)


def is_total(shape: str) -> bool:
    return bool(_TOTAL.search(shape))


def is_value(shape: str) -> bool:
    return is_duration(shape) or is_moment(shape)


def other_rows(columns: Sequence[tuple[str, Cells]], times: Sequence[Cells]) -> dict[str, Mask]:
    """The rows of each kind. `columns` begins with the table's first; `times` is dates, then times of day."""
    first = columns[0][1]
    labelled = np.logical_or.reduce([cells.where(is_total) for _, cells in columns])
    if times:
        # A queue may be called "Total Care": what makes a total is that it has no time.
        labelled &= times[-1].where(is_blank)
        labelled |= np.logical_or.reduce([cells.where(is_total) for cells in times])
    repeated = np.logical_and.reduce([cells.where(shape_of(header).__eq__) for header, cells in columns])
    timeless = ~times[-1].where(is_value) if times else np.ones(len(first), dtype=bool)
    comments = first.where(lambda shape: re.match(r"(#|//)( |$|[a-z]+ )", shape)) & timeless
    kinds = {
        "repeated header": repeated & timeless,
        "comment": comments,
        "total": labelled & ~(repeated & timeless) & ~comments,
    }
    if len(columns) > 1:
        valued = np.logical_or.reduce([cells.where(is_value) for _, cells in columns])
        skipped = np.logical_or.reduce(list(kinds.values()))
        wordy = ~valued | skipped | (first.where(_FOOTER.match) & timeless)
        kinds["footer"] = np.logical_and.accumulate(wordy[::-1])[::-1] & ~skipped & (~wordy).any()
    return {kind: rows for kind, rows in kinds.items() if rows.any()}


def skipped_note(kind: str, numbers: Ints) -> str:
    """Such as "Skipped 2 total rows (rows 9, 16)."."""
    if len(numbers) == 1:
        return f"Skipped a {kind} row (row {numbers[0]})."
    listed = ", ".join(map(str, numbers[:5])) + ", ..." * (len(numbers) > 5)
    return f"Skipped {len(numbers):,} {kind} rows (rows {listed})."
