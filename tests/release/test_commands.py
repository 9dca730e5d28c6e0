"""Scripts and files made with 0.1.0 keep working. Nothing in files/ may be edited, only added to."""

import json

import pytest

from tests.release.record import FILES, trimmed
from tests.support import cli

ANSWERS = json.loads((FILES / "answers.json").read_text())
HEAD_COUNTS = ("agents", "staff", "peak_agents", "count", "shifts", "scheduled", "agents_needed")


def released(name, cell):
    try:
        value = float(cell)
    except ValueError:
        return cell
    return value if name in HEAD_COUNTS else pytest.approx(value, rel=1e-3, abs=1e-3)


def present(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


@pytest.mark.parametrize("line", ANSWERS)
def test_a_released_line_gives_the_released_answer(line, monkeypatch):
    monkeypatch.chdir(FILES)
    run = cli(line)
    assert run.code == ANSWERS[line]["code"], run.err
    header, *rows = (row.split(",") for row in ANSWERS[line]["rows"])
    new_header, *new_rows = trimmed(run.out)
    if run.code == 2:
        assert run.out == ""
        return
    assert new_header[: len(header)] == header
    assert len(new_rows) == len(rows)
    for new, old in zip(new_rows, rows, strict=True):
        for name, new_cell, old_cell in zip(header, new, old, strict=False):
            assert present(new_cell) == released(name, old_cell), name
