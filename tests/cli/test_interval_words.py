"""What `size`, `table`, `capacity` and `compare` tell a planner beside their numbers."""

import re

import pytest

from staffing._jobs.common import wording
from staffing._model.centre import Centre
from staffing._model.setup import Setup
from staffing._model.targets import Targets
from tests.support import ROOT, cli

LINES = [
    "size --calls 100.4 --aht 3m",
    "table --calls 100.4 --aht 3m",
    "capacity --agents 14 --aht 3m",
    "compare --calls 100.4 --aht 3m",
    "compare --calls 100.4 --aht 3m --agents 15",
    "balance --sites 2 --calls 20 --aht 3m --every 5m",
]


def headline(line, *more):
    run = cli(line, *more, "--format", "table")
    assert run.code == 0, run.err
    return " ".join(run.out.partition("\n\n")[0].split())


@pytest.mark.parametrize("line", LINES)
@pytest.mark.parametrize(("flags", "share"), [((), "0%"), (("--shrinkage", "30%"), "30%")])
def test_a_headline_has_its_target_its_shrinkage_and_whole_calls(line, flags, share):
    said = headline(line, *flags)
    assert "80% answered within 20 s" in said
    assert re.search(rf" {share} shrinkage|Shrinkage: {share}", said)
    assert not re.search(r"\.\d+ calls", said)


@pytest.mark.parametrize(
    ("line", "target", "shrinkage"),
    [
        ("load --calls 100 --aht 3m", "1% of the time", " 0% shrinkage"),
        ("load --calls 100 --aht 3m --shrinkage 30%", "1% of the time", " 30% shrinkage"),
        ("surge --busy 20 --calls 100 --aht 3m", "No target applies", " 0% shrinkage"),
        (f"network '{ROOT}/configs/network.yaml'", "within 60 s for 'specialist'", "Shrinkage: 30%"),
    ],
    ids=["load", "load with shrinkage", "surge", "network"],
)
def test_the_other_studies_state_their_target_and_shrinkage(line, target, shrinkage):
    said = headline(line)
    assert target in said
    assert shrinkage in said


def test_balance_has_whole_calls_and_the_share_of_a_pools_gain():
    line = "balance --sites 8 --agents 10 --calls 90 --aht 3m --every 15m"
    alone, levelled, pooled = cli(line).numbers("mean_calls")
    said = headline(line)
    assert "holds 12 calls on average, against 15 alone and 9 in one pool" in said
    assert f"brings {(alone - levelled) / (alone - pooled):.0%} of" in said


def test_a_team_whose_only_target_is_occupancy_is_named(tmp_path):
    file = tmp_path / "teams.yaml"
    file.write_text(
        "teams: {front: {max_occupancy: 85%}, back: {}}\n"
        "types: {all: {calls: 100, route: [{team: front, aht: 3m}, {team: back, aht: 1m}]}}"
    )
    assert "only target of 'front'," in cli("network", file).err


def test_capacity_rounds_its_calls_down():
    assert cli("capacity --agents 14 --aht 3m").number("calls") == pytest.approx(108.68, abs=0.01)
    assert "can take 108 calls" in headline("capacity --agents 14 --aht 3m")
    assert "less than 1 call" in headline("capacity --agents 1 --aht 9m")


@pytest.mark.parametrize("line", LINES)
def test_occupancy_as_the_only_target_gets_a_warning(line):
    (warning,) = cli(line, "--max-occupancy", "85%").err.splitlines()
    assert "only target" in warning
    assert "--service-level 80/20" in warning
    for level in ("80/20", "none"):
        assert cli(line, "--max-occupancy", "85%", "--service-level", level).err == ""


def test_the_warning_changes_no_answer_and_names_a_loss_systems_own_default():
    assert cli("size --calls 100 --aht 3m --max-occupancy 85%").number("agents") == 12  # 10 / 0.85
    assert "--max-block 1%" in cli("size --load 10 --waiting-room 0 --max-occupancy 85%").err


def test_a_cap_on_abandonment_alone_is_pointed_out_to_people_but_not_to_cron():
    line = "size --calls 100 --aht 3m --patience 3m --max-abandon 10%"
    assert cli(line).err == ""
    assert "Add --service-level 80/20" in headline(line)
    assert "Add" not in headline(line, "--max-asa", "30s")


def test_the_square_root_rule_says_what_it_leaves_out():
    line = "size --calls 1000 --aht 3m"
    assert headline(line).endswith("= 106.4")
    assert headline(line, "--patience", "3m").endswith("= 106.4, which leaves out callers who hang up")


@pytest.mark.parametrize("command", ["size", "table"])
def test_the_table_has_both_neighbours_of_the_answer(command):
    lines = cli(f"{command} --calls 1000 --aht 3m --patience 3m --format table").out.splitlines()
    (place,) = (index for index, line in enumerate(lines) if line.startswith(">"))
    assert [line.lstrip("> ").split()[0] for line in lines[place - 1 : place + 2]] == ["98", "99", "100"]


def test_queues_with_different_targets_are_named():
    def setup(shrinkage, **targets):
        return Setup(Centre(shrinkage=shrinkage), Targets(**targets), "auto", None, None, frozenset())

    setups = {"a": setup(0), "b": setup(0.3, max_occupancy=0.85), "c": setup(0)}
    assert wording.basis_in_words(setups) == (
        "Targets: 80% answered within 20 s for 'a', 'c'; occupancy of at most 85% for 'b'. "
        "Shrinkage: 0% to 30%."
    )
    assert ["only target of 'b'," in warning for warning in wording.target_warnings(setups)] == [True]
