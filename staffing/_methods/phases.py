"""Arrival gaps as phase-type laws, and the level-to-level step of the chain PH/M/n/m+M.

Every arrival starts a fresh gap, so the chain always enters a level from below in the same mix of
phases. The flow that leaves a level downward then follows from the flow that enters it from above,
with no subtraction. A flow has the phases along its first axis. `rate` is the rate at which calls
leave the level, in arrivals per unit time: the mean gap is 1.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from staffing._model.arrays import Floats
from staffing._model.laws import Hyperexponential

# Below this many rows a Python loop over the levels costs more than the arithmetic in it.
_WIDE = 512


class PhaseGaps(ABC):
    start: Floats  # the chance that a gap starts in each phase

    @abstractmethod
    def race(self, flow: Floats, rate: Floats) -> tuple[Floats, Floats]:
        """What becomes of a flow: the part that a departure ends, by phase, and all that an arrival ends."""

    def step(self, flow: Floats, rate: Floats) -> Floats:
        """The flow down from a level, given the flow down into it."""
        start = self.start.reshape(-1, *[1] * rate.ndim)
        direct, _ = self.race(flow, rate)
        bounced, climbs = self.race(start, rate)
        # Calls that came up from below and go straight back must come up again.
        return np.asarray(direct + bounced * (direct.sum(axis=0) / np.maximum(climbs, 1e-250)))

    def level_ratios(self, rates: Floats) -> Floats:
        """Arrivals that see the level below ÷ arrivals that see this one. `rates` runs from the top down."""
        ratios = np.empty_like(rates)
        flow, climbs = self.race(self.start[:, None], rates[0])
        ratios[0] = flow.sum(axis=0) / np.maximum(climbs, 1e-250)
        levels, rows = rates[1:].shape
        blocks = max(1, min(math.isqrt(levels), _WIDE // (rows * len(self.start))))
        length = -(-levels // blocks)
        padded = np.pad(rates[1:], ((0, blocks * length - levels), (0, 0)))
        by_block = padded.reshape(blocks, length, rows).transpose(1, 0, 2)
        flow = self._flows_into_blocks(_normalised(flow), by_block)
        found = np.empty(by_block.shape)
        for level, rate in enumerate(by_block):
            flow = self.step(flow, rate)
            found[level] = flow.sum(axis=0)
            flow /= np.maximum(found[level], 1e-300)
        ratios[1:] = found.transpose(1, 0, 2).reshape(-1, rows)[:levels]
        return ratios

    def _flows_into_blocks(self, top_flow: Floats, by_block: Floats) -> Floats:
        """The step is linear, so each block of levels is a matrix, and all of them can be built at once."""
        flows = [top_flow]
        if by_block.shape[1] > 1:
            matrices = np.eye(len(self.start))[:, :, None, None]
            for rate in by_block[:, None, :-1]:
                matrices = self.step(matrices, rate)
                matrices /= np.maximum(matrices.sum(axis=(0, 1)), 1e-300)
            for block in range(matrices.shape[2]):
                flows.append(_normalised((matrices[:, :, block] * flows[-1]).sum(axis=1)))
        return np.stack(flows, axis=1)


class BurstyGaps(PhaseGaps):
    """Two exponential branches with balanced means, for c_a² > 1."""

    def __init__(self, ca2: float) -> None:
        self.start, self._rates = np.array(Hyperexponential(ca2).branches).T

    def race(self, flow: Floats, rate: Floats) -> tuple[Floats, Floats]:
        own = self._rates.reshape(-1, *[1] * rate.ndim)
        time = flow / (own + rate)
        return time * rate, self._rates[0] * time[0] + self._rates[1] * time[1]


class SmoothGaps(PhaseGaps):
    """A mix of Erlang laws with k − 1 and k stages and one rate, for c_a² < 1 (Tijms 2003)."""

    def __init__(self, ca2: float) -> None:
        stages = max(math.ceil(1 / ca2 - 1e-9), 2)
        root = math.sqrt(max(stages * (1 + ca2) - stages**2 * ca2, 0.0))
        short = min(max((stages * ca2 - root) / (1 + ca2), 0.0), 1.0)
        self.start = np.zeros(stages)
        self.start[:2] = 1 - short, short
        self._rate = stages - short

    def race(self, flow: Floats, rate: Floats) -> tuple[Floats, Floats]:
        advances = self._rate / (self._rate + rate)
        reached = np.empty(np.broadcast_shapes(flow.shape, (1, *rate.shape)))
        reached[0] = flow[0]
        for stage in range(1, len(flow)):
            reached[stage] = flow[stage] + reached[stage - 1] * advances
        return reached * (rate / (self._rate + rate)), reached[-1] * advances


def _normalised(flow: Floats) -> Floats:
    return np.asarray(flow / np.maximum(flow.sum(axis=0), 1e-300))
