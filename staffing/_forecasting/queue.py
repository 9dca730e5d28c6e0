"""One queue's forecast: each day's total, times its shape, with the errors of both."""

from dataclasses import replace

import numpy as np

from staffing._forecasting.calendar import Calendar, among
from staffing._forecasting.day_totals import DayTotals, fit_day_totals
from staffing._forecasting.effects import Days
from staffing._forecasting.errors import day_error_scale, shape_error, unforeseen
from staffing._forecasting.handle_times import learn_handle_times
from staffing._forecasting.history import History
from staffing._forecasting.odd_days import discounted_days, surges
from staffing._forecasting.opening import MANY_CALLS, Opening, learn_opening
from staffing._forecasting.outlook import LARGEST_ERROR, Findings, Outlook
from staffing._forecasting.shape import HOLIDAY, SeenDays, learn_shapes, screened
from staffing._forecasting.smoothing import ratio, run_totals
from staffing._forecasting.today import update_from
from staffing._model.arrays import Floats, Ints, Mask
from staffing._model.days import weekday

MOST_DAYS = 1120  # three years, and the weeks on either side of today's date
_SHAPE_DAYS = 280
_LEAST_COVERED = 0.3  # of a day's calls, for the rest to be guessed from them
_LONGEST_BACKLOG_DAYS = 4


def forecast_queue(
    history: History,
    calendar: Calendar,
    coming: Ints,
    centre_closed: frozenset[int] = frozenset(),
    so_far: Floats | None = None,
) -> Outlook | None:
    """None if the queue is no longer open. `so_far` has the calls of the day after the history, in part."""
    history = history.between(history.next_day - MOST_DAYS, history.next_day)
    opening = learn_opening(history, calendar, centre_closed, so_far is not None and bool((so_far > 0).any()))
    observed, covered = _observed(history, calendar, opening)
    calls = np.where(observed, history.calls, 0.0)
    usable = opening.was_open & (covered >= _LEAST_COVERED)
    if not calls[usable].any():
        return None
    totals = np.where(usable, ratio(calls.sum(axis=1), covered), np.nan)
    days, taken_as_closed = _days(history, calendar, opening, coming)
    model = fit_day_totals(days, totals, covered)

    kinds, taught = _kinds(days, opening), model.process.days
    trust = ratio(model.process.left_out()[1], model.process.left_out()[1] + model.process.doubt)
    seen = SeenDays(days.numbers[taught], kinds[taught], calls[taught], observed[taught], trust)
    kept = (seen.day > seen.day[-1] - _SHAPE_DAYS) | (seen.kind == HOLIDAY)
    seen, spread = screened(seen.take(kept), history.interval)
    within = shape_error(seen, history.interval, spread)
    aht = learn_handle_times(seen, history.aht[taught[kept]], history.interval)

    # The day after the history comes first, since what is known of it bears on the others.
    places = np.append(days.past, np.maximum(coming - history.first_day, 0))
    places[1:] += np.where(coming < history.first_day, (coming - history.first_day) % 7, 0)
    is_open = opening.hours[weekday(days.numbers[places])] & days.is_open[places, None]
    is_open[kinds[places] == HOLIDAY] &= opening.holiday_hours
    shares = learn_shapes(seen, history.interval, spread)[kinds[places]] * is_open
    shares = ratio(shares, shares.sum(axis=1, keepdims=True))
    mean, variance, with_first = _predicted(model, places, days.past)
    expected = model.calls(places, mean)[:, None] * shares

    today = None
    if so_far is not None and expected[0].any() and history.next_day not in calendar.ignored:
        update = update_from(so_far, expected[0], history.interval, variance[0], within)
        today = float(ratio(np.nansum(so_far * is_open[0]), expected[0][~np.isnan(so_far)].sum(), 1.0))
        is_today = places == days.past
        # A freak morning tells of today, but no more of next week than an unusual one does.
        reach = 2.5 * np.sqrt(variance[0])
        later = with_first * np.clip(update.day_shift, -reach, reach)
        expected *= np.exp(np.where(is_today[:, None], update.shift, later[:, None]))
        known = max(variance[0] - update.day_variance, 0)
        later = np.maximum(variance - with_first**2 * known, variance / 2)
        variance = np.where(is_today, update.day_variance + within.lingering / 2, later)

    day_error = np.minimum(np.sqrt(np.expm1(np.minimum(variance, 1))), LARGEST_ERROR)
    error = np.sqrt((1 + day_error[:, None] ** 2) * (1 + within.at(expected)) - 1)
    outlook = Outlook(
        history.queue,
        coming,
        history.interval,
        history.phase,
        is_open[1:],
        expected[1:],
        np.full(expected[1:].shape, np.nan) if aht is None else aht[kinds[places[1:]]],
        np.minimum(error[1:], LARGEST_ERROR),
        day_error[1:],
        np.full(len(coming), "", dtype=object),
        Findings(
            int(np.ptp(taught)) + 1,
            discounted_days(history, days, opening, model, covered, seen),
            surges(days, model, totals),
            taken_as_closed=taken_as_closed,
            today=today,
            shift=model.shift,
        ),
    )
    return _with_special_days(outlook, days, places[1:], history, opening)


