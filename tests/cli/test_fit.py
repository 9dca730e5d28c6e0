import io
import json
import math
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from staffing._settings.settings import Settings
from tests import made_up_calls
from tests.fitting.bank import BANK_FLAGS
from tests.support import FUZZ, ROOT, cli, real_data

EXAMPLE = ROOT / "configs" / "calls.csv"
SMALL = """\
arrival,wait,handle,outcome
2026-03-02 09:00:05,0,100,answered
2026-03-02 09:01:10,30,200,answered
2026-03-02 09:02:20,10,,abandoned
2026-03-02 09:03:31,50,,abandoned
2026-03-02 09:04:42,0,,abandoned
2026-03-02 10:05:53,20,600,answered
2026-03-02 09:06:04,5,0,answered
2026-03-02 09:07:15,5,9,test call
"""
QUEUE_LOG = """\
1772442000|NONE|NONE|NONE|QUEUESTART|
1772442001|0.9|help|SIP/1|CONNECT|4|x|1
1772442010|1.1|help|NONE|ENTERQUEUE||555|1
1772442011|1.2|help|NONE|ENTERQUEUE||555|2
1772442012|1.1|help|SIP/1|RINGNOANSWER|1000
1772442015|1.1|help|SIP/2|CONNECT|5|x|1
1772442041|1.2|help|NONE|ABANDON|1|2|30
1772442075|1.1|help|SIP/2|BLINDTRANSFER|200|inside|5|60|1
1772442075|1.1|sales|NONE|ENTERQUEUE||555|1
1772442100|1.1|sales|SIP/3|CONNECT|25|x|1
1772442200|1.3|help|NONE|ENTERQUEUE||555|1
1772442201|1.3|help|SIP/2|CONNECT|1|x|1
1772442321|1.3|help|SIP/2|ATTENDEDTRANSFER|LINK|a|b|1|120|1
1772442400|1.1|sales|SIP/3|COMPLETEAGENT|25|300|1
1772442401|1.4|help|NONE|ENTERQUEUE||555|1
1772442461|1.4|help|NONE|EXITWITHTIMEOUT|1|1|60
1772442500|1.5|help|NONE|ENTERQUEUE||555|1
1772442510|1.5|help|NONE|EXITWITHKEY|9|1
1772442600|1.6|help|NONE|ENTERQUEUE||555|1
1772442630|1.6|help|SIP/2|CONNECT|30|x|1
1772442810|1.6|help|SIP/2|COMPLETECALLER|30|180|1
"""


