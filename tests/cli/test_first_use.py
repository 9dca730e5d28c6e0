"""What a new user tries before reading the manual."""

import os
import re
import subprocess
import sys

import pytest

import staffing
from staffing._jobs import COMMANDS
from tests.support import ROOT, cli

QUESTION = "--calls 100 --aht 3m"


@pytest.mark.parametrize(
    "target",
    ["--sl 90/15", "--sl '90% in 15s'", "--sl 90% in 15s", "--service-level '90 % within 15 seconds'"],
)
def test_ways_to_write_a_service_level(target):
    assert cli(f"size {target} {QUESTION}").rows == cli(f"size {QUESTION} --service-level 90/15").rows


@pytest.mark.parametrize(
    "line",
    [
        "100 3m",
        "size 100 3m",
        "100 3m 80/20",
        "erlang",
        "erlang-c 100",
        QUESTION,
        f"size {QUESTION} --agents 14",
    ],
)
def test_the_advice_is_a_line_that_gives_the_answer(line):
    run = cli(line)
    run.assert_refused()
    advised = re.search(r"staffing (.*?)(?:\. |$)", run.err)[1]
    assert cli(advised).number("agents") == 14


def test_advice_for_a_flag_or_a_file_in_the_wrong_place():
    cli(f"size {QUESTION} --target 80/20").assert_refused("--service-level 80/20")
    cli("week.csv").assert_refused("staffing plan week.csv")
    cli("size week.csv").assert_refused("staffing plan week.csv")


def test_help_is_a_command_too():
    assert cli("help").out == cli("--help").out
    assert cli("help plan").out == cli("plan --help").out


def test_help_follows_the_planners_steps():
    text = cli("--help").out
    places = [
        text.index(word) for word in (" size  ", " fit  ", " plan  ", " shifts  ", "Studies", " load  ")
    ]
    assert places == sorted(places)


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_shows_no_python_types(command):
    run = cli(f"{command} --help")
    assert (run.code, re.findall(r"<(?:bool|str|list)", run.out)) == (0, [])


@pytest.mark.parametrize(("typed", "offered"), [("sh", "shifts"), ("plan --carry", "--carry-over")])
def test_shell_completion(typed, offered):
    asked = {"COMP_WORDS": f"staffing {typed}", "COMP_CWORD": str(len(typed.split()))}
    environment = os.environ | asked | {"_STAFFING_COMPLETE": "complete_bash"}
    done = subprocess.run([sys.executable, "-m", "staffing"], env=environment, capture_output=True, text=True)
    assert done.stdout.split() == [offered]


def test_examples_are_written_once_and_never_overwritten(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert {row["result"] for row in cli("examples").rows} == {"written"}
    for path in (ROOT / "configs").iterdir():
        assert (tmp_path / "configs" / path.name).read_bytes() == path.read_bytes()
    assert cli("examples").err == ""

    mine = tmp_path / "configs" / "centre.yaml"
    mine.write_text("aht: 5m")
    assert "centre.yaml" in cli("examples").err
    assert mine.read_text() == "aht: 5m"
    cli("examples", mine).assert_refused("a file has that name")
    assert set(staffing.examples(tmp_path / "a" / "b").column("result")) == {"written"}


@pytest.mark.parametrize("config", ["service: times.csv", "queues: {sales: {service: times.csv}}"])
def test_a_report_never_overwrites_a_file_that_the_config_names(tmp_path, config):
    times = tmp_path / "times.csv"
    times.write_text(content := "handle\n" + "100\n200\n300\n" * 20)
    (tmp_path / "centre.yaml").write_text(config)
    cli(f"size {QUESTION} --config", tmp_path / "centre.yaml", "-o", times).assert_refused("overwrite")
    with pytest.raises(staffing.InputError, match="overwrite"):
        staffing.size(calls=100, aht=180, config=tmp_path / "centre.yaml").save(times)
    assert times.read_text() == content
