"""The look that all figures share."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.ticker import FuncFormatter, NullLocator

from crewroute.views.colours import GREY, PALE

SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.axisbelow": True,
    "grid.color": PALE,
    "legend.frameon": False,
    "savefig.dpi": 130,
    "pdf.fonttype": 42,
    # Users' names are text, even with dollar signs in them.
    "text.parse_math": False,
}

#: Fonts of Linux, Windows and macOS with letters that matplotlib's own lacks, such as Chinese.
WIDER_FONTS = ("Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS")


@contextmanager
def _style() -> Iterator[None]:
    with mpl.rc_context(SETTINGS), warnings.catch_warnings():
        # A letter that no font has is drawn as a box, which says as much as the warning.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


#: A decorator that draws with our settings, and leaves matplotlib's as they were.
styled = _style()


def fonts_for_names() -> list[str]:
    installed = set(fontManager.get_font_names())
    return ["sans-serif", *(name for name in WIDER_FONTS if name in installed)]


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def log_seconds(axes: Axes) -> None:
    """A logarithmic time axis in plain numbers; matplotlib's own labels need math text."""
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_locator(NullLocator())
