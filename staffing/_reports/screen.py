"""Text fitted to a terminal: in characters that it has, and broken only between words."""

import os
from typing import TextIO

_NARROWEST = 20
_IN_ASCII = {
    **dict.fromkeys("─–—−", "-"),
    **{"×": "x", "√": "sqrt", "²": "^2", "±": "+/-", "≈": "~", "≤": "<=", "≥": ">="},
    **{"÷": "/", "…": "...", "→": "->", "β": "beta", "ω": "omega"},
}


def encodable(text: str, encoding: str) -> str:
    if text.isascii():
        return text
    return "".join(c if c.encode(encoding, "ignore") else _IN_ASCII.get(c, "?") for c in text)


def wrapped(message: str, stream: TextIO | None) -> str:
    """A terminal would break a long line in the middle of a word. A log keeps one line a message."""
    if stream is None or not stream.isatty():
        return message
    import textwrap

    width = max(_columns(stream) - 1, _NARROWEST)  # an old console adds a line after a full one
    text = encodable(message, stream.encoding or "utf-8")
    return textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False)


def _columns(stream: TextIO) -> int:
    if (given := os.environ.get("COLUMNS", "")).isdecimal():
        return int(given)
    try:
        return os.get_terminal_size(stream.fileno()).columns or 80
    except (OSError, ValueError):
        return 80
