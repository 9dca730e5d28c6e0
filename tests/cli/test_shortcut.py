"""A file and plain `--flag value` pairs skip typer's parser, and must mean what typer would make of them."""

import pytest
import typer
from hypothesis import given, settings
from hypothesis import strategies as st

from staffing._cli.command import plain_arguments, typer_function
from staffing._jobs import COMMANDS, job_named
from staffing._settings.spelling import flag_of
from tests.support import FUZZ

VALUES = st.sampled_from(["3m", "-5", "-", "--", "", "a b", "--help", "-h", "--aht", "x=1", "é"])


@pytest.mark.parametrize("name", COMMANDS)
def test_the_shortcut_agrees_with_typer(name):
    job, parsed, taken = job_named(name), [], []
    app = typer.Typer(context_settings={"help_option_names": ["-h", "--help"]})
    app.command()(typer_function(job, lambda _, given: parsed.append(given)))
    command = typer.main.get_command(app)
    flags = st.sampled_from([*map(flag_of, job.options), "-o", "--format", "--bom", "--sl"])

    @settings(max_examples=40 * FUZZ)
    @given(st.lists(VALUES, max_size=2), st.lists(st.tuples(flags, VALUES) | st.tuples(flags), max_size=3))
    def compare(files, pairs):
        words = [*files, *(word for pair in pairs for word in pair)]
        if (quick := plain_arguments(job, words)) is not None:
            taken.append(words)
            command.main(words, standalone_mode=False)
            by_typer = parsed.pop()
            assert job.defaults | quick == {key: by_typer[key] for key in job.defaults | quick}

    compare()
    assert taken or name not in ("size", "plan")


def test_a_switch_takes_the_shortcut_but_not_a_value():
    plan = job_named("plan")
    given = plain_arguments(plan, ["week.csv", "--carry-over", "--aht", "3m", "--bom"])
    assert given == {"forecast": "week.csv", "carry_over": True, "aht": "3m", "bom": True}
    assert plain_arguments(plan, ["week.csv", "--carry-over", "3m"]) is None
    assert plain_arguments(plan, ["week.csv", "--aht"]) is None
