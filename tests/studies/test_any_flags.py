"""Whatever the flags, a study gives a valid table or refuses."""

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.any_flags import LOADS, SHARES, TIMES, TRAFFIC, flags
from tests.support import FUZZ, ROOT, cli

FITTED = """
aht: 185
ca2: 1.2
service: {cdf: [[30, 0.1], [120, 0.5], [400, 0.9], [1500, 1]]}
patience: 369
forecast_error: 30%
method: erlang
queues: {sales: {aht: 200, ca2: 1.4}, specialist: {patience: 10m}}
"""


AHT = {"--load": LOADS, "--aht": ["3m", "0.001s", "9d"]}
LOAD = flags(
    AHT, TRAFFIC | {"--exceed": SHARES, "--hurst": ["0.01", "0.99"], "--lag": TIMES, "--horizon": TIMES}
)
SURGE = flags(
    AHT | {"--busy": ["0", "1", "900", "1e8"]},
    TRAFFIC | {"--for": TIMES, "--step": TIMES[2:], "--band": SHARES, "--tolerance": ["1e-6", "5%"]},
)
BALANCE = flags(
    {"--load": LOADS, "--aht": ["3m"], "--sites": ["2", "7", "1000"], "--every": TIMES[1:-1]},
    TRAFFIC
    | {
        "--agents": ["1", "10", "1000", "100000"],
        "--routing": ["random", "round-robin"],
        "--down": SHARES,
        "--method": ["markov", "diffusion"],
        "--long-calls": ["1s", "8h"],
        "--simulate --length": ["20000"],
    },
)
STAGE = st.fixed_dictionaries(
    {"team": st.sampled_from("ab")},
    optional={
        "aht": st.sampled_from(TIMES),
        "chance": st.sampled_from(["0", *SHARES]),
        "repeat": st.sampled_from(SHARES),
    },
) | st.fixed_dictionaries({"pause": st.sampled_from(TIMES)})
TYPE = st.fixed_dictionaries(
    {"calls": st.sampled_from(LOADS), "route": st.lists(STAGE, min_size=1, max_size=3)}
)


@given(LOAD)
def test_load(check, line):
    check(cli(f"load {line}"))


@given(SURGE)
def test_surge(check, line):
    check(cli(f"surge {line}"))


@settings(max_examples=30 * FUZZ)
@given(BALANCE)
def test_balance(check, line):
    check(cli(f"balance {line}"))


@settings(max_examples=15 * FUZZ)
@given(line=flags({"--aht": ["3m"]}, TRAFFIC), types=st.dictionaries(st.sampled_from("xy"), TYPE, min_size=1))
def test_network(check, tmp_path, line, types):
    (tmp_path / "net.yaml").write_text(yaml.safe_dump({"teams": ["a", "b"], "types": types}))
    check(cli(f"network {line}", tmp_path / "net.yaml"))


@pytest.mark.parametrize(
    ("line", "unused"),
    [
        (["load --calls 100"], "patience"),
        (["surge --calls 100 --busy 30 --queue sales"], "forecast_error"),
        (["balance --calls 100 --sites 3 --every 10m"], "method"),
        (["network", ROOT / "configs" / "network.yaml"], "'sales'"),
    ],
)
def test_a_fitted_config_is_accepted_and_its_unused_keys_are_named(tmp_path, line, unused):
    (tmp_path / "fitted.yaml").write_text(FITTED)
    run = cli(*line, "--format", "table", "--config", tmp_path / "fitted.yaml")
    assert run.code == 0, run.err
    assert unused in run.out.partition("no use for")[2]
