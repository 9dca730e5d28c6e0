"""The spellings of dates and times: which part of a shape is which field."""

import re
from dataclasses import dataclass, field
from functools import cache, lru_cache

from staffing._files.tables.cells import shape_of
from staffing._model.errors import InputError

MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split()  # noqa: SIM905

# English, then Spanish, French, German, Portuguese, Italian and Dutch. Three letters stand for a name.
_MONTH_NAMES = (
    "january enero janvier januar janeiro gennaio januari",
    "february febrero fevrier februar fevereiro febbraio februari",
    "march marzo mars marz mrz marco maart mrt",
    "april abril avril aprile",
    "may mayo mai maio maggio mei",
    "june junio juin juni junho giugno",
    "july julio juillet juli julho luglio",
    "august agosto aout augustus",
    "september septiembre septembre setembro settembre",
    "october octubre octobre oktober outubro ottobre",
    "november noviembre novembre novembro",
    "december diciembre decembre dezember dezembro dicembre",
)
_WEEKDAY_NAMES = (
    "mondays lunes lundi montag segunda lunedi maandag",
    "tuesdays martes mardi dienstag terca martedi dinsdag",
    "wednesdays weds miercoles mercredi mittwoch quarta mercoledi woensdag",
    "thursdays jueves jeudi donnerstag quinta giovedi donderdag",
    "fridays viernes vendredi freitag sexta venerdi vrijdag",
    "saturdays sabado samedi samstag sabato zaterdag",
    "sundays domingo dimanche sonntag domenica zondag",
)
_SHORT_WEEKDAYS = {
    "mo": 0,
    "tu": 1,
    "we": 2,
    "th": 3,
    "fr": 4,
    "sa": 5,
    "su": 6,
    "di": 1,
    "mi": 2,
    "do": 3,
    "so": 6,
}
ZONE_HOURS = {
    **{"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3},
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13, "jst": 9, "sgt": 8, "sast": 2},
}

_NAME = r"(?P<month_name>[a-z]{3,10})\.?"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|er|\.)?"
_YEAR = r"(?P<year>0000|00(?![:.h]0| ?[ap]\.?m))"
_ISO = r"(?P<year>0000)(?P<mark>[-/.]|\. )(?P<month>00?)(?P=mark)(?P<day>00?)\.?"
_DATES = (
    _ISO,
    r"(?P<one>00?)(?P<mark>[-/.]|\. )(?P<other>00?)(?P=mark)(?P<year>0000|00)\.?",
    r"(?P<one>00?) (?P<other>00?) (?P<year>0000)",
    rf"{_DAY}(?:[-/ ]| de | of )?{_NAME}(?:(?:[-/ ]|, | de )?{_YEAR})?",
    rf"{_NAME}[-/ ]?{_DAY}(?:(?:[-/ ]|, ?){_YEAR})?",
    rf"(?P<year>0000)[-/ ]{_NAME}[-/ ](?P<day>00?)",
    r"(?P<year>0000)[年년] ?(?P<month>00?)[月월] ?(?P<day>00?)[日일]",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
    r"(?P<one>00?)(?P<mark>/|\.(?=00?\.)|[-.](?=00? 00?:))(?P<other>00?)\.?",
    r"day ?(?P<day_number>0{1,3})",
    "",
)
_CLOCK = (
    r"(?P<hour>00?)(?:(?:[:.]| ?h ?)?(?P<minute>00)(?:[:.]?(?P<second>00)(?:[.,:](?P<fraction>0+))?)?)?"
    r"(?: ?(?:(?P<half>[ap])\.? ?m?\.?|h|hrs?|uhr))?"
)
_ZONE = (
    rf"(?: ?\(?(?P<zone>{'|'.join(ZONE_HOURS)})?\)?"
    r"(?: ?(?P<sign>[-+])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?)?(?: [a-z]{3,4}|\[[a-z_/]+\])??)"
)
_YEAR_LAST = rf"[a-z]{{3}} {_NAME} {_DAY} {_CLOCK}{_ZONE} (?P<year>0000)"  # as Unix prints it
_BETWEEN = r"(?:(?<![a-z])t|,? |,? at | - |[_:-]|^|(?<= ))"
_RANGE = re.compile(r" ?(?:-|/|~|\bto\b|\bbis\b) ?")
_PERIOD = re.compile(
    r"(0000[-/ ]?)?(w|wk|week|q) ?00?([-/ ]0000)?|0000[-/]00?|00?[-/]0000|(week|w/c|wc) .*0.*"
)
_DIRECTIVES = {
    **{"Y": "(?P<year>0000)", "y": "(?P<year>00)", "m": "(?P<month>00?)", "d": "(?P<day>00?)"},
    **{"e": "(?P<day>00?)", "b": _NAME, "B": _NAME, "a": r"[a-z]+\.?", "A": "[a-z]+", "%": "%"},
    **{"H": "(?P<hour>00?)", "I": "(?P<hour>00?)", "M": "(?P<minute>00)", "S": "(?P<second>00)"},
    **{"f": "(?P<fraction>0+)", "p": "(?P<half>[ap])m", "z": _ZONE, "Z": "(?:[a-z]+)"},
}


@dataclass
class Spelling:
    """`one` and `other` are a day and a month in an order that the whole column must settle."""

    spans: dict[str, tuple[int, int]] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)
    month: int | None = None
    weekday: int | None = None
    end: "Spelling | None" = None  # of a range

    def add(self, match: re.Match[str]) -> "Spelling":
        found = {name: text for name, text in match.groupdict().items() if text}
        self.words |= found
        self.spans |= {name: match.span(name) for name in found}
        return self

    @property
    def has_day(self) -> bool:
        return self.weekday is not None or not self.spans.keys().isdisjoint(("day", "one", "day_number"))


