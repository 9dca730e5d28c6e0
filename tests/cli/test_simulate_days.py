"""`simulate FORECAST`, and `replay` of a plan of teams."""

import io
import sys

import pytest
from hypothesis import given, settings

from tests.any_flags import SHARES, TRAFFIC, flags
from tests.support import FUZZ, cli

QUICK = "--aht 3m --runs 200"
TWO_QUEUES = "queue,start,calls\n" + "".join(
    f"{queue},2026-03-16 {clock},40\n" for clock in ("09:00", "09:30") for queue in "ab"
)
TEAMS = "teams:\n  own: {skills: [a]}\n  both: {skills: {b: 1, a: 2}}\n"
TEAM_PLAN = "team,start,agents\nOwn,09:00,3\nOwn,09:30,2\nboth,09:00,7\nboth,09:30,8\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(
        day="start,calls,agents,scheduled\n2026-03-16 09:00,40,6,12\n2026-03-16 09:30,60,8,16\n",
        two=TWO_QUEUES,
        teams=TEAM_PLAN,
    )
    (tmp_path / "teams.yaml").write_text(TEAMS)


def write(**texts):
    for name, text in texts.items():
        with open(f"{name}.csv", "w") as file:
            file.write(text)


def test_the_columns():
    measures = [
        name + end for name in ("service_level", "p_wait", "p_abandon", "asa_s") for end in ("", "_ci")
    ]
    assert list(cli(f"simulate day.csv {QUICK}").rows[0])[:13] == [
        *("queue", "start", "calls", "agents"),
        *measures,
        "planned_service_level",
    ]
    (day,) = cli(f"simulate day.csv {QUICK} --summary").rows
    assert (day["day"], day["calls"], day["agent_hours"]) == ("2026-03-16", "100", "7")
    assert float(day["day_low"]) < float(day["service_level"]) < float(day["day_high"])


def test_the_same_agents_give_the_same_result_wherever_they_come_from(monkeypatch):
    write(
        dated="start,agents\n2026-03-16 09:00,6\n2026-03-16 09:30,8\n",
        typical="start,agents\n09:00,6\n09:30,8\n",
        weekly="day,time,agents\nMonday,09:00,6\nMonday,09:30,8\nTuesday,09:00,1\nTuesday,09:30,1\n",
        named="start,Heads\n09:00,6\n09:30,8\n",
    )
    own = cli(f"simulate day.csv {QUICK}").rows
    plans = [
        "--plan dated.csv",
        "--plan typical.csv",
        "--plan weekly.csv",
        "--plan named.csv --column agents=Heads",
    ]
    for source in [*plans, "--scheduled --shrinkage 50%"]:
        assert cli(f"simulate day.csv {QUICK} {source}").rows == own, source
    with open("day.csv", "rb") as file:
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(file))
        assert cli(f"simulate - {QUICK}").rows == own


def test_the_promise_is_the_plans_or_else_the_formulas():
    formula = [
        cli(f"table --aht 3m --calls {calls} --agents {agents}").number("service_level")
        for calls, agents in ((40, 6), (60, 8))
    ]
    assert cli(f"simulate day.csv {QUICK}").numbers("planned_service_level") == pytest.approx(formula)
    write(plan="start,agents,service_level\n09:00,6,81%\n09:30,8,82%\n")
    assert cli(f"simulate day.csv {QUICK} --plan plan.csv").numbers("planned_service_level") == [0.81, 0.82]


def test_a_plan_hands_on_its_forecasts_own_error():
    write(unsure="start,calls,forecast_error,day_error\n09:00,40,30%,10%\n09:30,60,20%,10%\n")
    write(plan=cli("plan unsure.csv --aht 3m").out)
    alone, beside = (cli(f"simulate {files} {QUICK}") for files in ("plan.csv", "unsure.csv --plan plan.csv"))
    assert alone.numbers("service_level") == beside.numbers("service_level")


def test_a_plan_may_have_longer_intervals_but_not_shorter():
    write(
        hourly="start,agents\n09:00,7\n10:00,3\n", fine="start,agents\n09:00,7\n09:15,3\n09:30,3\n09:45,3\n"
    )
    assert cli(f"simulate day.csv {QUICK} --plan hourly.csv").numbers("agents") == [7, 7]
    cli(f"simulate day.csv {QUICK} --plan fine.csv").assert_refused("fine.csv, row 3", "changes within")


def test_calls_that_the_plan_lacks_are_never_dropped_in_silence():
    write(late="start,agents\n09:30,9\n10:00,9\n", one="queue,start,agents\nA,09:00,7\nA,09:30,7\n")
    run = cli(f"simulate day.csv {QUICK} --plan late.csv")
    assert (run.numbers("agents"), "row 2: outside the plan" in run.err) == ([0, 9], True)
    assert run.numbers("service_level")[0] < 0.02
    run = cli(f"simulate two.csv {QUICK} --plan one.csv")
    assert ({row["queue"] for row in run.rows}, "no queue 'b'" in run.err) == ({"a"}, True)


def test_the_last_agents_stay_and_each_day_starts_empty():
    write(
        days="start,calls,agents\n"
        + "".join(f"2026-03-{day} {clock},20,1\n" for day in (16, 17) for clock in ("09:00", "09:30"))
    )
    waits = cli("simulate days.csv --aht 3m --ca2 0 --cs2 0 --runs 50").numbers("asa_s")
    # Call k comes 90 s after the one before, and waits 90 k seconds.
    assert waits == pytest.approx([90 * 9.5, 90 * 29.5] * 2)


