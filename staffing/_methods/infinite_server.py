"""The normal approximation from a centre with unlimited agents (Glynn and Whitt 1991)."""

import math

import numpy as np
from scipy import special

from staffing._methods.diffusion import TINY, SquareRoot
from staffing._model.arrays import Floats
from staffing._model.centre import Centre
from staffing._model.system import System


class InfiniteServer(SquareRoot):
    """Calls in hand are N(a, z a): a call waits if they pass n, and is blocked if they pass n + m.

    That model has no queue, so the wait of a delayed call is taken from the square-root method.
    """

    name = "infinite-server"

    def describe(self, centre: Centre) -> str:
        return "normal law of calls in hand, approximate"

    def p_wait_unlimited(self, x: Floats) -> Floats:
        return np.asarray(special.ndtr(-x))

    def p_wait_and_block(self, system: System, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        spread = self.scale(system) * math.sqrt(max(system.law.peakedness(system.ca2), TINY))
        return special.ndtr(-x), special.ndtr(-x - system.room / spread)
