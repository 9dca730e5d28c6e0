"""A progress bar for long work, which cron and pipes never see."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from time import monotonic

Advance = Callable[[float], None]

_QUIET_SECONDS = 0.7
_SILENCED = ContextVar("silenced", default=False)


@contextmanager
def silenced() -> Iterator[None]:
    """No bar is shown inside this block."""
    token = _SILENCED.set(True)
    try:
        yield
    finally:
        _SILENCED.reset(token)


@contextmanager
def progress(description: str, total: float) -> Iterator[Advance]:
    """Yields `advance(amount)`. The bar appears at the first call that comes after a moment's work."""
    if _SILENCED.get() or sys.stderr is None or not sys.stderr.isatty():
        yield lambda amount: None
        return
    due = monotonic() + _QUIET_SECONDS
    done = 0.0
    show: Advance | None = None

    with ExitStack() as stack:

        def advance(amount: float) -> None:
            nonlocal done, show
            done += amount
            if show is None and done < total and monotonic() >= due:
                show = stack.enter_context(_bar(description, total, done))
            if show is not None:
                show(done)

        yield advance


@contextmanager
def _bar(description: str, total: float, done: float) -> Iterator[Advance]:
    """Yields a function that takes the amount done so far."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=5,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task = bar.add_task(description, total=total, completed=int(done))
    with bar:
        yield lambda completed: bar.update(task, completed=completed)
