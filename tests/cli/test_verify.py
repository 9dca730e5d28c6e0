import pytest

from staffing._simulation import verify
from staffing._simulation.engine import fastest_engine
from tests.simulation.exact import markov
from tests.support import cli, flags_of, reference

COLUMNS = ("agents", "agents_formula", "agents_low", "agents_high")
SMALL_CENTRES = [row for row in reference("simulated-staffing") if int(row["agents"]) < 40]


@pytest.fixture(autouse=True)
def short_runs(monkeypatch):
    engine = fastest_engine()._replace(most_calls=4_000_000)
    monkeypatch.setattr(verify, "fastest_engine", lambda: engine)
    monkeypatch.setattr(verify, "_FIRST_CALLS", 100_000)


def verdict(flags):
    run = cli(f"size --verify {flags}")
    return run.rows[0]["verdict"], *(run.number(name) for name in COLUMNS)


def said(flags):
    return " ".join(cli(f"size --verify {flags} --format table").out.split())


@pytest.mark.parametrize(
    ("flags", "agents"),
    [
        ("--calls 100 --aht 3m --service-level 85/20", 14),
        ("--calls 100 --aht 3m --service-level 85/20 --concurrency 2", 7),
        ("--calls 100 --aht 3m --max-asa 10s", 14),
        ("--load 10 --waiting-room 0", 18),
        ("--load 17 --max-occupancy 85%", 20),
        ("--calls 0 --aht 3m", 0),
    ],
)
def test_a_right_answer_is_confirmed(flags, agents):
    assert verdict(flags) == ("confirmed", agents, agents, agents, agents)
    assert "Confirmed by simulation" in said(flags)


def test_too_few_agents_are_corrected_in_every_column():
    # Whitt's Table 1: at 17.5 Erlangs and c_a² = 4, 25 agents delay 22.5% of calls.
    flags = "--load 17.5 --aht 3m --ca2 4 --max-delay 25% --method erlang --shrinkage 50%"
    assert verdict(flags) == ("corrected", 25, 22, 25, 25)
    run = cli(f"size --verify {flags}")
    assert (run.number("staff"), run.number("p_wait")) == (50, pytest.approx(0.225, abs=0.015))
    assert 24 < run.number("agents_fractional") < 25
    assert "the formula says 22, but it takes 25" in said(flags)


def test_too_many_agents_are_corrected():
    flags = "--calls 100 --aht 3m --max-delay 20% --method erlang --ca2 0 --cs2 0"
    # Ten agents take 10 Erlangs of clockwork without a wait, and with nine the queue grows for ever.
    assert verdict(flags)[:3] == ("corrected", 10, 14)


def test_a_target_on_the_line_is_too_close_to_call():
    flags = f"--load 10 --aht 3m --max-delay {markov(10, 14)['p_wait'] + 1e-6:.8f}"
    assert verdict(flags) == ("too close to call", 14, 14, 14, 15)
    assert "To be safe, take 15." in said(flags)


@pytest.mark.parametrize("row", SMALL_CENTRES[::20], ids=lambda row: row["agents"])
def test_it_finds_the_simulated_head_count_from_erlangs_wrong_one(row):
    _, _, _, low, high = verdict(f"{flags_of(row)} --method erlang")
    assert low <= int(row["agents_high"])
    assert int(row["agents_low"]) <= high <= low + 1


def test_the_seed():
    def run(flags):
        return cli(f"size --calls 100 --aht 3m --service-level 85/20 {flags}")

    assert run("--verify").out == run("--verify --seed 1").out != run("--verify --seed 2").out
    run("--seed 2").assert_refused("--verify")


def test_a_target_that_no_head_count_meets_in_simulation_is_refused():
    flags = "--load 10 --aht 3m --lines 18 --max-block 1% --ca2 5 --method erlang"
    cli(f"size --verify {flags}").assert_refused("--verify", "--lines")
