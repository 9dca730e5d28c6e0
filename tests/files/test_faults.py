"""Small made-up files in the shape of real exports, each of which was once misread."""

from pathlib import Path

import pytest

from tests.support import cli


@pytest.fixture(autouse=True)
def among_the_files(monkeypatch):
    monkeypatch.chdir(Path(__file__).parent.parent / "faults")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("fit log-work-time.csv", {"aht_s": [180]}),
        ("fit log-outbound.csv", {"calls": [2], "aht_s": [240], "left_out": [4]}),
        ("fit log-chat-and-voice.csv", {"aht_s": [920, 200]}),
        ("fit log-exit-reason.csv", {"abandoned": [1], "left_out": [3]}),
        ("fit log-events-table.csv", {"calls": [2], "abandoned": [1], "aht_s": [180]}),
        ("fit log-date-apart.csv --column arrival=Incoming_Call_Time --intervals", {"calls": [2, 2, 2]}),
        ("fit log-date-apart.csv --intervals", {"calls": [2, 2, 2]}),
        ("fit log-cdr-no-header.csv", {"calls": [4], "aht_s": [300]}),
        (
            "fit log-cdr-no-header.csv --column arrival=#10 --column handle=#14",
            {"calls": [4], "aht_s": [300]},
        ),
        ("fit log-call-legs.csv", {"calls": [3], "abandoned": [1], "aht_s": [180], "asa_s": [20]}),
        (
            "fit log-milliseconds.csv --column 'wait=Wait (ms)' --column 'handle=Handle (ms)'",
            {"aht_s": [180.0925]},
        ),
        ("fit log-timestamps.csv", {"aht_s": [240], "abandoned": [1], "asa_s": [10]}),
        ("fit log-timestamps.csv --column 'handle=hangup - arrival'", {"aht_s": [250]}),
        ("fit log-yes-no.csv", {"aht_s": [180], "abandoned": [1]}),
        ("fit log-date-and-time.csv", {"calls": [3], "aht_s": [180]}),
        ("fit log-short-row.tsv", {"calls": [4], "aht_s": [150]}),
        ("fit asterisk-withdraw.log", {"service_level": [0.5]}),
        ("fit asterisk-reenter.log", {"calls": [2], "asa_s": [(75 + 5) / 2]}),
        ("fit asterisk-transfer.log", {"answered": [1, 1], "aht_s": [600, 62]}),
        ("fit log-clocks-back.csv --intervals", {"calls": [2] * 6}),
        (
            "replay log-clocks-back.csv --plan plan-clocks-back.csv --summary",
            {"service_level": [1], "agent_hours": [3]},
        ),
        ("plan average-hold.csv", {"aht_s": [222] * 2, "agents": [43] * 2}),
        ("plan total-over-a-day.csv", {"aht_s": [200] * 3}),
        ("plan total-1904.xlsx", {"aht_s": [200] * 4}),
        ("plan connect-history.csv", {"agents": [39] * 3}),
        ("plan one-hour-row.csv", {"agents": [14]}),
        ("plan shrinkage-column.csv", {"staff": [19, 28]}),
        ("plan no-header.csv", {"agents": [14, 14]}),
        ("plan queues-side-by-side.csv", {"calls": [40, 60, 50, 70], "aht_s": [200, 300, 200, 300]}),
        ("plan slightly-negative.csv --negative-as-zero", {"calls": [1.4, 0, 2.1]}),
        ("plan daily-and-interval-sheets.xlsx", {"calls": [40, 40]}),
    ],
)
def test_the_right_numbers(line, expected):
    run = cli(line)
    for column, values in expected.items():
        assert run.numbers(column) == pytest.approx(values), column


@pytest.mark.parametrize(
    ("line", "column", "texts"),
    [
        ("fit log-chat-and-voice.csv", "queue", ["Help / CHAT", "Help / VOICE"]),
        ("plan pm-on-range-end.csv --column 'calls=ACD Calls+Aban Calls'", "start", ["13:00", "13:30"]),
        ("plan queues-side-by-side.csv", "queue", ["sales", "tech"] * 2),
        ("plan queue-letter-case.csv", "queue", ["Sales"] * 20),
        (
            "plan blank-time.csv",
            "start",
            [f"1 Apr {time}" for time in ("09:00", "09:30", "10:00", "10:30", "11:00")],
        ),
    ],
)
def test_the_right_rows(line, column, texts):
    assert [row[column] for row in cli(line).rows] == texts


def test_one_queue_in_two_spellings_shares_its_shifts():
    assert sum(cli("shifts queue-letter-case.csv --length 8h").numbers("count")) == 31


def test_what_was_decided_is_said():
    assert "left out 4 (outbound)" in cli("fit log-outbound.csv").rows[0]["note"]
    assert "can include the menu and the queue" in cli("fit log-cdr-no-header.csv").err
    assert "only this one fits" in cli("plan blank-time.csv").rows[2]["note"]
    assert "one queue" in cli("plan queue-letter-case.csv").rows[0]["note"]
    assert "wrap = Work Time" in " ".join(cli("fit log-work-time.csv --format table").out.split())
    assert "calls = IncomingContactVolume" in " ".join(
        cli("plan connect-history.csv --format table").out.split()
    )


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("fit log-milliseconds.csv", ["milliseconds", '--column "handle=Handle (ms)"', "wait=Wait (ms)"]),
        ("fit log-six-digit-date.csv", ["--column arrival=", "'vru_exit'"]),
        ("fit log-short-row.tsv --strict", ["row 3", "tab"]),
        ("plan error-cell.xlsx", ["row 3", "'Avg Talk'", "#REF!"]),
        ("plan formulas-not-calculated.xlsx", ["row 2", "'Calls'", "save it"]),
        ("plan slightly-negative.csv", ["row 3", "--negative-as-zero"]),
        ("plan blank-time.csv --strict", ["row 4", "no time"]),
        ("plan daily-and-interval-sheets.xlsx --sheet 1", ["forecast", "--totals"]),
    ],
)
def test_refusals_name_the_cause_and_the_mend(line, words):
    cli(line).assert_refused(*words)
