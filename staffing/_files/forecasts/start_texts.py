"""How to print a start that a plain date and time would misstate. Each spelling reads back as it was."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._files.forecasts.clock_changes import DAY
from staffing._files.tables.moments import Moments
from staffing._model.arrays import Ints


def start_texts(wall: Ints, moments: Moments) -> tuple[NDArray[Any] | None, NDArray[Any] | None]:
    """Each row's text, and its day's label. Either is None where the date will do."""
    offsets = None if np.isnan(moments.offset[0]) else _spelled(moments.offset.astype(np.int64), _offset)
    labels = moments.labels
    if labels is None:
        return (None if offsets is None else _spelled(wall, _iso) + offsets), None
    days, clock = np.divmod(wall, DAY)
    # 24:00 is on a day that the file may not name: it stays with the day before.
    late = ~np.isin(days, list(labels)) & (clock == 0) & np.isin(days - 1, list(labels))
    day = _spelled(days - late, lambda numbers: [labels.get(number, "") for number in numbers.tolist()])
    text = np.where(day == "", "", day + " ") + _spelled(clock + DAY * late, _clock)
    return (text if offsets is None else text + offsets), day


def _spelled(values: Ints, spell: Callable[[Ints], list[str]]) -> NDArray[Any]:
    distinct, places = np.unique(values, return_inverse=True)
    return np.array(spell(distinct), dtype=object)[places]


def _iso(seconds: Ints) -> list[str]:
    return [text.replace("T", " ") for text in np.datetime_as_string(seconds.astype("M8[s]")).tolist()]


def _clock(seconds: Ints) -> list[str]:
    width = 8 if (seconds % 60).any() else 5
    return [f"{each // 3600:02}:{each // 60 % 60:02}:{each % 60:02}"[:width] for each in seconds.tolist()]


def _offset(seconds: Ints) -> list[str]:
    return [
        ("-" if each < 0 else "+") + text for each, text in zip(seconds, _clock(abs(seconds)), strict=True)
    ]
