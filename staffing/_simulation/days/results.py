"""The deliveries of all days, laid out as the forecast is: by its rows, and by queue and date."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from staffing._model.arrays import Floats, Ints
from staffing._model.labels import Labels
from staffing._planning.workload import Workload
from staffing._simulation.days.delivery import Delivery
from staffing._simulation.days.ledger import RATIOS, ratio

OfDay = Callable[[Delivery], Floats]


@dataclass(frozen=True)
class Deliveries:
    workload: Workload
    each: Sequence[Delivery]

    def by_row(self, values: OfDay) -> Floats:
        """From each day's [queue, interval]. NaN for a row that was not played."""
        found = np.full(len(self.workload.load), np.nan)
        for delivery in self.each:
            rows = delivery.day.rows
            found[rows[rows >= 0]] = np.broadcast_to(values(delivery), rows.shape)[rows >= 0]
        return found

    def by_date(self, values: OfDay) -> Floats:
        """From each day's [queue, date], in the order of `dates`."""
        spread = self.by_row(
            lambda own: np.broadcast_to(values(own), own.met.shape)[:, own.day.date],
        )
        return spread[self.date_rows]

    @cached_property
    def dates(self) -> Labels:
        """The rows by date, and within it by queue."""
        queues = self.workload.queues
        return Labels.of(self.workload.forecast.times.days().codes * len(queues) + queues.codes)

    @cached_property
    def date_rows(self) -> Ints:
        """The first row of each of the `dates`."""
        return np.unique(self.dates.codes, return_index=True)[1]

    @cached_property
    def calls(self) -> Floats:
        """The forecast's, and the redials."""
        forecast = self.workload.forecast.calls
        redials = self.by_row(lambda own: own.day.routing.rules.redial[:, None]) > 0
        return np.where(redials & ~np.isnan(forecast), self.sums("offered"), forecast)

    @cached_property
    def agents(self) -> Floats:
        """All who can take the row's calls."""
        return self.by_row(lambda own: own.day.routing.serves.T @ own.agents)

    @cached_property
    def occupancy(self) -> Floats:
        """Of those agents, on any calls."""
        busy = self.by_row(lambda own: own.day.routing.serves.T @ own.intervals.mean.busy)
        return np.minimum(ratio(busy, self.agents * self.workload.forecast.times.length), 1.0)

    @cached_property
    def runs(self) -> Floats:
        return self.by_row(lambda own: np.array(own.runs))

    def sums(self, name: str) -> Floats:
        """One of the `Sums` of a run, by row."""
        return self.by_row(lambda own: getattr(own.intervals.mean, name))

    def measure(self, name: str, groups: Labels | None = None) -> Floats:
        """By row, or over all the calls of each group of rows."""
        part, whole = map(self.sums, RATIOS[name])
        return ratio(part, whole) if groups is None else ratio(groups.total(part), groups.total(whole))

    def margin(self, name: str) -> Floats:
        return self.by_row(lambda own: own.intervals.margins[name])

    def days_met(self, groups: Labels) -> Floats:
        """The mean chance that a date meets its target, over each group of whole dates."""
        met = self.by_row(lambda own: own.met[:, own.day.date])
        return groups.mean(met, 1 / np.bincount(self.dates.codes)[self.dates.codes])
