import pytest

from tests.support import cli, real_data


def test_the_1999_bank_total():
    rows = cli("plan", real_data("bank-1999-01-half-hours.csv")).rows
    assert len(rows) == 797
    assert sum(int(row["agents"]) for row in rows if "AHT" not in row["note"]) == 5108


def test_the_2003_bank_total():
    agents = cli("plan --aht 4m", real_data("bank-2003-five-minutes.csv")).numbers("agents")
    assert (sum(agents), max(agents)) == (4_496_736, 383)


@pytest.mark.parametrize(("flags", "aht"), [("", 175), ("--aht 3m", 180)])
def test_a_missing_aht_is_filled_in_and_noted(tmp_path, flags, aht):
    path = tmp_path / "forecast.csv"
    path.write_text(
        "START,Calls,AHT\n2026-03-17 11:00,10,100\n2026-03-17 11:30,30,200\n2026-03-17 12:00,5,\n"
    )
    run = cli(f"plan {flags}", path)
    assert run.numbers("aht_s") == [100, 200, aht]
    assert ["AHT" in row["note"] for row in run.rows] == [False, False, True]
    assert run.err == ""
