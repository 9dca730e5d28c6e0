"""The command `teams`: its rows, its words, its refusals, and the commands that take its plan."""

import csv
import json
import math

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings

import staffing
from tests.any_flags import flags
from tests.made_up_teams import config_of, forecast_of, search_less
from tests.support import FUZZ, cli

CALLS = {"a": [20, 40], "b": [40, 70]}
TEAMS = "teams forecast.csv --config teams.yaml"


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    search_less(monkeypatch, 0.03, one_start=True)
    write(forecast_of(CALLS), config_of())


def write(forecast, config):
    with open("forecast.csv", "w", newline="") as file:
        csv.writer(file).writerows([forecast, *zip(*forecast.values(), strict=True)])
    with open("teams.yaml", "w") as file:
        json.dump(config, file)


def said(line):
    run = cli(f"{line} --format table")
    assert run.code == 0, run.err
    return " ".join(run.out.split())


def test_a_row_for_each_interval_and_team():
    run = cli(f"{TEAMS} --shrinkage 30%")
    assert list(run.rows[0])[:6] == ["team", "start", "agents", "staff", "cost", "occupancy"]
    assert ([row["team"] for row in run.rows], run.err) == (["a", "b", "ab"] * 2, "")
    agents = run.numbers("agents")
    assert run.numbers("staff") == [math.ceil(count * 10 / 7) for count in agents]
    assert run.numbers("cost") == [
        count * rate / 2 for count, rate in zip(agents, [20, 20, 22] * 2, strict=True)
    ]


def test_by_queue_has_the_columns_of_simulate_and_meets_the_targets():
    assert cli(f"{TEAMS} -o plan.csv").code == 0
    own, other = cli(f"{TEAMS} --by-queue"), cli("simulate forecast.csv --plan plan.csv --config teams.yaml")
    assert list(own.rows[0]) == list(other.rows[0])
    assert own.numbers("agents") == other.numbers("agents")
    assert min(own.numbers("service_level")) >= 0.8
    errors = np.subtract(own.numbers("service_level"), other.numbers("service_level"))
    assert (np.abs(errors) < 2 * np.array(own.numbers("service_level_ci"))).all()


def test_shifts_hire_and_replay_take_the_plan():
    plan = staffing.teams("forecast.csv", config="teams.yaml", shrinkage="20%")
    plan.save("plan.csv")
    staff = {team: plan.column("staff")[plan.column("team") == team] for team in ("a", "b", "ab")}
    shifts, weeks = cli("shifts plan.csv --length 1h --config teams.yaml"), cli("hire plan.csv")
    assert sum(shifts.numbers("count")) == sum(own.max() for own in staff.values())
    hours = {row["queue"]: float(row["staff_hours"]) for row in weeks.rows}
    assert hours == {team: own.sum() / 2 for team, own in staff.items()}
    log = {"arrival": ["2026-03-16 09:05:00", "2026-03-16 09:40:00"], "queue": ["a", "b"], "handle": [60, 60]}
    replayed = staffing.replay(log, plan=plan, config="teams.yaml")
    assert [row.service_level for row in replayed if row.calls] == [1, 1]


def test_it_says_what_sharing_saves_and_never_that_it_is_optimal():
    write(forecast_of({"a": [10, 12], "b": [12, 10]}), config_of())
    text = said(TEAMS)
    for words in (
        "Sharing saves",
        "Separate queues would take",
        "One pool would take",
        "cheaper ones may exist",
    ):
        assert words in text
    assert "optimal" not in text


def test_it_says_when_sharing_costs_more():
    queues = {"a": {"service_level": "99/1"}, "b": {"service_level": "50/120"}}
    write(forecast_of({"a": [3], "b": [600]}), {"queues": queues, "teams": {"all": {"skills": ["a", "b"]}}})
    assert "Sharing costs" in said(TEAMS)


def test_low_caps_give_the_best_they_allow_and_name_what_falls_short():
    write(forecast_of(CALLS), config_of(a=2, ab=3))
    run = cli(TEAMS)
    assert [run.numbers("agents")[row] for row in (3, 5)] == [2, 3]
    assert run.err.count("Warning") == 1
    for words in ("queue 'a' misses", "1 of 2 intervals", "09:30", "max_agents for 'a', 'ab'"):
        assert words in run.err
    assert cli(f"{TEAMS} --fail-if-short").code == 3
    cli(f"{TEAMS} --strict").assert_refused("queue 'a' misses")


