"""Arrival gaps as phase-type laws, and the level-to-level step of the chain PH/M/n/m+M.

Every arrival starts a fresh gap, so the chain always enters a level from below in the same mix of
phases. The flow that leaves a level downward then follows from the flow that enters it from above,
with no subtraction. A flow has the phases on its first axis and the rows on its last. `rate` is the
rate at which calls leave a level, in units of the arrival rate.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from staffing._methods.renewal import gamma_odds
from staffing._model.arrays import Floats, Mask

MOST_STAGES = 20
# Below this many cells a Python loop over the levels costs more than the arithmetic in it.
_WIDE = 512


def level_ratios(rates: Floats, ca2: Floats) -> Floats:
    """Arrivals that see the level below ÷ arrivals that see this one, for levels from the top down."""
    if (ca2 == 1).all():
        return rates
    if (ca2 >= 1).all():
        return _Bursty(ca2).level_ratios(rates)
    ratios = rates.copy()
    ratios[:, ca2 > 1] = level_ratios(rates[:, ca2 > 1], ca2[ca2 > 1])
    more_stages = np.ceil(1 / np.clip(ca2, 1 / (MOST_STAGES + 1), 1) - 1e-9)
    for stages in map(int, np.unique(more_stages[more_stages > 1])):
        rows = more_stages == stages
        few, many = (stages - 1, stages) if stages <= MOST_STAGES else (MOST_STAGES // 2, MOST_STAGES)
        ratios[:, rows] = _gamma_ratios(rates[:, rows], ca2[rows], few, many)
    return ratios


def _gamma_ratios(rates: Floats, ca2: Floats, few: int, many: int) -> Floats:
    """From two Erlang laws, with `few` and `many` stages, on either side of the gamma law or next to it.

    With w = 1/(c_a² + 1) and r the log of the rate, a log ratio is 2wr + (2w² − w) r²/3 + ... So it is
    straight in w but for a bend that can be put back.
    """
    past_few, past_many = 1 / (1 + ca2) - few / (few + 1), 1 / (1 + ca2) - many / (many + 1)
    rough = _Erlang(few).level_ratios(rates) if few > 1 else rates
    smooth = _Erlang(many).level_ratios(rates)
    log_rough, log_smooth, log_rate = (np.log(np.maximum(x, 1e-300)) for x in (rough, smooth, rates))
    straight = log_rough + (log_smooth - log_rough) * past_few / (past_few - past_many)
    bend = 2 / 3 * past_few * past_many * np.clip(log_rate, -3, 3) ** 2
    ratios = np.where(rates > 0, np.exp(np.minimum(straight + bend, 600.0)), 0.0)
    ratios[0] = gamma_odds(rates[0], ca2)
    return ratios


def has_exact_phases(ca2: Floats) -> Mask:
    stages = 1 / np.clip(ca2, 1 / (MOST_STAGES + 0.5), 1)
    return np.asarray(np.abs(stages - stages.round()) < 1e-9)


class _Gaps(ABC):
    start: Floats  # the chance that a gap starts in each phase

    @abstractmethod
    def race(self, flow: Floats, rate: Floats) -> tuple[Floats, Floats]:
        """What becomes of a flow: the part that a departure ends, by phase, and all that an arrival ends."""

    def step(self, flow: Floats, rate: Floats) -> Floats:
        """The flow down from a level, given the flow down into it."""
        direct, _ = self.race(flow, rate)
        bounced, climbs = self.race(_spread_like(self.start, rate), rate)
        # Calls that came up from below and go straight back must come up again.
        return np.asarray(direct + bounced * (direct.sum(axis=0) / np.maximum(climbs, 1e-250)))

    def level_ratios(self, rates: Floats) -> Floats:
        ratios = np.empty_like(rates)
        flow, climbs = self.race(self.start, rates[0])
        ratios[0] = flow.sum(axis=0) / np.maximum(climbs, 1e-250)
        levels, rows = rates[1:].shape
        blocks = max(1, min(math.isqrt(levels), _WIDE // (rows * len(self.start))))
        length = -(-levels // blocks)
        padded = np.pad(rates[1:], ((0, blocks * length - levels), (0, 0)))
        by_block = padded.reshape(blocks, length, rows).transpose(1, 0, 2)
        found = self._ratios_in_blocks(self._flows_into_blocks(_normalised(flow), by_block), by_block)
        ratios[1:] = found.transpose(1, 0, 2).reshape(-1, rows)[:levels]
        return ratios

    def _ratios_in_blocks(self, flow: Floats, by_block: Floats) -> Floats:
        found = np.empty(by_block.shape)
        for level, rate in enumerate(by_block):
            flow = self.step(flow, rate)
            found[level] = flow.sum(axis=0)
            flow /= np.maximum(found[level], 1e-300)
        return found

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


class _Bursty(_Gaps):
    """Two exponential branches with balanced means: each has twice its chance as its rate."""

    def __init__(self, ca2: Floats) -> None:
        common = (1 + np.sqrt((ca2 - 1) / (ca2 + 1))) / 2
        self.start = np.array([common, 1 - common])
        self._rates = 2 * self.start

    def race(self, flow: Floats, rate: Floats) -> tuple[Floats, Floats]:
        time = flow / (_spread_like(self._rates, rate) + rate)
        return time * rate, self._rates[0] * time[0] + self._rates[1] * time[1]

    def _ratios_in_blocks(self, flow: Floats, by_block: Floats) -> Floats:
        """`step` multiplied out. With two phases, the slow one's share of the flow says all."""
        fast, slow = self._rates
        leaving = by_block + slow
        climbing = by_block * ((fast**2 + slow**2) / 2) + fast * slow
        kept, fresh = climbing / leaving, by_block / leaving * (self.start[1] * (fast - slow))
        lagging = flow[1] * (fast - slow)
        for own_leaving, own_kept, own_fresh in zip(leaving, kept, fresh, strict=True):
            own_leaving += lagging
            lagging /= own_leaving
            lagging *= own_kept
            lagging += own_fresh
        return np.asarray(leaving * by_block / climbing)


class _Erlang(_Gaps):
    def __init__(self, stages: int) -> None:
        self.start = np.eye(stages, 1)

    def race(self, flow: Floats, rate: Floats) -> tuple[Floats, Floats]:
        stages = len(self.start)
        advances = stages / (stages + rate)
        reached = np.empty(np.broadcast_shapes(flow.shape, (1, *rate.shape)))
        reached[0] = flow[0]
        for stage in range(1, stages):
            reached[stage] = flow[stage] + reached[stage - 1] * advances
        return reached * (rate * advances / stages), reached[-1] * advances


def _spread_like(by_phase: Floats, rate: Floats) -> Floats:
    return by_phase.reshape(len(by_phase), *[1] * (rate.ndim - 1), -1)


def _normalised(flow: Floats) -> Floats:
    return np.asarray(flow / np.maximum(flow.sum(axis=0), 1e-300))