@pytest.fixture
def saved(tmp_path):
    def save(text, name="log.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


def test_the_example_gives_back_what_it_was_made_from():
    run = cli("fit", EXAMPLE)
    for name, truth in {"aht_s": 240, "cs2": 1.2, "ca2": 2, "patience_s": 180, "forecast_error": 0.1}.items():
        assert run.number(f"{name}_low") < truth < run.number(f"{name}_high")
    assert (run.rows[0]["service"], run.err) == ("lognormal", "")


def test_counts_and_service_levels_of_a_small_log(saved):
    run = cli("fit", saved(SMALL))
    expected = {"calls": 6, "answered": 4, "abandoned": 2, "left_out": 2, "aht_s": 300, "asa_s": 55 / 4}
    expected |= {"service_level": 3 / 6, "service_level_late": 3 / 5, "service_level_none": 3 / 4}
    assert {name: run.number(name) for name in expected} == pytest.approx(expected)
    assert [run.number(name) for name in ("cs2", "ca2", "patience_s", "forecast_error")] == [None] * 4
    assert "left out 1 (hung up in the menu)" in run.rows[0]["note"]
    assert "'test call'" in run.err
    assert "Too few calls" in run.err


def test_outcomes_can_be_named(saved):
    run = cli("fit --answered 'Answered,Test Call' --within 30s", saved(SMALL))
    assert (run.number("answered"), run.number("service_level_none")) == (5, 1)
    cli("fit --answered x --abandoned X", saved(SMALL)).assert_refused("both")
    cli("fit", saved(SMALL.replace("answered", "ok"))).assert_refused("'ok'", "--answered")


def test_intervals_are_a_forecast_with_quiet_ones_kept(saved):
    rows = cli("fit --intervals", saved(SMALL)).rows
    assert [list(row.values()) for row in rows] == [
        ["2026-03-02 09:00:00", "5", "100"],
        ["2026-03-02 09:30:00", "0", ""],
        ["2026-03-02 10:00:00", "1", "600"],
    ]


def test_talk_and_wrap_up_are_added_and_a_date_is_joined(saved):
    log = saved("Date;Time;Talk Time;ACW\n17.03.2026;09:00:01;1:40;20\n17.03.2026;09:10:07;3:20;40\n")
    assert cli("fit --intervals", log).rows == [{"start": "2026-03-17 09:00:00", "calls": "2", "aht": "180"}]


def test_arrivals_alone_are_enough(saved):
    times = made_up_calls.stamps(made_up_calls.arrivals(np.random.default_rng(1), 5000, 2, 0.5))
    run = cli("fit", saved("arrival\n" + "\n".join(times)))
    assert run.number("ca2") == pytest.approx(0.5, rel=0.15)
    assert (run.number("aht_s"), run.number("service_level"), run.err) == (None, None, "")


def test_abandoned_calls_are_kept_where_only_answered_ones_have_a_wait(saved):
    log = "arrival,wait,outcome\n2026-03-02 09:00:05,4,answered\n2026-03-02 09:00:09,,abandoned\n"
    assert cli("fit", saved(log)).number("p_abandon") == 0.5


def test_a_date_without_its_time_is_not_a_call_at_midnight(saved):
    run = cli("fit --intervals", saved(SMALL.replace("2026-03-02 09:01:10", "2026-03-02")))
    assert run.numbers("calls") == [4, 0, 1]
    assert "no arrival time" in run.err


def test_an_asterisk_queue_log_on_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(QUEUE_LOG.encode())))
    run = cli("fit -")
    assert [row["queue"] for row in run.rows] == ["help", "sales"]
    expected = {
        "calls": [6, 1],
        "abandoned": [2, 0],
        "aht_s": [120, 300],
        "asa_s": [12, 25],
        "left_out": [1, 0],
    }
    assert {name: run.numbers(name) for name in expected} == expected
    assert run.numbers("service_level_late")[0] == 2 / 5


def test_a_time_zone_moves_the_clock(saved):
    run = cli("fit --intervals --queue Sales --time-zone Asia/Kolkata", saved(QUEUE_LOG))
    assert [row["start"] for row in run.rows] == ["2026-03-02 14:30:00"]


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        (SMALL.replace(",200,", ",-200,"), "--strict", ["row 3", "handle", "-200"]),
        (SMALL.replace("09:02:20", "09:72:20"), "--strict", ["row 4", "arrival"]),
        ("date,handle\n2026-03-02,100\n", "", ["times of day"]),
        (SMALL, "--interval 7m", ["--interval"]),
        (SMALL, "--queue sales", ["--queue"]),
        (SMALL, "--time-zone Mars", ["--time-zone"]),
        (QUEUE_LOG, "--column wait=x", ["--column", "queue_log"]),
        (QUEUE_LOG.replace("|2|30", "|2|x"), "--strict", ["line 7", "'x'"]),
    ],
)
def test_bad_input_is_named(saved, text, flags, words):
    cli(f"fit {flags}", saved(text)).assert_refused(*words)


def test_the_config_holds_each_queues_own_fit_under_any_name(saved, tmp_path):
    rng, names, lines = np.random.default_rng(3), ['a: "b" #c', "no", "Zoë\\ [1]"], []
    for name, aht, agents in zip(names, (100, 200, 400), (4, 8, 500), strict=True):
        text = made_up_calls.log_text(rng, made_up_calls.arrivals(rng, 800, 2), agents=agents, aht=aht)
        lines += [f'{line},"{name.replace(chr(34), 2 * chr(34))}"' for line in text.splitlines()[1:]]
    log, config = saved("arrival,wait,handle,outcome,queue\n" + "\n".join(lines)), tmp_path / "centre.yaml"
    assert cli("fit -o", config, log).code == 0
    fitted = Settings({}, str(config))
    assert sorted(fitted.queues) == sorted(names)
    for row in json.loads(cli("fit --format json", log).out):
        centre = fitted.for_queue(row["queue"]).centre
        found = (centre.aht, centre.service.cs2, centre.service.omega, centre.ca2, centre.patience or 0)
        assert found == pytest.approx(
            [row[n] or 0 for n in ("aht_s", "cs2", "omega", "ca2", "patience_s")], rel=0.01
        )
    assert fitted.for_queue(names[2]).centre.patience is None
    assert cli("size --calls 50 --queue no --config", config).number("agents") > 5


