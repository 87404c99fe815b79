"""A figure as a list of panels: one sheet for a paper, or loose pictures that a page reflows."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal
from xml.etree import ElementTree

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from crewroute.views import pictures
from crewroute.views.style import new_figure, styled

Panel = Callable[[Axes], None]
LegendPlace = Literal["center", "outside lower center"]

#: In inches. A phone shows a panel of the first width, or two of the second, at its true size.
WIDTH, HALF_WIDTH = 3.4, 1.8
MARKERS = "osD^vPX"
LEGEND_CHARACTERS_AN_INCH = 13
LONGEST_NAME = 16
#: The attributes of an SVG element that hold coordinates.
COORDINATES = ("d", "x", "y", "transform")


@dataclass(frozen=True)
class Chart:
    panels: Sequence[Panel]
    #: Of one panel, in inches.
    width: float
    height: float
    #: The panels in a row of the sheet.
    columns: int = 3
    #: For the legend, after what the panels label themselves.
    legend: Sequence[Artist] = ()


def short(name: str) -> str:
    """Both ends of a name that would crowd out the picture."""
    half = LONGEST_NAME // 2
    return name if len(name) <= LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"


@styled
def sheet(chart: Chart) -> Figure:
    columns = max(min(chart.columns, len(chart.panels)), 1)
    rows = max(math.ceil(len(chart.panels) / columns), 1)
    figure = new_figure(max(columns * chart.width, WIDTH), rows * chart.height + 0.5)
    for place, draw in enumerate(chart.panels, start=1):
        draw(figure.add_subplot(rows, columns, place))
    _add_legend(figure, figure.axes, chart, "outside lower center")
    return figure


@styled
def loose_pictures(chart: Chart, name: str) -> tuple[list[str], str]:
    """Each panel, and the legend if there is one, as SVG that can stand inside a page."""
    drawn = [new_figure(chart.width, chart.height).subplots() for _ in chart.panels]
    for axes, draw in zip(drawn, chart.panels, strict=True):
        draw(axes)
    panels = [_inline(axes.get_figure(root=True), f"{name}{n}") for n, axes in enumerate(drawn)]
    key = Figure(figsize=(WIDTH, 1))
    _add_legend(key, drawn, chart, "center")
    with mpl.rc_context({"savefig.bbox": "tight", "savefig.pad_inches": 0.03}):
        return panels, _inline(key, name) if key.legends else ""


def _add_legend(figure: Figure, panels: Iterable[Axes], chart: Chart, place: LegendPlace) -> None:
    handles = [handle for axes in panels for handle in axes.get_legend_handles_labels()[0]]
    if entries := {str(handle.get_label()): handle for handle in [*handles, *chart.legend]}:
        room = figure.get_figwidth() * LEGEND_CHARACTERS_AN_INCH
        columns = max(1, int(room // (6 + max(map(len, entries)))))
        figure.legend(list(entries.values()), list(entries), loc=place, ncols=columns)


def _inline(figure: Figure | None, salt: str) -> str:
    """Text stays text, which is small, and the ids differ from those of every other picture."""
    assert figure is not None
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": salt}):
        root = ElementTree.fromstring(pictures.render(figure, "svg"))
    # The first of these holds a style sheet, which would reach every picture of the page.
    for unwanted in (root.findall("{*}defs")[0], *root.findall("{*}metadata")):
        root.remove(unwanted)
    for element in root.iter():
        element.tag, element.tail = _local(element.tag), None
        element.attrib = {_local(key): value for key, value in element.attrib.items()}
        if element.tag in ("g", "defs", "clipPath"):
            element.text = None
        if element.tag == "g":
            element.attrib.pop("id", None)
        if element.tag == "text":
            element.set("style", re.sub(r"font-family: [^;]*;? ?", "", element.get("style", "")))
        for key in element.attrib.keys() & COORDINATES:
            rounded = re.sub(r"(\.\d\d)\d+", r"\1", element.attrib[key])
            element.set(key, " ".join(rounded.split()))
    return ElementTree.tostring(root, encoding="unicode")


def _local(name: str) -> str:
    return name.rpartition("}")[2]
