"""Forecasts of made-up centres, laid out like their true rates."""

import io

import numpy as np

import staffing
from benchmarks.made_up_history import FULL_WEEK

ALL_HOURS = {"hours": (0, 24), "week": FULL_WEEK}


def history(centre, past, present=None):
    """The first `past` days, with only the rows that `present` marks."""
    kept = (centre.rate > 0) if present is None else present.copy()
    kept[past:] = False
    cells = zip(centre.starts[kept], centre.calls[kept], centre.aht[kept].round(), strict=True)
    return io.StringIO("\n".join(["start,calls,aht", *(f"{s},{c},{a if c else ''}" for s, c, a in cells)]))


def forecast(centre, past, present=None, **keywords):
    days = f"{len(centre.days) - past}d"
    return staffing.forecast(history(centre, past, present), from_=centre.days[past], for_=days, **keywords)


def on_grid(centre, result, column="calls"):
    """By days and intervals, with 0 where the result has no row."""
    values = np.zeros(centre.rate.size)
    values[np.searchsorted(centre.starts.ravel(), result.column("start"))] = result.column(column)
    return values.reshape(centre.rate.shape)


def off_by(centre, result, past):
    """The absolute error against the true rates, as a share of them."""
    return np.abs(on_grid(centre, result) - centre.rate)[past:].sum() / centre.rate[past:].sum()


def said(result, words):
    return any(words in warning for warning in result.warnings)
