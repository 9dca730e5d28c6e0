"""Matplotlib, kept quiet and blind to the user's own settings, and its SVG made fit for a page."""

import io
import logging
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A small figure, so that its text can still be read when it is as narrow as a phone.
WIDTH = 5.0
FULL_WIDTH = 10.3  # across both columns of the page, with text of the same size
_INK, _FAINT = "#3c444d", "#dfe3e8"
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",  # the browser draws the text, in any script
    "svg.hashsalt": "staffing",  # the same ids on every run
    "text.parse_math": False,
    "font.size": 10,
    "font.sans-serif": ["DejaVu Sans"],
    "text.color": _INK,
    "axes.labelcolor": _INK,
    "axes.edgecolor": "#9aa3ad",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "xtick.color": _INK,
    "ytick.color": _INK,
    "grid.color": _FAINT,
    "timezone": "UTC",
}


@contextmanager
def figure(height: float, width: float = WIDTH) -> Iterator["Figure"]:
    _import_quietly()
    import matplotlib
    from matplotlib.figure import Figure

    # The warnings are of glyphs that its own font lacks, and of cramped or flat axes: none needs action.
    with matplotlib.rc_context(), warnings.catch_warnings(action="ignore"):
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        yield Figure((width, height), layout="constrained")


def inline_svg(drawing: "Figure", name: str) -> str:
    """`name` starts every id, since all the drawings of a page share one set of ids."""
    text = io.StringIO()
    drawing.savefig(text, format="svg", transparent=True)
    whole = text.getvalue()
    view = re.findall(r'viewBox="[^"]*"', whole)[0]
    body = whole[whole.index("</metadata>") + len("</metadata>") :]
    body = re.sub(r"<style.*?</style>", "", body, flags=re.DOTALL)

    prefix = name if drawing.get_figwidth() == WIDTH else f"{name}-wide"

    def rename(tag: re.Match[str]) -> str:
        plain = " ".join(tag[0].replace("xlink:href", "href").split())
        return re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{prefix}-", plain)

    body = re.sub(r"<[^>]+>", rename, re.sub(r">\s+<", "><", body))
    return f'<svg {view} role="img" aria-labelledby="{name}">{body.strip()}'


def _import_quietly() -> None:
    """Without a home folder to cache fonts in, matplotlib and fontconfig complain, and cron mails it."""
    logging.getLogger("matplotlib").setLevel(logging.CRITICAL)
    os.environ.pop("MPLBACKEND", None)  # a notebook's backend would stop the import
    if sys.stderr is None or sys.stderr.isatty():  # where a progress bar may be
        return
    with open(os.devnull, "wb") as nowhere:
        standard_error = os.dup(2)
        try:
            os.dup2(nowhere.fileno(), 2)
            import_module("matplotlib.figure")
        finally:
            os.dup2(standard_error, 2)
            os.close(standard_error)