def test_a_blank_volume_has_no_result():
    write(blank="start,calls,agents\n09:00,40,6\n09:30,,6\n10:00,0,0\n")
    run = cli(f"simulate blank.csv {QUICK}")
    assert (run.numbers("calls"), run.numbers("service_level")[1:]) == ([40, None, 0], [None, None])
    assert "row 3: no volume" in run.err
    cli(f"simulate blank.csv {QUICK} --strict").assert_refused("row 3")


def test_precision_stops_by_itself_or_says_that_it_could_not():
    run = cli("simulate day.csv --aht 3m --precision 0.5%")
    assert 0.004 < max(run.numbers("service_level_ci") + run.numbers("p_wait_ci")) <= 0.005
    assert run.err == ""
    assert "was not reached" in cli("simulate day.csv --aht 3m --precision 0.00001%").err


def test_a_plan_of_teams():
    line = f"simulate two.csv {QUICK} --plan teams.csv --config teams.yaml"
    run = cli(line)
    assert run.numbers("agents") == [10, 7, 10, 8]
    assert cli(f"{line} --queue b").rows == run.rows[1::2]
    assert "By team" in cli(f"{line} --format table").out


def test_a_plan_without_queues_is_one_pool():
    write(pool="start,agents\n09:00,11\n09:30,11\n", whole="start,calls,agents\n09:00,80,11\n09:30,80,11\n")
    pooled = cli("simulate two.csv --aht 3m --runs 3000 --plan pool.csv --summary").numbers("service_level")
    whole = cli("simulate whole.csv --aht 3m --runs 3000 --summary").number("service_level")
    assert pooled == pytest.approx([whole, whole], abs=0.012)


def test_replay_takes_a_plan_of_teams():
    # 'own' takes the first call and 'both' the second. At 09:02 it takes b, although a has waited longer.
    write(
        log="queue,arrival,handle\n"
        + "".join(
            f"{queue},2026-03-16 09:00:{second:02},{handle}\n"
            for queue, second, handle in [("a", 0, 600), ("a", 1, 119), ("a", 10, 60), ("b", 30, 60)]
        ),
        small="team,start,agents\nown,09:00,1\nown,09:30,0\nboth,09:00,1\nboth,09:30,1\n",
    )
    line = "replay log.csv --plan small.csv --config teams.yaml"
    run = cli(line)
    assert [(row["queue"], row["agents"]) for row in run.rows] == [
        ("a", "2"),
        ("b", "1"),
        ("a", "1"),
        ("b", "1"),
    ]
    assert run.numbers("asa_s")[:2] == pytest.approx([170 / 3, 90])
    assert cli(f"{line} --queue b").rows == run.rows[1::2]
    assert cli(f"{line} --summary").number("agent_hours") == 1.5
    cli("replay log.csv --plan small.csv").assert_refused("plan of teams", "--config")


@pytest.mark.parametrize("ending", ["html", "xlsx"])
def test_the_page_and_the_workbook(ending, tmp_path):
    assert cli(f"simulate day.csv {QUICK} -o out.{ending}").code == 0
    saved = (tmp_path / f"out.{ending}").read_bytes()
    assert b"Nine days in ten" in saved if ending == "html" else saved.startswith(b"PK")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("two.csv", "no column 'agents'"),
        ("two.csv --scheduled", "no such column"),
        ("day.csv --scheduled --plan day.csv", "Give one of them"),
        ("day.csv --agents 5", "is for one interval"),
        ("day.csv --calls 5", "is for one interval"),
        ("day.csv --length 5000", "--runs"),
        ("day.csv --runs 0", "--runs"),
        ("day.csv --runs 5 --precision 1%", "Give one of them"),
        ("--calls 100 --agents 14 --runs 5", "needs a forecast"),
        ("--calls 100 --agents 14 --sheet 2", "No file is named"),
        ("--calls 100", "--agents is missing"),
        ("two.csv --plan teams.csv", "--config"),
        ("two.csv --plan other.csv --config teams.yaml", "the team 'night'"),
        ("day.csv --plan april.csv", "none of the forecast's intervals"),
        ("huge.csv", "at a stretch"),
        ("large.csv --runs 1000000", "which is the limit"),
    ],
)
def test_refusals(line, words):
    write(
        other=TEAM_PLAN.replace("Own", "night"),
        april="start,agents\n2026-04-16 09:00,6\n2026-04-16 09:30,8\n",
        huge="start,calls,agents\n09:00,9e6,5\n09:30,9e6,5\n",
        large="start,calls,agents\n09:00,9e5,5\n09:30,9e5,5\n",
    )
    cli(f"simulate {line} --aht 3m").assert_refused(words)


SETTINGS = TRAFFIC | {
    "--patience": ["0.001", "1s", "5m", "600d"],
    "--waiting-room": ["0", "1", "5000"],
    "--lines": ["1", "7"],
    "--forecast-error": ["1e-8", "200%"],
    "--redial": SHARES,
    "--redial-after": ["0.001", "9d"],
    "--concurrency": ["1.5", "100"],
    "--service-level": ["80/20", "99.99999%/0", "1%/9d"],
    "--max-asa": ["1s"],
    "--max-occupancy": ["50%"],
    "--count-abandons": ["late", "none"],
    "--summary": [""],
    "--scheduled": [""],
}
del SETTINGS["--interval"]


@settings(max_examples=30 * FUZZ)
@given(line=flags({"--aht": ["3m", "0.001s", "9d"], "--runs": ["1", "20"]}, SETTINGS))
def test_any_flags(check, line):
    check(cli(f"simulate day.csv {line}"))
