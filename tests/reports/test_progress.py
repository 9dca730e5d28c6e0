import io
import os
import subprocess
import sys
import time

import pytest

from staffing._reports import progress as module
from staffing._reports.progress import progress, silenced
from tests.reports.examples import Terminal
from tests.support import ROOT


@pytest.fixture
def screen(monkeypatch):
    """Call it inside the test, since pytest sets standard error again when the test starts."""
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    for name in ("NO_COLOR", "FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(module, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(module, "_SECONDS_A_FRAME", 0.005)

    def attach(stream=None):
        monkeypatch.setattr(sys, "stderr", stream or Terminal())
        return sys.stderr

    return attach


def left_on(terminal):
    """What was written after the line was last wiped."""
    return terminal.shown.rpartition("\x1b[2K")[2].replace("\x1b[?25h", "").strip()


def wait_for(words, terminal):
    deadline = time.monotonic() + 30
    while words not in terminal.shown:
        assert time.monotonic() < deadline, terminal.shown
        time.sleep(0.005)


@pytest.mark.parametrize("encoding", ["utf-8", "cp437", "ascii"])
def test_the_bar_shows_without_an_advance_and_follows_the_innermost_step(screen, encoding):
    terminal = screen(Terminal(encoding))
    with progress("Reading [x]"):
        wait_for("Reading [x]", terminal)
        with progress("Sizing", 4) as advance:
            advance(1)
            wait_for("25%", terminal)
    assert "Sizing" in terminal.shown
    assert left_on(terminal) == ""


def test_quick_work_shows_nothing(screen, monkeypatch):
    monkeypatch.setattr(module, "_QUIET_SECONDS", 60)
    terminal = screen()
    with progress("Sizing", 1) as advance:
        advance(1)
    assert terminal.shown == ""


def test_a_pipe_and_a_silenced_terminal_see_nothing(screen):
    log = screen(io.StringIO())
    with progress("Sizing"):
        time.sleep(0.1)
    terminal = screen()
    with silenced(), progress("Sizing"):
        time.sleep(0.1)
    assert (log.getvalue(), terminal.shown) == ("", "")


def test_the_bar_is_gone_before_the_answer_is_printed(screen):
    terminal = screen()
    with progress("Working"):
        wait_for("Working", terminal)
        with silenced():
            terminal.write("answer")
        with progress("More"):
            time.sleep(0.05)
    assert left_on(terminal) == "answer"


@pytest.mark.skipif(sys.platform == "win32", reason="needs select on a pipe")
def test_the_bar_waits_for_the_command_before_it_in_a_pipeline(screen, monkeypatch):
    terminal = screen()
    reader, writer = os.pipe()
    with open(reader) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        with progress("Working", files=["-"]):
            time.sleep(0.2)
            assert terminal.shown == ""
            os.close(writer)
            wait_for("Working", terminal)


def test_ctrl_c_wipes_the_bar_and_leaves_the_cursor(screen):
    terminal = screen()
    with pytest.raises(KeyboardInterrupt), progress("Working"):  # noqa: PT012
        wait_for("Working", terminal)
        raise KeyboardInterrupt
    assert terminal.shown.rindex("\x1b[?25h") > terminal.shown.rindex("\x1b[?25l")
    assert left_on(terminal) == ""


@pytest.mark.parametrize(
    "work",
    [
        "try: press()\n    except KeyboardInterrupt: raise SystemError('from compiled code') from None",
        "ctypes.CFUNCTYPE(None)(press)(); [time.sleep(0.01) for _ in range(2000)]",
    ],
    ids=["turned into another error", "dropped in a callback"],
)
def test_ctrl_c_is_quiet_wherever_it_lands(work):
    script = f"""
import ctypes, signal, sys, time, types
from staffing.__main__ import main
def press():
    signal.raise_signal(signal.SIGINT)
def run(arguments):
    {work}
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.modules["staffing._cli.main"] = types.SimpleNamespace(run=run)
main()
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "")
