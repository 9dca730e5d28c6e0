"""The event loop compiled by numba, which keeps the machine code on disk. It runs without Python's lock.

numba renews its cache only when kernel.py changes: after editing this file, delete `__pycache__`.
"""

import inspect
from collections.abc import Callable
from pickle import UnpicklingError
from typing import Any

import numba
from numba.extending import register_jitable

from staffing._simulation.days import kernel

# The loop allocates nothing, so it can do without reference counts.
_OPTIONS: Any = {"_nrt": False, "error_model": "numpy"}


def compile_for(arguments: tuple[Any, ...]) -> Callable[..., None]:
    """The loop, for arguments of the same types as these. To be called once."""
    for name, step in inspect.getmembers(kernel, inspect.isfunction):
        if name.startswith("_"):
            register_jitable(forceinline=True, **_OPTIONS)(step)
    signature = tuple(map(numba.typeof, arguments))
    loop: Callable[..., None]
    try:
        loop = numba.njit(signature, cache=True, nogil=True, **_OPTIONS)(kernel.play_runs)
    except (RuntimeError, OSError, EOFError, UnpicklingError):  # the cache cannot be written, or is damaged
        loop = numba.njit(signature, nogil=True, **_OPTIONS)(kernel.play_runs)
    return loop
