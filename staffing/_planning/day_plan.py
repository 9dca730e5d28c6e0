"""A head count for every row of a forecast."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import staffing
from staffing._model.arrays import Floats
from staffing._model.centre import Centre
from staffing._model.errors import InputError
from staffing._model.forecast import Forecast
from staffing._model.results import RESULT_COLUMNS, empty_columns
from staffing._model.targets import Targets


def plan_forecast(
    forecast: Forecast, setup_of: Callable[[str], tuple[Centre, Targets, str]]
) -> tuple[dict[str, NDArray[Any]], list[str]]:
    """The plan's columns, and its warnings."""
    count = len(forecast.calls)
    results, aht, note = empty_columns(count), forecast.aht.copy(), np.full(count, "", dtype=object)
    warnings: list[str] = []
    for queue in dict.fromkeys(forecast.queue):
        rows = np.flatnonzero(forecast.queue == queue)
        centre, targets, method = setup_of(queue)
        calls = forecast.calls[rows]
        missing = rows[(calls > 0) & ~(aht[rows] > 0)]
        if missing.size:
            aht[missing], note[missing] = _stand_in_aht(centre, calls, aht[rows])
        centre = replace(centre, interval=forecast.interval or centre.interval)
        found = staffing.plan(centre, targets, calls=calls, aht=aht[rows], method=method)
        warnings += found.warnings
        for name in RESULT_COLUMNS:
            results[name][rows] = found.column(name)
    inputs = {"queue": forecast.queue, "start": forecast.start, "calls": forecast.calls, "aht_s": aht}
    return {**inputs, **{name: results[name] for name in RESULT_COLUMNS}, "note": note}, warnings


def _stand_in_aht(centre: Centre, calls: Floats, aht: Floats) -> tuple[float, str]:
    if centre.aht is not None:
        return centre.aht, "AHT from --aht"
    known = (calls > 0) & (aht > 0)
    if not known.any():
        raise InputError("--aht is missing, and the file gives no handle time. Add one, such as --aht 4m.")
    return float(np.average(aht[known], weights=calls[known])), "AHT from the queue's call-weighted mean"
