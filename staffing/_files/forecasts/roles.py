"""The names that planners and phone systems give to a forecast's columns."""

from staffing._files.tables.cells import shape_of
from staffing._files.tables.headers import Pick, Role
from staffing._files.tables.layout import Layout
from staffing._files.tables.moment_shapes import is_day, spelling_of

_CONTACTS = ("", "calls", "contacts", "interactions", "chats", "conversations", "tickets", "emails", "volume")


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


def _counts(kinds: str) -> tuple[str, ...]:
    """`offered` stands for Offered, Calls Offered, Total Chats Offered and so on."""
    names = (f"{noun} {kind}".strip() for kind in _names(kinds) for noun in _CONTACTS)
    turned = (f"{kind} {noun}".strip() for kind in _names(kinds) for noun in _CONTACTS)
    return tuple(f"{total}{name}" for name in (*names, *turned) if name for total in ("", "total "))


def _is_time(header: str) -> bool:
    shape = shape_of(header)
    spelling = spelling_of(shape)
    return spelling is not None and "hour" in spelling.spans and bool(shape.strip("0.,"))


_AHT = _names(
    "aht, avg handle time, avg handle, avg handled time, avg call handle time, avg contact handle time, "
    "avg handle duration, avg aht, avg service time, inbound aht"
)
ROLES = {
    "start": Role(
        _names(
            "start, start time, interval start, interval start time, interval start date, interval begin, "
            "interval beginning, interval starting, interval from, period start, period start time, "
            "start date time, interval start date time, start timestamp, starts at, begin, begin time, "
            "slot start"
        ),
        fallbacks=(
            _names("date time, date and time, timestamp, interval date time, interval timestamp, ds, when"),
            _names("from, time from, date interval"),
        ),
    ),
    "date": Role(
        _names("date, start date, call date, interval date, forecast date, row date, date stamp"),
        fallbacks=(_names("report date, business date, calendar date, fecha, datum"),),
    ),
    "time": Role(
        _names("time, time of day, time slot, interval time, time interval, time period, time range"),
        fallbacks=(
            _names(
                "interval, period, slot, half hour, quarter hour, half hour interval, 15 minute interval, "
                "30 minute interval, interval 15 minutes, interval 30 minutes, time band, bucket, "
                "time bucket, hora, uhrzeit, zeit, heure, tijd"
            ),
            _names("hour, hour of day, hr, hours, call hour, start hour"),
        ),
    ),
    "end": Role(
        _names(
            "end, end time, interval end, interval end time, interval ending, period end, period ending, "
            "end date time, stop time, to, time to, until"
        )
    ),
    "calls": Role(
        (
            *_counts(", offered, presented, received, forecast, expected, predicted, projected, actual"),
            *_counts("forecast offered, inbound"),
            *_names(
                "call volume, contact volume, chat volume, forecast call volume, forecast contact volume, "
                "offered call volume, inbound call volume, contacts queued, offer, nco, n offered, n calls, "
                "incoming calls, total incoming calls, arrivals, call arrivals, demand, "
                "calls per interval, yhat"
            ),
        ),
        fallbacks=(_counts("queued, entered"), _counts("incoming, created")),
    ),
    "aht": Role(
        (*_AHT, *(f"{kind} {name}" for kind in ("forecast", "expected", "actual") for name in _AHT[:3])),
        fallbacks=(_names("avg call duration, avg duration, avg call length, avg call time, tmo, dmt"),),
    ),
    "queue": Role(
        _names("queue, queue name, call queue, csq, csq name, contact service queue"),
        fallbacks=(
            _names("skill, skill name, split, split skill, skill group, skill group name, skillset"),
            _names(
                "planning group, forecast group, workstream, line of business, lob, ring group, hunt group"
            ),
            _names("call type, call type name, campaign, campaign name, vdn, vdn name"),
            _names("team, team name, department, group, group name"),
            _names("queue id, skill id"),
        ),
    ),
    "scheduled": Role(
        _names(
            "scheduled, scheduled staff, scheduled agents, scheduled fte, scheduled headcount, scheduled hc, "
            "scheduled heads, rostered, rostered staff, rostered agents, roster"
        )
    ),
    "shrinkage": Role(
        _names("shrinkage, shrinkage percent, shrinkage pct, shrinkage rate, total shrinkage, shrink")
    ),
    "forecast_error": Role(("forecast error", "forecast error percent")),
    "day_error": Role(("day error", "day error percent")),
    "total_handle": Role(_names("total handle time, total handle, total handled time, sum handle time, tht")),
    "handled": Role(
        (*_counts("handled"), "acd calls", "handle", "nch"),
        fallbacks=(("contacts handled incoming",), (*_counts("answered"), "answer")),
    ),
    "abandoned": Role(_counts("abandoned"), inner=True),
    "handle_time": Role(_names("handle time, contact handle time, service time"), inner=True),
    "talk": Role(
        _names("avg talk time, avg talk, att, avg acd time, avg agent interaction time"), inner=True
    ),
    "hold": Role(_names("avg hold time, avg hold, avg customer hold time"), inner=True),
    "wrap": Role(
        _names(
            "avg acw time, avg acw, avg wrap time, avg wrap, avg wrap up time, avg wrap up, avg work time, "
            "avg after call work, avg after call work time, avg after contact work time"
        ),
        inner=True,
    ),
    "media": Role(_names("media type, media, channel, media type name"), inner=True),
    "day": Role(
        _names("day, day of month"), fallbacks=(_names("weekday, day of week, dow, day name"),), inner=True
    ),
    "month": Role(("month",), inner=True),
    "year": Role(("year",), inner=True),
    "week": Role(_names("week, week commencing, week starting, week ending, quarter"), inner=True),
    "minute": Role(_names("minute, min, minutes"), inner=True),
    "days_across": Role((), many=is_day, inner=True),
    "times_across": Role((), many=_is_time, inner=True),
}
PLAN_FIRST = "If this is a forecast, run 'staffing plan' on it first."
WHEN = {"start", "date", "time", "end", "day"}


def is_forecast(roles: set[str]) -> bool:
    return bool(roles & {"days_across", "times_across"} or (roles & WHEN and roles & {"calls", "handled"}))


def name_row_labels(layout: Layout) -> None:
    """The column before the days holds the times, whatever its header; and the other way round."""
    match = layout.match
    for across, down in (("days_across", "time"), ("times_across", "date")):
        if across in match.picks and not match.roles & {*WHEN, "calls"}:
            place = match.picks[across][0].index - 1
            if place >= 0 and place not in match.taken:
                match.picks[down] = [Pick(place, None)]
