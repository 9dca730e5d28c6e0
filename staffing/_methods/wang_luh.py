"""The loss approximation of Wang and Luh (2012). It is far too low, and is here for comparison only."""

import math

import numpy as np

from staffing._methods.method import Method
from staffing._model.arrays import Floats
from staffing._model.centre import Centre
from staffing._model.laws import Exponential
from staffing._model.system import Measures, System, no_waiting

WARNING = "not usable for staffing, since it can understate blocking by many orders of magnitude"


class WangLuh(Method):
    name = "wang-luh"
    unfit_to_size = WARNING

    def evaluate(self, system: System) -> Measures:
        return no_waiting(10 ** log10_p_block(system.load, system.servers, system.ca2))

    def describe(self, centre: Centre) -> str:
        return f"approximate; warning: {WARNING}"

    def refusal(self, centre: Centre) -> str | None:
        if centre.waiting_room != 0:
            return "it covers loss systems only. Add --waiting-room 0"
        if centre.forecast_error or centre.concurrency != 1:
            return "it takes neither --forecast-error nor --concurrency"
        stages = 1 / max(centre.ca2, 1e-9)
        # The margin lets 0.33 stand for three stages.
        if not math.isclose(stages, round(stages), rel_tol=0.011):
            return "it covers Poisson, clockwork and Erlang arrivals only: --ca2 1, 0, 0.5, 0.25 and so on"
        return None

    def ignored(self, centre: Centre) -> list[str]:
        return ([] if isinstance(centre.service, Exponential) else ["service"]) + super().ignored(centre)


def log10_p_block(load: Floats, servers: Floats, ca2: float) -> Floats:
    """e^(−a) C₁ C₂, held to 1 at most. β_k is the chance that k of n busy agents finish in one gap."""
    spread = max(ca2, 1e-30)
    log_none = -np.log1p(spread * servers / load) / spread
    # log Â(n − 1) − log Â(n), taken in one step so that it does not cancel.
    log_rise = np.log1p(spread / (load + spread * (servers - 1))) / spread
    one = servers * np.exp(log_none + log_rise) * -np.expm1(-log_rise)
    not_one = np.maximum(1 - one, 1e-300)
    several = np.maximum(-np.expm1(log_none) - one, 1e-300)
    log_block = -load + np.log(not_one / several) + servers * (log_none - np.log(not_one))
    return np.asarray(np.minimum(log_block, 0.0) / math.log(10))
