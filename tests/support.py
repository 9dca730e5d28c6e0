"""What tests share: the command line run in process, and the reference tables."""

import csv
import io
import os
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from shlex import split

import pytest

import staffing
from staffing._cli.main import run

ROOT = Path(__file__).parent.parent
# FUZZ=50 pytest tries that many times the examples, and new ones each time.
FUZZ = int(os.environ.get("FUZZ", 1))


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.code == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out)))

    def numbers(self, column):
        return [float(row[column]) if row[column] else None for row in self.rows]

    def number(self, column):
        (value,) = self.numbers(column)
        return value

    def assert_refused(self, *words):
        assert (self.code, self.out) == (2, "")
        assert self.err.startswith("Error: ")
        assert self.err.count("\n") == 1
        for word in words:
            assert word in self.err


def cli(line, *more):
    """`line` is split as a shell would. Each of `more`, such as a path, is one argument."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        code = run([*split(line), *map(str, more)])
    assert "⟨" not in out.getvalue() + err.getvalue() or "⟨" in line, "a setting was left unspelled"
    return Run(code, out.getvalue(), err.getvalue())


def reference(name):
    with (ROOT / "tests" / "reference" / f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


def published_measures(row, method):
    """What a method gives for a row of one of Whitt's tables."""
    room = int(row["waiting_room"]) if "waiting_room" in row else None
    law = staffing.handle_time_law(cs2=float(row.get("cs2", 1)))
    centre = staffing.Centre(aht=60, ca2=float(row["ca2"]), service=law, waiting_room=room)
    agents = int(row["agents"])
    return staffing.table(centre, load=agents * float(row["rho"]), agents=[agents], method=method)[0]


def flags_of(row):
    """A question of the table simulated-staffing."""
    target = {
        "service_level": "--service-level {target}/{within_s}",
        "p_wait": "--max-delay {target}",
        "asa_s": "--max-asa {target}",
        "p_abandon": "--max-abandon {target}",
        "p_block": "--max-block {target}",
    }[row["measure"]]
    line = "--calls {calls} --interval {interval_s}s --aht {aht_s} "
    line += "--ca2 {ca2} --service {service} --cs2 {cs2} "
    line += "--patience {patience_s} " * bool(row["patience_s"])
    line += "--waiting-room {waiting_room} " * bool(row["waiting_room"])
    return (line + target).format(**row)


def as_printed(text):
    """The tolerance for a published table: 2 in the last printed digit, or 1.2%."""
    return pytest.approx(float(text), abs=2.000001 * 10 ** -len(text.partition(".")[2]), rel=0.012)


def real_data(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is third-party data that is not shipped with the project")
    return path
