import json
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from staffing._simulation import effort
from staffing._simulation.engine import fastest_engine
from staffing._simulation.estimates import SURE
from tests.simulation.exact import markov
from tests.support import FUZZ, cli

# 10 Erlangs, with a threshold of 0.1 handle times.
CENTRE = "--calls 100 --aht 3m --within 18s"
SHARES = ("occupancy", "p_wait", "service_level", "p_abandon", "p_block")


def simulated(flags, length=200_000):
    return cli(f"simulate {CENTRE} --length {length} {flags}")


def assert_meets(run, **exact):
    for name, truth in exact.items():
        margin = run.number(f"{name}_ci")
        assert 0 < margin < 0.15 * truth, name
        assert run.number(name) == pytest.approx(truth, abs=SURE * margin), name


def words(run):
    return " ".join(run.out.split())


def test_the_formula_stands_beside_each_simulated_measure():
    run, table = simulated("--agents 13:15 --shrinkage 30%"), cli(f"table {CENTRE} --agents 13:15")
    assert (run.numbers("calls_simulated"), run.numbers("staff"), run.err) == (
        [200_000] * 3,
        [19, 20, 22],
        "",
    )
    assert set(table.rows[0]) <= set(run.rows[0])
    for name in (*SHARES, "asa_s", "mean_queue"):
        assert run.numbers(f"{name}_formula") == table.numbers(name)
        errors = np.subtract(run.numbers(name), table.numbers(name))
        assert (abs(errors) <= SURE * np.array(run.numbers(f"{name}_ci")) + 1e-9).all()
    assert run.numbers("p_wait") != table.numbers("p_wait")


def test_a_wrong_formula_is_called_wrong():
    assert "no clear error" in words(simulated("--agents 14 --format table"))
    run = simulated("--agents 14 --ca2 3 --method erlang --format table")
    assert "The formula is outside the margin of error for: service level" in words(run)


def test_a_seed_repeats_and_a_row_does_not_depend_on_its_neighbours():
    def run(flags):
        return simulated(flags, 20_000).rows

    assert run("--agents 14") == run("--agents 14 --seed 1") == run("--agents 13:15")[1:2]
    assert run("--agents 14")[0]["p_wait"] != run("--agents 14 --seed 2")[0]["p_wait"]


def test_precision_is_reached_and_a_finer_one_takes_longer():
    rough, fine = (
        cli(f"simulate {CENTRE} --agents 13 --patience 3m --precision {p}") for p in ("1%", "0.2%")
    )
    assert max(fine.number(f"{name}_ci") for name in SHARES) <= 0.002
    assert rough.number("calls_simulated") < fine.number("calls_simulated")
    assert (rough.err, fine.err) == ("", "")


def test_a_precision_out_of_reach_says_what_it_would_take(monkeypatch):
    engine = fastest_engine()._replace(most_calls=400_000)
    monkeypatch.setattr(effort, "fastest_engine", lambda: engine)
    run = cli(f"simulate {CENTRE} --agents 14 --precision 0.1%")
    needed = int(re.search(r"not reached .* --length (\d+)", run.err)[1])
    assert needed == pytest.approx(
        run.number("calls_simulated") * (run.number("p_wait_ci") / 0.001) ** 2, 0.1
    )


def test_too_short_a_run_is_said_to_be():
    run = cli("simulate --load 500 --aht 3m --agents 502 --length 5000")
    assert "too short" in run.err
    assert "too short" in run.rows[0]["method"]


def test_chats_at_once_are_so_many_servers():
    exact = markov(10, 14)
    assert_meets(simulated("--agents 7 --concurrency 2"), service_level=exact["answered_within"])


def test_lines_include_those_that_agents_hold():
    exact = markov(10, 9, room=4, patience=0.5)
    names = ("p_wait", "p_block", "p_abandon", "mean_queue")
    carried = 10 * (1 - exact["p_block"] - exact["p_abandon"])
    run = simulated("--agents 9 --lines 13 --patience 90s")
    assert_meets(run, **{name: exact[name] for name in names}, occupancy=carried / 9)


@pytest.mark.parametrize(
    ("rule", "excused"), [("all", None), ("late", "abandoned_within"), ("none", "p_abandon")]
)
def test_each_rule_for_counting_abandons(rule, excused):
    exact = markov(10, 9, patience=0.25)
    level = exact["answered_within"] / (1 - exact.get(excused, 0))
    assert_meets(simulated(f"--agents 9 --patience 45s --count-abandons {rule}"), service_level=level)


def test_half_an_agent_lies_between_its_neighbours_and_says_so():
    run = simulated("--agents 13.25")
    assert run.number("p_wait") == pytest.approx(
        np.dot(simulated("--agents 13:14").numbers("p_wait"), [0.75, 0.25])
    )
    assert "interpolated" in run.rows[0]["method"]


