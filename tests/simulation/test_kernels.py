import tracemalloc

import numpy as np
import pytest

from staffing._model.law_names import handle_time_law
from staffing._simulation.engine import PLAIN, fastest_engine
from staffing._simulation.kernel import serve
from staffing._simulation.prediction import erlang_covariance
from staffing._simulation.queue import Queue
from staffing._simulation.run import Run, simulate
from tests.simulation.exact import system

QUEUES = {
    "one agent": system(0.7, 1),
    "bursty": system(30, 37, ca2=3.0, law=handle_time_law("lognormal", cs2=2)),
    "hang-ups and a room": system(40, 33, room=7, patience=0.5),
    "loss": system(16, 16, room=0, ca2=0.5),
    "ties": system(9, 8, room=3, ca2=0.0, law=handle_time_law("deterministic")),
    "calls of no length": system(5, 6, law=handle_time_law("h2star", cs2=4)),
    "very long calls": system(20, 26, law=handle_time_law("pareto", shape=1.5)),
}


def test_five_calls_by_hand():
    # One agent and one place. The calls at 1 and 2 are answered at once and after 4; the one at 3 finds
    # the place taken; the one at 7 hangs up after 0.5; the one at 10 finds the agent free.
    gaps, handles, patiences = [1, 1, 1, 4, 3], [5, 3, 9, 9, 2], [9, 9, 9, 0.5, 9]
    clock, *tally = serve(gaps, handles, patiences, [0], [0], True, 0, 1, 1e-9)
    assert clock == 10
    assert tally == [3, 1, 1, 1, 1, 4, 0.5, 10]


@pytest.mark.parametrize("queue", QUEUES.values(), ids=QUEUES)
def test_the_compiled_kernel_gives_the_plain_ones_results(queue, monkeypatch):
    pytest.importorskip("numba")
    monkeypatch.delenv("STAFFING_NO_NUMBA", raising=False)
    assert fastest_engine() is not PLAIN
    runs = [Run(Queue.of(queue), 3), Run(Queue.of(queue), 3)]
    for run, engine in zip(runs, (PLAIN, fastest_engine()), strict=True):
        run.extend_to(120_000, engine)  # far enough for the clock to be turned back
    assert runs[0].batches[:, 0].all()
    np.testing.assert_array_equal(runs[0].batches, runs[1].batches)


def test_numba_can_be_switched_off(monkeypatch):
    monkeypatch.setenv("STAFFING_NO_NUMBA", "1")
    assert fastest_engine() is PLAIN


def test_memory_does_not_grow_with_the_length():
    def peak(calls):
        tracemalloc.start()
        simulate(QUEUES["hang-ups and a room"], calls=calls, seed=1, engine=engine)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    engine = fastest_engine()
    assert peak(1_000_000) < 1.2 * peak(200_000)


def test_short_runs_are_not_biased_by_their_start():
    # Erlang A with a patience of one handle time holds a Poisson number of calls.
    queue = system(400, 380, patience=1)
    queues = [simulate(queue, calls=4_000, seed=seed).measures.mean_queue[0] for seed in range(60)]
    exact = np.maximum(np.random.default_rng(1).poisson(400, 10**6) - 380, 0).mean()
    assert np.mean(queues) == pytest.approx(exact, abs=3 * np.std(queues) / np.sqrt(60))


@pytest.mark.parametrize("load", [0.5, 3])
def test_the_predicted_variance_for_one_line_is_that_of_its_cycles(load):
    """A cycle is an idle time and a call of length S, in which Poisson(load·S) calls are lost."""
    blocking = load / (1 + load)
    natural = (1 - blocking) ** 2 * (load + load**2) / (1 + load)
    # Busy time less its share of the cycle, over the load: (S (1 − B) − idle · B) / load.
    indirect = ((1 - blocking) ** 2 + (blocking / load) ** 2) / (1 + load)
    assert np.diag(erlang_covariance(load, 1)) == pytest.approx([natural, indirect])
