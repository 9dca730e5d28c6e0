import math

import pytest
from scipy.stats import norm

import staffing
from tests.support import as_printed, cli, published_measures, reference


@pytest.mark.parametrize(
    "row", [row for table in (1, 2, 6) for row in reference(f"whitt-2004-table-{table}")]
)
def test_reproduces_the_published_approximations(row):
    printed = {name: text for name, text in row.items() if text}
    for method in ("diffusion", "square-root"):
        found = published_measures(row, method)
        assert found.p_wait >= found.p_block
        for name in ("p_wait", "p_block", "mean_queue"):
            if text := printed.get(f"{method.replace('-', '_')}_{name}"):
                assert getattr(found, name) == as_printed(text)
        if "peakedness" in row:
            assert found.peakedness == as_printed(row["peakedness"])


@pytest.mark.parametrize("method", ["diffusion", "square-root", "infinite-server"])
def test_is_continuous_through_beta_zero(method):
    centre = staffing.Centre(aht=60, ca2=2, waiting_room=10)
    rows = [
        staffing.table(centre, load=25 + step, agents=[25], method=method)[0] for step in (-1e-7, 0, 1e-7)
    ]
    for name in ("p_wait", "p_block", "service_level", "asa_s", "mean_queue"):
        assert [getattr(row, name) for row in rows] == pytest.approx([getattr(rows[1], name)] * 3, rel=1e-5)


@pytest.mark.parametrize("method", ["diffusion", "square-root", "infinite-server"])
def test_a_room_too_large_to_fill_changes_nothing(method):
    unlimited, large = (
        staffing.table(
            staffing.Centre(aht=100, ca2=2, waiting_room=room), load=20, agents=[24], method=method
        )
        for room in (None, 5000)
    )
    for name in ("p_wait", "service_level", "asa_s", "mean_queue"):
        assert large.column(name) == pytest.approx(unlimited.column(name)), name


def test_loss_formula():
    run = cli("table --load 95 --agents 100 --waiting-room 0 --cs2 0 --method diffusion")
    assert run.number("p_block") == pytest.approx(norm.pdf(0.5) * 10 / (norm.cdf(0.5) * 95))


def test_infinite_server_delay_is_a_normal_tail():
    run = cli("table --load 100 --agents 115 --ca2 3 --method infinite-server")
    assert run.number("p_wait") == pytest.approx(norm.sf(15 / math.sqrt(200)))


def test_without_variability_nobody_waits():
    run = cli("table --load 10 --aht 3m --agents 9:11 --ca2 0 --cs2 0 --method diffusion")
    assert run.numbers("p_wait") == [1, 0, 0]
    assert run.numbers("sqrt_level") == pytest.approx([10] * 3)


def test_weight_and_queue_variability_set_v():
    line = "table --load 20 --aht 3m --agents 25 --cs2 5 --method diffusion "
    full = cli(line).number("mean_queue")
    assert cli(line + "--weight 0").number("mean_queue") == pytest.approx(full / 3)
    assert cli(line + "--queue-variability 6").number("mean_queue") == pytest.approx(full * 2)


def test_infinite_variance_has_a_delay_probability_but_no_wait():
    line = "size --load 100 --aht 3m --service pareto --shape 1.5 --method diffusion"
    cli(line).assert_refused("--service-level", "finite")
    run = cli(line + " --max-delay 20%")
    assert (run.number("agents"), run.number("asa_s")) == (112, None)
