"""One forecast saved nine ways gives one plan."""

import io
import sys

import pytest

from tests.support import ROOT, cli, real_data

SAMPLES = ROOT / "tests" / "samples"
FLAGS = {
    "clean.csv": "",
    "european-excel.csv": (
        '--column date=fecha --column time=hora --column calls=recibidos --column "aht=tmo (segundos)"'
    ),
    "ranges-and-totals.csv": "",
    "queue-export.csv": "",
    "total-handle-time.csv": "",
    "talk-plus-wrap.txt": '--column "calls=ACD Calls+Aban Calls" --column "aht=Avg ACD Time+Avg ACW Time"',
    "minutes-unsorted.csv": "",
    "workbook.xlsx": "",
}


class Pipe(io.BytesIO):
    def seekable(self):
        return False


@pytest.mark.parametrize("piped", [False, True])
@pytest.mark.parametrize("name", FLAGS)
def test_sample(name, piped, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(Pipe((SAMPLES / name).read_bytes())))
    run = cli(f"plan {FLAGS[name]}", "-" if piped else SAMPLES / name)
    assert run.err == ""
    assert run.numbers("calls") == [120, 1350, 96, 0, 88, 143]
    assert run.numbers("agents") == [16, 158, 4, 0, 16, 55]


def test_week_across():
    run = cli("plan --aht 3m", SAMPLES / "week-across.csv")
    assert run.numbers("agents") == [16, 143, 13, 0, 12, 18, 9, 74, 8, 0, 7, 10, 7, 51, 6, 0, 5, 7]
    assert [row["start"] for row in run.rows[5:7]] == ["Monday 13:30", "Tuesday 11:00"]


def test_a_skipped_total_is_said_in_the_csv():
    assert "total row (row 12)" in cli("plan", SAMPLES / "ranges-and-totals.csv").rows[-1]["note"]


@pytest.mark.parametrize("name", [*FLAGS, "week-across.csv"])
@pytest.mark.parametrize("output", ["plan.csv", "plan.csv --decimal-comma", "plan.xlsx"])
def test_a_plan_reads_back_as_its_forecast(name, output, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    line = f"plan {FLAGS.get(name, '--aht 3m')}"
    assert cli(f"{line} -o {output}", SAMPLES / name).code == 0
    first, again = cli(line, SAMPLES / name), cli(f"plan {output.split()[0]}")
    for column in ("queue", "start", "calls", "aht_s", "agents"):
        assert [row[column] for row in again.rows] == [row[column] for row in first.rows]


def test_a_bank_with_gaps_and_missing_handle_times():
    path = real_data("bank-1999-01-half-hours.csv")
    given = [not line.endswith(",") for line in path.read_text().splitlines()[1:]]
    agents = cli("plan", path).numbers("agents")
    assert sum(count for count, has_aht in zip(agents, given, strict=True) if has_aht) == 5108


def test_a_bank_in_five_minutes_that_closes_at_night():
    agents = cli("plan --aht 4m", real_data("bank-2003-five-minutes.csv")).numbers("agents")
    assert (sum(agents), max(agents)) == (4_496_736, 383)
