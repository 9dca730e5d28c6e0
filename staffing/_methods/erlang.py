"""Erlang B, C and A, and finite rooms: exact for Poisson arrivals and exponential handle times."""

import numpy as np
from scipy import special

from staffing._methods import chain
from staffing._methods.method import Method
from staffing._model.arrays import Floats
from staffing._model.centre import Centre, limits_queue
from staffing._model.laws import Exponential
from staffing._model.system import Measures, System, exponential_wait, no_waiting


class Erlang(Method):
    name = "erlang"
    takes_redials = True

    def evaluate(self, system: System) -> Measures:
        load, servers = system.load, system.servers
        if not system.room.any():
            return no_waiting(erlang_b(load, servers))
        if system.is_delay_system:
            with np.errstate(divide="ignore"):
                delayed_mean = 1 / np.maximum(servers - load, 0.0)
            return exponential_wait(load, system.within, erlang_c(load, servers), delayed_mean)
        return chain.solve(system, ca2=np.ones_like(load))

    def describe(self, centre: Centre) -> str:
        if centre.waiting_room == 0:
            model = "Erlang B"
        else:
            model = "Erlang C" if centre.patience is None else "Erlang A"
            model += " with a finite room" if limits_queue(centre) else ""
        is_exact = erlang_is_exact(centre) and not self.counts_redials(centre)
        return f"{model}, {'exact' if is_exact else 'approximate'}"

    def effort(self, centre: Centre, load: Floats) -> Floats:
        return chain.effort(load, 1.0) if chain.is_needed(centre) else super().effort(centre, load)

    def ignored(self, centre: Centre) -> list[str]:
        arrivals = [] if centre.ca2 == 1 else ["ca2"]
        # With Poisson arrivals and no queue, only the mean of the handle times matters.
        law_is_used = isinstance(centre.service, Exponential) or erlang_is_exact(centre)
        return arrivals + ([] if law_is_used else ["service"]) + super().ignored(centre)


def erlang_is_exact(centre: Centre) -> bool:
    return centre.ca2 == 1 and (isinstance(centre.service, Exponential) or centre.waiting_room == 0)


def erlang_b(load: Floats, servers: Floats) -> Floats:
    """P(N = n)/P(N ≤ n) for a Poisson N with mean a (Erlang 1917)."""
    swamped = servers < load - 4 * np.sqrt(load)
    blocked = np.empty_like(load)
    blocked[swamped] = _swamped_erlang_b(load[swamped], servers[swamped])
    a, n = load[~swamped], servers[~swamped]
    blocked[~swamped] = np.exp(_log_poisson(a, n)) / special.gammaincc(n + 1, a)
    return blocked


def erlang_c(load: Floats, servers: Floats) -> Floats:
    """n B/(n − a (1 − B)) for n > a; otherwise everyone waits."""
    stable = servers > load
    a, n = load[stable], servers[stable]
    blocked = erlang_b(a, n)
    p_wait = np.ones_like(load)
    p_wait[stable] = np.minimum(n * blocked / (n - a + a * blocked), 1.0)
    return p_wait


def _log_poisson(a: Floats, n: Floats) -> Floats:
    """log P(N = n) in the form of Loader (2000), which avoids cancelling terms of size n log n."""
    stirling_error = np.where(
        n < 100,
        special.gammaln(n + 1) - n * np.log(n) + n - np.log(2 * np.pi * n) / 2,
        (1 - 1 / (30 * n**2)) / (12 * n),
    )
    with np.errstate(over="ignore"):
        return np.asarray(n - a - n * np.log1p((n - a) / a) - np.log(2 * np.pi * n) / 2 - stirling_error)


def _swamped_erlang_b(a: Floats, n: Floats) -> Floats:
    """Legendre's continued fraction for Γ(n + 1, a). It converges fast where P(N ≤ n) would underflow."""
    tail = np.zeros_like(a)
    if a.size:
        for depth in range(60, 0, -1):
            tail = depth * np.maximum(n + 1 - depth, 0) / (a - n + 2 * depth + tail)
    return (a - n + tail) / a