def month_number(word: str) -> int | None:
    found = _named(word, _MONTH_NAMES)
    return None if found is None else found + 1


def is_moment(shape: str) -> bool:
    return spelling_of(shape) is not None


def is_day(text: str) -> bool:
    """A date or a weekday, with no time."""
    spelling = spelling_of(shape_of(text))
    return spelling is not None and spelling.has_day and "hour" not in spelling.spans


def is_period(shape: str) -> bool:
    """A week, month or quarter."""
    named = re.fullmatch(r"(?:0000[- ])?([a-z]+)\.?(?:[- /]00(?:00)?)?", shape)
    return bool(_PERIOD.fullmatch(shape) or (named and month_number(named[1])))


@lru_cache(maxsize=4096)
def spelling_of(shape: str, date_format: str | None = None) -> Spelling | None:
    if not shape or (shape == "0000-00" and not date_format):  # a month, not 20:26 at an offset
        return None
    if whole := _single(shape, 0, date_format):
        return whole
    for gap in _RANGE.finditer(shape):
        start = _single(shape[: gap.start()], 0, date_format)
        if start and "hour" in start.spans:
            start.end = _single(shape, gap.end(), date_format)
            if start.end and "hour" in start.end.spans:
                return start
    return None


def _single(shape: str, start: int, date_format: str | None) -> Spelling | None:
    shape = " " * start + shape[start:]  # so that the spans count from the cell's start
    whole, dates = format_patterns(date_format) if date_format else (_YEAR_LAST, _DATES)
    if match := _compiled(whole).fullmatch(shape, start):
        return _with_month(Spelling().add(match))
    # "mar 17" is a month in English, and "mar" a Tuesday in Spanish: a date is tried first.
    for weekday, after in ((None, start), _weekday_at(shape, start)):
        for pattern in dates:
            date = _compiled(pattern).match(shape, after)
            if not date:
                continue
            trailing, end = _weekday_at(shape, date.end()) if date[0] else (None, date.end())
            spelling = Spelling(weekday=trailing if weekday is None else weekday).add(date)
            clock = _compiled(f"{_BETWEEN}{_CLOCK}{_ZONE}").fullmatch(shape, end)
            if (clock or end == len(shape) > start) and _with_month(spelling):
                return spelling.add(clock) if clock else spelling
    return None


def _with_month(spelling: Spelling) -> Spelling | None:
    if "month_name" not in spelling.words:
        return spelling
    spelling.month = month_number(spelling.words["month_name"])
    return spelling if spelling.month else None


def _weekday_at(shape: str, start: int) -> tuple[int | None, int]:
    if word := _compiled(r",? ?\(?([a-z]{2,10})(?:-feira)?\.?\)?,? ?").match(shape, start):
        weekday = _SHORT_WEEKDAYS.get(word[1], _named(word[1], _WEEKDAY_NAMES))
        if weekday is not None:
            return weekday, word.end()
    return None, start


def _named(word: str, table: tuple[str, ...]) -> int | None:
    found = [place for place, names in enumerate(table) if f" {word}" in f" {names}"]
    return found[0] if len(word) >= 3 and len(found) == 1 else None


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern)


@lru_cache(maxsize=16)
def format_patterns(date_format: str) -> tuple[str, tuple[str, ...]]:
    """The pattern of a whole ⟨date_format⟩; then those for a date: its own part, and ISO, which is plain."""
    text = date_format.strip().replace("%-", "%").replace("%F", "%Y-%m-%d").replace("%T", "%H:%M:%S")
    if "%" not in text:  # as a spreadsheet writes it
        text = re.sub("^([dmy])([dmy])([dmy])$", r"\1/\2/\3", text.lower())
        for letters, code in (
            ("h+:mm", "%H:%M"),
            ("ss", "%S"),
            ("yyyy", "%Y"),
            ("yy?", "%y"),
            ("mmm+", "%b"),
        ):
            text = re.sub(letters, code, text)
        text = re.sub("dd?", "%d", re.sub("mm?", "%m", text))
    tokens = re.findall(r"%.?|[^%]", text[:100], re.DOTALL)
    codes = [token[1:] for token in tokens if token.startswith("%")]
    fields = re.findall(
        r"P<(\w+)>", "".join(_DIRECTIVES.get(code, "") for code in codes).replace("_name", "")
    )
    is_known = set(codes) <= _DIRECTIVES.keys() and len(fields) == len(set(fields))
    dated = {"year", "month", "day"}.intersection(fields)
    if not is_known or not (dated >= {"month", "day"} if dated else "hour" in fields):
        raise InputError(
            f"⟨date_format⟩ '{date_format}' is not a format. Write one such as %d/%m/%Y, %m/%d/%y or %y%m%d."
        )
    parts = [_DIRECTIVES[token[1]] if token[0] == "%" else _literal(token) for token in tokens]
    if "%" not in date_format:
        parts = [part.replace("<year>00)", "<year>0000|00)") for part in parts]
    if not dated:
        return "".join(parts), _DATES
    places = [place for place, token in enumerate(tokens) if re.fullmatch("%[YymdebB]", token)]
    return "".join(parts), ("".join(parts[places[0] : places[-1] + 1]), _ISO, "")


def _literal(char: str) -> str:
    return (
        "[-/.]"
        if char in "-/."
        else " ?"
        if char.isspace()
        else "0"
        if char.isdigit()
        else re.escape(char.lower())
    )
