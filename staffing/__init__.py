"""How many agents a call centre needs.

The names in `__all__` are the public API. Everything that starts with an underscore is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

__all__ = [
    "Centre",
    "InputError",
    "Result",
    "Results",
    "Targets",
    "capacity",
    "compare",
    "handle_time_law",
    "plan",
    "size",
    "table",
]

if TYPE_CHECKING:
    from staffing._api import (
        Centre,
        InputError,
        Result,
        Results,
        Targets,
        capacity,
        compare,
        handle_time_law,
        plan,
        size,
        table,
    )
else:

    def __getattr__(name: str) -> object:
        # Loaded on first use, so that `staffing --version` does not wait for scipy.
        if name in __all__:
            return getattr(import_module("staffing._api"), name)
        raise AttributeError(f"module 'staffing' has no attribute {name!r}")
