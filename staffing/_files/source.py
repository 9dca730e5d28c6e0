"""The text of a file, or of standard input."""

import codecs
import sys
from pathlib import Path

from staffing._model.errors import InputError


def display_name(source: str) -> str:
    return "standard input" if source == "-" else source


def read_bytes(source: str, limit: int = -1) -> bytes:
    try:
        if source == "-":
            return sys.stdin.buffer.read(limit)
        with Path(source).open("rb") as file:
            return file.read(limit)
    except OSError as error:
        raise InputError(f"Cannot read {display_name(source)}: {error.strerror}.") from None


def decode(data: bytes, name: str) -> str:
    try:
        return data.decode(
            "utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"
        )
    except UnicodeDecodeError:
        raise InputError(f"{name} is not UTF-8 text. Save it as UTF-8.") from None
