"""Made-up histories whose true rates are known. Run this file to write the manual's example."""

from dataclasses import dataclass
from datetime import date

import holidays
import numpy as np

OFFICE_WEEK = (1.25, 1.05, 1.0, 0.95, 0.85, 0, 0)
FULL_WEEK = (1.2, 1.05, 1.0, 1.0, 0.95, 0.6, 0.45)


@dataclass
class Centre:
    """`rate` and `calls` are days by intervals, with zeros where the centre is closed."""

    starts: np.ndarray
    rate: np.ndarray  # what could be known beforehand
    calls: np.ndarray
    aht: np.ndarray

    @property
    def days(self):
        return self.starts[:, 0].astype("M8[D]")

    def place(self, day):
        return int((np.datetime64(day) - self.days[0]).astype(int))

    def lines(self, queue=None, until="2200"):
        kept = (self.rate > 0) & (self.starts < np.datetime64(until))
        cells = (np.datetime_as_string(self.starts[kept]), self.calls[kept], self.aht[kept])
        lead = "" if queue is None else f"{queue},"
        return [
            f"{lead}{start.replace('T', ' ')},{calls},{f'{aht:.0f}' if calls else ''}"
            for start, calls, aht in zip(*cells, strict=True)
        ]

    def write(self, path, until="2200"):
        path.write_text("\n".join(["start,calls,aht", *self.lines(until=until), ""]))
        return path


def made_up(
    first="2025-01-06",
    days=84,
    daily=1000,
    minutes=30,
    hours=(8, 18),
    week=OFFICE_WEEK,
    trend=0.0,
    season=0.0,
    country=None,
    holiday=0.0,
    day_after=1.2,
    day_error=0.06,
    interval_error=0.04,
    wander=0.0,
    aht=240,
    seed=0,
):
    """`trend` is a year's growth and `season` the height of a wave that peaks in mid-January, in logarithms.

    `holiday` and `day_after` multiply those days. `wander` is the daily step of a random walk in the level.
    """
    random = np.random.default_rng(seed)
    dates = np.datetime64(first) + np.arange(days)
    clock = (np.arange(0, 1440, minutes) + minutes / 2) / 60
    shape = 0.08 + np.exp(-(((clock - 10.5) / 2.4) ** 2)) + 0.75 * np.exp(-(((clock - 15) / 3) ** 2))
    shape *= (clock > hours[0]) & (clock < hours[1])
    in_year = (dates - dates.astype("M8[Y]")).astype(int)
    level = daily * np.exp(
        trend * np.arange(days) / 365.25 + season * np.cos(2 * np.pi * (in_year - 15) / 365.25)
    )
    level *= np.array(week)[(dates.astype(int) + 3) % 7]
    if country:
        known = holidays.country_holidays(*country.split("-"))
        is_holiday = np.array([day in known for day in dates.astype(date)]) & (level > 0)
        ordinary = np.flatnonzero((level > 0) & ~is_holiday)
        following = np.searchsorted(ordinary, np.flatnonzero(is_holiday))
        level[ordinary[np.unique(following[following < len(ordinary)])]] *= day_after
        level[is_holiday] *= holiday
    rate = level[:, None] * shape / shape.sum()
    swing = random.normal(-(day_error**2) / 2, day_error, days) + np.cumsum(random.normal(0, wander, days))
    calls = random.poisson(rate * np.exp(swing[:, None] + random.normal(0, interval_error, rate.shape)))
    mean_aht = aht * (1 + 0.02 * np.clip(clock - 12, -5, 5))
    times = mean_aht * random.gamma(np.maximum(calls, 1), 1 / np.maximum(calls, 1))
    starts = dates[:, None] + np.arange(0, 1440, minutes).astype("m8[m]")
    return Centre(starts, rate, calls, times)


def example():
    """Two queues by the hour, for 56 weeks, with one outage and one busy day."""
    shared = {"first": "2025-03-03", "days": 390, "minutes": 60, "country": "GB-ENG", "wander": 0.003}
    sales = made_up(daily=420, trend=0.12, season=0.08, aht=290, seed=1, **shared)
    support = made_up(daily=1500, trend=0.04, season=0.14, aht=235, seed=2, **shared)
    support.calls[support.place("2026-02-11")] *= 2
    for queue in (sales, support):
        queue.calls[queue.place("2025-11-19"), 10:15] = 0
    lines = sorted([*sales.lines("sales"), *support.lines("support")], key=lambda line: line.split(",")[1])
    return "\n".join(["queue,start,calls,aht", *lines, ""])


if __name__ == "__main__":
    print(example(), end="")
