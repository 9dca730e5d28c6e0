import math

import numpy as np
import pytest

from staffing import handle_time_law
from staffing._studies.mixture import mixed
from staffing._studies.network import Network, one_stream, team_loads, totals
from staffing._studies.routes import Stage
from tests.support import ROOT, cli

FIXED, RANDOM = handle_time_law(cs2=0), handle_time_law()
TWO_TYPES = """
teams: [front, back]
types:
  a: {calls: 900, route: [{team: front, time: 100}, {team: back, time: 50}, {team: front, time: 20}]}
  b: {calls: 1800, route: [{team: back, time: 130}]}
"""
ONE_STAGE = "teams: [front]\ntypes: {a: {calls: 100, route: [%s]}}\n"


@pytest.fixture
def network(tmp_path):
    def run(text, flags="", config=None):
        (tmp_path / "net.yaml").write_text(text, encoding="utf-8")
        (tmp_path / "config.yaml").write_text(config or "", encoding="utf-8")
        return cli(f"network {flags}", tmp_path / "net.yaml", "--config", tmp_path / "config.yaml")

    return run


@pytest.mark.parametrize(
    "matrix", ["[[1800, 900], [900, 5400]]", "{a: {a: 1800}, B: {a: 900, b: 5400}}"], ids=["rows", "names"]
)
def test_fixed_stages_share_their_overlapping_ages(network, matrix):
    run = network(f"{TWO_TYPES}covariance: {matrix}")
    # Per second C is [[1, 0.5], [0.5, 3]]. Type b overlaps a's back stage for 30 s, and its front for 100 s.
    front, back, both = 1 * 120, 1 * 50 + 3 * 130 + 2 * 0.5 * 30, 0.5 * 100
    assert run.numbers("load") == pytest.approx([60, 155])
    assert run.numbers("calls") == [1800, 2700]
    assert run.numbers("peakedness") == pytest.approx([front / 60, back / 155], rel=1e-6)
    assert run.numbers("correlation_back") == pytest.approx([both / math.sqrt(front * back), 1], abs=1e-6)


def test_the_whole_network_has_the_papers_covariances():
    times, rates, matrix = np.array([40.0, 130]), np.array([0.5, 1]), np.array([[1, -0.5], [-0.5, 3]])
    found = totals(Network(["t"], [[Stage(0, time, FIXED)] for time in times], rates, matrix), 300)
    least, most = np.minimum.outer(times, times), np.maximum.outer(times, times)
    for name, mean, kernel in [
        ("calls", times, least),
        ("work", times**2 / 2, most * least**2 / 2 - least**3 / 6),
        ("finished", np.full(2, 300), 300 - (most - least)),
    ]:
        assert found[name] == pytest.approx((rates @ mean, math.sqrt((matrix * kernel).sum())), rel=1e-5)


def test_exponential_stages_in_series():
    rates = np.array([1.0])
    route = [Stage(0, 10, RANDOM), Stage(1, 20_000, RANDOM)]
    covariance = team_loads(Network("ab", [route], rates, one_stream(rates, 3))).covariance
    x, y = 10, 20_000
    shared = [[x / 2, x * y / (2 * (x + y))], [x * y / (2 * (x + y)), y**2 / (2 * (x + y))]]
    assert covariance == pytest.approx(np.diag([x, y]) + 2 * np.array(shared), rel=1e-5)


def test_random_routes_match_a_simulation():
    rng, count, lognormal = np.random.default_rng(4), 1_500_000, handle_time_law("lognormal", cs2=1)
    routes = [
        [
            Stage(0, 20, FIXED),
            Stage(1, 40, lognormal, 0.7, 0.3),
            Stage(None, 30, RANDOM),
            Stage(0, 30, RANDOM),
        ],
        [Stage(1, 60, RANDOM)],
    ]
    rates = np.array([1.2, 0.8])
    starts = np.cumsum(handle_time_law(cs2=4).sample(rng, count)) / 2
    first = rng.random(count) < 0.6
    times = np.arange(2000, starts[-1], 40)
    busy, left = {team: np.zeros(len(times)) for team in (0, 1, None)}, []
    for route, clock in zip(routes, (starts[first], starts[~first]), strict=True):
        for stage in route:
            here = np.flatnonzero(rng.random(len(clock)) < stage.chance)
            while len(here):
                busy[stage.team] += np.searchsorted(np.sort(clock[here]), times)
                clock[here] += stage.mean * stage.law.sample(rng, len(here))
                busy[stage.team] -= np.searchsorted(np.sort(clock[here]), times)
                here = here[rng.random(len(here)) < stage.repeat]
        left.append(clock)
    network = Network("ab", routes, rates, one_stream(rates, 4))
    loads, whole = team_loads(network), totals(network, 40)
    assert [team.load for team in loads.teams] == pytest.approx([busy[0].mean(), busy[1].mean()], rel=0.01)
    assert loads.sd == pytest.approx([busy[0].std(), busy[1].std()], rel=0.025)
    assert loads.correlation[0, 1] == pytest.approx(np.corrcoef(busy[0], busy[1])[0, 1], abs=0.025)
    assert whole["calls"][1] == pytest.approx(sum(busy.values()).std(), rel=0.025)
    finished = np.diff(np.searchsorted(np.sort(np.concatenate(left)), times))
    assert whole["finished"][1] == pytest.approx(finished.std(), rel=0.025)