def test_a_queue_whose_teams_are_capped_at_0_does_not_pass_for_having_no_wait():
    write(forecast_of(CALLS), config_of(a=0, ab=0))
    assert "no call answered" in cli(f"{TEAMS} --max-asa 20s").err


def test_a_time_limit_gives_a_confirmed_answer_and_says_that_it_is_rough():
    run = cli(f"{TEAMS} --by-queue --time-limit 0.001s")
    assert min(run.numbers("service_level")) >= 0.8
    assert "--time-limit stopped the search" in run.err


def test_blank_rare_and_absent_calls():
    write(forecast_of({"a": [0.001, 0, ""], "b": [0, 0, 0]}), config_of())
    run = cli(TEAMS)
    assert run.numbers("agents") == [1, *[0] * 8]
    assert "no volume" in run.err
    write(forecast_of({"a": [0], "b": [0]}), config_of())
    assert "no agents are needed" in said(TEAMS)


def test_queue_picks_rows_of_the_same_answer():
    assert cli(f"{TEAMS} --queue B").rows == [row for row in cli(TEAMS).rows if row["team"] != "a"]


def test_the_page_and_the_workbook_keep_a_teams_name_as_text(tmp_path):
    write(forecast_of(CALLS), {"teams": {"=<b>1": {"skills": ["a", "b"]}}})
    plan = staffing.teams("forecast.csv", config="teams.yaml")
    plan.save("teams.html")
    plan.save("teams.xlsx")
    page = (tmp_path / "teams.html").read_text(encoding="utf-8")
    assert ("=&lt;b&gt;1" in page, "=<b>1" in page, "What sharing is worth" in page) == (True, False, True)
    cells = [cell for sheet in openpyxl.load_workbook("teams.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=<b>1"} == {"s"}


@pytest.mark.parametrize(
    ("teams", "words"),
    [
        ({"x": {"skills": ["a"]}}, "takes the queue 'b'"),
        ({"x": {"skills": ["a", "b", "c"]}}, "the skill 'c'"),
        ({"x": {"skills": ["a", "b"], "cost": 2}, "y": {"skills": ["a"]}}, "not 'y'"),
        ({"x": {"skills": {"a": 0, "b": 1}}}, "priority"),
        ({"x": {"skills": ["a", "b"], "max_agents": -1}}, "max_agents"),
        ({"x": {"skill": ["a", "b"]}}, "skills"),
        ({f"t{number}": {"skills": ["a", "b"]} for number in range(31)}, "the limit is 30"),
    ],
)
def test_bad_teams_are_named(teams, words):
    write(forecast_of(CALLS), {"teams": teams})
    cli(TEAMS).assert_refused(words)


def test_other_refusals():
    cli("teams forecast.csv").assert_refused("--config is missing")
    cli(f"{TEAMS} --per week").assert_refused("--per")
    cli(f"{TEAMS} --max-block 1%").assert_refused("--max-block")
    write(forecast_of({"a": [1e7, 1], "b": [1, 1]}), config_of())
    cli(TEAMS).assert_refused("at most 10,000,000")
    write(forecast_of({"a": [1] * 401, "b": [1] * 401}, minutes=1440), config_of())
    cli(f"{TEAMS} --interval 30m").assert_refused("401 days")


@settings(max_examples=8 * FUZZ)
@given(
    flags(
        {},
        {
            "--patience": ["never", "0.001", "1s", "8h"],
            "--ca2": ["0", "30"],
            "--service-level": ["1%/1s", "99.9/0.001", "50/9999"],
            "--max-asa": ["0.001", "8h"],
            "--max-occupancy": ["5%", "99%"],
            "--waiting-room": ["0", "3"],
            "--forecast-error": ["1%", "150%"],
            "--concurrency": ["2.5", "100"],
            "--count-abandons": ["late", "none"],
            "--per": ["day"],
            "--by-queue": [""],
            "--steady": [""],
        },
    )
)
def test_any_flags_give_a_table_or_a_refusal(check, line):
    check(cli(f"{TEAMS} {line}"))
