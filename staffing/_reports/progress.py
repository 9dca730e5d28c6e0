"""A progress bar for long work, which cron and pipes never see.

A thread draws it, so it appears and ticks even while one long step reports nothing.
"""

import select
import sys
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from time import monotonic
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

Advance = Callable[[float], None]

_QUIET_SECONDS = 0.5  # on top of start-up, which can take a second
_SECONDS_A_FRAME = 0.125


@dataclass
class _Step:
    description: str
    total: float | None
    done: float = 0.0

    def advance(self, amount: float) -> None:
        self.done += amount


class _Display(threading.Thread):
    """One line on standard error, which shows the innermost step."""

    def __init__(self, outermost: _Step, awaits_input: bool) -> None:
        super().__init__(daemon=True)
        self.step = outermost
        self._awaits_input = awaits_input
        self._over = threading.Event()

    def close(self) -> None:
        self._over.set()
        if self.is_alive():
            self.join()

    def run(self) -> None:
        # In a pipeline, the command before this one has the line until it has written its answer.
        while self._awaits_input and not _input_has_come():
            if self._over.wait(_SECONDS_A_FRAME):
                return
        began = monotonic()
        if not self._over.wait(_QUIET_SECONDS):
            with suppress(OSError), _bar() as bar:  # the work goes on if the terminal has gone
                bar.console.show_cursor()  # or `kill` and Ctrl-Z would leave it hidden
                self._draw(bar, began)

    def _draw(self, bar: "Progress", began: float) -> None:
        while not self._over.is_set():
            step = self.step
            task = bar.add_task(step.description, total=None, visible=False)
            bar.tasks[0].start_time = began
            while self.step is step and not self._over.is_set():
                # Until something is done there is no share to show, and the bar pulses.
                total = step.total if step.done else None
                bar.update(task, total=total, completed=step.done, visible=True, refresh=True)
                self._over.wait(_SECONDS_A_FRAME)
            bar.remove_task(task)


_SILENCED = ContextVar("silenced", default=False)
_DISPLAY: ContextVar[_Display | None] = ContextVar("display", default=None)


@contextmanager
def silenced() -> Iterator[None]:
    """No bar is shown inside this block, and one that is on the screen is taken down for good."""
    if (display := _DISPLAY.get()) is not None:
        display.close()
    token = _SILENCED.set(True)
    try:
        yield
    finally:
        _SILENCED.reset(token)


@contextmanager
def progress(description: str, total: float | None = None, files: Collection[str] = ()) -> Iterator[Advance]:
    """Yields `advance(amount)`. Blocks may nest, and the bar appears once the outermost has taken a moment.

    Without a `total`, the bar shows only that work goes on. `files` are those that the work reads.
    """
    step = _Step(description, total)
    if _SILENCED.get() or sys.stderr is None or not sys.stderr.isatty():
        yield step.advance
    elif (display := _DISPLAY.get()) is not None:
        outer, display.step = display.step, step
        try:
            yield step.advance
        finally:
            display.step = outer
    else:
        display = _Display(step, "-" in files)
        token = _DISPLAY.set(display)
        try:
            display.start()
            yield step.advance
        finally:
            _DISPLAY.reset(token)
            display.close()


def _input_has_come() -> bool:
    try:
        return bool(select.select([sys.stdin], [], [], 0)[0])
    except (OSError, TypeError, ValueError):  # Windows cannot ask this of a pipe
        return True


def _bar() -> "Progress":
    # An import reads hundreds of files, and after each would wait its turn behind the work.
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
    finally:
        sys.setswitchinterval(usual)
    console = Console(stderr=True)
    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=console,
        get_time=monotonic,
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
        disable=not console.is_interactive,
    )
