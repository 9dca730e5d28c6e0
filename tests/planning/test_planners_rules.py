import pytest

from tests.support import cli


def test_the_textbook_interval():
    run = cli("size --calls 100 --aht 3m --shrinkage 30%")
    assert (run.number("agents"), run.number("staff"), run.err) == (14, 20, "")


@pytest.mark.parametrize(("agents", "staff"), [(21, 30), (70, 100), (22, 32)])
def test_shrinkage_divides_and_rounds_up_exactly(agents, staff):
    assert cli(f"table --calls 100 --aht 3m --shrinkage 30% --agents {agents}").number("staff") == staff


def test_fractional_agents_have_no_cliff():
    under, over = (
        cli(f"size --calls 14 --interval 1h --service-level 80/60 --aht {aht}") for aht in (577, 578)
    )
    assert (under.number("agents"), over.number("agents")) == (4, 5)
    assert 3.99 < under.number("agents_fractional") < 4 < over.number("agents_fractional") < 4.01


@pytest.mark.parametrize(
    ("target", "column", "limit"), [("--max-asa 15s", "asa_s", 15), ("", "service_level", 0.8)]
)
def test_the_fractional_head_count_just_meets_the_target(target, column, limit):
    line = f"--calls 100 --aht 3m {target}"
    needed = cli(f"size {line}").number("agents_fractional")
    assert cli(f"table {line} --agents {needed}").number(column) == pytest.approx(limit)


def test_one_long_call():
    assert cli("size --calls 1 --aht 30m --service-level 75/45").number("agents") == 3


def test_no_calls_needs_no_agents():
    run = cli("size --calls 0 --aht 3m")
    assert (run.number("agents"), run.number("staff"), run.err) == (0, 0, "")


def test_an_occupancy_that_is_exactly_met_passes():
    assert cli("size --calls 170 --aht 3m --max-occupancy 85%").number("agents") == 20


@pytest.mark.parametrize("target", ["--max-delay 20%", "--max-asa 9s", "", "--waiting-room 6 --max-block 2%"])
def test_the_square_root_level_is_where_that_method_meets_the_targets(target):
    run = cli(f"size --load 500 --aht 3m --ca2 2 --cs2 3 --method square-root {target}")
    level = run.number("sqrt_level")
    assert level == pytest.approx(run.number("agents_fractional"), abs=0.03)
    assert level == pytest.approx(500 + run.number("beta") * (run.number("peakedness") * 500) ** 0.5)
