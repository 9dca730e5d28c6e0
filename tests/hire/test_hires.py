"""The hires, against a hand-worked example and brute force."""

import re
import zipfile
from datetime import timedelta
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013

import staffing
from staffing._model.errors import InputError
from staffing._scheduling.hires.workforce import Workforce
from staffing._settings.hire_values import HIRE_PARSERS
from tests.any_flags import flags
from tests.hire.plans import days, weeks
from tests.support import FUZZ, ROOT, cli

HAND_WORKED = "--have 10 --attrition 10%/week --training 1w --ramp 50%"


def test_a_hand_worked_example(hire):
    # The 10 become 9, 8.1 and 7.29. A hire gives 0, then 0.45, 0.81 and 0.729.
    # Week 0 lacks 1, and nobody can be ready. Week 1 lacks 1, which takes 3 hires in week 0.
    # Week 2 then has 8.1 + 2.43. Week 3 has 7.29 + 2.187 and lacks 1.523: 2 hires in week 1 are paid
    # 2 × 2.71 weeks, 4 in week 2 are paid 4 × 1.9, and 1 and 2 are paid 2.71 + 3.8.
    run = hire(weeks([11, 10, 10, 11]), HAND_WORKED)
    assert run.numbers("hires") == [3, 2, 0, 0]
    assert run.numbers("fte_available") == approx([10, 10.35, 11.43, 11.097])
    assert run.numbers("gap") == approx([-1, 0.35, 1.43, 0.097])
    assert run.numbers("leavers") == approx([1.3, 1.37, 1.233, 1.1097])
    assert (run.numbers("overtime_hours"), run.numbers("optimality_gap")) == ([40, 0, 0, 0], [0] * 4)
    assert "40 hours in 1 week from 2026-03-16 (no hire is ready)" in run.err


def test_the_answer_is_in_words_and_a_shortage_is_listed_once(hire):
    run = hire(weeks([11, 10, 10, 12]), f"{HAND_WORKED} --format table")
    text = " ".join(run.out.split())
    assert "12 full-time equivalents of 40 hours a week at the peak, in the week from 2026-04-06" in text
    assert "Start with 3 in the week from 2026-03-16" in text
    assert (run.out + run.err).count("no hire is ready") == 1


def shortage_and_pay(hires, need, have, attrition, output):
    """Of each row of hires, by following the people week by week."""
    short = paid = 0
    for week, needed in enumerate(need):
        left = [hires[:, start] * (1 - attrition) ** (week - start) for start in range(week + 1)]
        working = sum(people * output[week - start] for start, people in enumerate(left))
        short += np.maximum(needed - have * (1 - attrition) ** week - working, 0)
        paid += sum(left)
    return short, paid


@pytest.mark.parametrize("seed", range(40 * FUZZ))
def test_small_cases_match_brute_force(hire, seed):
    rng = np.random.default_rng(seed)
    need, have = rng.integers(2, 19, 6) / 2, rng.integers(0, 6)
    attrition, training = rng.choice([0, 0.02, 0.15]), rng.integers(0, 3)
    ramp = [[1], [0.5], [0, 0.75], [0.25, 0.5, 0.9]][rng.integers(4)]
    fewest, most = [(1, 5), (2, 4), (3, 6), (3, 3), (1, 1)][rng.integers(5)]
    line = f"--have {have} --attrition {attrition}/week --training {training}w --class-size {fewest}:{most}"
    run = hire(weeks(need), f"{line} --ramp {','.join(f'{share:.0%}' for share in ramp)}")
    people = need, have, attrition, [0] * training + ramp + [1] * 6
    short, paid = shortage_and_pay(np.array(list(product([0, *range(fewest, most + 1)], repeat=6))), *people)
    ours = np.ravel(shortage_and_pay(np.array([run.numbers("hires")]), *people))
    assert ours == approx([short.min(), paid[short < short.min() + 1e-9].min()])
    assert set(run.numbers("hires")) <= {0, *range(fewest, most + 1)}
    assert sum(run.numbers("overtime_hours")) == approx(40 * short.min())
    assert ("overtime" in run.err) == (short.min() > 1e-9)


def test_with_any_class_size_and_no_ramp_people_are_hired_just_in_time(hire):
    need = np.random.default_rng(1).integers(380, 420, 52) + np.arange(52)
    run = hire(weeks(need), "--have 450 --attrition 1%/week --training 3w")
    people, expected = 450 * 0.99**2, []
    for needed in need[3:]:
        expected.append(max(np.ceil((needed - 0.99 * people) / 0.99**3), 0))
        people = 0.99 * people + expected[-1] * 0.99**3
    assert run.numbers("hires") == [*expected, 0, 0, 0]


