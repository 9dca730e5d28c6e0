"""Results and settings in a planner's words."""

from staffing._model.centre import Centre, limits_queue
from staffing._model.results import ResultRow
from staffing._model.setup import Setup
from staffing._model.targets import bounds, describe, with_default
from staffing._reports.cells import readable


def plural(count: float | None, noun: str) -> str:
    return f"{readable(count, 'count')} {noun}{'' if count == 1 else 's'}"


def duration(seconds: float) -> str:
    if seconds >= 3600 and seconds % 1800 == 0:
        return f"{seconds / 3600:g} h"
    return f"{seconds / 60:g} min" if seconds >= 60 and seconds % 60 == 0 else f"{seconds:.6g} s"


def targets_in_words(setup: Setup) -> str:
    wanted = bounds(with_default(setup.targets, setup.centre))
    return " and ".join(describe(bound, setup.targets.within) for bound in wanted)


def volume_in_words(result: ResultRow, centre: Centre) -> str:
    erlangs = plural(result.load, "Erlang")
    if result.calls is None or centre.aht is None:
        return erlangs
    return f"{plural(result.calls, 'call')} in {duration(centre.interval)} ({erlangs})"


def head_count_in_words(result: ResultRow, centre: Centre) -> str:
    agents = plural(result.agents, "agent")
    return (
        f"{agents} ({result.staff:,} staff at {centre.shrinkage * 100:g}% shrinkage)"
        if centre.shrinkage
        else agents
    )


def square_root_rule(result: ResultRow, centre: Centre) -> list[str]:
    if result.sqrt_level is None or result.beta is None:
        return []
    load = readable(result.load, "count")
    sign = "-" if result.beta < 0 else "+"
    unit = " chats at once" if centre.concurrency > 1 else ""
    rule = f"{load} {sign} {abs(result.beta):.2f} × √({result.peakedness:.2f} × {load})"
    return [f"Square-root rule (approximate): {rule} = {result.sqrt_level:,.1f}{unit}"]


def measures_to_show(centre: Centre) -> list[str]:
    """The result columns that say something about this centre."""
    if centre.waiting_room == 0:
        return ["p_block", "occupancy"]
    lost = (["p_abandon"] if centre.patience is not None else []) + (
        ["p_block"] if limits_queue(centre) else []
    )
    return ["p_wait", "service_level", "asa_s", *lost, "occupancy"]


def assumptions(setup: Setup) -> list[tuple[str, str]]:
    centre, law = setup.centre, setup.centre.service
    room = "no limit" if centre.waiting_room is None else f"{centre.waiting_room:,}"
    listed = [
        ("Targets", targets_in_words(setup)),
        ("Method", setup.method),
        ("Interval", duration(centre.interval)),
        ("Average handle time", duration(centre.aht) if centre.aht else ""),
        ("Handle times", f"{law.name}, c_s² = {law.cs2:.3g}".replace("= inf", "infinite")),
        ("Arrivals", "Poisson" if centre.ca2 == 1 else f"c_a² = {centre.ca2:g}"),
        ("Patience", duration(centre.patience) if centre.patience else "callers never hang up"),
        ("Abandoned calls that count", setup.targets.count_abandons if centre.patience else ""),
        ("Places to wait", room) if centre.lines is None else ("Lines", f"{centre.lines:,}"),
        ("Forecast error", f"{centre.forecast_error * 100:g}%"),
        ("Chats per agent", f"{centre.concurrency:g}" if centre.concurrency > 1 else ""),
        ("Shrinkage", f"{centre.shrinkage * 100:g}%"),
    ]
    return [(name, value) for name, value in listed if value]


def answer_in_words(answer: ResultRow, setup: Setup) -> str:
    return (
        f"You need {head_count_in_words(answer, setup.centre)} for "
        f"{volume_in_words(answer, setup.centre)}, to have {targets_in_words(setup)}."
    )
