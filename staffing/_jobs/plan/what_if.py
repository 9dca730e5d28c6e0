"""What-ifs on a plan: as they are typed, and what they come to."""

from staffing._jobs.common import wording
from staffing._model.errors import InputError, check_range
from staffing._model.limits import MAX_SECONDS
from staffing._planning.day_plan import Plan
from staffing._planning.plan_summary import grand_totals
from staffing._planning.what_if import WhatIf
from staffing._reports.cells import readable
from staffing._settings import values

_MOST_PERCENT = 10_000


def read_what_if(calls: str | None, aht: str | None) -> tuple[WhatIf | None, list[str]]:
    """The change, if any, and warnings about how it was read."""
    if calls is None and aht is None:
        return None, []
    warnings = [
        f"⟨{name} {text}⟩ is read as an increase. Write +{text.strip()} to confirm."
        for name, text in (("adjust_calls", calls), ("adjust_aht", aht))
        if text is not None and _signed(text)[1] == text.strip()
    ]
    calls_share = 0.0 if calls is None else _share(calls, "⟨adjust_calls⟩")
    if aht is None or aht.strip().endswith("%"):
        return WhatIf(calls_share, aht_share=0.0 if aht is None else _share(aht, "⟨adjust_aht⟩")), warnings
    sign, size = _signed(aht)
    seconds = values.parse_duration(size, "⟨adjust_aht⟩")
    check_range("⟨adjust_aht⟩", seconds, 0, MAX_SECONDS, " s")
    return WhatIf(calls_share, aht_seconds=sign * seconds), warnings


def in_words(change: WhatIf) -> str:
    parts = []
    if change.calls_share:
        parts.append(
            f"{abs(change.calls_share) * 100:g}% {'more' if change.calls_share > 0 else 'fewer'} calls"
        )
    if change.aht_share or change.aht_seconds:
        size = (
            f"{abs(change.aht_share) * 100:g}%"
            if change.aht_share
            else wording.duration(abs(change.aht_seconds))
        )
        parts.append(
            f"handle times {size} {'longer' if change.aht_share + change.aht_seconds > 0 else 'shorter'}"
        )
    return " and ".join(parts) or "no change"


def comparison(change: WhatIf, found: Plan, unadjusted: Plan) -> tuple[str, list[tuple[str, str]]]:
    """The change in hours, as a sentence and as a key figure."""
    now, before = (grand_totals(plan)["staff_hours"] for plan in (found, unadjusted))
    if (found.unmet != unadjusted.unmet).any() or not before > 0:
        return f"What if: {in_words(change)}. The hours cannot be compared with the unadjusted plan's.", []
    moved = f"{'+' if now >= before else '-'}{readable(abs(now - before), 'count')}"
    sentence = (
        f"What if: {in_words(change)}. That takes {wording.plural(now, 'staff hour')}, against "
        f"{readable(before, 'count')} unadjusted: {moved} ({now / before - 1:+.1%})."
    )
    return sentence, [("Staff hours against unadjusted", moved)]


def _signed(text: str) -> tuple[int, str]:
    text = text.strip().replace("−", "-")
    return -1 if text.startswith("-") else 1, text[1:].strip() if text[:1] in ("+", "-") else text


def _share(text: str, where: str) -> float:
    sign, size = _signed(text)
    if size.startswith(("+", "-")) or (values.is_bare_number(size) and values.parse_number(size, where) >= 1):
        raise InputError(f"{where} '{text}' is not a change in percent. Write one such as +10% or -5%.")
    share = sign * values.parse_share(size, where)
    check_range(where, share * 100, -100, _MOST_PERCENT, "%")
    return share
