"""Letter case, outer spaces and the two encodings of an accent do not make a new queue, in any command."""

import pytest

from tests.support import cli

COMPOSED, DECOMPOSED = "Atenci\u00f3n", "Atencio\u0301n"
SPELLINGS = [("Sales", "sales"), ("Sales", " Sales "), (COMPOSED, DECOMPOSED), (COMPOSED, DECOMPOSED.upper())]


@pytest.fixture(params=SPELLINGS)
def names(request):
    return request.param


def written(path, header, rows):
    path.write_text("\n".join([header, *rows]) + "\n", encoding="utf-8")
    return path


def plan_of(tmp_path, first, second):
    rows = [f"{first if hour < 12 else second},2026-03-02 {hour}:00,20,180,3,3" for hour in range(10, 14)]
    return written(tmp_path / "plan.csv", "queue,start,calls,aht,agents,staff", rows)


def log_of(tmp_path, first, second):
    rows = [f"{first if hour < 12 else second},2026-03-02 {hour}:05,180" for hour in range(10, 14)]
    return written(tmp_path / "log.csv", "queue,arrival,handle", rows)


def test_plan(tmp_path, names):
    assert cli("plan --summary", plan_of(tmp_path, *names)).numbers("calls") == [80]


def test_shifts(tmp_path, names):
    assert cli("shifts --length 4h", plan_of(tmp_path, *names)).numbers("count") == [3]


def test_fit(tmp_path, names):
    assert {row["queue"] for row in cli("fit --intervals", log_of(tmp_path, *names)).rows} == {names[0]}


def test_replay_pairs_a_log_with_a_plan(tmp_path, names):
    log, plan = log_of(tmp_path, names[0], names[0]), plan_of(tmp_path, names[1], names[1])
    run = cli("replay --summary", log, "--plan", plan)
    assert (run.number("calls"), run.number("service_level")) == (4, 1)


def test_a_config_and_the_flag(tmp_path, names):
    config = tmp_path / "centre.yaml"
    config.write_text(f"queues:\n  {names[0]}: {{aht: 3m}}\n", encoding="utf-8")
    assert cli("size --calls 100 --config", config, "--queue", names[1]).number("agents") == 14


@pytest.mark.parametrize("command", ["plan", "shifts --length 4h", "fit", "replay", "simulate"])
def test_a_misspelt_queue_is_refused(tmp_path, command):
    log, plan = log_of(tmp_path, "Sales", "Sales"), plan_of(tmp_path, "Sales", "Sales")
    files = {"fit": [log], "replay": [log, "--plan", plan], "simulate": []}.get(command, [plan])
    more = ["--calls", "9", "--aht", "3m", "--agents", "3"] if command == "simulate" else []
    cli(command, *files, *more, "--queue", "Sails").assert_refused("--queue", "Sails")
