"""One agent takes a 10-minute call every quarter hour through a night on which the clocks change.

Nobody ever waits, so the service level is 100%, and the three hours that pass are three agent hours.
"""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.support import cli

NIGHTS = {
    "back": ("Europe/Berlin", datetime(2026, 10, 24, 23, tzinfo=UTC)),
    "forward": ("Europe/Berlin", datetime(2026, 3, 29, 0, tzinfo=UTC)),
    "back in America": ("America/New_York", datetime(2026, 11, 1, 4, tzinfo=UTC)),
    "forward in America": ("America/New_York", datetime(2026, 3, 8, 6, tzinfo=UTC)),
}


@pytest.fixture(params=NIGHTS)
def night(request, tmp_path):
    zone, first = NIGHTS[request.param]

    def local(minutes):
        return (first + timedelta(minutes=minutes)).astimezone(ZoneInfo(zone)).isoformat()

    log, plan = tmp_path / "log.csv", tmp_path / "plan.csv"
    log.write_text("arrival,handle\n" + "".join(f"{local(at)},600\n" for at in range(2, 180, 15)))
    plan.write_text("start,agents,staff\n" + "".join(f"{local(at)},1,1\n" for at in range(0, 180, 30)))
    return log, plan, [datetime.fromisoformat(local(at)) for at in range(0, 180, 30)]


def test_fit_counts_each_half_hour_that_passed(night):
    log, _, starts = night
    run = cli("fit --intervals", log)
    assert run.numbers("calls") == [2] * 6
    assert [datetime.fromisoformat(row["start"]) for row in run.rows] == starts


def test_replay_runs_on_elapsed_time(night):
    log, plan, _ = night
    run = cli("replay --summary", log, "--plan", plan)
    assert (run.number("service_level"), run.number("agent_hours")) == (1, 3)


def test_the_loop_from_log_to_plan_to_replay(night, tmp_path):
    log = night[0]
    volumes, plan = tmp_path / "volumes.csv", tmp_path / "made.csv"
    assert cli("fit --intervals", log, "-o", volumes).code == 0
    assert cli("plan", volumes, "-o", plan).code == 0
    agents = cli("size --calls 2 --aht 10m").number("agents")
    run = cli("replay --summary", log, "--plan", plan)
    assert (run.number("service_level"), run.number("agent_hours")) == (1, 3 * agents)


def test_one_shift_of_three_hours_covers_the_night(night):
    assert cli("shifts --length 3h", night[1]).numbers("count") == [1]