def _observed(history: History, calendar: Calendar, opening: Opening) -> tuple[Mask, Floats]:
    """The cells to learn from, and the share of each day's calls that they usually hold.

    Left out are the hours that are closed now, and any stretch without calls where many were due: an
    outage, a hole in the export, or hours that were not yet open.
    """
    weekdays, calls = weekday(history.days), np.nan_to_num(history.calls)
    hours, is_holiday = opening.hours[weekdays], calendar.holiday_names(history.days) != ""
    hours[is_holiday] &= opening.holiday_hours
    typical = opening.was_open & ~is_holiday
    pattern = np.stack([calls[typical & (weekdays == day)][-8:].sum(axis=0) for day in range(7)])
    shares = (pattern + 0.05)[weekdays] * hours
    shares = ratio(shares, shares.sum(axis=1, keepdims=True))
    is_gap = run_totals(calls == 0, shares * calls.sum(axis=1, keepdims=True)) >= MANY_CALLS
    observed = hours & ~np.isnan(history.calls) & ~(is_gap & ~is_holiday[:, None])
    return observed, np.minimum((shares * observed).sum(axis=1), 1.0)


def _days(history: History, calendar: Calendar, opening: Opening, coming: Ints) -> tuple[Days, int | None]:
    """Also the day, if any, that lies between history and forecast and is taken to have been closed."""
    past = len(history.calls)
    numbers = np.arange(history.first_day, max(coming[-1], history.next_day) + 8)
    names, usually = calendar.holiday_names(numbers), opening.weekdays[weekday(numbers)]
    closed = np.array([bool(name) and opening.closes_for(name) for name in names])
    closed[:past] = opening.was_closed
    closed |= among(numbers, calendar.closed)
    # A week's first day, alone missing before the forecast, is a long weekend like any in the history.
    between = past + np.flatnonzero(usually[past : max(coming[0] - history.first_day, 0)])
    taken = None
    if not calendar.holidays and numbers[between].tolist() == [coming[0] - 1] and not usually[between[0] - 1]:
        taken = None if closed[between[0]] or coming[0] - 1 in calendar.ignored else int(coming[0] - 1)
        closed[between[0]] |= taken is not None
    is_open = usually & ~closed

    stands_in_for = np.full(len(numbers), -1)
    opened = np.flatnonzero(is_open)
    for day in np.flatnonzero(usually & closed)[::-1].tolist():
        following = opened[np.searchsorted(opened, day) :][:1]
        stands_in_for[following[following - day <= _LONGEST_BACKLOG_DAYS]] = weekday(numbers[day])
    return Days(numbers, past, names, is_open, stands_in_for), taken


def _kinds(days: Days, opening: Opening) -> Ints:
    """A day has its weekday's shape, unless it is a holiday or opens the week in another day's place."""
    opens_week = (days.stands_in_for >= 0) & ~opening.weekdays[days.stands_in_for - 1]
    kinds = np.where(opens_week, days.stands_in_for, weekday(days.numbers))
    return np.where((days.holidays != "") & (opening.holidays_seen > 0), HOLIDAY, kinds)


def _predicted(model: DayTotals, places: Ints, past: int) -> tuple[Floats, Floats, Floats]:
    """Each day's logarithm, its measured variance, and how far it follows a surprise on the first day."""
    mean, variance, with_first = model.process.predict(places)
    leads = np.maximum(places - model.process.days[-1], 1)
    measured = variance * day_error_scale(model, leads)
    return mean, measured + model.unsettled[places] + unforeseen(leads, past), with_first / variance[0]


def _with_special_days(
    outlook: Outlook, days: Days, places: Ints, history: History, opening: Opening
) -> Outlook:
    names, is_open = days.holidays[places], outlook.is_open.any(axis=1)
    usually, is_holiday = opening.weekdays[weekday(outlook.days)], names != ""
    any_open = (opening.was_open & (days.holidays[: days.past] != "")).any()
    is_odd = opening.was_closed & (days.holidays[: days.past] == "")
    closures = history.days[is_odd & opening.weekdays[weekday(history.days)]]
    again = {
        (date.month, date.day)
        for date in closures[closures >= history.next_day - 366].astype("M8[D]").tolist()
    }
    was_closed = np.array([(date.month, date.day) in again for date in outlook.days.astype("M8[D]").tolist()])
    findings = replace(
        outlook.findings,
        closed_holidays=tuple(outlook.days[is_holiday & usually & ~is_open].tolist()),
        unlearned_holidays=() if any_open else tuple(outlook.days[is_holiday & is_open].tolist()),
        closed_last_year=tuple(outlook.days[was_closed & is_open & ~is_holiday].tolist()),
    )
    notes = np.array([f"holiday: {name}" if name else "" for name in names], dtype=object)
    return replace(outlook, notes=notes, findings=findings).noting(
        days.stands_in_for[places] >= 0, "after a closed day"
    )
