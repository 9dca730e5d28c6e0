"""Exact measures for any arrivals when handle times are exponential. Each row has its own c_a²."""

import numpy as np

from staffing._methods import chain, renewal
from staffing._model.arrays import Floats
from staffing._model.system import Measures, System, exponential_wait, no_waiting


def solve(system: System, ca2: Floats) -> Measures:
    if not system.room.any():
        return no_waiting(renewal.p_block(system.load, system.servers, ca2))
    if not system.is_delay_system:
        return chain.solve(system, ca2)
    stable = system.servers > system.load
    load, servers = system.load[stable], system.servers[stable]
    p_wait, delayed_mean = np.ones_like(ca2), np.full_like(ca2, np.inf)
    p_wait[stable] = renewal.p_wait(load, servers, ca2[stable])
    delayed_mean[stable] = renewal.delayed_mean_wait(load, servers, ca2[stable])
    return exponential_wait(system.load, system.within, p_wait, delayed_mean)
