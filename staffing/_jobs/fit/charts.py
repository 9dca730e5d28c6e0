"""The pictures of a fit."""

import math

import numpy as np

from staffing._fitting.arrivals import ArrivalFit
from staffing._fitting.handle_times import HandleFit
from staffing._fitting.queue_fit import QueueFit
from staffing._fitting.volumes import Volumes, count_volumes
from staffing._model.units import DAY
from staffing._reports.report import Chart, Series

_BINS = 40
_LAWS_SHOWN = 3


def fit_charts(fit: QueueFit, interval: int, queue: str) -> list[Chart]:
    of = f": {queue}" if queue else ""
    charts = [_handle_times(fit.handle, of)] if fit.handle.laws else []
    charts.append(_daily_curve(count_volumes(fit.log, interval), of))
    return charts + ([_dispersion(fit.arrivals, of)] if fit.arrivals.scatters else [])


def _handle_times(handle: HandleFit, of: str) -> Chart:
    # Whole seconds a bin, lest rounded times give the bars a false ripple.
    width = math.ceil(float(np.quantile(handle.times, 0.99)) * 1.05 / _BINS)
    edges = np.arange(_BINS + 1) * width + 0.5 * bool(np.all(handle.times[:1000] % 1 == 0))
    seen = np.diff(np.searchsorted(handle.times, edges)) / len(handle.times)
    ranked = [law for law, _ in handle.laws]
    shown = ranked[:_LAWS_SHOWN] + [law for law in ranked[_LAWS_SHOWN:] if law.name == "exponential"]
    curves = [
        Series(
            law.name + (" (nearest)" if law is ranked[0] else ""),
            -np.diff(law.survival(edges / handle.aht.value)),
        )
        for law in shown
    ]
    return Chart(
        f"Handle times against the fitted laws{of}",
        (edges[:-1] + edges[1:]) / 2,
        [Series("In the log", seen, "bars"), *curves],
        "Handle time (seconds)",
        f"Share of calls in each {width:,} s",
        y_kind="share",
        x_marks={"AHT": handle.aht.value},
    )


def _daily_curve(volumes: Volumes, of: str) -> Chart:
    used = np.flatnonzero(volumes.calls.any(axis=0))
    slots = slice(used[0], used[-1] + 1)
    calls = volumes.calls[:, slots]
    series = [Series("Mean day", calls.mean(axis=0))]
    if len(calls) > 2:
        low, high = np.quantile(calls, [0.1, 0.9], axis=0)
        series.insert(0, Series("Eight days in ten", high, "band", y_low=low))
    clock = [f"{second // 3600:02}:{second // 60 % 60:02}" for second in range(0, DAY, volumes.interval)]
    x = np.array(clock[slots], dtype=object)
    return Chart(f"The daily curve{of}", x, series, "Time of day", f"Calls in {volumes.interval / 60:g} min")


def _dispersion(arrivals: ArrivalFit, of: str) -> Chart:
    ratios = np.array([scatter.ratio for scatter in arrivals.scatters])
    margins = np.exp([1.96 * scatter.error for scatter in arrivals.scatters])
    marks = {"Random arrivals": 1.0}
    if arrivals.ca2.known:
        marks[f"Fitted c_a² {arrivals.ca2.value:.2f}"] = arrivals.ca2.value
    return Chart(
        f"Dispersion against window length{of}",
        np.array([float(scatter.window) for scatter in arrivals.scatters]),
        [
            Series("95% interval", ratios * margins, "band", y_low=ratios / margins),
            Series("In the log", ratios),
        ],
        "Window (seconds)",
        "Variance ÷ mean of the counts",
        log_x=True,
        x_marks={"Window used": arrivals.window} if arrivals.window else {},
        y_marks=marks,
    )
