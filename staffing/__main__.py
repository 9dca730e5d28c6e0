"""The entry point: sets up the process, and runs the command line."""

import gc
import io
import os
import sys
from typing import NoReturn

_INTERRUPTED = 130


def main() -> NoReturn:
    # Cron's C locale would otherwise choke on a queue's name.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    # The arrays here are too small for threads to repay their start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, and nothing needs collecting on the way out.
    gc.set_threshold(200_000)
    try:
        # Imported here, so that an early Ctrl-C is as quiet as a late one.
        from staffing._cli.main import run

        code = run(sys.argv[1:])
    except KeyboardInterrupt:
        code = _INTERRUPTED
    gc.freeze()
    sys.exit(code)


if __name__ == "__main__":
    main()
