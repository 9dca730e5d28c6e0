import itertools

import numpy as np
import pytest
from scipy import integrate

from staffing import InputError, handle_time_law

LAWS = [
    handle_time_law("exponential"),
    handle_time_law("deterministic"),
    handle_time_law("pareto", shape=6.5),
    *(handle_time_law(name, cs2=cs2) for name in ("gamma", "lognormal", "weibull") for cs2 in (0.2, 2.5)),
    *(handle_time_law(name, cs2=4) for name in ("hyperexponential", "h2star")),
    handle_time_law(sample=[0, 30, 30, 200, 410]),
    handle_time_law(cdf=[(60, 0.5), (60, 0.6), (300, 1)]),
]


def integral(function, law, start=0.0):
    edges = [start, *(edge for edge in [*getattr(law, "_knots", []), 1, 10, 100] if edge > start), np.inf]
    edges = sorted(set(edges))
    return sum(integrate.quad(function, a, b)[0] for a, b in itertools.pairwise(edges))


@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_closed_forms_match_integrals_of_the_survival_function(law):
    def survival(x):
        return float(law.survival(np.array(x)))

    assert integral(survival, law) == pytest.approx(1)
    assert integral(lambda x: survival(x) ** 2, law) == pytest.approx(law.omega)
    assert integral(lambda x: 2 * x * survival(x), law) == pytest.approx(1 + law.cs2)
    assert integral(lambda x: 3 * x**2 * survival(x), law) == pytest.approx(law.moment(3), rel=1e-5)
    for start in (0, 0.3, 1.7, 9):
        assert law.excess(np.array([start]))[0] == pytest.approx(integral(survival, law, start), abs=1e-8)


@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_samples_follow_the_law(law):
    sample = law.sample(np.random.default_rng(1), 200_000)
    points = np.array([0.1, 0.5, 1.1, 3])
    assert (sample[:, None] > points).mean(axis=0) == pytest.approx(law.survival(points), abs=0.004)


def test_omega_of_a_sample_is_the_mean_of_its_pairwise_minima():
    sample = np.random.default_rng(2).integers(1, 50, 40)
    expected = np.minimum.outer(sample, sample).mean() / sample.mean()
    assert handle_time_law(sample=sample).omega == pytest.approx(expected)


@pytest.mark.parametrize(
    ("cs2", "name"), [(0, "deterministic"), (0.5, "gamma"), (1, "exponential"), (3, "hyperexponential")]
)
def test_cs2_alone_picks_the_law(cs2, name):
    assert handle_time_law(cs2=cs2).name == name


@pytest.mark.parametrize("cdf", [[(10, 0.5), (20, 0.4), (30, 1)], [(10, 0.5)], [(-1, 1)], [(0, 1)]])
def test_an_impossible_cdf_is_refused(cdf):
    with pytest.raises(InputError, match=r"^service: "):
        handle_time_law(cdf=cdf)
