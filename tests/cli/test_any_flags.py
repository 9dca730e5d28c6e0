"""Whatever the flags, the commands that size give a valid table or refuse."""

from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.any_flags import LOADS, SHARES, TIMES, TRAFFIC, flags
from tests.support import FUZZ, ROOT, cli

SETTINGS = TRAFFIC | {
    "--aht": ["3m", "0.001s", "9d"],
    "--patience": TIMES[:-2],
    "--waiting-room": ["0", "1", "40", "5000"],
    "--forecast-error": ["1e-8", "200%"],
    "--redial": SHARES,
    "--concurrency": ["1.5", "100"],
    "--shrinkage": SHARES,
    "--service-level": ["80/20", "99.99999%/0", "1%/9d"],
    "--max-delay": SHARES,
    "--max-asa": TIMES,
    "--max-abandon": SHARES,
    "--max-block": SHARES,
    "--max-occupancy": SHARES,
    "--count-abandons": ["late", "none"],
}
ROOMS = st.sampled_from(["", "", "--waiting-room none --lines 1", "--waiting-room none --lines 900"])
METHODS = st.sampled_from(
    ["auto", "auto", "erlang", "diffusion", "square-root", "infinite-server", "wang-luh"]
)
AGENTS = st.sampled_from(["0", "0.5", "1", "13", "900", "1e8"])
ANY_CENTRE = (
    st.tuples(flags({"--aht": ["3m"]}, {}), flags({}, SETTINGS, with_law=False), ROOMS)
    .map(" ".join)
    # Together these solve each queue hundreds of times, so only a long fuzzing tries both at once.
    .filter(lambda line: FUZZ > 1 or "--redial" not in line or "200%" not in line)
)
VOLUMES = st.sampled_from(LOADS[:-1])


@given(ANY_CENTRE, VOLUMES, METHODS)
def test_size(check, centre, load, method):
    check(cli(f"size {centre} --load {load} --method {method}"))


@given(ANY_CENTRE, VOLUMES, METHODS, AGENTS)
def test_table(check, centre, load, method, agents):
    check(cli(f"table {centre} --load {load} --method {method} --agents {agents}"))


@settings(max_examples=20 * FUZZ)
@given(ANY_CENTRE, METHODS, AGENTS)
@example("--aht 3m --waiting-room 1", "diffusion", "1e8")
@example("--aht 3m --ca2 0 --cs2 0 --patience 1e9 --max-occupancy 50%", "auto", "1e8")
def test_capacity(check, centre, method, agents):
    check(cli(f"capacity {centre} --method {method} --agents {agents}"))


@settings(max_examples=30 * FUZZ)
@given(ANY_CENTRE, VOLUMES)
def test_compare(check, centre, load):
    check(cli(f"compare {centre} --load {load}"))


@settings(max_examples=30 * FUZZ)
@given(ANY_CENTRE, METHODS, st.sampled_from(["", "--carry-over", "--summary", "--strict"]))
def test_plan(check, centre, method, switch):
    line = f"plan {centre} --interval 30m --method {method} {switch}"
    check(cli(line, ROOT / "tests" / "samples" / "clean.csv"))
