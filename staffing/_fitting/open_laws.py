"""The laws that a replay draws from, where the user has left them to the log."""

from collections.abc import Collection
from dataclasses import replace

from staffing._fitting.waits import fit_patience
from staffing._model.call_log import ABANDONED, CallLog
from staffing._model.centre import Centre
from staffing._model.empirical import Empirical
from staffing._model.errors import InputError
from staffing._model.limits import MAX_SECONDS, MIN_SECONDS

LAW_SETTINGS = frozenset({"service", "cs2", "shape"})


def with_fitted_laws(centre: Centre, log: CallLog, stated: Collection[str], warnings: list[str]) -> Centre:
    """Fit the patience and the handle times, unless they are among the `stated` settings."""
    times = log.handle[log.handle > 0]
    if "patience" not in stated:
        fitted = fit_patience(log)
        if fitted.known:
            centre = replace(centre, patience=min(max(fitted.value, MIN_SECONDS), MAX_SECONDS))
        elif (log.outcome == ABANDONED).any():
            warnings.append(f"Callers never hang up in this replay: {fitted.remark}. Give ⟨patience⟩.")
    if len(times) == len(log):
        return centre
    if centre.aht is None and not len(times):
        raise InputError(
            f"{log.name} has no handle times for these calls. Add ⟨column handle=HEADER⟩, or ⟨aht⟩."
        )
    if len(times) and LAW_SETTINGS.isdisjoint(stated):
        centre = replace(centre, service=Empirical.from_sample(times, log.name))
    return replace(centre, aht=centre.aht or max(float(times.mean()), MIN_SECONDS))
