"""Every command from Python: what goes in, what comes out, and how it fails."""

import inspect
import io
import pickle
import pydoc
from datetime import timedelta

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

import staffing
from staffing._jobs import COMMANDS, job_named
from tests.support import ROOT, cli

WEEK, LOG = ROOT / "configs" / "week.csv", ROOT / "configs" / "calls.csv"
# Erlang C gives 14 and 24 agents for these at 80/20.
MORNING = {"start": ["2026-03-02 09:00", "2026-03-02 09:30"], "calls": [100, 200], "aht": [180, 180]}


def function_of(command):
    return getattr(staffing, "plan_forecast" if command == "plan" else command)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_and_completion_know_every_keyword(command):
    function = function_of(command)
    assert function.__name__ in dir(staffing)
    assert set(job_named(command).options) <= set(inspect.signature(function).parameters)
    text = pydoc.render_doc(function)
    assert [name for name in job_named(command).options if f"{name}: " not in text] == []
    assert " --" not in text
    assert "⟨" not in text


@pytest.mark.parametrize(
    "source",
    [
        lambda: MORNING,
        lambda: {name: np.array(cells) for name, cells in MORNING.items()},
        lambda: pd.DataFrame(MORNING),
        lambda: pd.DataFrame(MORNING).astype({"start": "datetime64[ns]"}).set_index("start"),
        lambda: pd.DataFrame(MORNING).assign(aht=pd.Timedelta(minutes=3)),
        lambda: pl.DataFrame(MORNING).with_columns(pl.col("start").str.to_datetime()),
        lambda: io.StringIO(pd.DataFrame(MORNING).to_csv(index=False)),
        lambda: io.BytesIO(pd.DataFrame(MORNING).to_csv(index=False).encode("utf-16")),
        lambda: staffing.plan_forecast(MORNING),
    ],
)
def test_every_way_to_give_a_file(source):
    assert staffing.plan_forecast(source()).column("agents").tolist() == [14, 24]


@pytest.mark.parametrize("aht", ["3m", 180, 180.0, np.int64(180), timedelta(minutes=3)])
@pytest.mark.parametrize("shrinkage", ["30%", 0.3])
def test_keywords_as_typed_or_as_numbers(aht, shrinkage):
    assert staffing.size(calls=100, aht=aht, shrinkage=shrinkage).staff == 20


def test_a_result_has_the_commands_columns_and_prints_nothing(capsys):
    result, rows = staffing.plan_forecast(WEEK, shrinkage=0.3), cli("plan --shrinkage 30%", WEEK).rows
    for frame in (pd.DataFrame(result.to_dict()), pl.DataFrame(result.to_dict())):
        assert list(frame.columns) == list(rows[0])
        assert list(frame["staff"]) == [int(row["staff"]) for row in rows]
    assert len(result) == len(rows)
    assert result.rows[0].queue == result[0]["queue"] == rows[0]["queue"]
    assert "You need" in repr(result)
    assert "<table" in result._repr_html_()
    assert capsys.readouterr() == ("", "")


def test_results_chain_as_files_do(tmp_path):
    config, volumes, plan = (tmp_path / name for name in ("centre.yaml", "volumes.csv", "plan.csv"))
    cli("fit", LOG, "-o", config)
    cli("fit --intervals", LOG, "-o", volumes)
    cli("plan", volumes, "--config", config, "-o", plan)
    expected = cli("replay --summary", LOG, "--plan", plan).number("service_level")
    chained = staffing.plan_forecast(staffing.fit(LOG, intervals=True), config=staffing.fit(LOG))
    assert staffing.replay(LOG, plan=chained, summary=True)[0].service_level == pytest.approx(expected)


@pytest.mark.parametrize("ending", ["csv", "json", "md"])
def test_save_writes_what_the_command_does(tmp_path, ending):
    ours, theirs = tmp_path / f"a.{ending}", tmp_path / f"b.{ending}"
    staffing.plan_forecast(WEEK).save(ours)
    cli("plan", WEEK, "-o", theirs)
    assert ours.read_bytes() == theirs.read_bytes()


def test_a_pickled_result_still_saves_its_page_and_workbook(tmp_path):
    result = pickle.loads(pickle.dumps(staffing.plan_forecast(MORNING)))
    result.save(tmp_path / "a.html")
    result.save(tmp_path / "a.xlsx")
    assert "24 agents" in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert len(openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames) > 1


def test_save_spares_the_input(tmp_path):
    path = tmp_path / "week.csv"
    path.write_bytes(WEEK.read_bytes())
    with pytest.raises(staffing.InputError):
        staffing.plan_forecast(path).save(path)
    assert path.read_bytes() == WEEK.read_bytes()


@pytest.mark.parametrize(
    ("keywords", "setting"),
    [
        ({"max_abandon": "3%"}, "max_abandon"),
        ({"shrinkage": 1.5}, "shrinkage"),
        ({"shrinkage": [0.3]}, "shrinkage"),
        ({"patience": object()}, "patience"),
        ({"ca2": True}, "ca2"),
        ({"summary": "yes"}, "summary"),
        ({"config": 7}, "config"),
        ({"forecast": 7}, "forecast"),
        ({"forecast": {"start": ["9:00"], "calls": [1, 2]}}, "forecast"),
    ],
)
def test_bad_input_names_the_keyword(keywords, setting):
    with pytest.raises(staffing.InputError, match=setting) as caught:
        staffing.plan_forecast(**{"forecast": MORNING} | keywords)
    assert caught.value.setting == setting
    assert "--" not in str(caught.value)


def test_a_misspelt_keyword():
    with pytest.raises(staffing.InputError, match="Did you mean 'shrinkage'"):
        staffing.plan_forecast(MORNING, shrinkge=0.3)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_wrong_type_for_any_keyword_is_an_input_error(command):
    for name in job_named(command).options:
        with pytest.raises(staffing.InputError, match=name.removesuffix("_")):
            function_of(command)(**{name: object()})
