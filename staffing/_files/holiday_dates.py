"""Holidays by day number, from a country's calendar or from a file of dates."""

import csv
import io
import os
import re
import warnings
from datetime import date

import numpy as np

from staffing._files.sheet import ReadOptions, Role, Sheet, open_grids, read_sheet
from staffing._files.source import Held, display_name, rereadable
from staffing._files.tables.cells import shape_of
from staffing._files.tables.moment_shapes import MONTHS, is_moment
from staffing._model.errors import InputError

_ROLES = {
    "date": Role(
        ("date", "dates", "holiday date", "start date", "fecha", "datum", "ds"),
        required=True,
        fallbacks=(("day", "start", "when"), ("holiday", "holidays", "bank holiday", "public holiday")),
    ),
    "name": Role(("name", "holiday name", "description", "title", "event", "reason", "occasion", "label")),
    "holiday": Role(("holiday", "bank holiday", "public holiday")),
}
REGION = re.compile(r"([A-Za-z]{2,3})(?:[-_]([\w ]{1,30}))?")
_COMMENT = re.compile(r"\s*#.*")


def read_holidays(source: str, years: range) -> tuple[dict[int, str], list[str]]:
    """Each holiday's name, and notes on the reading. `source` is a code such as GB or US-CA, or a file."""
    region = None if isinstance(source, Held) or os.path.isfile(source) else REGION.fullmatch(source.strip())
    if region:
        return _of_region(region[1].upper(), region[2], years), []
    if not isinstance(source, Held) and source != "-" and not os.path.exists(source):
        raise InputError(
            f"⟨holidays⟩ '{source}' is neither a file nor a country's code, such as GB, DE or US-CA."
        )
    with rereadable(source) as file:
        return _of_sheet(_sheet(file))


def _of_region(country: str, part: str | None, years: range) -> dict[int, str]:
    import holidays

    try:
        parts = holidays.country_holidays(country).subdivisions
    except NotImplementedError:
        raise InputError(
            f"⟨holidays⟩ '{country}' is not a known country. Give its two letters, such as GB, DE or US, "
            "or a file of dates."
        ) from None
    known = {name.casefold(): name for name in parts}
    if part is not None and part.casefold() not in known:
        advice = f"Use one of: {', '.join(parts)}." if parts else f"Give just {country}."
        raise InputError(f"⟨holidays⟩: {country} has no region '{part}'. {advice}")
    # The whole United Kingdom shares neither Easter Monday nor the August holiday, but most of it does.
    usual = "ENG" if country in ("GB", "UK", "GBR") else None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        # The language is named, or else the names would follow the machine's locale.
        found = holidays.country_holidays(
            country, known[part.casefold()] if part else usual, years, language="en_US"
        )
    return {(day - date(1970, 1, 1)).days: name for day, name in found.items()}


def _sheet(source: str) -> Sheet:
    """A list of dates often has no header, and is then given one."""
    options = ReadOptions(fixed=True)
    with open_grids(source, options) as grids:
        for grid in sorted(grids, key=lambda grid: grid.separator == " "):
            head = [row for row in grid.head if any(row) and not _COMMENT.match(row[0])]
            if head and all(is_moment(shape_of(row[0].strip())) for row in head):
                rows = [row for chunk in grid.chunks(2) for row in chunk]
                break
        else:
            rows = []
    if not rows:
        return read_sheet(source, _ROLES, options)
    text = io.StringIO()
    named = ([row[0], " ".join(row[1:])] for row in rows if any(row) and not _COMMENT.match(row[0]))
    csv.writer(text).writerows([["date", "name"], *named])
    return read_sheet(Held(display_name(source), io.BytesIO(text.getvalue().encode())), _ROLES, options)


def _of_sheet(sheet: Sheet) -> tuple[dict[int, str], list[str]]:
    moments = sheet.timeline("date")
    if moments.labels is not None:
        raise sheet.column("date").error(0, "is not a full date. Write each with its year, as 2026-12-25")
    sheet.refuse("date", np.isnat(moments.wall), "gives its row no date. Fill it in, or remove the row")
    named = next((role for role in ("name", "holiday") if role in sheet.columns), None)
    is_date = named is not None and sheet.column(named).header == sheet.column("date").header
    names = [""] * len(sheet) if named is None or is_date else sheet.texts(named)
    days = moments.wall.astype("M8[D]")
    # A holiday without a name is known again by its date.
    return {
        number: name or f"{day.day} {MONTHS[day.month - 1]}"
        for number, day, name in zip(days.astype(np.int64).tolist(), days.tolist(), names, strict=True)
    }, [f"{sheet.name}: {guess}" for guess in sheet.guesses]
