"""The whole picture of a plan, and the files of any figure."""

import io
import math
from pathlib import Path

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from crewroute.files.disk import write_atomically
from crewroute.model.instance import Instance
from crewroute.model.results import Plan
from crewroute.views import schedules
from crewroute.views.maps import atlas, plotted
from crewroute.views.maps.scene import Scene, colours_of
from crewroute.views.style import fonts_for_names, new_figure, styled

# Without these, a file would differ each time that it is drawn.
NO_DATES = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
#: In inches: a plan's picture, and a pixel of its maps.
WIDTH, WIDTH_WITH_NO_MAP, PIXEL = 15, 8, 1 / 110
#: In the maps' pixels.
OVERVIEW_WIDTH, CLOSE_UP = 640, (400, 330)
CLOSE_UPS_IN_A_ROW, MOST_CLOSE_UPS = 4, 16
#: Past this many stops, the schedule names none.
MOST_LABELLED = 350


def headline(plan: Plan) -> str:
    text = (
        f"vehicles {plan.vehicles}, deliverymen {plan.deliverymen}, distance {plan.distance:,.1f}"
    )
    if plan.walked:
        text += f", walked {plan.walked:,.1f}"
    if plan.cost is not None:
        text += f", cost {plan.cost:,.2f}"
    if plan.unserved:
        text += f", unserved {len(plan.unserved)}"
    return text


@styled
def of_plan(instance: Instance, plan: Plan) -> Figure:
    """The map, if the instance has coordinates, beside the schedule; and any close-ups below."""
    mpl.rcParams["font.family"] = fonts_for_names()
    height = min(max(6, 0.42 * plan.vehicles), 12)
    panels = _panels(instance, plan, height)
    figure, schedule, maps = _laid_out(height, len(panels))
    schedules.draw(schedule, instance, plan, colours_of(instance, plan), MOST_LABELLED)
    legend = plotted.legend(panels[0].scene) if panels else []
    legend += schedules.legend(instance, plan)
    name = ", ".join(filter(None, (instance.name, plan.method)))
    figure.suptitle(f"{name}: {headline(plan)}")
    columns = min(len(legend), 9 if panels else 5)
    figure.legend(handles=legend, loc="outside lower center", ncols=columns)
    _fix_layout(figure)
    schedules.part_labels(schedule)
    for axes, panel in zip(maps, panels, strict=True):
        plotted.draw(axes, panel)
    return figure


def _panels(instance: Instance, plan: Plan, height: float) -> list[atlas.Panel]:
    if instance.coordinates is None:
        return []
    scene, size = Scene(instance, plan), (OVERVIEW_WIDTH, (height - 0.6) / PIXEL)
    return atlas.with_every_label(scene, size, CLOSE_UP, MOST_CLOSE_UPS)


def _laid_out(height: float, panels: int) -> tuple[Figure, Axes, list[Axes]]:
    """The figure, with the axes of the schedule and those of the maps."""
    if not panels:
        figure = new_figure(WIDTH_WITH_NO_MAP, height)
        return figure, figure.add_subplot(), []
    rows = math.ceil((panels - 1) / CLOSE_UPS_IN_A_ROW)
    heights = [height - 1] + [CLOSE_UP[1] * PIXEL] * rows
    figure = new_figure(WIDTH, 1 + sum(heights))
    grid = figure.add_gridspec(len(heights), 1, height_ratios=heights)
    top = grid[0].subgridspec(1, 2, width_ratios=[6, 8])
    maps, schedule = [figure.add_subplot(top[0])], figure.add_subplot(top[1])
    below = [grid[row + 1].subgridspec(1, CLOSE_UPS_IN_A_ROW) for row in range(rows)]
    for number in range(panels - 1):
        row, column = divmod(number, CLOSE_UPS_IN_A_ROW)
        maps.append(figure.add_subplot(below[row][column]))
    for axes in maps:
        axes.set(xticks=[], yticks=[])
    return figure, schedule, maps


def _fix_layout(figure: Figure) -> None:
    engine = figure.get_layout_engine()
    assert engine
    engine.execute(figure)
    figure.set_layout_engine("none")


@styled
def render(figure: Figure, kind: str) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=kind, metadata=NO_DATES.get(kind))
    figure.set_layout_engine("none")  # the layout is now fixed, and is slow to work out again
    return file.getvalue()


def save(figure: Figure, path: Path) -> None:
    write_atomically(path, render(figure, path.suffix.lower().removeprefix(".")))
