"""The same forecast with more or fewer calls, or longer or shorter ones."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from staffing._model.errors import InputError
from staffing._model.limits import MIN_SECONDS
from staffing._planning.workload import QueueRules, Workload, workload_of


@dataclass(frozen=True)
class WhatIf:
    """Each is a change: 0.1 is 10% more."""

    calls_share: float = 0.0
    aht_share: float = 0.0
    aht_seconds: float = 0.0


def adjusted(workload: Workload, change: WhatIf, rules_of: Callable[[str], QueueRules]) -> Workload:
    """The change applies to every row's handle time, whether the file gave it or a setting did."""
    forecast = workload.forecast
    aht = np.where(
        forecast.calls > 0, forecast.aht * (1 + change.aht_share) + change.aht_seconds, forecast.aht
    )
    for row in np.flatnonzero((forecast.calls > 0) & (aht < MIN_SECONDS))[:1]:
        raise InputError(
            f"⟨adjust_aht⟩ leaves nothing of the {forecast.aht[row]:g} s at {forecast.origin.where(row)}. "
            "Take off less, or give a share such as -10%."
        )
    changed = replace(forecast, calls=forecast.calls * (1 + change.calls_share), aht=aht)
    return replace(workload_of(changed, rules_of), filled_aht=workload.filled_aht)
