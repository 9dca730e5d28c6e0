"""Where a report goes, and in which format."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from staffing._model.errors import InputError, check_choice
from staffing._reports import text_formats
from staffing._reports.report import Report

_FORMATS = ("table", "csv", "json", "markdown")
_ENDINGS = {".csv": "csv", ".json": "json", ".md": "markdown"}


@dataclass(frozen=True)
class Output:
    """Checked before the work starts, so that a slip in a flag costs no time."""

    path: str | None = None
    format: str | None = None
    document_endings: tuple[str, ...] = ()  # those for which the command gives `Report.documents`

    def __post_init__(self) -> None:
        if self.format is not None:
            check_choice("--format", self.format, _FORMATS)
        endings = [*_ENDINGS, *self.document_endings]
        if self.path is not None and self.format is None and self.ending not in endings:
            raise InputError(f"-o {self.path}: end the name in one of {', '.join(endings)}, or add --format.")

    @property
    def ending(self) -> str:
        return Path(self.path or "").suffix.lower()

    @property
    def for_people(self) -> bool:
        """Whether anything but `Report.table` will be shown, so that a pipe need not pay for it."""
        return self.chosen_format() == "table"

    def chosen_format(self) -> str:
        if self.format is not None:
            return self.format
        if self.path is not None:
            return _ENDINGS.get(self.ending, "document")
        return "table" if sys.stdout.isatty() else "csv"

    def write(self, report: Report) -> None:
        if self.path is None:
            self._write_to(report, sys.stdout)
            return
        draft = Path(f"{self.path}.{os.getpid()}.tmp")
        try:
            with draft.open("w", encoding="utf-8", newline="") as file:
                self._write_to(report, file)
            draft.replace(self.path)
        except OSError as error:
            raise InputError(f"Cannot write {self.path}: {error.strerror}.") from None
        finally:
            draft.unlink(missing_ok=True)

    def _write_to(self, report: Report, file: TextIO) -> None:
        chosen = self.chosen_format()
        if chosen == "document":
            file.write(report.documents[self.ending])
        elif chosen == "table":
            from staffing._reports.terminal import write_terminal

            write_terminal(report, file)
        else:
            getattr(text_formats, f"write_{chosen}")(report.table, file)