def test_full_classes_are_named_as_the_cause(hire):
    run = hire(weeks([5, 9, 9]), "--have 4 --training 1w --class-size :3")
    assert (run.numbers("hires"), run.numbers("overtime_hours")) == ([3, 2, 0], [40, 80, 0])
    assert "80 hours in 1 week from 2026-03-23 (classes are full)" in run.err


def test_a_class_that_overshoots_for_the_sake_of_one_week_is_explained(hire):
    run = hire(weeks([20] * 4), "--have 10 --ramp 25% --format table")
    assert "30 full-time equivalents more than the peak" in " ".join(run.out.split())


def test_months_add_up_the_same_weeks(hire):
    rows, line = weeks(range(20, 34)), "--have 18 --attrition 3%/month --training 2w --class-size 3:5"
    weekly, monthly = hire(rows, line), hire(rows, f"{line} --by month")
    for column in ("staff_hours", "hires", "leavers", "overtime_hours"):
        assert sum(monthly.numbers(column)) == approx(sum(weekly.numbers(column)))
    # March has two whole weeks of the plan, and two days of the third.
    march = np.average(weekly.numbers("fte_available")[:3], weights=[5, 5, 2])
    assert monthly.numbers("fte_available")[0] == approx(march)


def test_with_no_time_the_hires_still_cover_and_their_gap_is_told(hire, monkeypatch):
    monkeypatch.setattr("time.monotonic", iter(range(10**9)).__next__)
    run = hire(weeks([5, 9, 7, 14]), "--have 5 --ramp 50% --class-size 6:12 --time-limit 1ms")
    assert min(run.numbers("gap")) >= 0
    assert min(run.numbers("optimality_gap")) > 0
    assert "--time-limit" in run.err


def test_a_time_limit_carries_on_from_the_short_search(hire, monkeypatch):
    rows = weeks(np.random.default_rng(2).integers(55, 65, 20) + np.arange(20))
    line = "--have 60 --attrition 3%/month --ramp 30%,60% --class-size 4:12"
    monkeypatch.setattr("staffing._scheduling.hires.classes._NODES", 0)
    assert hire(rows, line).numbers("optimality_gap")[0] > 0
    assert hire(rows, f"{line} --time-limit 5m").numbers("optimality_gap")[0] == 0


@pytest.mark.parametrize(
    ("rate", "weeks_on", "left"),
    [("0.5%/week", 10, 0.995**10), ("3% a month", 13, 0.97**3), ("30%/year", 52, 0.7), ("0", 5, 1)],
)
def test_attrition_compounds(hire, rate, weeks_on, left):
    run = hire(weeks([1] * (weeks_on + 1)), f"--have 100 --attrition '{rate}'")
    # A year is a day and a quarter more than 52 weeks.
    assert run.numbers("fte_available")[-1] == approx(100 * left, abs=0.1)


def test_each_queue_and_team_has_its_own_settings(hire):
    rows = weeks([10, 10], "Sales") + weeks([10, 10], "front") + weeks([10, 10], "other")
    config = """
        have: 1
        hire: {have: 7, training: 1w}
        queues: {sales: {have: 4, fte_hours: 50h, class_size: [5, 9]}}
        teams: {front: {skills: sales, have: 9, training: 0w, ramp: [50%, 1]}}
    """
    run = hire(rows, config=config)
    assert run.numbers("fte_needed") == [8, 8, 10, 10, 10, 10]
    assert run.numbers("hires") == [5, 0, 2, 0, 3, 0]
    assert hire(rows, "--have 10 --queue front", config).numbers("hires") == [0, 0]
    assert hire(weeks([10, 10]), "--queue sales", config).numbers("hires") == [5, 0]
    assert hire(rows, config="hire: {by: month, together: yes}").numbers("fte_needed") == [30]


def test_one_number_for_several_queues_is_never_taken_in_silence(hire):
    rows = weeks([10], "a") + weeks([20], "b")
    each, together = hire(rows, "--have 25"), hire(rows, "--have 25 --together")
    assert (each.numbers("hires"), "each of 'a', 'b'" in each.err) == ([0, 0], True)
    assert (together.numbers("hires"), together.err) == ([5], "")


def test_settings_that_do_nothing_are_warned_of(hire):
    rows = weeks([10], "a") + weeks([20], "b")
    assert "no use for --attrition" in hire(rows, "--attrition 3%/month").err
    run = hire(rows, config="queues: {a: {have: 4}, bb: {have: 4}}")
    assert run.numbers("hires") == [6, None]
    assert "No hires are planned for 'b'" in run.err
    assert "'bb'" in run.err


