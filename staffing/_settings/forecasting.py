"""What `forecast` is asked for: its flags, laid over the `forecast` part of a config."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from staffing._files.holiday_dates import REGION
from staffing._fitting.volumes import checked_interval
from staffing._forecasting.calendar import Calendar
from staffing._model.errors import InputError, check_count, check_range
from staffing._settings import forecast_values, values
from staffing._settings.layers import watch_named_file
from staffing._settings.settings import Settings

MOST_BACKTESTS = 400
_LISTS = ("closed", "ignore", "adjust", "open")
_CONFIG_KEYS = ("for", "interval", "holidays", "band", "time_zone", *_LISTS)


@dataclass(frozen=True)
class Request:
    """Days are numbered from the first of 1970."""

    length: int | None  # in days
    first: int | None
    interval: int | None
    holidays: str | None  # a country's code, or a file
    calendar: Calendar  # without the holidays, which depend on the history's years
    band: float
    backtest: int | None
    time_zone: str | None
    typed: frozenset[str]  # the settings that were flags


def read_request(flags: Mapping[str, Any], settings: Settings) -> Request:
    """A flag replaces the config's value, but days that are closed, ignored or adjusted add to its own."""
    typed = {key: value for key, value in flags.items() if value is not None and value != []}
    configured = _section(settings)
    given = configured | typed
    for key in ("closed", "ignore", "adjust"):
        given[key] = [*configured.get(key, ()), *typed.get(key, ())]

    def parsed(key: str, parse: Callable[[Any], Any]) -> Any:
        try:
            return parse(given[key]) if key in given else None
        except InputError as error:
            raise error.within("" if key in typed else f"{settings.config_name}, forecast") from None

    calendar = Calendar(
        closed=parsed("closed", lambda texts: forecast_values.parse_dates(texts, "⟨closed⟩")),
        ignored=parsed("ignore", lambda texts: forecast_values.parse_dates(texts, "⟨ignore⟩")),
        factors=parsed("adjust", forecast_values.parse_adjustments),
        open_minutes=parsed("open", forecast_values.parse_opening_hours),
    )
    return Request(
        length=parsed("for", forecast_values.parse_horizon),
        first=parsed("from", lambda text: forecast_values.parse_day(text, "⟨from⟩")),
        interval=parsed("interval", lambda text: checked_interval(values.parse_span(text, "⟨interval⟩"))),
        holidays=None if given.get("holidays") == "none" else given.get("holidays"),
        calendar=calendar,
        band=parsed("band", _band) or 0.9,
        backtest=parsed("backtest", _periods),
        time_zone=given.get("time_zone"),
        typed=frozenset(typed),
    )


def _section(settings: Settings) -> dict[str, Any]:
    if "forecast" not in settings.sections:
        return {}
    from staffing._settings.yaml_file import as_text, known_keys

    where, found = f"{settings.config_name}, forecast", dict[str, Any]()
    for key, value in known_keys(settings.sections["forecast"], _CONFIG_KEYS, where).items():
        if key == "adjust" and isinstance(value, dict):
            value = [f"{dates}={as_text(change, f'{where}: {key}')}" for dates, change in value.items()]
        texts = [
            as_text(each, f"{where}: {key}")
            for each in (value if isinstance(value, list) and key in _LISTS else [value])
        ]
        if texts:
            found[key] = texts if key in _LISTS else texts[0]
    if "holidays" in found and found["holidays"] != "none" and not REGION.fullmatch(found["holidays"]):
        found["holidays"] = str(Path(settings.config_name or "").parent / found["holidays"])
        watch_named_file(found["holidays"])
    return found


def _band(text: str) -> float:
    share = values.parse_share(text, "⟨band⟩")
    check_range("⟨band⟩", share * 100, 10, 99.9, "%")
    return share


def _periods(text: str) -> int:
    count = values.parse_count(text, "⟨backtest⟩")
    check_count("⟨backtest⟩", count, 1, MOST_BACKTESTS)
    return count
