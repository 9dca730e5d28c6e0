"""Chooses between the compiled kernel and the plain one, which give the same results."""

import os
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np

from staffing._model.arrays import Floats
from staffing._simulation import kernel


class Engine(NamedTuple):
    serve: Callable[..., tuple[float, ...]]
    numbers: Callable[[Floats], kernel.Numbers]  # an array in the form that `serve` is quickest with


PLAIN = Engine(kernel.serve, np.ndarray.tolist)


def has_numba() -> bool:
    return os.environ.get("STAFFING_NO_NUMBA", "") in ("", "0") and find_spec("numba") is not None


def fastest_engine() -> Engine:
    return _compiled() if has_numba() else PLAIN


@cache
def _compiled() -> Engine:
    try:
        from staffing._simulation import compiled
    except ImportError:  # numba refuses a numpy that is newer than itself
        return PLAIN
    return Engine(compiled.serve, np.ascontiguousarray)