def test_the_page_has_its_three_charts(tmp_path):
    assert cli("fit -o", tmp_path / "fit.html", EXAMPLE).code == 0
    page = (tmp_path / "fit.html").read_text(encoding="utf-8")
    for title in ("against the fitted laws", "The daily curve", "Dispersion against window length"):
        assert title in page


def test_the_bank():
    run = cli(f"fit {BANK_FLAGS}", real_data("bank-1999-01-calls.tsv"))
    counts = [run.number(name) for name in ("calls", "answered", "abandoned", "left_out")]
    assert counts == [30_140, 27_060, 3_080, 1_219 + 240]
    found = [run.number(name) for name in ("aht_s", "cs2", "omega", "patience_s")]
    assert found == pytest.approx([185.3, 1.54, 0.482, 369], rel=0.002)
    assert 1.1 <= run.number("ca2") <= 1.3
    assert run.number("forecast_error") == pytest.approx(0.3, abs=0.04)
    assert run.err == ""


@settings(max_examples=30 * FUZZ)
@given(
    seed=st.integers(0, 99),
    count=st.sampled_from([1, 2, 40, 400]),
    span=st.sampled_from([1, 900, 30_000, 1e6, 1e9]),
    step=st.sampled_from([1, 60, 3600]),
    seconds=st.lists(st.sampled_from(["", "0", "0.0001", "1", "180", "999999999"]), min_size=1, max_size=3),
    flags=st.sampled_from(
        ["", "--intervals", "--interval 1d", "--interval 0s", "--within 0", "--within 1e99"]
    ),
)
def test_any_log_gives_a_table_and_a_usable_config_or_is_refused(
    tmp_path_factory, seed, count, span, step, seconds, flags
):
    rng, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("fit")
    times = made_up_calls.stamps(made_up_calls.MONDAY + rng.uniform(0, span, count) // step * step)
    rows = zip(times, *rng.choice(seconds, (2, count)), rng.choice(["answered", "lost"], count), strict=True)
    (folder / "log.csv").write_text("arrival,wait,handle,outcome\n" + "\n".join(map(",".join, rows)))
    run = cli(f"fit {flags} --format json", folder / "log.csv")
    if run.code:
        run.assert_refused()
        return
    numbers = [cell for row in json.loads(run.out) for cell in row.values() if isinstance(cell, int | float)]
    assert all(math.isfinite(number) and number >= 0 for number in numbers)
    assert cli("fit -o", folder / "c.yaml", folder / "log.csv").code == 0
    assert Settings({}, str(folder / "c.yaml")).setup().centre.ca2 >= 0


@pytest.mark.parametrize("volume", ["calls", "Calls Offered", "Forecast Volume"])
def test_a_forecast_is_not_taken_for_a_log(tmp_path, volume):
    path = tmp_path / "forecast.csv"
    path.write_text(f"start,{volume},aht\n2026-03-16 08:00,42,200\n2026-03-16 08:30,61,300\n")
    cli("fit", path).assert_refused(f"'{volume}'", "staffing plan", '--column "arrival=start"')
    assert cli("fit --column arrival=start", path).number("aht_s") == 250


@pytest.mark.parametrize(("header", "second"), [("Call No", "08:30:00"), ("Calls waiting", "08:30:07")])
def test_a_log_may_number_its_calls(tmp_path, header, second):
    path = tmp_path / "log.csv"
    path.write_text(f"start,{header},handle\n2026-03-16 08:00:00,42,200\n2026-03-16 {second},43,300\n")
    assert cli("fit", path).number("calls") == 2
