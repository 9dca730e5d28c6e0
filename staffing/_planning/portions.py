"""A long plan cut into portions that each take a moment, so that a progress bar moves evenly.

The cuts follow from an estimate of the work and never from a clock, so a plan is the same on every run.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from staffing._model.arrays import Floats, Ints
from staffing._planning.forecast_error import VOLUMES_PER_ROW, sigma_of
from staffing._planning.question import Question
from staffing._planning.shared_volumes import PROBES_PER_ROW

# All in rough microseconds. A portion must repay the overhead of a search, which is some 30,000.
_WORK_PER_PORTION = 250_000
_WORK_PER_ROW = 10  # whatever the method; it also caps a portion's rows, and so its memory
_ROUNDS_OF_REDIALS = 6


class Portion(NamedTuple):
    rows: Ints  # of the forecast, in its order
    question: Question
    worth: float  # its work, in rows of average cost


def portions(questions: list[tuple[Ints, Question]]) -> Iterator[Portion]:
    """Each question comes with its rows of the forecast. Rows of like load go together, to share work."""
    works = [_work(question) for _, question in questions]
    per_row = sum(work.sum() for work in works) / max(sum(map(len, works)), 1)
    for (rows, question), work in zip(questions, works, strict=True):
        order = np.argsort(question.load)
        cuts = np.flatnonzero(np.diff(np.cumsum(work[order]) // _WORK_PER_PORTION)) + 1
        for part in map(np.sort, np.split(order, cuts)):
            yield Portion(rows[part], question.take(part), float(work[part].sum() / per_row))


def _work(question: Question) -> Floats:
    load, busy = question.load, question.load > 0
    work = np.full(len(load), float(_WORK_PER_ROW))
    solved = np.where(busy, float(PROBES_PER_ROW), 0.0)
    if question.shared is not None:
        sigma = sigma_of(question.forecast_error[busy])
        solved[busy] *= question.shared.volumes_per_row(load[busy], question.aht[busy], sigma)
    elif question.centre.forecast_error:
        solved *= VOLUMES_PER_ROW
    if question.redial:
        solved *= _ROUNDS_OF_REDIALS
    return np.asarray(work + solved * question.method.effort(question.centre, load))
