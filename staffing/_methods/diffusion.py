"""The diffusion approximation of Whitt (2004), and its square-root form. Both allow a real n."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from staffing._methods.method import Method
from staffing._model.arrays import Floats
from staffing._model.centre import Centre, limits_queue, queue_variability
from staffing._model.system import Measures, System, exponential_wait

# Stands in for z = 0 or v = 0, where every formula has a limit but would divide by zero.
TINY = 1e-24


class Diffusion(Method):
    name = "diffusion"
    takes_redials = True

    def evaluate(self, system: System) -> Measures:
        if np.isinf(system.room).all():
            return self._unlimited(system)
        return self._finite_room(system)

    def describe(self, centre: Centre) -> str:
        return "Whitt's diffusion formulas, approximate"

    def ignored(self, centre: Centre) -> list[str]:
        return [] if centre.patience is None else ["patience"]

    def unanswerable(self, centre: Centre) -> dict[str, str]:
        if math.isfinite(queue_variability(centre)) or centre.waiting_room == 0:
            return {}
        columns = ["service_level", "asa_s", "mean_queue"]
        columns += ["p_wait", "p_block", "occupancy"] if limits_queue(centre) else []
        return dict.fromkeys(columns, "its queue formulas need a finite c_s² (or ⟨queue_variability⟩)")

    def scale(self, system: System) -> Floats:
        """s, the unit in which spare agents are counted: β = (n − a)/s."""
        return np.sqrt(system.servers)

    def p_wait_unlimited(self, x: Floats) -> Floats:
        """α = 1/(1 + x Φ(x)/φ(x)), for x > 0 (Halfin and Whitt 1981)."""
        with np.errstate(over="ignore"):
            return 1 / (1 + x * cdf_over_density(x))

    def p_wait_and_block(self, system: System, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """With m places, where e = exp(−y). `exprel` takes the limits at β = 0 and in the tails."""
        s, m, a = self.scale(system), system.room, system.load
        root_z, v = math.sqrt(_peakedness(system)), _variability(system)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            odds = cdf_over_density(x)
            p_wait = 1 / (1 + s * v / (m * root_z) * odds / special.exprel(-y))
            p_block = p_wait * s**2 * v / (m * a) / special.exprel(y)
            lost = root_z * s / (odds * a)
        return np.where(m > 0, p_wait, 0.0), np.where(m > 0, p_block, lost)

    def _x(self, system: System) -> Floats:
        return (system.servers - system.load) / (self.scale(system) * math.sqrt(_peakedness(system)))

    def _unlimited(self, system: System) -> Measures:
        spare = system.servers - system.load
        p_wait = np.where(spare > 0, self.p_wait_unlimited(np.maximum(self._x(system), 0.0)), 1.0)
        p_wait[_clockwork(system)] = 0.0
        with np.errstate(divide="ignore"):
            delayed_mean = _variability(system) / np.maximum(spare, 0.0)
        return exponential_wait(system.load, system.within, p_wait, delayed_mean)

    def _y(self, system: System) -> Floats:
        return (system.servers - system.load) * system.room / (self.scale(system) ** 2 * _variability(system))

    def _falling_p_wait_and_block(self, system: System) -> tuple[Floats, Floats]:
        """Under z Erlangs the formulas can rise with n, up to about 2z. Each is held at its highest ahead."""
        p_wait, p_block = self.p_wait_and_block(system, self._x(system), self._y(system))
        z = _peakedness(system)
        for servers in np.unique(np.ceil(np.linspace(1, 2 * z, 64))):
            if (rows := (system.load < z) & (system.servers < servers)).any():
                ahead = replace(system.take(rows), servers=np.full(rows.sum(), servers))
                wait, block = self.p_wait_and_block(ahead, self._x(ahead), self._y(ahead))
                p_wait[rows], p_block[rows] = np.fmax(p_wait[rows], wait), np.fmax(p_block[rows], block)
        return p_wait, p_block

    def _finite_room(self, system: System) -> Measures:
        a, n, m = system.load, system.servers, system.room
        squared_scale, y = self.scale(system) ** 2, self._y(system)
        p_wait, p_block = self._falling_p_wait_and_block(system)
        # Far from the large-n regime the formulas leave the possible range.
        p_block = np.where(_clockwork(system), 0.0, np.clip(p_block, np.maximum(1 - n / a, 0.0), 1.0))
        p_wait = np.where(_clockwork(system), 0.0, np.clip(p_wait, p_block, 1.0))
        # Both factors of s² make a room too large to fill agree with an unlimited one.
        mean_queue = p_wait * m * _truncated_exponential_mean(y) * np.minimum(a / squared_scale, 1.0)
        cleared_in_time = np.minimum(squared_scale, n) * system.within
        soon = _truncated_exponential_cdf(y, np.minimum(cleared_in_time / np.maximum(m, TINY), 1.0))
        littles_wait = mean_queue / np.maximum(a * (1 - p_block), TINY)
        return Measures(
            p_wait=p_wait,
            p_block=p_block,
            p_abandon=np.zeros_like(a),
            answered_within=1 - p_wait + (p_wait - p_block) * soon,
            abandoned_within=np.zeros_like(a),
            mean_wait=np.minimum(littles_wait, m / n),
            mean_queue=mean_queue,
        )


class SquareRoot(Diffusion):
    name = "square-root"

    def describe(self, centre: Centre) -> str:
        return "square-root staffing rule, approximate"

    def scale(self, system: System) -> Floats:
        return np.sqrt(system.load)


def cdf_over_density(x: Floats) -> Floats:
    """Φ(x)/φ(x), which keeps its digits far into the lower tail."""
    with np.errstate(over="ignore"):
        return np.asarray(math.sqrt(math.pi / 2) * special.erfcx(-x / math.sqrt(2)))


def _peakedness(system: System) -> float:
    return max(system.law.peakedness(system.ca2), TINY)


def _variability(system: System) -> float:
    return min(max(system.queue_variability, TINY), 1 / TINY)


def _clockwork(system: System) -> np.ndarray:
    """With no variability at all, nobody waits once n ≥ a."""
    steady = system.law.peakedness(system.ca2) == 0 and system.queue_variability == 0
    return steady & (system.servers >= system.load)


def _truncated_exponential_mean(rate: Floats) -> Floats:
    """On [0, 1]; the rate may have either sign."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(np.abs(rate) < 1e-4, 0.5 - rate / 12, 1 / rate - 1 / np.expm1(rate))


def _truncated_exponential_cdf(rate: Floats, at: Floats) -> Floats:
    falling = at * special.exprel(-np.abs(rate) * at) / special.exprel(-np.abs(rate))
    return np.asarray(np.minimum(np.exp(np.minimum(rate, 0.0) * (1 - at)) * falling, 1.0))
