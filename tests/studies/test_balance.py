import math
from itertools import product

import numpy as np
import pytest
from scipy import integrate, linalg

from staffing import handle_time_law
from staffing._studies import brownian, markov, transient
from staffing._studies.long_calls import mean_with_jumps
from staffing._studies.markov import Markov
from staffing._studies.sites import Sites
from tests.support import cli

EXPONENTIAL = handle_time_law()
TEN_AGENTS = "balance --agents 10 --load 9 --aht 1m"


def balanced(run, column):
    return run.numbers(column)[1]


def generator(load, agents, states):
    rates = np.diag(np.full(states - 1, float(load)), 1) + np.diag(
        np.minimum(np.arange(1, states), agents), -1
    )
    return rates - np.diag(rates.sum(axis=1))


@pytest.mark.parametrize(
    ("period", "level", "spread", "four", "sixty_four"),
    [
        (0.01, 0.1336, 0.0858, 0.1526, 0.1346),
        (0.05, 0.2260, 0.1677, 0.2503, 0.2273),
        (0.1, 0.2758, 0.2172, 0.2999, 0.2771),
        (0.5, 0.4000, 0.3572, 0.4147, 0.4009),
        (1, 0.4464, 0.4170, 0.4547, 0.4469),
        (5, 0.4979, 0.4956, 0.4982, 0.4979),
    ],
)
def test_the_brownian_tables(period, level, spread, four, sixty_four):
    x = brownian.fixed_point(period)
    found = [x, math.sqrt(brownian.moments(period, x)[1] - x**2)]
    found += [brownian.few_sites(period, count)[0] for count in (4, 64)]
    assert found == pytest.approx([level, spread, four, sixty_four], abs=1e-4)


@pytest.mark.parametrize(
    ("period", "count", "mean"), [(0.01, 2, 0.1821), (0.01, 16, 0.1377), (0.5, 2, 0.4318)]
)
def test_the_misprinted_entries_of_table_1(period, count, mean):
    assert brownian.few_sites(period, count)[0] == pytest.approx(mean, abs=1e-4)


def test_brownian_moments_are_integrals_of_the_tail():
    def area(weight, start=0):
        return integrate.quad(lambda y: weight(y) * brownian.tail(0.3, 0.8, y), start, 20)[0]

    assert brownian.moments(0.3, 0.8) == pytest.approx((area(lambda y: 1), area(lambda y: 2 * y)))
    assert brownian.overshoot(0.3, 0.8, 0.5) == pytest.approx(area(lambda y: 1, 0.5))


@pytest.mark.parametrize(
    ("flags", "level"),
    [("--agents 1 --load 0.95 --every 800m", 16.969), ("--agents 10 --load 9 --every 5m", 12.130)],
)
def test_the_exact_fixed_points(flags, level):
    run = cli(f"balance --sites 100000 --aht 1m {flags}")
    assert balanced(run, "many_sites_calls") == pytest.approx(level, abs=6e-4)
    assert balanced(run, "mean_calls") == pytest.approx(level, abs=2e-3)
    assert run.err == ""


def test_diffusion_is_reported_uncorrected_with_a_warning():
    run = cli(f"{TEN_AGENTS} --sites 1000 --every 5m --method diffusion")
    assert balanced(run, "mean_calls") == pytest.approx(6.2, abs=0.05)
    assert "poor" in run.err
    run = cli("balance --sites 4 --agents 1 --load 0.95 --aht 1m --every 800m --method diffusion")
    assert balanced(run, "mean_calls") == pytest.approx(38 * 0.4547, abs=0.004)
    assert run.err == ""


