"""Forecast error, concurrency and the rules for counting abandons, against the birth-and-death chain."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from tests.simulation.exact import markov
from tests.support import cli

CENTRE = "--aht 200 --patience 100 --waiting-room 12"


def exact(load, servers):
    return markov(load, servers, room=12, patience=0.5, within=0.1)


@pytest.mark.parametrize(("load", "agents", "error"), [(10, 12, 0.3), (300, 320, 0.1), (2, 4, 1.0)])
def test_forecast_error_weighs_shares_by_calls_and_the_queue_by_time(load, agents, error):
    sigma = math.sqrt(math.log1p(error**2))
    scores = np.linspace(-7, 8, 301)
    factors = np.exp(sigma * scores - sigma**2 / 2)
    found = [exact(load * factor, agents) for factor in factors]

    def mean(name, weights):
        return integrate.trapezoid([each[name] for each in found] * weights * stats.norm.pdf(scores), scores)

    run = cli(f"table --load {load} --agents {agents} {CENTRE} --forecast-error {100 * error}%")
    assert run.number("service_level") == pytest.approx(mean("answered_within", factors), abs=1e-4)
    assert run.number("p_abandon") == pytest.approx(mean("p_abandon", factors), abs=1e-4)
    assert run.number("mean_queue") == pytest.approx(mean("mean_queue", 1), rel=1e-3)


def test_with_patient_callers_forecast_error_leaves_no_mean_wait():
    line = "size --calls 100 --aht 3m --forecast-error 20%"
    run = cli(line)
    assert (run.number("asa_s"), run.number("mean_queue")) == (None, None)
    assert "unbounded" in run.rows[0]["method"]
    cli(f"{line} --max-asa 10s").assert_refused("--max-asa", "unbounded")


def test_an_agent_on_two_chats_is_two_servers():
    line = "size --calls 100 --interval 1h --aht 990"
    servers = next(n for n in range(28, 60) if markov(27.5, n, within=20 / 990)["answered_within"] >= 0.8)
    assert cli(line).number("agents") == servers
    assert cli(f"{line} --concurrency 2").number("agents") == math.ceil(servers / 2)


@pytest.mark.parametrize(
    ("rule", "excused"), [("all", None), ("late", "abandoned_within"), ("none", "p_abandon")]
)
def test_abandons_that_do_not_count_leave_the_denominator(rule, excused):
    truth = exact(12, 10)
    run = cli(f"table --load 12 --agents 10 {CENTRE} --count-abandons {rule}")
    assert run.number("service_level") == pytest.approx(
        truth["answered_within"] / (1 - truth.get(excused, 0))
    )
