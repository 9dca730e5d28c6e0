"""`fit -o centre.yaml` over a config that is there already."""

import pytest
import yaml

import staffing
from tests.support import cli

OWN = """\
# Agreed with sales
Service-Level: 80/20   # for now
aht: 3:00  # from March
patience: 5m

# People
shrinkage: 30%
carry_over: false
"""


@pytest.fixture
def refit(tmp_path):
    def run(before, flags="", queues=("",), aht=100):
        log, config = tmp_path / "log.csv", tmp_path / "centre.yaml"
        rows = (
            f"2026-03-02 09:{call:02}:07,{queue},{aht * place + call % 2 * 20 - 10}\n"
            for place, queue in enumerate(queues, 1)
            for call in range(40)
        )
        log.write_text("arrival,queue,handle\n" + "".join(rows))
        if before is not None:
            config.write_bytes(before.encode())
        done = cli(f"fit {flags} -o", config, log)
        assert done.code == 0 or config.read_bytes().decode() == before
        return config.read_bytes().decode() if done.code == 0 else done

    return run


def test_a_new_config_allows_for_carry_over(refit):
    assert yaml.safe_load(refit(None))["carry_over"] is True
    assert yaml.safe_load(refit("shrinkage: 30%"))["carry_over"] is True
    assert yaml.safe_load(refit("# nothing yet\n"))["aht"] == "100s"


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_only_what_is_fitted_changes(refit, ending):
    after = refit(OWN.replace("\n", ending))
    lines = after.split(ending)
    kept = [line for line in OWN.splitlines() if line and not line.startswith("aht")]
    assert [line for line in lines if line in kept] == kept
    (aht,) = (line for line in lines if line.startswith("aht"))
    assert (aht[:9], aht[-12:]) == ("aht: 100s", "# from March")
    assert refit(after) == after


def test_a_refit_of_our_own_config_is_a_fresh_one_with_the_users_lines(refit):
    fresh, added = refit(None, queues="ab", aht=200), "# Mine\nteams:\n  all: {skills: [a, b]}\n"
    assert refit(refit("", queues="ab") + added, queues="ab", aht=200) == fresh + added


def test_the_law_is_replaced_whole(refit, tmp_path):
    after = yaml.safe_load(refit("service: pareto\nshape: 3\ncs2: 2\n"))
    assert (list(after["service"]), after.keys() & {"shape", "cs2"}) == (["cdf"], set())
    assert cli("size --calls 50 --config", tmp_path / "centre.yaml").code == 0


def test_queues_keep_their_own_settings_however_they_are_written(refit):
    before = (
        "queues:\n    A: {max_asa: 20s, aht: 9m}  # big\n    old: &o\n        aht: 7m\n    b: *o\n    c:\n"
    )
    after = refit(before, queues="abcd")
    queues = yaml.safe_load(after)["queues"]
    assert {name: each["aht"] for name, each in queues.items()} == {
        "A": "100s",
        "old": "7m",
        "b": "200s",
        "c": "300s",
        "d": "400s",
    }
    assert (queues["A"]["max_asa"], after.count("# big")) == ("20s", 1)


def test_fitting_one_queue_leaves_the_others_and_the_top(refit):
    after = yaml.safe_load(refit("aht: 5m\nqueues: {a: {aht: 9m}}\n", "--queue b", queues="ab"))
    assert [after["aht"], after["queues"]["a"]["aht"], after["queues"]["b"]["aht"]] == ["5m", "9m", "200s"]


@pytest.mark.parametrize("before", ["aht: [3m\n", "just words", "aht: &t 20s\nmax_asa: *t\n"])
def test_a_file_that_cannot_be_kept_is_left_alone(refit, before):
    refit(before).assert_refused("left as it is")


def test_python_refits_too(refit, tmp_path):
    refit(OWN)
    staffing.fit(tmp_path / "log.csv").save(tmp_path / "centre.yaml")
    assert "# Agreed with sales" in (tmp_path / "centre.yaml").read_text()
