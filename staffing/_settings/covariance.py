"""The covariance matrix of a network file: of the call types' counts in one interval."""

import numpy as np

from staffing._model.arrays import Floats
from staffing._model.errors import InputError, check_range, suggestion
from staffing._model.limits import MAX_VARIABILITY
from staffing._model.queues import queue_key
from staffing._settings.values import parse_number
from staffing._settings.yaml_file import Yaml, as_map, as_text
from staffing._studies.network import is_semidefinite


def read_covariance(given: Yaml, types: list[str], calls: Floats, where: str) -> Floats:
    """From a list of rows, or from a map of maps in which what is left out is as for Poisson arrivals."""
    entries = _by_position(given, types, where) if isinstance(given, list) else _by_name(given, types, where)
    matrix = np.diag(calls)
    seen: dict[tuple[int, int], float] = {}
    for row, column, text in entries:
        cell = f"{where} of '{types[row]}' with '{types[column]}'"
        value = parse_number(as_text(text, cell), cell)
        if seen.setdefault((min(row, column), max(row, column)), value) != value:
            raise InputError(
                f"{cell} is {value:g}, but {matrix[row, column]:g} the other way round. "
                "The matrix must be symmetric."
            )
        if row == column:
            check_range(f"{cell} (a variance)", value, 0, MAX_VARIABILITY * calls[row])
        matrix[row, column] = matrix[column, row] = value
    if not is_semidefinite(matrix):
        raise InputError(
            f"{where} is not positive semidefinite, so no real call counts could have it. "
            + _mend(matrix, types)
        )
    return matrix


def _by_position(rows: list[Yaml], types: list[str], where: str) -> list[tuple[int, int, Yaml]]:
    count = len(types)
    if len(rows) != count or not all(isinstance(row, list) and len(row) == count for row in rows):
        raise InputError(f"{where} must have {count} rows of {count} numbers, for {', '.join(types)}.")
    return [(row, column, text) for row, texts in enumerate(rows) for column, text in enumerate(texts)]


def _by_name(given: Yaml, types: list[str], where: str) -> list[tuple[int, int, Yaml]]:
    folded = [queue_key(name) for name in types]

    def position(name: str) -> int:
        if queue_key(name) not in folded:
            raise InputError(f"{where}: the type '{name}' is not under 'types:'. {suggestion(name, types)}")
        return folded.index(queue_key(name))

    return [
        (position(first), position(second), text)
        for first, row in as_map(given, where).items()
        for second, text in as_map(row, f"{where} of '{first}'").items()
    ]


def _mend(matrix: Floats, types: list[str]) -> str:
    sd = np.sqrt(np.diag(matrix))
    most = np.outer(sd, sd)
    for row, column in np.argwhere(np.abs(matrix) > most * (1 + 1e-9)):
        return (
            f"That of '{types[row]}' with '{types[column]}' is {matrix[row, column]:g}, "
            f"and their variances allow at most ±{most[row, column]:g}."
        )
    return "Bring the covariances nearer to 0, or work them all out from the same intervals."