def test_a_mixture_is_a_law():
    law = mixed({(RANDOM, 1.0): 3.0, (FIXED, 5.0): 1.0})
    first, second = law.sample(np.random.default_rng(5), 400_000).reshape(2, -1)
    assert (first.mean(), first.var(), np.minimum(first, second).mean(), (first > 1).mean()) == pytest.approx(
        (1, law.cs2, law.omega, law.survival(np.ones(1))[0]), rel=0.01
    )


def test_poisson_teams_are_independent_erlang_queues(network):
    run = network("teams: [x, y, idle]\ntypes: {a: {calls: 100, route: [x, y]}}\naht: 3m\nshrinkage: 30%")
    assert (run.numbers("agents"), run.numbers("staff")) == ([14, 14, 0], [20, 20, 0])
    assert run.numbers("correlation_x") == [1, 0, None]


def test_the_first_team_is_sized_as_size_would(network):
    flags = "--aht 3m --ca2 3 --service lognormal --cs2 1.5 --max-delay 20%"
    alone, first = cli(f"size --calls 100 {flags}"), network(ONE_STAGE % "front", flags)
    for column in ("agents", "p_wait", "service_level", "peakedness"):
        assert first.number(column) == pytest.approx(alone.number(column), rel=1e-5)


def test_settings_are_layered(network):
    text = "teams: {x: , y: , z: {aht: 4m}}\ntypes: {a: {calls: 10, route: [x, y, z]}}\n"
    config = "aht: 1m\nqueues: {Y: {aht: 2m}, z: {aht: 9m}}"
    assert network(text, config=config).numbers("aht_s") == [60, 120, 240]
    assert network(text + "aht: 3m", config=config).numbers("aht_s") == [180, 180, 240]
    assert network(text, "--aht 5m", config).numbers("aht_s") == [300, 300, 300]
    assert "--aht has no effect" in network(TWO_TYPES, "--aht 5m").err


def test_the_example_runs_cleanly():
    run = cli("network", ROOT / "configs" / "network.yaml")
    assert [row["team"] for row in run.rows] == ["menu", "front line", "specialist", "back office"]
    assert run.numbers("load") == pytest.approx(np.array([30_750, 159_000, 120_000 / 0.9, 60_000]) / 1800)
    assert run.err == ""


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TWO_TYPES + "covariance: [[900, 2000], [2000, 1800]]", ["positive semidefinite", "1272.79"]),
        (
            TWO_TYPES + "  c: {calls: 9, route: [{team: back, time: 20}]}\n"
            "covariance: [[10, -9, -9], [-9, 10, -9], [-9, -9, 10]]",
            ["positive semidefinite"],
        ),
        (TWO_TYPES + "covariance: [[900, 1], [2, 1800]]", ["symmetric"]),
        (TWO_TYPES + "covariance: [[900]]", ["2 rows of 2"]),
        (TWO_TYPES + "covariance: {c: {a: 1}}", ["'c'"]),
        (TWO_TYPES + "covariance: {a: {b: 1}}\nca2: 2", ["ca2", "Keep one"]),
        (TWO_TYPES + "version: 2\nnew_key: 1", ["version 2"]),
        (TWO_TYPES + "shrinkge: 2%", ["shrinkage"]),
        (ONE_STAGE % "{team: frnt, aht: 3m}", ["stage 1", "'frnt'", "'front'"]),
        (ONE_STAGE % "{team: front, aht: 3m, chanse: 2%}", ["chance"]),
        (ONE_STAGE % "{team: front, time: 3m, cs2: 2}", ["fixed"]),
        (ONE_STAGE % "{team: front, aht: 3m, repeat: 100%}", ["repeat"]),
        (ONE_STAGE % "{team: front, aht: 999d}", ["front", "limit"]),
        (ONE_STAGE % "front", ["no length"]),
        (ONE_STAGE % "", ["route"]),
        ("", ["teams"]),
    ],
)
def test_refusals(network, text, words):
    network(text).assert_refused(*words)
