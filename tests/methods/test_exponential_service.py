"""Exponential handle times with any arrivals, where `auto` is exact."""

import numpy as np
import pytest
from scipy import linalg

import staffing
from tests.support import as_printed, published_measures, reference

ROWS = [*reference("whitt-2004-table-1"), *reference("whitt-2004-table-6")]


@pytest.mark.parametrize("row", [row for row in ROWS if float(row.get("cs2", 1)) == 1])
def test_whitts_exact_columns(row):
    found = published_measures(row, "auto")
    assert found.method.endswith(", exact")
    for name in ("p_wait", "p_block", "mean_queue"):
        if text := row.get(f"exact_{name}"):
            assert getattr(found, name) == as_printed(text)


def gap_phases(ca2):
    """Where a gap with mean 1 starts, and its rates from phase to phase."""
    if ca2 > 1:
        common = (1 + np.sqrt((ca2 - 1) / (ca2 + 1))) / 2
        start = np.array([common, 1 - common])
        return start, -2 * np.diag(start)
    stages = round(1 / ca2)
    return np.eye(stages)[0], stages * (np.eye(stages, k=1) - np.eye(stages))


def from_the_whole_generator(load, servers, room, patience, ca2):
    start, moves = gap_phases(ca2)
    ends, held = -moves.sum(axis=1), np.arange(servers + room + 1)
    waiting = np.maximum(held - servers, 0)
    leaving = held - waiting + waiting / patience
    admitted = np.eye(len(held), k=1)
    admitted[-1, -1] = 1
    generator = load * (np.kron(np.eye(len(held)), moves) + np.kron(admitted, np.outer(ends, start)))
    generator += np.kron(np.diag(leaving[1:], -1) - np.diag(leaving), np.eye(len(start)))
    chance = linalg.null_space(generator.T)[:, 0].reshape(len(held), -1)
    chance /= chance.sum()
    seen, queue = chance @ ends, chance.sum(axis=1) @ waiting
    return {
        "p_wait": seen[servers:].sum(),
        "p_block": seen[-1],
        "p_abandon": queue / patience / load,
        "mean_queue": queue,
    }


@pytest.mark.parametrize("ca2", [0.2, 0.5, 1.5, 9])
@pytest.mark.parametrize(
    ("load", "servers", "room", "patience"),
    [
        (8, 10, 0, None),
        (8, 10, 6, None),
        (14, 10, 15, 2),
        (0.4, 1, 3, 0.2),
        (3, 9, None, None),
        (9, 8, None, 1),
    ],
)
def test_against_the_chain_solved_directly(load, servers, room, patience, ca2):
    centre = staffing.Centre(aht=1, ca2=ca2, waiting_room=room, patience=patience)
    (found,) = staffing.table(centre, load=load, agents=[servers])
    truth = from_the_whole_generator(load, servers, 60 if room is None else room, patience or np.inf, ca2)
    assert {name: getattr(found, name) for name in truth} == pytest.approx(truth, rel=1e-6, abs=1e-11)


@pytest.mark.parametrize("ca2", [0, 0.4, 0.85])
def test_between_whole_stages_a_deep_overload_still_keeps_every_agent_busy(ca2):
    (found,) = staffing.table(staffing.Centre(aht=60, ca2=ca2, waiting_room=25), load=12, agents=[2])
    assert found.p_block == pytest.approx(10 / 12, abs=1e-9)
    assert found.method.endswith(", approximate")
