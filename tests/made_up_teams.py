"""Small questions about teams."""

import numpy as np

from staffing._simulation.teams import effort

_USUAL_CALLS = effort._USUAL_CALLS
_WEIGHTS = {"_CHEAP": effort._CHEAP, "_MIDDLING": effort._MIDDLING}


def search_less(monkeypatch, share, one_start=False):
    """With that share of the usual runs."""
    for name, usual in _WEIGHTS.items():
        monkeypatch.setattr(effort, name, 0 if one_start else usual)
    monkeypatch.setattr(effort, "_USUAL_CALLS", _USUAL_CALLS * share**3)


def forecast_of(calls, aht=240, minutes=30, first="2026-03-16T09:00"):
    count = len(next(iter(calls.values())))
    starts = np.datetime64(first) + np.arange(count) * np.timedelta64(minutes, "m")
    return {
        "queue": [queue for queue in calls for _ in starts],
        "start": [str(start) for start in starts] * len(calls),
        "calls": [volume for volumes in calls.values() for volume in volumes],
        "aht": [aht] * (count * len(calls)),
    }


def config_of(**caps):
    """A team for the queue a, one for b, and one for both."""
    teams = {
        "a": {"skills": ["a"], "cost": 20},
        "b": {"skills": ["b"], "cost": 20},
        "ab": {"skills": {"a": 1, "b": 2}, "cost": 22},
    }
    for name, cap in caps.items():
        teams[name]["max_agents"] = "none" if cap is None else cap
    return {"patience": "3m", "teams": teams}
