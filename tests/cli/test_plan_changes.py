"""What-ifs, longer summaries, rows' own settings, and what a plan says of itself."""

import openpyxl
import pytest

import staffing
from tests.support import ROOT, cli

WEEK = ROOT / "configs" / "week.csv"


@pytest.fixture
def file(tmp_path):
    def write(text, name="forecast.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def morning(calls=(100, 200), aht=180):
    return f"start,calls,aht\n2026-03-02 09:00,{calls[0]},{aht}\n2026-03-02 09:30,{calls[1]},{aht}\n"


def said(line, *more):
    run = cli(f"{line} --format table", *more)
    assert run.code == 0, run.err
    return " ".join(run.out.split())


@pytest.mark.parametrize(
    ("flags", "same"),
    [
        ("--adjust-calls +10%", morning((110, 220))),
        ("--adjust-calls -25%", morning((75, 150))),
        ("--adjust-aht +20s", morning(aht=200)),
        ("--adjust-aht=-1m", morning(aht=120)),
        ("--adjust-aht -10% --adjust-calls +100%", morning((200, 400), 162)),
    ],
)
def test_a_what_if_is_the_plan_of_the_changed_file(file, flags, same):
    run = cli(f"plan {flags}", file(morning()))
    assert (run.out, run.err) == (cli("plan", file(same, "changed.csv")).out, "")


def test_a_what_if_changes_a_handle_time_from_a_flag_and_takes_numbers_in_python(file):
    path = file("start,calls\n09:00,100\n09:30,200\n")
    result = staffing.plan_forecast(path, aht=200, adjust_aht=-20, adjust_calls=0.5)
    assert (result[0].aht_s, result[0].calls, result.warnings) == (180, 150, ())


def test_a_what_if_gives_the_change_in_hours(file):
    # Erlang C: 100 calls need 14 agents, and 200 need 24.
    text = said("plan --adjust-calls +100%", file(morning((100, 100))))
    assert "100% more calls. That takes 24 staff hours, against 14 unadjusted: +10 (+71.4%)" in text


@pytest.mark.parametrize(
    "flag",
    [
        "--adjust-calls +10",
        "--adjust-calls -101%",
        "--adjust-calls ++5%",
        "--adjust-aht -3m",
        "--adjust-aht x",
    ],
)
def test_a_bad_what_if(file, flag):
    cli(f"plan {flag}", file(morning())).assert_refused(flag.split()[0])


def test_a_change_with_no_sign_is_queried(file):
    assert "read as an increase" in cli("plan --adjust-aht 4m", file(morning())).err


def test_summaries_by_week_and_month(file):
    days = ["01-29", "01-30", "02-02", "02-03", "02-04", "02-05", "02-06"]  # a Thursday to a Friday
    path = file(
        "start,calls\n" + "".join(f"2026-{day} {at},100\n" for day in days for at in ("9:00", "9:30"))
    )
    weeks, months = (cli(f"plan --aht 3m --summary --by {by}", path).rows for by in ("week", "month"))
    assert [(row["day"], row["agent_hours"], row["note"]) for row in weeks] == [
        ("2026-01-26", "28", "part of a week, from 2026-01-29"),
        ("2026-02-02", "70", ""),
    ]
    assert [(row["day"], row["calls"]) for row in months] == [("2026-01-01", "400"), ("2026-02-01", "1000")]
    both_ends = "only part of a month, from 2026-01-29, and part of a month, to 2026-02-06"
    assert both_ends in said("plan --aht 3m --by month", path)
    cli("plan --by year", path).assert_refused("--by", "day, week, month")
    cli("plan --aht 3m --by week", file("start,calls\n9:00,1\n9:30,2\n")).assert_refused("full dates")


def test_people_get_the_summary_by_queue_with_totals(tmp_path):
    rows = cli("plan --summary", WEEK).rows
    assert len(rows) == 14
    cli("plan", WEEK, "-o", tmp_path / "plan.xlsx")
    sheet = list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values)[1:]
    assert [row[0] for row in sheet] == [
        *["sales"] * 7,
        "sales: total",
        *["support"] * 7,
        "support: total",
        "All queues: total",
    ]
    assert sheet[7][2] == sum(float(row["calls"]) for row in rows if row["queue"] == "sales")
    assert sheet[-1][2] == sum(float(row["calls"]) for row in rows)
    assert "sales Total 4,609" in said("plan --summary", WEEK)


