"""Named handle-time laws. Time is in mean handle times, so every law has mean 1."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy import special

from staffing._model.arrays import Floats
from staffing._model.errors import check_range
from staffing._model.limits import MAX_VARIABILITY

# Below this a law with a free c_s² is deterministic for every purpose, and its shape overflows.
SMALLEST_CS2 = 1e-9


class Law(ABC):
    """The shape of handle times. `cs2` is their variance over their mean squared."""

    name: ClassVar[str]
    cs2: float

    @property
    @abstractmethod
    def omega(self) -> float:
        """ω = ∫ Gᶜ(x)² dx, the mean of the shorter of two handle times (Whitt 2004)."""

    @abstractmethod
    def survival(self, x: Floats) -> Floats:
        """Gᶜ(x) = P(S > x), for x ≥ 0."""

    @abstractmethod
    def excess(self, x: Floats) -> Floats:
        """E (S − x)⁺ = ∫ₓ^∞ Gᶜ, for x ≥ 0: also the chance that a call in hand has over x left."""

    @abstractmethod
    def moment(self, order: int) -> float:
        """E Sᵏ; infinite where it does not exist."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, count: int) -> Floats: ...

    def peakedness(self, ca2: float) -> float:
        """z = 1 + (c_a² − 1) ω: variance ÷ mean of the busy agents at a large load, if nobody waits."""
        return max(1 + (ca2 - 1) * self.omega, 0.0)


@dataclass(frozen=True)
class Deterministic(Law):
    name = "deterministic"
    cs2 = 0.0

    @property
    def omega(self) -> float:
        return 1.0

    def survival(self, x: Floats) -> Floats:
        return np.where(x < 1, 1.0, 0.0)

    def excess(self, x: Floats) -> Floats:
        return np.maximum(1 - x, 0.0)

    def moment(self, order: int) -> float:
        return 1.0

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return np.ones(count)


class ExponentialMix(Law):
    """Each call takes one of a few exponential branches, or no time if their chances sum below 1."""

    @property
    @abstractmethod
    def branches(self) -> list[tuple[float, float]]:
        """The chance and the rate of each branch."""

    @property
    def omega(self) -> float:
        return sum(p * q / (r + s) for p, r in self.branches for q, s in self.branches)

    def survival(self, x: Floats) -> Floats:
        return np.asarray(sum(chance * np.exp(-rate * x) for chance, rate in self.branches))

    def excess(self, x: Floats) -> Floats:
        return np.asarray(sum(chance / rate * np.exp(-rate * x) for chance, rate in self.branches))

    def moment(self, order: int) -> float:
        return math.factorial(order) * sum(chance / rate**order for chance, rate in self.branches)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        times = rng.standard_exponential(count)
        chance, rate = self.branches[0]
        if chance == 1:
            return times
        other_mean = 1 / self.branches[1][1] if len(self.branches) > 1 else 0.0
        return times * np.where(rng.random(count) < chance, 1 / rate, other_mean)


@dataclass(frozen=True)
class Exponential(ExponentialMix):
    name = "exponential"
    cs2 = 1.0

    @property
    def branches(self) -> list[tuple[float, float]]:
        return [(1.0, 1.0)]


@dataclass(frozen=True)
class Hyperexponential(ExponentialMix):
    """Two branches with balanced means: each carries half of the work."""

    name = "hyperexponential"
    cs2: float

    def __post_init__(self) -> None:
        check_range("⟨cs2⟩ of a hyperexponential law", self.cs2, 1, MAX_VARIABILITY)

    @property
    def branches(self) -> list[tuple[float, float]]:
        common = (1 + math.sqrt((self.cs2 - 1) / (self.cs2 + 1))) / 2
        return [(common, 2 * common), (1 - common, 2 * (1 - common))]


@dataclass(frozen=True)
class H2Star(ExponentialMix):
    """Exponential with chance 2/(c_s² + 1), else zero (Whitt 2004)."""

    name = "h2star"
    cs2: float

    def __post_init__(self) -> None:
        check_range("⟨cs2⟩ of an h2star law", self.cs2, 1, MAX_VARIABILITY)

    @property
    def branches(self) -> list[tuple[float, float]]:
        chance = 2 / (self.cs2 + 1)
        return [(chance, chance)]


