"""Where to start the search in a long plan, from the answers to the portion before.

The square-root level knows nothing of patience or forecast error, so it can be several agents off. Only the
time depends on the start.
"""

import numpy as np

from staffing._model.arrays import Floats
from staffing._planning.question import Question

_ROWS_STUDIED, _FEWEST_ROWS = 500, 100
_POOR_FIT = 0.25  # agents
_FARTHEST_LOAD = 4.0  # times the largest that was studied


class HeadStart:
    def __init__(self) -> None:
        self._studied: Question | None = None
        self._weights: Floats = np.zeros(0)

    def learn(self, question: Question, fractional: Floats) -> None:
        self._studied = None
        rows = np.flatnonzero(fractional > 0)
        # With fixed lines more agents can do worse, and the start could then change the answer.
        if question.shared is None or question.centre.lines is not None or len(rows) < _FEWEST_ROWS:
            return
        rows = rows[:: len(rows) // _ROWS_STUDIED + 1]
        studied = question.take(rows)
        terms = _terms(studied)
        self._weights = np.asarray(np.linalg.lstsq(terms, fractional[rows], rcond=None)[0], dtype=float)
        if np.std(terms @ self._weights - fractional[rows]) < _POOR_FIT:
            self._studied = studied

    def guess(self, question: Question) -> Floats | None:
        """Fractional agents, if rows like these were studied."""
        studied = self._studied
        if studied is None or studied.shared is not question.shared:
            return None
        is_near = question.load.max() < _FARTHEST_LOAD * studied.load.max()
        return _terms(question) @ self._weights if is_near else None


def _terms(question: Question) -> Floats:
    load, log_aht = question.load, np.log(question.aht)
    root, spread = np.sqrt(load), np.sqrt(load + (load * question.forecast_error) ** 2)
    return np.array([np.ones_like(load), root, load, spread, root * log_aht, load * log_aht]).T