def test_two_sites_match_the_chain_of_both():
    states = 45
    step = linalg.expm(generator(1.4, 2, states) * 1.5)
    moves = np.zeros((2 * states - 1,) * 2)
    for total in range(len(moves)):
        moves[total] = np.convolve(step[total // 2], step[total - total // 2])
    chances = np.linalg.matrix_power(moves, 4096)[0]
    levels = np.arange(len(moves)) / 2
    long = sum(
        chance * step[(total + site) // 2, 6:].sum() / 2
        for (total, chance), site in product(enumerate(chances), (0, 1))
    )
    found = Markov(Sites(2, 2, 1.4, 1, EXPONENTIAL)).at(1.5, 3)
    mean = chances @ levels
    assert (found.mean, found.sd, found.p_long) == pytest.approx(
        (mean, math.sqrt(chances @ levels**2 - mean**2), long), rel=1e-4
    )


@pytest.mark.parametrize("period", [0.05, 3, 300])
def test_the_shortcuts_for_large_sites_agree_with_the_exact_chain(monkeypatch, period):
    model = Markov(Sites(3, 100, 90, 1, EXPONENTIAL))
    monkeypatch.setattr(markov, "_MOST_TOTALS", 2000)
    exact = model.at(period, 10)
    monkeypatch.setattr(transient, "_MOST_STATES", 200)
    rough = model.at(period, 10)
    assert rough.mean == pytest.approx(exact.mean, rel=0.002)
    assert (rough.sd, rough.p_long) == pytest.approx((exact.sd, exact.p_long), rel=0.05)


def test_a_nearly_full_agent_has_too_many_states_but_the_right_mean():
    assert Markov(Sites(50, 1, 0.995, 1, EXPONENTIAL)).at(1e7, 0).mean == pytest.approx(199, rel=1e-4)


def test_separate_and_pooled_are_the_steady_states():
    run = cli(f"{TEN_AGENTS} --sites 3 --every 5m --max-queue 4 --shrinkage 30%")
    assert [row["scheme"] for row in run.rows] == ["separate", "balanced", "pooled"]
    for row, count in ((0, 1), (2, 3)):
        calls = np.arange(400)
        chances = np.cumprod(np.append(1, 9 * count / np.minimum(calls[1:], 10 * count)))
        chances /= chances.sum()
        mean = chances @ calls
        expected = [
            mean / count,
            math.sqrt(chances @ calls**2 - mean**2) / count,
            chances[14 * count + 1 :].sum(),
        ]
        found = [run.numbers(name)[row] for name in ("mean_calls", "sd_calls", "p_long_queue")]
        assert found == pytest.approx(expected)
    site, pool = (cli(f"size --load {load} --aht 1m --shrinkage 30%") for load in (9, 27))
    for column in ("agents", "staff"):
        assert run.numbers(f"{column}_needed") == [3 * site.number(column), None, pool.number(column)]


@pytest.mark.parametrize("traffic", ["", "--ca2 2 --cs2 3"])
def test_levelling_runs_from_the_pool_to_separate_sites(traffic):
    often, seldom = (cli(f"{TEN_AGENTS} --sites 4 {traffic} --every {every}") for every in ("0.1s", "500d"))
    assert balanced(often, "mean_calls") == pytest.approx(often.numbers("mean_calls")[2], rel=0.005)
    assert balanced(often, "moved") < 0.03
    assert balanced(seldom, "mean_calls") == pytest.approx(seldom.numbers("mean_calls")[0], rel=0.005)


@pytest.mark.parametrize(
    ("flags", "tolerance"),
    [
        ("", 0.05),
        ("--down 1/8 --load 7.5", 0.05),
        ("--ca2 3 --service lognormal --cs2 2", 0.15),
        ("--cs2 0", 0.15),
        ("--routing round-robin", 0.15),
        ("--routing random --ca2 3", 0.15),
    ],
)
def test_the_formulas_match_a_simulation(flags, tolerance):
    run = cli(f"{TEN_AGENTS} --sites 8 --every 5m --simulate --length 900000 {flags}")
    assert balanced(run, "mean_calls") == pytest.approx(balanced(run, "simulated_mean_calls"), rel=0.04)
    for name in ("sd_calls", "sd_before", "moved"):
        assert balanced(run, name) == pytest.approx(balanced(run, f"simulated_{name}"), rel=tolerance)
    assert balanced(run, "p_long_queue") == pytest.approx(balanced(run, "simulated_p_long_queue"), abs=0.04)
    assert run.err == ""


def test_a_busy_single_agent_is_brownian_unless_that_would_beat_the_pool():
    line = "balance --sites 20 --agents 1 --aht 1m --cs2 0"
    assert cli(f"{line} --load 0.95 --every 400m").rows[1]["method"].startswith("diffusion")
    _, levelled, pool = cli(f"{line} --load 0.999 --every 7m").numbers("mean_calls")
    assert levelled > pool


def test_a_seed_repeats():
    first, again, other = (
        cli(f"{TEN_AGENTS} --sites 2 --every 5m --simulate --length 20000 --seed {seed}").out
        for seed in (7, 7, 8)
    )
    assert first == again != other


@pytest.mark.parametrize(("routing", "ca2"), [("own", 3), ("random", 1.5), ("round-robin", 0.75)])
def test_routing_sets_the_burstiness_at_a_site(routing, ca2):
    line = "balance --sites 4 --agents 1 --load 0.9 --aht 1m --every 1h --method diffusion"
    routed, own = cli(f"{line} --ca2 3 --routing {routing}"), cli(f"{line} --ca2 {ca2}")
    assert routed.numbers("mean_calls")[:2] == own.numbers("mean_calls")[:2]


def test_the_longest_period_just_keeps_the_bound():
    line = f"{TEN_AGENTS} --sites 8 --max-queue 15 --exceed 2%"
    longest = balanced(cli(line), "longest_every_s")
    at, over = (balanced(cli(f"{line} --every {longest * k}s"), "p_long_queue") for k in (1, 1.01))
    assert at <= 0.02 < over
    assert "No period" in cli(f"{TEN_AGENTS} --sites 2 --max-queue 0").err
    assert "Any period" in cli(f"{TEN_AGENTS} --sites 2 --max-queue 200 --format table").out


@pytest.mark.parametrize("method", ["auto", "diffusion"])
def test_many_sites_down_hold_what_they_receive(method):
    run = cli(
        f"balance --sites 100 --agents 1 --load 0.5 --aht 1m --every 2000m --down 20% --method {method}"
    )
    assert balanced(run, "mean_calls") == pytest.approx(0.2 / 0.8 * 1000, rel=0.01)
    assert run.numbers("mean_calls")[0] is None


def test_a_few_sites_down_add_to_the_brownian_map():
    run = cli("balance --sites 100 --agents 1 --load 0.95 --aht 1m --every 800m --down 2% --method diffusion")
    level = balanced(run, "many_sites_calls") / 38
    assert brownian.moments(1, level)[0] + 0.4 == pytest.approx(level)


@pytest.mark.parametrize("flags", ["--down 10%", "--agents 9"])
def test_no_level(flags):
    run = cli(f"{TEN_AGENTS} --sites 10 --every 5m --simulate {flags}")
    assert run.numbers("mean_calls") == [None] * 3
    assert "No level exists" in run.err


def test_jumps_match_known_limits_and_a_simulation():
    sizes, rates = np.array([0.5, 4.0]), np.array([0.4, 0.05])
    assert mean_with_jumps(1, sizes, 0 * rates)(0.4) == pytest.approx(brownian.moments(1, 0.4)[0], rel=1e-4)
    steady = (1 + rates @ sizes**2) / (2 * (1 - rates @ sizes))  # Pollaczek and Khinchine
    assert mean_with_jumps(1e4, sizes, rates)(1) == pytest.approx(steady, rel=1e-3)
    rng, step, work = np.random.default_rng(6), 0.02, np.full(40_000, 0.7)
    for _ in range(100):
        move = rng.normal(-step, math.sqrt(step), len(work))
        lowest = (move - np.sqrt(move**2 + 2 * step * rng.standard_exponential(len(work)))) / 2
        work = move + np.maximum(work, -lowest) + rng.poisson(rates * step, (len(work), 2)) @ sizes
    assert mean_with_jumps(2, sizes, rates)(0.7) == pytest.approx(work.mean(), rel=0.025)


def test_very_long_calls():
    line = "balance --sites 64 --agents 1 --load 0.8 --aht 1m --every 50m"
    run = cli(f"{line} --service pareto --shape 1.7 --simulate --length 3000000")
    simulated = balanced(run, "simulated_mean_calls")
    assert run.numbers("mean_calls")[0] is None
    assert balanced(run, "mean_calls") == pytest.approx(simulated, rel=0.15)
    jumps = cli(f"{line} --service pareto --shape 1.7 --long-calls 10m")
    assert balanced(jumps, "mean_calls") == pytest.approx(simulated, rel=0.3)
    none_so_long, plain = cli(f"{line} --long-calls 1h"), cli(f"{line} --method diffusion")
    assert balanced(none_so_long, "mean_calls") == pytest.approx(
        balanced(plain, "many_sites_calls"), rel=1e-3
    )


def test_the_page_has_charts(tmp_path):
    assert cli(f"{TEN_AGENTS} --sites 4 --every 5m -o", tmp_path / "page.html").code == 0
    assert (tmp_path / "page.html").read_text(encoding="utf-8").count("<svg") >= 2


@pytest.mark.parametrize(
    "flags",
    [
        "--sites 1",
        "--agents 0",
        "--every 0",
        "--down 2",
        "--down 100%",
        "--routing best",
        "--method erlang",
        "--seed 1",
        "--long-calls 1h --method markov",
        "--every 99d --simulate",
    ],
)
def test_refusals(flags):
    cli(f"{TEN_AGENTS} --sites 4 --every 5m {flags}").assert_refused(flags.split()[0])
