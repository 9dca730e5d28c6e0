"""A forecast file as columns."""

import numpy as np

from staffing._files.sheet import ReadOptions, Role, read_sheet
from staffing._model.errors import InputError
from staffing._model.forecast import Forecast

_ROLES = {
    "start": Role(("start", "datetime"), required=True),
    "calls": Role(("calls",), required=True),
    "aht": Role(("aht",)),
    "queue": Role(("queue",)),
}


def read_forecast(source: str, options: ReadOptions, interval: float | None = None) -> Forecast:
    sheet = read_sheet(source, _ROLES, options)
    start, calls = sheet.moments("start"), sheet.numbers("calls")
    for role, bad in (("start", np.isnat(start)), ("calls", ~(calls >= 0))):
        if bad.any():
            raise InputError(f"{sheet.where(role, int(bad.argmax()))}: the value is missing or negative.")
    queue = np.array(sheet.texts("queue") if sheet.has("queue") else [""] * len(sheet), dtype=object)
    aht = sheet.durations("aht") if sheet.has("aht") else np.full(len(sheet), np.nan)
    gaps = np.diff(np.unique(start)) / np.timedelta64(1, "s")
    length = np.full(len(sheet), interval or (gaps.min() if gaps.size else np.nan))
    note = np.full(len(sheet), "", dtype=object)
    forecast = Forecast(
        queue, start, start, None, None, calls, aht, None, sheet.row_numbers, length, note, sheet.name
    )
    return forecast.take(np.argsort(start, kind="stable"))