@dataclass(frozen=True)
class AnyVariabilityLaw(Law):
    """A family with one member for every c_s² above 0."""

    cs2: float

    def __post_init__(self) -> None:
        check_range(f"⟨cs2⟩ of a {self.name} law", self.cs2, SMALLEST_CS2, MAX_VARIABILITY)


class Gamma(AnyVariabilityLaw):
    name = "gamma"

    @property
    def omega(self) -> float:
        shape = 1 / self.cs2
        return float(1 - special.poch(shape, 0.5) / (shape * math.sqrt(math.pi)))

    def survival(self, x: Floats) -> Floats:
        return np.asarray(special.gammaincc(1 / self.cs2, x / self.cs2))

    def excess(self, x: Floats) -> Floats:
        work_in_longer_calls = special.gammaincc(1 / self.cs2 + 1, x / self.cs2)
        return np.asarray(np.maximum(work_in_longer_calls - x * self.survival(x), 0.0))

    def moment(self, order: int) -> float:
        return math.prod(1 + step * self.cs2 for step in range(order))

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.gamma(1 / self.cs2, self.cs2, count)


class Lognormal(AnyVariabilityLaw):
    name = "lognormal"

    @property
    def sigma(self) -> float:
        return math.sqrt(math.log1p(self.cs2))

    @property
    def omega(self) -> float:
        return math.erfc(self.sigma / 2)

    def survival(self, x: Floats) -> Floats:
        return np.asarray(special.ndtr(-self._score(x)))

    def excess(self, x: Floats) -> Floats:
        work_in_longer_calls = special.ndtr(self.sigma - self._score(x))
        return np.asarray(np.maximum(work_in_longer_calls - x * self.survival(x), 0.0))

    def moment(self, order: int) -> float:
        return math.pow(1 + self.cs2, order * (order - 1) / 2)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.lognormal(-(self.sigma**2) / 2, self.sigma, count)

    def _score(self, x: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(x) / self.sigma + self.sigma / 2


class Weibull(AnyVariabilityLaw):
    name = "weibull"

    @cached_property
    def shape(self) -> float:
        """The k at which Γ(1 + 2/k)/Γ(1 + 1/k)² = 1 + c_s², by bisection on 1/k."""
        low, high = 0.0, 10.0
        for _ in range(70):
            middle = (low + high) / 2
            too_variable = math.lgamma(1 + 2 * middle) - 2 * math.lgamma(1 + middle) > math.log1p(self.cs2)
            low, high = (low, middle) if too_variable else (middle, high)
        return 1 / high

    @property
    def scale(self) -> float:
        return 1 / math.gamma(1 + 1 / self.shape)

    @property
    def omega(self) -> float:
        return math.pow(2, -1 / self.shape)

    def survival(self, x: Floats) -> Floats:
        return np.exp(-self._hazard(x))

    def excess(self, x: Floats) -> Floats:
        hazard = self._hazard(x)
        # With a large shape the hazard underflows well before x is near 0.
        return np.where(hazard < 1e-16, 1 - x, special.gammaincc(1 / self.shape, hazard))

    def moment(self, order: int) -> float:
        return self.scale**order * math.gamma(1 + order / self.shape)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return self.scale * rng.weibull(self.shape, count)

    def _hazard(self, x: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray((x / self.scale) ** self.shape)


@dataclass(frozen=True)
class Pareto(Law):
    """Gᶜ(x) = (1 + x/(p − 1))^(−p). The variance is infinite for a shape p of 2 or less."""

    name = "pareto"
    shape: float

    def __post_init__(self) -> None:
        check_range("⟨shape⟩", self.shape, 1.01, 1e6)

    @property
    def cs2(self) -> float:  # type: ignore[override]
        return self.shape / (self.shape - 2) if self.shape > 2 else math.inf

    @property
    def omega(self) -> float:
        return (self.shape - 1) / (2 * self.shape - 1)

    def survival(self, x: Floats) -> Floats:
        return np.exp(-self.shape * np.log1p(x / (self.shape - 1)))

    def excess(self, x: Floats) -> Floats:
        return np.exp((1 - self.shape) * np.log1p(x / (self.shape - 1)))

    def moment(self, order: int) -> float:
        if self.shape <= order:
            return math.inf
        return math.prod(k * (self.shape - 1) / (self.shape - k) for k in range(1, order + 1))

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return (self.shape - 1) * rng.pareto(self.shape, count)