def test_queues_with_different_targets_are_not_blended():
    text = said("plan --summary", WEEK, "--config", ROOT / "configs" / "centre.yaml")
    assert "90% answered within 15 s for 'sales'" in text
    assert "% for sales" in text
    assert "over all queues" not in text
    assert "over all queues" in said("plan --summary", WEEK)


def test_short_staff_and_missed_targets_are_counted_apart(file):
    # 100 calls need 13.05 agents, or 20 staff at 30%. 19 staff are 13.3 agents, and 18 are 12.6.
    path = file("start,calls,aht,scheduled\n9:00,100,180,19\n9:30,100,180,18\n10:00,100,180,20\n")
    text = said("plan --shrinkage 30%", path)
    assert "Too few staff are scheduled in 2 of 3 intervals" in text
    assert "Of those, 1 misses a target" in text
    assert "Service level as planned: 88.8%" in text
    assert "Service level as scheduled" in text


def test_the_headline_states_the_target_and_no_shrinkage(file):
    assert "Target: 80% answered within 20 s. Shrinkage: 0%." in said("plan", file(morning()))


def test_a_cap_on_occupancy_alone_is_warned_of():
    assert "only target" in cli("plan --queue sales --max-occupancy 85%", WEEK).err
    assert cli("plan --queue sales --max-occupancy 85% --sl 80/20", WEEK).err == ""


def test_a_rows_own_shrinkage_wins_over_the_config_and_loses_to_the_flag(file):
    path = file("start,calls,aht,shrinkage\n9:00,100,180,25%\n9:30,100,180,50%\n10:00,100,180,\n")
    config = file("shrinkage: 30%", "centre.yaml")
    assert cli("plan", path, "--config", config).numbers("staff") == [19, 28, 20]
    flagged = cli("plan --shrinkage 0", path)
    assert flagged.numbers("staff") == [14, 14, 14]
    assert flagged.rows[0]["note"] == "the file's shrinkage gives way to --shrinkage"


def test_a_rows_own_forecast_error(file):
    path = file("start,calls,aht,forecast_error\n9:00,1000,180,0\n9:30,1000,180,0.15\n")
    alone = [
        cli(f"size --calls 1000 --aht 3m --patience 3m --forecast-error {e}").number("agents")
        for e in ("0", "15%")
    ]
    assert cli("plan --patience 3m", path).numbers("agents") == alone
    assert cli("plan --patience 3m --forecast-error 0", path).numbers("agents") == [alone[0]] * 2


def test_carry_over_from_the_config_for_all_queues_or_one(file):
    alone, carried = cli("plan", WEEK), cli("plan --carry-over", WEEK)
    everywhere, one = file("carry_over: true", "a.yaml"), file("queues: {sales: {carry_over: yes}}", "b.yaml")
    assert cli("plan", WEEK, "--config", everywhere).out == carried.out != alone.out
    assert cli("plan --no-carry-over", WEEK, "--config", everywhere).out == alone.out
    mixed = [a if a["queue"] == "sales" else b for a, b in zip(carried.rows, alone.rows, strict=True)]
    assert cli("plan", WEEK, "--config", one).rows == mixed
    assert "no use for" not in said("size --calls 100 --aht 3m", "--config", everywhere)


def test_a_plan_says_at_the_top_when_carry_over_matters(file):
    steep = file("start,calls,aht\n9:00,300,600\n9:15,300,600\n9:30,100,600\n")
    top, _, _ = said("plan", steep).partition("Start")
    assert "lowers the service level at 09:30 by 5 points or more" in top
    assert "--carry-over" in top
    assert "5 points" not in said("plan --carry-over", steep)
    assert "5 points" not in said("plan", file("start,calls,aht\n9:00,100,20\n10:00,101,20\n"))
