"""What tests share: the command line run in process, and the reference tables."""

import csv
import io
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from shlex import split

import pytest

from staffing._cli.main import run

ROOT = Path(__file__).parent.parent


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
    return Run(code, out.getvalue(), err.getvalue())


def reference(name):
    with (ROOT / "tests" / "reference" / f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


def as_printed(text):
    """The tolerance for a published table: 2 in the last printed digit, or 1.2%."""
    return pytest.approx(float(text), abs=2.000001 * 10 ** -len(text.partition(".")[2]), rel=0.012)


def real_data(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is third-party data that is not shipped with the project")
    return path
