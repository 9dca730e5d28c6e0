from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import staffing
from staffing import Centre, InputError, Targets, handle_time_law
from tests.support import FUZZ

methods = st.sampled_from(["auto", "erlang", "diffusion", "square-root", "infinite-server"])
loads = st.floats(-1.5, 2.5).map(lambda power: 10**power)
patiences = st.none() | st.floats(20, 2000)
rooms = st.none() | st.integers(0, 30)
laws = st.builds(handle_time_law, st.sampled_from([None, "lognormal", "weibull"]), cs2=st.floats(0, 8))
centres = st.builds(
    Centre,
    aht=st.floats(30, 900),
    ca2=st.just(1.0) | st.floats(0.2, 8),
    service=st.just(handle_time_law()) | laws,
    patience=patiences,
    waiting_room=rooms,
)
shares = st.floats(0.01, 0.5)
all_targets = st.builds(
    Targets,
    service_level=st.none() | st.floats(0.5, 0.99),
    max_delay=st.none() | shares,
    max_asa=st.none() | st.floats(1, 60),
    max_abandon=st.none() | shares,
    max_block=st.none() | shares,
    max_occupancy=st.none() | st.floats(0.5, 0.95),
    count_abandons=st.sampled_from(["all", "late", "none"]),
)


def passes(row, targets):
    ceilings = {
        "p_wait": targets.max_delay,
        "asa_s": targets.max_asa,
        "p_abandon": targets.max_abandon,
        "p_block": targets.max_block,
        "occupancy": targets.max_occupancy,
    }
    values = {name: np.inf if getattr(row, name) is None else getattr(row, name) for name in ceilings}
    return row.service_level >= (targets.service_level or 0) - 1e-10 and all(
        limit is None or values[name] <= limit + 1e-10 for name, limit in ceilings.items()
    )


def up_to_idle(load):
    return range(1, int(load + 8 * load**0.5 + 8))


@given(centres, loads, methods)
@example(Centre(aht=30, waiting_room=1), 1.0, "square-root")
@example(Centre(aht=150, ca2=6, waiting_room=6), 0.28, "diffusion")
def test_more_agents_never_do_worse_and_shares_are_shares(centre, load, method):
    rows = staffing.table(centre, load=load, agents=up_to_idle(load), method=method)
    for name in ("p_wait", "p_abandon", "p_block", "service_level", "occupancy"):
        assert ((rows.column(name) >= 0) & (rows.column(name) <= 1)).all()
    assert (np.diff(rows.column("service_level")) >= -1e-9).all()
    for name in ("p_wait", "p_abandon", "p_block", "asa_s", "mean_queue"):
        assert (np.diff(np.nan_to_num(rows.column(name), nan=1e300)) <= 1e-9).all(), name


@given(loads, patiences, rooms, st.floats(0.5, 1.5))
def test_littles_law(load, patience, room, share):
    agents = int(load * share + 1)
    centre = Centre(aht=100, patience=patience, waiting_room=room)
    (row,) = staffing.table(centre, load=load, agents=[agents])
    assume(row.mean_queue is not None)
    assert row.occupancy * agents == pytest.approx(load * (1 - row.p_block - row.p_abandon))
    waited = row.asa_s * (1 - row.p_block) if patience is None else row.p_abandon * patience
    assert row.mean_queue == pytest.approx(load / 100 * waited)


@given(centres, all_targets, loads, methods)
def test_size_is_the_smallest_head_count_that_passes(centre, targets, load, method):
    targets = replace(targets, max_delay=targets.max_delay or 0.9)
    answer = staffing.size(centre, targets, load=load, method=method)
    fewer, enough = staffing.table(
        centre, load=load, agents=[answer.agents - 1, answer.agents], method=method, targets=targets
    )
    assert passes(enough, targets)
    assert not passes(fewer, targets)
    assert answer.agents - 1 <= answer.agents_fractional <= answer.agents


@given(centres, all_targets, st.floats(1, 40), st.floats(0.8, 2.5))
def test_with_fixed_lines_size_agrees_with_trying_every_head_count(centre, targets, load, spare):
    centre = replace(centre, waiting_room=None, lines=int(load * spare) + 2)
    targets = replace(targets, max_block=targets.max_block or 0.9)
    rows = staffing.table(centre, targets, load=load, agents=range(1, centre.lines + 1))
    passing = [row.agents for row in rows if passes(row, targets)]
    if passing:
        assert staffing.size(centre, targets, load=load).agents == passing[0]
    else:
        with pytest.raises(InputError, match="lines="):
            staffing.size(centre, targets, load=load)


@settings(max_examples=25 * FUZZ)
@given(centres, st.integers(1, 200), methods)
def test_capacity_inverts_size(centre, agents, method):
    calls = staffing.capacity(centre, agents=agents, method=method).calls
    assume(calls > 0)
    assert staffing.size(centre, calls=calls, method=method).agents == agents
    assert staffing.size(centre, calls=calls * 1.0001, method=method).agents == agents + 1


@given(centres, st.lists(st.floats(0, 2000), min_size=1, max_size=5))
def test_plan_is_size_for_each_interval(centre, volumes):
    planned = staffing.plan(centre, calls=volumes)
    for row, calls in zip(planned, volumes, strict=True):
        alone = staffing.size(centre, calls=calls)
        assert row.agents == alone.agents
        assert row.service_level == pytest.approx(alone.service_level)
