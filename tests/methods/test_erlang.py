import mpmath
import numpy as np
import pytest

import staffing
from staffing._methods.erlang import erlang_b
from tests.support import cli, reference


@pytest.mark.parametrize("method", ["erlang", "auto"])
@pytest.mark.parametrize("row", reference("erlang-exact"))
def test_matches_forty_digit_values(row, method):
    line = (
        "table --calls {calls} --interval {interval_s}s --aht {aht_s} --agents {agents} --within {within_s}"
    )
    line += " --patience {patience_s}" * bool(row["patience_s"])
    line += " --waiting-room {waiting_room}" * bool(row["waiting_room"])
    run = cli(line.format(**row), "--method", method)
    for name in ("p_wait", "service_level", "asa_s", "p_abandon", "p_block"):
        assert run.number(name) == (
            pytest.approx(float(row[name]), rel=1e-8, abs=1e-12) if row[name] else None
        )
    assert run.rows[0]["method"].endswith(", exact")
    assert run.err == ""


@pytest.mark.parametrize("load", [1e-6, 0.3, 17, 99.5, 4000, 1e6])
@pytest.mark.parametrize("spread", [-900, -30, -4.1, -3.9, 0, 1, 5, 20])
def test_erlang_b_at_any_size(load, spread):
    servers = max(1, round(load + spread * load**0.5))
    with mpmath.workdps(30):
        term = total = mpmath.mpf(1)
        for busy in range(servers, 0, -1):
            term *= mpmath.mpf(busy) / load
            total += term
            if term < total * 1e-20:
                break
    assert erlang_b(np.array([float(load)]), np.array([float(servers)]))[0] == pytest.approx(
        float(1 / total), rel=1e-9, abs=0
    )


def test_very_patient_callers_approach_erlang_c():
    patient = staffing.size(staffing.Centre(aht=180), calls=1000)
    nearly = staffing.size(staffing.Centre(aht=180, patience=1e9), calls=1000)
    assert nearly.agents == patient.agents
    assert nearly.asa_s == pytest.approx(patient.asa_s, rel=1e-5)


@pytest.mark.parametrize(("load", "agents"), [(5, 3), (1e6, 900_000), (1e6, 1_001_000)])
def test_patience_equal_to_the_handle_time_gives_a_poisson_count(load, agents):
    from scipy.stats import poisson

    (row,) = staffing.table(staffing.Centre(aht=60, patience=60), load=load, agents=[agents])
    queue = load * poisson.sf(agents - 1, load) - agents * poisson.sf(agents, load)
    assert row.p_wait == pytest.approx(poisson.sf(agents - 1, load), rel=1e-8)
    assert row.mean_queue == pytest.approx(queue, rel=1e-7)


def test_says_which_inputs_it_ignores():
    run = cli("size --calls 100 --aht 3m --ca2 3 --cs2 2 --method erlang")
    assert run.number("agents") == 14
    assert run.err.count("\n") == 1
    assert "--ca2" in run.err
    assert "--cs2" in run.err
    assert "approximate" in run.rows[0]["method"]
