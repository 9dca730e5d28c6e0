import json
import subprocess
import sys

import pytest

import staffing
from tests.support import cli

TABLE = "table --calls 100 --aht 3m --agents 10:14"


def test_json_has_the_csv_keys_and_null_for_no_value():
    rows = json.loads(cli(TABLE, "--format", "json").out)
    assert list(rows[0]) == list(cli(TABLE).rows[0])
    assert (rows[0]["agents"], rows[0]["p_wait"], rows[0]["asa_s"]) == (10, 1, None)


@pytest.mark.parametrize(("ending", "name"), [(".csv", "csv"), (".json", "json"), (".md", "markdown")])
def test_the_ending_picks_the_format(tmp_path, ending, name):
    run = cli(TABLE, "-o", tmp_path / f"out{ending}")
    assert (run.code, run.out, run.err) == (0, "", "")
    assert (tmp_path / f"out{ending}").read_text() == cli(TABLE, "--format", name).out


def test_the_terminal_gives_the_answer_and_the_rule_in_80_columns():
    text = cli("size --calls 100 --aht 3m --format table").out
    assert "14 agents" in text
    assert "10 + 0.88 × √(1.00 × 10) = 12.8" in text
    assert max(map(len, text.splitlines())) <= 80


def test_python_dash_m_and_version():
    run = subprocess.run([sys.executable, "-m", "staffing", "--version"], capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (0, f"staffing {staffing.__version__}\n")


def test_a_flag_means_the_same_with_an_equals_sign():
    spaced = cli("size --calls 9 --calls 100 --aht 3m --max-delay 20%")
    assert spaced.number("agents") == 14
    assert cli("size --calls=9 --calls=100 --aht=3m --max-delay=20%") == spaced
