"""The kinds of shift that may be worked. Times are whole seconds."""

from dataclasses import dataclass

DAY = 86_400
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@dataclass(frozen=True)
class Break:
    """It begins from `earliest` to `latest` after the start of the shift."""

    length: int
    earliest: int
    latest: int
    paid: bool = True


@dataclass(frozen=True, kw_only=True)
class ShiftType:
    name: str
    length: int  # from start to end, breaks included
    starts: tuple[tuple[int, int], ...] = ()  # ranges of times of day; with none, the plan's hours
    start_every: int | None = None  # by default the plan's interval
    days: frozenset[int] | None = None  # the weekdays on which it may start, with Monday 0
    queues: frozenset[str] | None = None  # in casefold
    breaks: tuple[Break, ...] = ()  # in order; all fit at their earliest, and all at their latest
    price: float | None = None
    min_count: int = 0  # in one day, over all queues
    max_count: int | None = None

    @property
    def paid_hours(self) -> float:
        return (self.length - sum(pause.length for pause in self.breaks if not pause.paid)) / 3600

    @property
    def duty_hours(self) -> float:
        return (self.length - sum(pause.length for pause in self.breaks)) / 3600

    @property
    def cost(self) -> float:
        return self.paid_hours if self.price is None else self.price

    def serves(self, queue: str) -> bool:
        return self.queues is None or queue.casefold() in self.queues


@dataclass(frozen=True)
class Rules:
    types: tuple[ShiftType, ...]
    max_people: int | None = None  # shifts in one day, and people at work at once, over all queues


def hours_and_minutes(seconds: int) -> str:
    """As it would be typed: 8h, 7h30m or 15m."""
    hours, minutes = divmod(seconds // 60, 60)
    return f"{hours}h" * bool(hours) + f"{minutes}m" * bool(minutes) or "0m"


def weekday_number(text: str) -> int | None:
    """From `Monday`, `tue` or `Thurs.`, with Monday 0."""
    word = text.strip().rstrip(".").lower()
    return next((day for day, name in enumerate(WEEKDAYS) if len(word) > 2 and name.startswith(word)), None)
