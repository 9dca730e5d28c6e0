"""The entry point: sets up the process, and runs the command line."""

import gc
import io
import os
import signal
import sys
import threading
from typing import NoReturn

_INTERRUPTED = 130
_LARGE_BLOCK = 30 << 20  # bytes, which are never touched


def main() -> NoReturn:
    # Cron's C locale would otherwise choke on a queue's name.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    # The arrays here are too small for threads to repay their start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, and nothing needs collecting on the way out.
    gc.set_threshold(200_000)
    # Once glibc has freed a block this large, it reuses smaller ones. Fresh pages cost as much as the sums.
    bytes(_LARGE_BLOCK)
    interrupts = _watch_for_interrupts()
    try:
        # Imported here, so that an early Ctrl-C is as quiet as a late one.
        from staffing._cli.main import run

        code = run(sys.argv[1:])
    except (KeyboardInterrupt, Exception) as error:
        # Compiled code and imports turn a Ctrl-C into errors of their own.
        if not (interrupts or isinstance(error, KeyboardInterrupt)):
            raise
        code = _INTERRUPTED
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # there is nothing left to stop
    gc.freeze()
    sys.exit(code)


def _watch_for_interrupts() -> list[int]:
    """Returns a list that is empty until Ctrl-C is pressed."""
    interrupts: list[int] = []

    def interrupt(number: int, frame: object) -> NoReturn:
        interrupts.append(number)
        raise KeyboardInterrupt

    def unraisable(event: "sys.UnraisableHookArgs") -> None:
        # Python prints and drops an interrupt that lands in a callback, as in numba's compiler.
        if isinstance(event.exc_value, KeyboardInterrupt):
            threading.Timer(0.02, signal.raise_signal, [signal.SIGINT]).start()
        elif not interrupts:
            sys.__unraisablehook__(event)

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
        sys.unraisablehook = unraisable
    return interrupts


if __name__ == "__main__":
    main()
