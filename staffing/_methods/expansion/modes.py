"""A handle-time law as a few modes: the ways in which a busy agent forgets when the last call began.

With Ĝ the law's transform, f(s) = Ĝ/(1 − Ĝ) − 1/s is that of the rate at which the agent finishes calls,
less its long-run value of 1. It is 0 for the exponential law, and any ratio of polynomials for it keeps the
mean handle time.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from staffing._model.arrays import Complexes, Floats
from staffing._model.laws import Law

# Cells on which Gᶜ is taken as level, finest near the mean.
_EDGES = np.append(0.0, np.exp(np.sinh(np.linspace(-3, 3.75, 1201))))
# The fit is made on a ray between the real and the imaginary axis, since a queue feels damped swings.
_SIZES = np.geomspace(0.003, 300, 70)
_POINTS = _SIZES * np.exp(1j)
# Most queues turn on spans from a tenth of a handle time to ten.
_IMPORTANCE = 1 / (1 + 0.1 / _SIZES) / (1 + _SIZES / 10)
_FREQUENCIES = np.asarray(1j * np.geomspace(1e-3, 1e3, 600), dtype=complex)
_MOST_MODES, _ROUNDS = 6, 12
_GOOD_FIT, _USABLE_FIT = 0.003, 0.02
_FASTEST = 3_000.0  # it stands for calls that take no time
_LEAST_SPECTRUM = -0.05


@dataclass(frozen=True, eq=False)
class Modes:
    """f(s) ≈ start (s − drift)⁻¹ finish."""

    start: Floats
    drift: Floats
    finish: Floats

    def transform(self, s: Complexes) -> Complexes:
        return _responses(self.drift, self.finish, s) @ self.start

    @cached_property
    def strength(self) -> float:
        """How far the law is from the exponential: the largest |f|."""
        return float(np.abs(self.transform(_POINTS)).max())


def true_transform(law: Law, s: Complexes) -> Complexes:
    across = np.diff(_EDGES)[:, None] * s
    discount = np.exp(-s * _EDGES[:-1, None]) * -np.expm1(-across) / across
    return np.asarray((1 / (-np.diff(law.excess(_EDGES)) @ discount) - 1) / s - 1)


@lru_cache(maxsize=64)
def modes_of(law: Law) -> Modes | None:
    """The fewest that fit well, or else the best that will do."""
    wanted = true_transform(law, _POINTS)
    weights = _IMPORTANCE / np.abs(1 + wanted)
    best, least_error = None, _USABLE_FIT
    for count in range(1, _MOST_MODES + 1):
        modes = _fitted(wanted, weights, count)
        error = np.abs(weights * (modes.transform(_POINTS) - wanted)).max()
        # 1 + 2 Re f is the spectrum of the agent's finishes, which no real law makes negative.
        if error < least_error and (1 + 2 * modes.transform(_FREQUENCIES).real).min() > _LEAST_SPECTRUM:
            best, least_error = modes, error
        if least_error < _GOOD_FIT:
            break
    return best


def _fitted(wanted: Complexes, weights: Floats, count: int) -> Modes:
    """Vector fitting (Gustavsen and Semlyen 1999): each round moves the poles to a divisor's zeros."""
    ones, drift = np.ones(count), np.diag(-np.geomspace(1, 10, count))
    for _ in range(_ROUNDS):
        terms = _responses(drift, ones, _POINTS)
        divisor = _least_squares(np.hstack([terms, -wanted[:, None] * terms]), wanted, weights)[count:]
        drift = _with_poles(np.linalg.eigvals(drift - np.outer(ones, divisor)).astype(complex))
    start = _least_squares(_responses(drift, ones, _POINTS), wanted, weights)
    # Starts and finishes of like size keep the higher moments in scale.
    scale = np.maximum((drift != 0) @ start**2, 1e-40) ** 0.25
    return Modes(start / scale, drift, scale)


def _with_poles(poles: Complexes) -> Floats:
    """A real matrix with these eigenvalues, made to decay. A conjugate pair takes a block of two."""
    drift, place = np.zeros((len(poles), len(poles))), 0
    for pole in poles[poles.imag >= 0]:
        rate, turn = np.array([abs(pole.real), pole.imag]) * _FASTEST / max(abs(pole), _FASTEST)
        size = 2 if turn else 1
        drift[place : place + size, place : place + size] = [[-rate, turn], [-turn, -rate]] if turn else -rate
        place += size
    return drift


def _responses(drift: Floats, finish: Floats, s: Complexes) -> Complexes:
    return np.asarray(np.linalg.inv(s[:, None, None] * np.eye(len(drift)) - drift) @ finish)


def _least_squares(terms: Complexes, wanted: Complexes, weights: Floats) -> Floats:
    """With real coefficients."""
    left, right = (
        np.concatenate([part.real, part.imag]) for part in (weights[:, None] * terms, weights * wanted)
    )
    sizes = np.maximum(np.linalg.norm(left, axis=0), 1e-300)
    return np.asarray(np.linalg.lstsq(left / sizes, right, rcond=1e-12)[0] / sizes, dtype=float)
