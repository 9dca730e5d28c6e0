"""The settings that say how a file is read."""

from typing import Any

from staffing._model.errors import InputError
from staffing._settings.options import Group, Option

READING = Group(
    "Reading the file",
    {
        "column": Option(
            "ROLE=HEADER", "Which column has a role; A+B adds two. Repeatable.", repeatable=True
        ),
        "sheet": Option("NAME", "The sheet of a workbook, by name or number."),
        "encoding": Option("NAME", "The text encoding, such as cp1252."),
        "date_format": Option("FORMAT", "How dates are written, such as %d/%m/%Y."),
        "decimal_mark": Option("MARK", "The decimal mark of the file's numbers: . or ,"),
    },
)


def read_options(given: dict[str, Any]) -> object:
    from staffing._files.sheet import ReadOptions

    columns: dict[str, str] = {}
    for text in given["column"] or ():
        role, _, header = (part.strip() for part in text.partition("="))
        if not role or not header:
            raise InputError(f"⟨column⟩ '{text}' must be ROLE=HEADER, such as calls=Offered.")
        if columns.setdefault(role.lower(), header) != header:
            raise InputError(f"⟨column⟩ gives '{role}' twice. To add two columns, write {role}=A+B.")
    return ReadOptions(columns, **{key: given[key] for key in READING.options if key != "column"})
