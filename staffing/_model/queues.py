"""When two names are one queue: letter case, outer spaces and the encoding of an accent do not count."""

import unicodedata
from collections.abc import Iterable, Sequence

NO_QUEUE = "(no queue)"  # for the rows that name none, among others that do


def queue_key(name: str) -> str:
    """Equal for all spellings of one name. Teams and types of call follow the same rule."""
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", name.strip()).casefold())


def find_queue(name: str, known: Iterable[str]) -> str | None:
    """The known spelling of the name, if there is one. The very same spelling comes first."""
    names, key = list(known), queue_key(name)
    return name if name in names else next((other for other in names if queue_key(other) == key), None)


def spellings(names: Iterable[str]) -> list[list[int]]:
    """For each name that is spelled in several ways, the places of those."""
    places: dict[str, list[int]] = {}
    for place, name in enumerate(names):
        places.setdefault(queue_key(name), []).append(place)
    return [alike for alike in places.values() if len(alike) > 1]


def merged_note(alike: Sequence[str]) -> str:
    return f"The spellings {some_of(alike)} were read as one queue."


def some_of(names: Sequence[str], most: int = 5) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(f"'{name}'" for name in names[:most]) + more
