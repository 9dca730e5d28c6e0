import pytest

from staffing._settings.values import parse_duration, parse_share
from tests.support import ROOT, cli


@pytest.fixture
def config(tmp_path):
    def write(text):
        (tmp_path / "centre.yaml").write_text(text)
        return tmp_path / "centre.yaml"

    return write


@pytest.mark.parametrize(
    "text", ["180", "180s", "3m", "3 min", "3:00", "0:03:00", "0.05h", "2m 60s", "3 Minutes"]
)
def test_durations(text):
    assert parse_duration(text, "--aht") == pytest.approx(180)


@pytest.mark.parametrize("text", ["80%", "0.8", "80", "80 %", "0,8"])
def test_shares(text):
    assert parse_share(text, "--max-delay") == 0.8


@pytest.mark.parametrize("name", ["centre", "overflow", "trunks", "chat"])
def test_the_example_configs_run_cleanly(name):
    run = cli("size --load 10 --config", ROOT / "configs" / f"{name}.yaml")
    assert (run.number("load"), run.err) == (10, "")


def test_yaml_values_are_read_as_flags_are(config):
    assert cli("size --config", config("calls: 100\naht: 3:00\nservice_level: 80/20")).number("agents") == 14


def test_flags_win_over_a_queue_which_wins_over_the_top(config):
    path = config("calls: 100\naht: 3m\nqueues:\n  sales:\n    aht: 6m\n    calls: 10")
    assert cli("size --queue Sales --calls 50 --config", path).number("load") == 10


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("service: lognormal\ncs2: 2", "--service exponential"),
        ("service: deterministic", "--cs2 1"),
        ("waiting_room: 0", "--lines 900"),
        ("within: 60", "--service-level 80/20"),
        ("patience: 30s\nload: 3", "--patience never"),
    ],
)
def test_a_flag_replaces_what_it_would_contradict(config, text, flags):
    run = cli(f"size --calls 100 --aht 3m {flags} --config", config(text))
    assert run.number("service_level") == pytest.approx(0.8883500192)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("max_dealy: 20%", ["max_dealy", "'max_delay'"]),
        ("queues:\n  a:\n    ahtt: 3m", ["queue 'a'", "'aht'"]),
        ("ca2: -1", ["centre.yaml", "ca2"]),
        ("ca2: 1\nca2: 2", ["line 2", "twice"]),
        ("ca2: [1", ["YAML"]),
        ("- 1", ["key: value"]),
        ("a: &a [*a]", ["alias"]),
        ("a: " + "[" * 100, ["nested"]),
        ("a0: &a0 x\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i},' * 9}]\n" for i in range(12)), ["1 MB"]),
        ("#" * 1_000_001, ["1 MB"]),
    ],
    ids=range(10),
)
def test_a_bad_config_is_refused(config, text, words):
    cli("size --calls 100 --aht 3m --config", config(text)).assert_refused(*words)


@pytest.mark.parametrize("text", ["seconds\n60\n2:00\n6m\n", "time,cumulative\n0,0\n360,1\n"])
def test_a_handle_time_file_beside_the_config_supplies_the_aht(config, tmp_path, text):
    (tmp_path / "times.csv").write_text(text)
    path = config("service: times.csv\ncalls: 100")
    assert cli("size --config", path).number("load") == pytest.approx(10)
    assert cli("size --aht 6m --config", path).number("load") == pytest.approx(20)


def test_an_inline_cdf(config):
    run = cli("size --calls 100 --ca2 2 --config", config("service:\n  cdf: [[0, 0], [6m, 100%]]"))
    assert (run.number("load"), run.number("peakedness")) == pytest.approx((10, 1 + 2 / 3))