@pytest.mark.parametrize("patience", [1, math.inf])
def test_forecast_error_weighs_each_volume_by_its_calls(patience):
    sigma = math.sqrt(math.log1p(0.2**2))
    scores = np.linspace(-5, 6, 221)
    loads = 10 * np.exp(sigma * scores - sigma**2 / 2)
    delayed = [markov(load, 14, room=900, patience=patience, within=0)["p_wait"] for load in loads]
    exact = np.average(delayed, weights=loads * np.exp(-(scores**2) / 2))
    run = simulated("--agents 14 --forecast-error 20%" + " --patience 3m" * (patience == 1), 400_000)
    assert_meets(run, p_wait=exact)
    assert (run.number("asa_s") is None) == (patience == math.inf)


@pytest.mark.parametrize("agents", [0, 9, 10])
def test_a_queue_that_grows_for_ever_is_a_valid_row_without_a_run(agents):
    run = simulated(f"--agents {agents}")
    found = [run.number(name) for name in ("p_wait", "service_level", "asa_s", "calls_simulated")]
    assert (found, run.err) == ([1, 0, None, 0], "")
    assert "no run was needed" in words(simulated(f"--agents {agents} --format table"))


@pytest.mark.parametrize(
    ("load", "better", "worse"), [(80, "natural", "indirect"), (140, "indirect", "natural")]
)
def test_three_estimators_of_blocking(load, better, worse):
    run = cli(f"simulate --load {load} --agents 100 --waiting-room 0 --length 400000")
    exact = markov(load, 100, room=0)["p_block"]
    widths = {name: run.number(f"p_block_{name}_ci") for name in ("natural", "indirect", "mixed")}
    for name, width in widths.items():
        assert run.number(f"p_block_{name}") == pytest.approx(exact, abs=SURE * width)
    assert widths["mixed"] < widths[better] < widths[worse] / 2
    assert run.number("p_block") == run.number("p_block_mixed")


@pytest.mark.parametrize("flags", ["--load 10", "--load 16", "--load 12 --ca2 2 --cs2 0.5"])
def test_the_predicted_length_gives_about_the_precision_that_it_is_for(flags):
    line = f"simulate {flags} --agents 12 --waiting-room 0 --length"
    length = round(cli(f"{line} 1000").number("calls_predicted"))
    widths = [cli(f"{line} {length} --seed {seed}").number("p_block_ci") for seed in range(4)]
    assert np.mean(widths) == pytest.approx(0.001, rel=0.3)


def test_the_prediction_is_shown_while_the_run_lasts(monkeypatch):
    shown = []

    def progress(description, total):
        shown.append(description)
        return real(description, total)

    from staffing._reports.progress import progress as real

    monkeypatch.setattr("staffing._jobs.simulate.interval.progress", progress)
    run = cli("simulate --load 10 --agents 12 --waiting-room 0 --precision 0.1%")
    assert shown[0] == f"Simulating {run.number('calls_predicted'):,.0f} calls"


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--agents 14 --length 1000 --precision 1%", "--precision"),
        ("--agents 14 --length 5", "--length"),
        ("--agents 14 --length 1e15", "--length"),
        ("--agents 14 --precision 0", "--precision"),
        ("--agents 14 --seed -1", "--seed"),
        ("--agents 1:5000", "--agents"),
        ("--agents 14 --lines 12", "--lines"),
    ],
)
def test_bad_input_is_named(flags, named):
    cli(f"simulate {CENTRE} {flags}").assert_refused(named)


FLAGS = {
    "load": ["0", "1e-9", "0.3", "14", "300"],
    "aht": ["0.5s", "2h"],
    "agents": ["0", "0.5", "1", "2:4", "10", "13.5", "400", "x"],
    "ca2": ["0", "0.3", "5", "1000"],
    "cs2": ["0", "0.2", "30", "1000"],
    "service": ["lognormal", "weibull", "h2star", "pareto --shape 1.05", "deterministic"],
    "patience": ["0.001s", "2m", "1000h", "0"],
    "waiting-room": ["0", "1", "100000"],
    "lines": ["1", "14", "500"],
    "forecast-error": ["0.001%", "30%", "200%"],
    "concurrency": ["1.5", "100"],
    "count-abandons": ["late", "none"],
    "within": ["0", "10h"],
    "max-asa": ["5s"],
    "method": ["erlang", "diffusion", "infinite-server", "wang-luh"],
    "length": ["100", "101", "nan"],
    "seed": ["0", "1e15", "1.5"],
}
ANY_FLAG = st.sampled_from([(flag, value) for flag, values in FLAGS.items() for value in values])


@settings(max_examples=60 * FUZZ)
@given(st.lists(ANY_FLAG, min_size=2, max_size=5))
def test_any_flags_give_a_valid_table_or_are_refused(flags):
    chosen = {"load": "10", "aht": "3m", "agents": "12", "length": "2000"} | dict(flags)
    run = cli("simulate --format json " + " ".join(f"--{flag} {value}" for flag, value in chosen.items()))
    if run.code:
        run.assert_refused()
        return
    for row in json.loads(run.out):
        assert all(0 <= (row[name] or 0) <= 1 for name in SHARES)
        assert row["p_wait"] + 1e-9 >= row["p_block"] + row["p_abandon"]
        assert all((row[name] or 0) >= 0 for name in row if name.endswith("_ci"))
        assert all((row[name] is None) == (row[f"{name}_ci"] is None) for name in (*SHARES, "asa_s"))
