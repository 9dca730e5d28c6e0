"""The loss approximation of Wang and Luh (2012). It is far too low, and is here for comparison only."""

import math

import numpy as np
from scipy import special

from staffing._methods.method import Method
from staffing._model.arrays import Floats
from staffing._model.centre import Centre
from staffing._model.laws import Exponential
from staffing._model.system import Measures, System, no_waiting

_WARNING = "not usable for staffing, since it can understate blocking by many orders of magnitude"
# Stands in for c_a² = 0, where the formulas have a limit but would divide by zero.
_CLOCKWORK = 1e-15


class WangLuh(Method):
    name = "wang-luh"
    unfit_to_size = _WARNING

    def evaluate(self, system: System) -> Measures:
        return no_waiting(10 ** log10_p_block(system.load, system.servers, system.ca2))

    def describe(self, centre: Centre) -> str:
        same_either_way = centre.ca2 == 1 or isinstance(centre.service, Exponential)
        caveat = "" if same_either_way else "; exact_p_block too is for exponential handle times"
        return f"approximate; warning: {_WARNING}{caveat}"

    def refusal(self, centre: Centre) -> str | None:
        if centre.waiting_room != 0:
            return "it covers loss systems only. Add ⟨waiting_room 0⟩"
        if centre.forecast_error or centre.concurrency != 1:
            return "it takes neither ⟨forecast_error⟩ nor ⟨concurrency⟩"
        stages = 1 / max(centre.ca2, _CLOCKWORK)
        # The margin lets 0.33 stand for three stages.
        if centre.ca2 > 1 or not math.isclose(stages, round(stages), rel_tol=0.011):
            return "it covers Poisson, clockwork and Erlang arrivals only: ⟨ca2 1⟩, 0, 0.5, 0.25 and so on"
        return None

    def ignored(self, centre: Centre) -> list[str]:
        return ([] if isinstance(centre.service, Exponential) else ["service"]) + super().ignored(centre)


def log10_p_block(load: Floats, servers: Floats, ca2: float) -> Floats:
    """e^(−a) C₁ C₂, held to 1 at most: the paper's equations 13 to 15, for gamma gaps.

    β_k is the chance of k departures in one gap while all n agents stay busy (its equation 5).
    """
    departures, spread = servers / load, max(ca2, _CLOCKWORK)
    log_none = -np.log1p(spread * departures) / spread
    one = np.exp(log_none) * departures / (1 + spread * departures)
    # 1 − β₀ − β₁ would cancel in a deep overload.
    several = special.betainc(2, 1 / spread, spread * departures / (1 + spread * departures))
    log_block = -load + np.log((1 - one) / several) + servers * (log_none - np.log1p(-one))
    return np.asarray(np.minimum(log_block, 0.0) / math.log(10))


def interpolated_log10_p_block(load: float, agents: Floats, ca2: float) -> Floats:
    """The logarithm of blocking that runs straight between whole head counts, as `p_block` does."""

    def natural_log(servers: Floats) -> Floats:
        staffed = log10_p_block(np.full_like(servers, load), np.maximum(servers, 1), ca2)
        return np.where(servers > 0, staffed * math.log(10), 0.0)

    share, whole = np.modf(agents)
    with np.errstate(divide="ignore"):
        parts = np.log1p(-share) + natural_log(whole), np.log(share) + natural_log(whole + 1)
    return np.asarray(np.minimum(np.logaddexp(*parts), 0.0) / math.log(10))
