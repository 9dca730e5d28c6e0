"""Roles that a forecast's columns get from their places and their values, where headers do not give them."""

from collections.abc import Mapping

from staffing._files.forecasts.roles import COUNT_WORDS, WHEN, queue_in
from staffing._files.tables.cells import shape_of, tidy
from staffing._files.tables.headers import Pick, unit_of, words_of
from staffing._files.tables.layout import Layout, has_clock
from staffing._files.tables.moment_shapes import is_day
from staffing._files.tables.number_cells import is_number

AHT_WORDS = {"aht", "avg", "average", "handle", "handling", "time", "tmo", "tma", "dmt"}
_OFFERED_WORDS = {"offered", "incoming", "received", "presented", "queued", "entered", "arrived", "inbound"}
_NOT_A_COUNT = {"percent", "pct", "rate", "time", "avg", "average", "handled", "answered", "abandoned", "aht"}
_CALABRIO = ["queue", "start", "end", "calls", "avg talk time", "avg wrap-up time", "agents"]


def known_layout(row: list[str]) -> list[str] | None:
    """Calabrio's forecasts have no header."""
    if len(row) not in (6, 7) or any(shape_of(cell) != "00000000 00:00" for cell in row[1:3]):
        return None
    return _CALABRIO[: len(row)] if all(is_number(shape_of(cell)) for cell in row[3:]) else None


def settle_roles(layout: Layout, given: Mapping[str, str]) -> None:
    _name_row_labels(layout)
    _find_range_ends(layout)
    _find_dates(layout)
    _find_offered(layout)
    _settle_queues_across(layout, given)


def _name_row_labels(layout: Layout) -> None:
    """The column before the days holds the times, whatever its header; and the other way round."""
    match = layout.match
    for across, down in (("days_across", "time"), ("times_across", "date")):
        if across in match.picks and not match.roles & {*WHEN, "calls"}:
            place = match.picks[across][0].index - 1
            if place >= 0 and place not in match.taken:
                match.picks[down] = [Pick(place, None)]


def _find_range_ends(layout: Layout) -> None:
    """Avaya writes a range in three cells under one header: 1:00, a dash, and 1:30PM."""
    starts = layout.candidates("time") or layout.candidates("start")
    if len(starts) != 1 or layout.candidates("end"):
        return
    for index in range(starts[0] + 1, min(starts[0] + 3, len(layout.headers))):
        if layout.headers[index].strip("- ") and layout.sample(index):
            return
        if layout.mostly(index, has_clock):
            layout.assign("end", index)
            return


def _find_dates(layout: Layout) -> None:
    """The one column of dates is the date, whatever its header."""
    if layout.match.roles & {"date", "day", "days_across"}:
        return

    def is_date(text: str) -> bool:
        return is_day(text) and not is_number(shape_of(text))

    dates = [index for index in layout.spare() if layout.mostly(index, is_date)]
    if len(dates) == 1 and len(set(layout.sample(dates[0]))) > 1:
        layout.assign("date", dates[0])


def _find_offered(layout: Layout) -> None:
    """Before planning on the calls handled, look for a count of those offered under a header not known."""
    if layout.candidates("calls") or not layout.candidates("handled"):
        return
    words = {index: set(words_of(layout.headers[index])) for index in layout.spare()}
    named = [index for index, own in words.items() if own & _OFFERED_WORDS and not own & _NOT_A_COUNT]
    counts = [index for index in named if layout.mostly(index, lambda text: is_number(shape_of(text)))]
    if len(counts) > 1:
        layout.match.rivals["calls"] = counts
    elif counts and _sum(layout, counts[0]) >= _sum(layout, layout.candidates("handled")[0]):
        layout.assign("calls", counts[0])


def _sum(layout: Layout, index: int) -> float:
    return sum(
        int(text) for text in layout.sample(index) if text.isascii() and text.isdigit() and len(text) < 10
    )


def _settle_queues_across(layout: Layout, given: Mapping[str, str]) -> None:
    """Queues side by side get the roles `queues` and `queue_aht`, and headers that are just their names."""
    picks, headers = layout.match.picks, layout.headers
    if "queues" in given:
        names = {
            pick.index: queue_in(headers[pick.index], COUNT_WORDS) or headers[pick.index]
            for pick in picks["queues"]
        }
    elif above := _names_above(layout):
        names = {index: above[index] for index in layout.match.rivals.pop("calls")}
        ahts = [index for index in layout.candidates("aht") if above[index] in names.values()]
        for index in ahts:
            headers[index] = f"{above[index]} {headers[index]}"
        for index in names:
            headers[index] = f"{above[index]} {headers[index]}"
        if ahts:
            layout.withdraw("aht")
    else:
        names = {index: queue_in(headers[index], COUNT_WORDS) for index in layout.candidates("queues")}
        timed = {queue_in(headers[index], AHT_WORDS) for index in layout.spare()}
        is_whole = "calls" in given or layout.match.roles & {"aht", "queue", "handled"}
        if len(names) > 1 and timed >= set(names.values()) and not is_whole:
            layout.withdraw("calls")  # their total
        if len(names) < 2 or layout.match.roles & {
            "calls",
            "handled",
            "queue",
            "days_across",
            "times_across",
        }:
            layout.withdraw("queues")
            return
    own_aht = {queue_in(headers[index], AHT_WORDS).casefold(): index for index in layout.spare()}
    picks["queues"] = [Pick(index, None, label=name) for index, name in names.items()]
    ahts = [own_aht[name.casefold()] for name in names.values() if name.casefold() in own_aht]
    if ahts:
        picks["queue_aht"] = [
            Pick(i, unit_of(headers[i]), label=queue_in(headers[i], AHT_WORDS)) for i in ahts
        ]


def _names_above(layout: Layout) -> list[str]:
    """For each column, the queue that a merged cell names over its Calls and AHT. Empty if there is none."""
    rivals = layout.match.rivals.get("calls", [])
    if len({layout.headers[index] for index in rivals}) != 1 or layout.first_row < 2:
        return []
    names: list[str] = []
    for cell in (*layout.grid.head[layout.first_row - 2], *[""] * len(layout.headers)):
        names.append(tidy(cell) or (names[-1] if names else ""))
    own = {names[index] for index in rivals}
    is_named = all(name and queue_in(f"{name} calls", {"calls"}) for name in own)
    return names if len(own) == len(rivals) and is_named and not all(map(is_day, own)) else []
