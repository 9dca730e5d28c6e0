"""Errors and warnings: one harmless line each, on standard error."""

import os
import sys

from staffing._reports.cells import one_line
from staffing._reports.screen import wrapped
from staffing._settings.spelling import as_flags


def tell(kind: str, message: str) -> None:
    try:
        print(wrapped(f"{kind}: {one_line(as_flags(message))}", sys.stderr), file=sys.stderr, flush=True)
    except OSError:
        # Nobody can be told. Python would try again on its way out, and change the exit code.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
