"""From what a user says about handle times to one law."""

import math
from collections.abc import Callable

from numpy.typing import ArrayLike

from staffing._model import laws
from staffing._model.empirical import Empirical
from staffing._model.errors import InputError, check_choice, check_range
from staffing._model.laws import Law
from staffing._model.limits import MAX_VARIABILITY

FAMILIES: dict[str, Callable[[float], Law]] = {
    "lognormal": laws.Lognormal,
    "gamma": laws.Gamma,
    "hyperexponential": laws.Hyperexponential,
    "weibull": laws.Weibull,
    "h2star": laws.H2Star,
}
LAW_NAMES = ("exponential", "deterministic", *FAMILIES, "pareto")


def handle_time_law(
    name: str | None = None,
    *,
    cs2: float | None = None,
    shape: float | None = None,
    sample: ArrayLike | None = None,
    cdf: ArrayLike | None = None,
) -> Law:
    """The law for `Centre.service`: by name, by c_s² alone, or from data.

    `sample` holds durations in seconds, and `cdf` holds (seconds, cumulative probability) points.
    """
    check_range("⟨cs2⟩", cs2, 0, MAX_VARIABILITY)
    if sum(source is not None for source in (name, sample, cdf)) > 1:
        raise InputError("Give a law's name, a sample or a CDF, but only one of them.")
    if name is not None:
        check_choice("⟨service⟩", name, LAW_NAMES)
    if shape is not None and name != "pareto":
        raise InputError(f"⟨shape {shape:g}⟩ belongs to ⟨service pareto⟩. Add that, or use ⟨cs2⟩.")
    if sample is not None:
        return agreeing(Empirical.from_sample(sample), cs2)
    if cdf is not None:
        return agreeing(Empirical.from_cdf(cdf), cs2)
    if name == "pareto":
        return _pareto(shape, cs2)
    if name in ("exponential", "deterministic"):
        return agreeing(laws.Exponential() if name == "exponential" else laws.Deterministic(), cs2)
    if cs2 is None:
        cs2 = 1.0
    name = name or ("gamma" if cs2 < 1 else "hyperexponential")
    # Naming these two for what they are lets the exact methods recognise them.
    if cs2 == 1 and name != "lognormal":
        return laws.Exponential()
    if cs2 < laws.SMALLEST_CS2 and name in ("gamma", "lognormal", "weibull"):
        return laws.Deterministic()
    return FAMILIES[name](cs2)


def _pareto(shape: float | None, cs2: float | None) -> Law:
    if shape is not None:
        return agreeing(laws.Pareto(shape), cs2)
    if cs2 is None or cs2 <= 1.00001:
        raise InputError("⟨service pareto⟩ needs ⟨shape⟩ (above 1, such as 1.5), or a ⟨cs2⟩ above 1.")
    return laws.Pareto(2 * cs2 / (cs2 - 1))


def agreeing(law: Law, cs2: float | None) -> Law:
    # A law that fixes its own c_s² may have it quoted back, rounded.
    rounding = 5e-3 if isinstance(law, Empirical | laws.Pareto) else 0
    if cs2 is not None and not math.isclose(cs2, law.cs2, rel_tol=rounding):
        raise InputError(
            f"⟨cs2 {cs2:g}⟩ contradicts the {law.name} law, whose c_s² is {law.cs2:.4g}. "
            "Leave ⟨cs2⟩ out, or choose a law such as ⟨service lognormal⟩."
        )
    return law
