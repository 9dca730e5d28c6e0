"""Everything that a log says about one queue."""

from dataclasses import dataclass

from staffing._fitting.arrivals import ArrivalFit, fit_arrivals
from staffing._fitting.day_to_day import fit_forecast_error
from staffing._fitting.estimate import Estimate, resolution
from staffing._fitting.handle_times import HandleFit, fit_handle_times
from staffing._fitting.volumes import count_volumes
from staffing._fitting.waits import Observed, fit_patience, observed_service
from staffing._model.call_log import CallLog


@dataclass(frozen=True)
class QueueFit:
    log: CallLog
    handle: HandleFit
    arrivals: ArrivalFit
    patience: Estimate
    forecast_error: Estimate
    observed: Observed

    @property
    def estimates(self) -> dict[str, Estimate]:
        """By the name of their column."""
        return {
            "aht_s": self.handle.aht,
            "cs2": self.handle.cs2,
            "omega": self.handle.omega,
            "ca2": self.arrivals.ca2,
            "patience_s": self.patience,
            "forecast_error": self.forecast_error,
        }

    def remarks(self, doubtful: bool | None = None) -> list[str]:
        found = self.estimates.values()
        return [each.remark for each in found if each.remark and doubtful in (None, each.doubtful)]


def fit_queue(log: CallLog, interval: int, within: float) -> QueueFit:
    handle = fit_handle_times(log.handle)
    arrivals = fit_arrivals(log.arrival, handle.aht.value)
    if resolution(log.arrival) > interval:
        forecast_error = Estimate(remark="timestamps are too coarse for forecast error at this ⟨interval⟩")
    else:
        forecast_error = fit_forecast_error(count_volumes(log, interval), arrivals.ca2)
    return QueueFit(log, handle, arrivals, fit_patience(log), forecast_error, observed_service(log, within))
