"""Staffing questions with one target each: drawn from a seed, or read with their simulated answers."""

import csv
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from staffing import Centre, Targets, handle_time_law
from staffing._methods.registry import METHODS
from staffing._planning.posing import pose

FAMILIES = ("delay", "delay", "abandon", "blocking")
_LIMITS = {
    "service_level": (0.7, 0.8, 0.8, 0.9, 0.9, 0.95),
    "p_wait": (0.05, 0.1, 0.2, 0.3, 0.5),
    "asa_s": (5, 10, 10, 20, 20, 30),
    "p_abandon": (0.01, 0.03, 0.05),
    "p_block": (0.001, 0.01, 0.05),
}
_MEASURES = {
    "delay": ("service_level", "service_level", "p_wait", "asa_s"),
    "abandon": ("service_level", "p_abandon"),
    "blocking": ("p_block",),
    "both": ("service_level", "p_abandon", "p_block"),
}
TARGET_OF = {
    "service_level": "service_level",
    "p_wait": "max_delay",
    "asa_s": "max_asa",
    "p_abandon": "max_abandon",
    "p_block": "max_block",
}


@dataclass(frozen=True)
class Question:
    family: str
    centre: Centre
    load: float
    measure: str
    limit: float
    within: float

    @property
    def targets(self):
        return Targets(within=self.within, **{TARGET_OF[self.measure]: self.limit})

    def system(self, agents):
        load, aht = np.array([self.load]), np.array([self.centre.aht], dtype=float)
        return pose(self.centre, self.targets, METHODS["erlang"], load, aht).system(np.array([float(agents)]))

    def slack(self, measures):
        """By how much each row meets the target."""
        if self.measure == "service_level":
            return measures.answered_within - self.limit
        if self.measure == "asa_s":
            return self.limit - measures.mean_wait * self.centre.aht
        return self.limit - getattr(measures, self.measure)


def reference_questions():
    """Each with the lowest and the highest right answer."""
    with (Path(__file__).parents[1] / "tests" / "reference" / "simulated-staffing.csv").open() as file:
        return [
            (_from_row(row), int(row["agents_low"]), int(row["agents_high"])) for row in csv.DictReader(file)
        ]


def _from_row(row):
    centre = Centre(
        aht=float(row["aht_s"]),
        ca2=float(row["ca2"]),
        service=handle_time_law(row["service"], cs2=float(row["cs2"])),
        patience=float(row["patience_s"]) if row["patience_s"] else None,
        waiting_room=int(row["waiting_room"]) if row["waiting_room"] else None,
    )
    load = float(row["calls"]) * centre.aht / float(row["interval_s"])
    return Question(row["family"], centre, load, row["measure"], float(row["target"]), float(row["within_s"]))


def draw(seed, index, wide=False):
    """Question number `index`. `wide` stretches every range, and adds laws and patience in a finite room."""
    rng = np.random.default_rng([seed, index])
    families = (*FAMILIES, "both") if wide else FAMILIES
    family = families[index % len(families)]
    load = _log_uniform(rng, *((0.3, 2000) if wide else (2, 400)))
    ca2 = 1.0 if rng.random() < 0.2 else _log_uniform(rng, *((0.05, 16) if wide else (0.3, 8)))
    patience = room = None
    if family in ("abandon", "both"):
        patience = _log_uniform(rng, 20, 2000) if wide else float(rng.choice([45, 90, 180, 300, 600]))
    if family in ("blocking", "both"):
        room = math.ceil(rng.uniform(0.3, 5 if wide else 2.5) * math.sqrt(load))
        room = 0 if family == "blocking" and rng.random() < 0.35 else room
    centre = Centre(
        aht=float(rng.choice([120, 180, 240, 300, 420, 600])),
        ca2=0.0 if ca2 < 0.07 else ca2,
        service=_wide_law(rng) if wide else _usual_law(rng),
        patience=patience,
        waiting_room=room,
    )
    measure = str(rng.choice(_MEASURES[family]))
    within = float(rng.choice([10, 15, 20, 20, 20, 30, 60]))
    return Question(family, centre, load, measure, float(rng.choice(_LIMITS[measure])), within)


def _usual_law(rng):
    ranges = {
        "lognormal": (0.4, 5),
        "gamma": (0.2, 0.7),
        "hyperexponential": (2, 4),
        "exponential": (1, 1),
    }
    name = str(rng.choice([*ranges, "deterministic"], p=[0.58, 0.12, 0.12, 0.12, 0.06]))
    return handle_time_law(name, cs2=_log_uniform(rng, *ranges[name]) if name in ranges else 0)


def _wide_law(rng):
    ranges = {
        "lognormal": (0.05, 20),
        "gamma": (0.05, 4),
        "hyperexponential": (1.2, 12),
        "weibull": (0.1, 6),
        "h2star": (1.2, 4),
    }
    names = [*ranges, "pareto", "deterministic", "sample"]
    name = str(rng.choice(names, p=[0.3, 0.12, 0.12, 0.1, 0.04, 0.1, 0.1, 0.12]))
    if name == "pareto":
        return handle_time_law(name, shape=_log_uniform(rng, 1.8, 6))
    if name == "sample":
        # Two humps: short calls and long ones.
        scale = np.where(rng.random(500) < rng.uniform(0.2, 0.8), 1, rng.uniform(2, 10))
        return handle_time_law(sample=30 * scale * rng.lognormal(0, rng.uniform(0.2, 0.7), 500))
    return handle_time_law(name, cs2=_log_uniform(rng, *ranges[name]) if name in ranges else 0)


def _log_uniform(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))
