from staffing._files.history import read_history
from staffing._files.sheet import ReadOptions
from tests.files.reading import piped


def history(text, **settings):
    with piped(text):
        return read_history(["-"], ReadOptions(), **settings)


def test_rows_too_sparse_to_show_their_length_take_the_one_given():
    text = "start,calls\n2026-03-02 09:00,1\n2026-03-02 15:30,2\n2026-03-03 10:00,1\n"
    assert history(text, interval=1800).times.length.tolist() == [1800] * 3


def test_volumes_in_utc_move_to_the_time_zone_and_local_ones_stay():
    text = "start,calls\n2026-07-01T09:00Z,1\n2026-07-01T09:30Z,2\n"
    for rows, first in ((text, "2026-07-01T11:00"), (text.replace("Z", ""), "2026-07-01T09:00")):
        assert str(history(rows, time_zone="Europe/Paris").times.start[0]).startswith(first)


def test_a_log_is_told_from_volumes_and_read_as_fit_reads_it():
    text = "Call Start Time,Call Type,Talk Time,Work Time\n2026-03-02 09:01:10,Inbound,100,20\n"
    rows = history(text + "2026-03-02 09:02:10,Outbound,5,5\n")
    assert (rows.calls.tolist(), rows.aht.tolist()) == ([1], [120])
