"""A forecast's calls and handle times, from whichever columns give them."""

import numpy as np

from staffing._files.sheet import Sheet, column_advice
from staffing._files.tables.headers import words_of
from staffing._files.tables.number_cells import is_number
from staffing._model.arrays import Floats
from staffing._model.errors import InputError
from staffing._model.limits import MAX_SECONDS, MIN_SECONDS

# A typical handle time outside these, with no unit given, is more likely in another unit than in seconds.
_SHORTEST_S, _LONGEST_S = 15, 20_000


def read_calls(sheet: Sheet) -> Floats:
    if not sheet.has("calls") and sheet.has("handled"):
        handled = sheet.column("handled").header
        if sheet.has("abandoned"):
            raise InputError(
                f"{column_advice(sheet.name, sheet.layout, 'calls')} Callers who hung up need agents too, "
                f'so add them: ⟨column "calls={handled}+{sheet.column("abandoned").header}"⟩.'
            )
        sheet.columns["calls"] = sheet.columns["handled"]
        sheet.guess(f"Calls are '{handled}', which leaves out callers who hung up.")
    return read_counts(sheet, "calls")


def read_counts(sheet: Sheet, role: str) -> Floats:
    counts = sheet.numbers(role)
    if sheet.options.negative_as_zero and (negative := np.count_nonzero(counts < 0)):
        sheet.guess(f"Negative values of '{sheet.column(role).header}' were read as 0: {negative:,}.")
        return np.maximum(counts, 0)
    sheet.refuse(
        role, counts < 0, "is negative. Write 0 or more, leave the cell blank, or add ⟨negative_as_zero⟩"
    )
    return counts


def read_aht(sheet: Sheet, calls: Floats) -> Floats:
    """In seconds; NaN where the file has none."""
    role, is_total = _source(sheet, calls)
    if role is None:
        return np.full(len(calls), np.nan)
    aht = sheet.durations(role)
    if is_total:
        handled, named = _handled(sheet, calls)
        aht = np.divide(aht, handled, out=np.full(len(aht), np.nan), where=handled > 1e-9)
        say = sheet.notes.append if sheet.has("handled") and role == "total_handle" else sheet.guess
        say(f"AHT is '{sheet.column(role).header}' divided by {named}.")
    aht = _in_seconds(sheet, role, aht, is_total)
    extreme = (aht > MAX_SECONDS) | ((aht > 0) & (aht < MIN_SECONDS))
    sheet.refuse(role, extreme, "is too long or too short to be a handle time. Mend the cell")
    return aht


def _source(sheet: Sheet, calls: Floats) -> tuple[str | None, bool]:
    """The role that holds the handle time, and whether it is each interval's total."""
    given = sheet.options.columns
    if "total_handle" in given and "aht" in given:
        raise InputError("⟨column⟩ gives both aht and total_handle. Keep one.")
    if sheet.has("aht") and "total_handle" not in given:
        words = set(words_of(sheet.column("aht").header))
        named_total = "total" in words and not words & {"avg", "average", "aht", "mean"}
        return "aht", named_total and _looks_total(sheet, "aht", calls) is not False
    if sheet.has("total_handle"):
        return "total_handle", True
    if sheet.has("handle_time"):
        is_total = _looks_total(sheet, "handle_time", calls)
        if is_total is None:
            header = sheet.column("handle_time").header
            raise InputError(
                f"{sheet.name}: the column '{header}' could be each interval's average or its total. Add "
                f'⟨column "aht={header}"⟩ for the first, or ⟨column "total_handle={header}"⟩ for the second.'
            )
        return "handle_time", is_total
    if sheet.has("talk") and sheet.has("wrap"):
        sheet.columns["aht"] = [sheet.column(role) for role in ("talk", "hold", "wrap") if sheet.has(role)]
        sheet.guess(f"AHT is {' + '.join(repr(column.header) for column in sheet.columns['aht'])}.")
        return "aht", False
    return None, False


def _handled(sheet: Sheet, calls: Floats) -> tuple[Floats, str]:
    if sheet.has("handled"):
        return read_counts(sheet, "handled"), f"'{sheet.column('handled').header}'"
    if sheet.has("abandoned"):
        return calls - np.nan_to_num(read_counts(sheet, "abandoned")), "the calls not abandoned"
    return calls, "the calls offered, since no column has those handled"


def _looks_total(sheet: Sheet, role: str, calls: Floats) -> bool | None:
    """A total is too long for one call, or rises and falls with the calls. None if the data cannot tell."""
    seconds = sheet.durations(role)
    known = (seconds > 0) & (calls > 1e-9)
    if not known.any():
        return False
    whole, each = seconds[known], seconds[known] / calls[known]
    as_mean, as_total = (_SHORTEST_S <= np.median(values) <= 3600 for values in (whole, each))
    if as_mean != as_total or not as_total:
        return bool(as_total)
    spread, spread_each = np.log(whole).std(), np.log(each).std()
    return True if spread > 1.5 * spread_each else False if spread_each >= 1.5 * spread else None


def _in_seconds(sheet: Sheet, role: str, aht: Floats, is_total: bool) -> Floats:
    """Refuse handle times that are only believable in a unit that the file does not state."""
    column, positive = sheet.column(role), aht > 0
    if not positive.any():
        return aht
    typical, shapes = float(np.median(aht[positive])), column.cells.shapes()
    is_bare = all(is_number(shape) for shape in shapes if "0" in shape)
    # A spreadsheet takes a typed 3:05 for three hours and five minutes.
    is_shifted = (
        not is_total
        and any(shape.count(":") == 2 for shape in shapes)
        and not (np.round(aht[positive], 3) % 60).any()
    )
    if is_shifted and column.unit == "mm:ss" and (typical >= 1800 or column.unit_given):
        sheet.guess(
            f"'{column.header}' was read as minutes and seconds, though its cells hold hours and minutes."
        )
        return aht / 60
    if is_shifted and typical >= 3600 and column.unit not in ("hh:mm:ss", "hh:mm", "h", "hr", "hrs", "hours"):
        doubt, likely, literal = "minutes and seconds that a spreadsheet took for hours", "mm:ss", "hh:mm:ss"
    elif is_bare and typical < 0.05 and column.unit in (None, "mm:ss", "hh:mm", "hh:mm:ss"):
        doubt, likely, literal = "a spreadsheet's fraction of a day", "days", "s"
    elif is_bare and typical < _SHORTEST_S and column.unit is None:
        doubt, likely, literal = "minutes", "min", "s"
    elif is_bare and typical > _LONGEST_S and column.unit is None:
        doubt, likely, literal = "milliseconds", "ms", "s"
    else:
        return aht
    flag = "total_handle" if is_total else "aht"
    likely, literal = (
        "+".join(f"{part.header} ({unit})" for part in sheet.columns[role]) for unit in (likely, literal)
    )
    raise column.error(
        int(np.argmax(positive)),
        f'may be {doubt}, as may the rest of its column. If so, add ⟨column "{flag}={likely}"⟩; '
        f'if not, ⟨column "{flag}={literal}"⟩',
    )
