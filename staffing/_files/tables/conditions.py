"""⟨where⟩: the rows that the user keeps."""

import re
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from staffing._files.tables.column import FileColumn, shortened
from staffing._model.arrays import Mask
from staffing._model.errors import InputError
from staffing._model.queues import queue_key, some_of


@dataclass(frozen=True)
class Condition:
    header: str
    values: str  # as typed, with commas between several
    negated: bool = False

    @classmethod
    def parse(cls, text: str) -> "Condition":
        parts = re.fullmatch(r"(.*?)(!=|==?)(.*)", text, re.DOTALL)
        if not parts or not parts[1].strip() or parts[1].strip()[-1] in "<>":
            raise InputError(
                f"⟨where⟩ '{shortened(text)}' must be COLUMN=VALUE or COLUMN!=VALUE, "
                "such as Direction=Inbound."
            )
        return cls(parts[1].strip(), parts[3].strip(), parts[2] == "!=")

    def __str__(self) -> str:
        text = shortened(f"{self.header}{'!=' if self.negated else '='}{self.values}")
        return f'⟨where "{text.replace("⟨", "<").replace("⟩", ">")}"⟩'

    def passing(self, column: FileColumn) -> tuple[Mask, str]:
        """The rows that pass, and a warning if a value looks mistyped."""
        texts, codes = column.cells.coded()
        keys = [queue_key(text) for text in texts]
        # A comma parts values, unless it is in one.
        values = [self.values] if queue_key(self.values) in keys else self.values.split(",")
        wanted = set(map(queue_key, values))
        doubt = ""
        for value in sorted(wanted.difference(keys)):
            others = [key for key in keys[:2000] if key not in wanted and not re.search("[0-9]", key)]
            if near := get_close_matches(value, others, n=1, cutoff=0.8):
                meant = shortened(texts[keys.index(near[0])])
                doubt = f"{self} names '{shortened(value)}', which no row has. Did you mean '{meant}'?"
        return np.array([key in wanted for key in keys], dtype=bool)[codes] != self.negated, doubt


def held_values(column: FileColumn) -> str:
    """Such as "It holds 'a', 'b'", commonest first."""
    texts, codes = column.cells.coded()
    by_count = np.argsort(-np.bincount(codes), kind="stable").tolist()
    return f"It holds {some_of([shortened(texts[code]) for code in by_count], 10)}"