@pytest.mark.parametrize(
    ("line", "word"),
    [
        ("--attrition 3%", "unit"),
        ("--attrition 3%/fortnight", "unit"),
        ("--attrition 120%/year", "10%/month"),
        ("--attrition 60%/week --training 9w --have 1", "1% of a class"),
        ("--training 10d", "whole weeks"),
        ("--training 1m", "whole weeks"),
        ("--training 4s", "whole weeks"),
        ("--ramp 62,5%", "never fall"),
        ("--ramp 150%", "100%"),
        ("--class-size 12:6", "low to high"),
        ("--class-size 2.5", "whole"),
        ("--fte-hours 40m", "168"),
        ("--fte-hours 2080", "168"),
        ("--have -1", "from 0"),
        ("--by day", "week"),
        ("--time-limit 0", "from"),
    ],
)
def test_bad_values_are_refused(hire, line, word):
    hire(weeks([1]), line).assert_refused(line.split()[0], word)


def test_python_takes_numbers_and_sequences(hire, tmp_path):
    expected = hire(weeks([11, 12, 16, 19]), f"{HAND_WORKED},100% --class-size 2:6").numbers("hires")
    for training, hours in ((1, 40), (7 * 86_400, 40 * 3600), (timedelta(weeks=1), timedelta(hours=40))):
        result = staffing.hire(
            tmp_path / "plan.csv",
            have=10,
            attrition="10%/week",
            training=training,
            fte_hours=hours,
            ramp=[0.5, 1],
            class_size=(2, 6),
        )
        assert result.column("hires").tolist() == expected
    with pytest.raises(InputError, match=r"^attrition '0.03' needs its unit"):
        staffing.hire(tmp_path / "plan.csv", attrition=0.03)


def test_the_page_draws_needed_against_available_and_keeps_names_as_text(hire, tmp_path):
    assert hire(weeks([11, 12], "<b>x"), f"{HAND_WORKED} -o {tmp_path}/hire.html").code == 0
    page = (tmp_path / "hire.html").read_text(encoding="utf-8")
    assert ("Needed against available" in page, "<b>x" in page, "&lt;b&gt;x" in page) == (True, False, True)


def test_from_a_history_to_a_workbook_of_hires(tmp_path):
    forecast, plan, year = (tmp_path / name for name in ("forecast.csv", "plan.csv", "year.xlsx"))
    cli("forecast --for 52w -o", forecast, ROOT / "configs" / "history.csv")
    cli("plan --shrinkage 30% -o", plan, forecast)
    assert cli("hire --have 40 --attrition 3%/month --training 4w -o", year, plan).code == 0
    with zipfile.ZipFile(year) as workbook:
        assert b"Needed against available" in workbook.read("xl/charts/chart1.xml")


FLAGS = {
    "--fte-hours": ["1h", "168h", "37.5"],
    "--attrition": ["0", "1e-9/year", "99%/week", "3%/month"],
    "--training": ["0w", "1w", "104w"],
    "--ramp": ["0%", "1%", "0%,1%,100%"],
    "--class-size": ["1", "10000000", "6:12", "500:"],
    "--by": ["month"],
    "--time-limit": ["1ms", "1s"],
    "--format": ["table", "json"],
    "--together": [""],
    "--queue": ["a"],
}


@settings(max_examples=60 * FUZZ)
@given(
    staff=st.lists(st.sampled_from([None, "", 0, 0.001, 7, 9_000_000]), min_size=1, max_size=24),
    first=st.integers(0, 20),
    other=st.sampled_from([[], days([1], "b", first=9)]),
    line=flags({"--have": ["0", "0.5", "40", "1e7", "none"]}, FLAGS, with_law=False),
)
def test_any_flags_give_a_table_or_a_refusal(hire, staff, first, other, line):
    run = hire(days(staff, "a", first, (0, 1)) + other, line)
    if run.code:
        return run.assert_refused()
    assert not re.search(r"\b(nan|inf)\b", run.out + run.err, re.IGNORECASE)
    if "--format" not in line:
        hours = 2 * sum(filter(None, staff)) + (8 if other and "--queue" not in line else 0)
        assert sum(run.numbers("staff_hours")) == approx(hours, rel=1e-9, abs=1e-6)  # a CSV has ten digits
    return None


@settings(max_examples=200 * FUZZ)
@given(
    st.sampled_from(sorted(HIRE_PARSERS)), st.text("0123456789.,:;%/-e whdmsa–²٣\n", max_size=9) | st.text()
)
def test_any_text_is_a_workforce_or_is_refused(key, text):
    try:
        workforce = Workforce(**{key: HIRE_PARSERS[key](text, key)})
    except InputError:
        return
    assert (workforce.available(np.ones(3)) >= 0).all()
    assert 1 <= workforce.class_size[0] <= workforce.class_size[1]
