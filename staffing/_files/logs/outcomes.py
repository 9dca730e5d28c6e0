"""What became of each call, from a table's outcome column."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from staffing._files.sheet import Sheet
from staffing._files.tables.column import shortened
from staffing._model.arrays import Ints, Mask
from staffing._model.call_log import ABANDONED, ANSWERED, DIVERTED
from staffing._model.errors import InputError

_OTHER = -1
_MOST_NAMED = 5
# Without case, spaces or punctuation.
_USUAL_OUTCOMES = {
    **dict.fromkeys(("answered", "answer", "agent", "handled", "served", "connected", "connect"), ANSWERED),
    **dict.fromkeys(("completed", "complete", "completecaller", "completeagent", "transferred"), ANSWERED),
    **dict.fromkeys(("abandoned", "abandon", "aban", "hang", "hangup", "hungup"), ABANDONED),
    **dict.fromkeys(("missed", "lost", "noanswer", "unanswered", "notanswered"), ABANDONED),
    **dict.fromkeys(("timeout", "timedout", "overflow", "overflowed"), DIVERTED),
}


def coded(texts: list[str]) -> tuple[list[str], Ints]:
    """The distinct texts, and each row's place among them."""
    codes = {text: code for code, text in enumerate(dict.fromkeys(texts))}
    return list(codes), np.fromiter(map(codes.__getitem__, texts), np.int64, len(texts))


def read_outcomes(
    sheet: Sheet, answered: Sequence[str], abandoned: Sequence[str], warnings: list[str]
) -> tuple[NDArray[np.int8], dict[str, Mask]]:
    """Each row's outcome, and the rows to leave out for having some other one."""
    values, codes = coded(sheet.texts("outcome"))
    by_count = np.argsort(-np.bincount(codes), kind="stable").tolist()
    holds = "It holds " + ", ".join(f"'{shortened(values[code])}'" for code in by_count[:10])
    present = {_plain(value) for value in values}
    named = _named({ANSWERED: answered, ABANDONED: abandoned}, present)
    # A flag replaces the usual words for its outcome.
    meanings = {word: kind for word, kind in _USUAL_OUTCOMES.items() if kind not in named.values()} | named
    kinds = np.array([meanings.get(_plain(value), _OTHER) for value in values], dtype=np.int8)
    column = f"column '{shortened(sheet.column('outcome').header)}'"
    others = [code for code in by_count if kinds[code] == _OTHER]
    if others and not (kinds == ANSWERED).any():
        raise InputError(
            f"{sheet.name}: nothing in {column} is known to mean answered. {holds}. "
            "Say which is which, with ⟨answered⟩ and ⟨abandoned⟩."
        )
    if others and (unmatched := sorted(named.keys() - present)):
        warnings.append(
            f"⟨answered⟩ or ⟨abandoned⟩ names '{unmatched[0]}', which is not in {column}. {holds}."
        )
    elif others and not (answered and abandoned):
        warnings.append(
            f"Rows with an unknown outcome, such as '{shortened(values[others[0]])}', are left out: "
            f"{np.count_nonzero(np.isin(codes, others)):,}. To count them, add ⟨answered⟩ or ⟨abandoned⟩."
        )
    reasons = {f"outcome '{shortened(values[code])}'": codes == code for code in others[:_MOST_NAMED]}
    return kinds[codes], reasons | {"other outcomes": np.isin(codes, others[_MOST_NAMED:])}


def _plain(text: str) -> str:
    return re.sub(r"(?<=\w)[\s_-]+(?=\w)", "", text.strip().casefold())


def _named(given: dict[int, Sequence[str]], present: set[str]) -> dict[str, int]:
    named: dict[str, int] = {}
    for kind, texts in given.items():
        for text in texts:
            # A comma parts values, unless it is in one.
            for value in [text] if _plain(text) in present else text.split(","):
                if named.setdefault(_plain(value), kind) != kind:
                    raise InputError(f"'{value}' is in both ⟨answered⟩ and ⟨abandoned⟩. Keep it in one.")
    return named
