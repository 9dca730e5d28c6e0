"""The file behind `--service`: a column of durations, or (time, cumulative probability) points."""

from staffing._files.sheet import read_rows
from staffing._files.values import parse_duration, parse_number
from staffing._model.empirical import Empirical
from staffing._model.errors import InputError


def read_handle_times(source: str) -> Empirical:
    rows = read_rows(source)
    if rows[0][1][0].strip()[:1].isalpha():
        rows = rows[1:]
    widths = {len(cells) for _, cells in rows}
    if widths not in ({1}, {2}):
        raise InputError(
            f"{source} must have one column of durations, or a time and a cumulative probability."
        )
    times = [parse_duration(cells[0], f"{source}, row {number}:") for number, cells in rows]
    if widths == {1}:
        return Empirical.from_sample(times)
    shares = [parse_number(cells[1], f"{source}, row {number}:") for number, cells in rows]
    return Empirical.from_cdf(list(zip(times, shares, strict=True)))
