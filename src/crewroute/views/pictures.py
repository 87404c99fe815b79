"""Whole pictures of one result, and their files."""

import io
import math
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from crewroute.files.disk import write_atomically
from crewroute.model.instance import Instance
from crewroute.model.results import Bound, Plan
from crewroute.views import bounds, routes
from crewroute.views.maps import atlas, plotted
from crewroute.views.maps.scene import Scene, colours_of
from crewroute.views.style import BLUE, fonts_for_names, new_figure, styled

# Without these, a file would differ each time that it is drawn.
NO_DATES = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
#: In inches: a plan's picture, and a pixel of its maps.
WIDTH, PIXEL = 15, 1 / 110
#: In the maps' pixels.
OVERVIEW_WIDTH, CLOSE_UP = 640, (400, 330)
CLOSE_UPS_IN_A_ROW, MOST_CLOSE_UPS = 4, 16
#: Past this many stops, the schedule names none.
MOST_LABELLED = 350


def of_result(instance: Instance, result: Plan | Bound) -> Figure:
    return of_plan(instance, result) if isinstance(result, Plan) else of_bound(result)


@styled
def of_plan(instance: Instance, plan: Plan) -> Figure:
    """The map, if the instance has coordinates, beside the schedule; and any close-ups below."""
    mpl.rcParams["font.family"] = fonts_for_names()
    height = min(max(6, 0.42 * plan.vehicles), 12)
    panels = _panels(instance, plan, height)
    rows = math.ceil(len(panels[1:]) / CLOSE_UPS_IN_A_ROW)
    heights = [height - 1] + [CLOSE_UP[1] * PIXEL] * rows
    figure = new_figure(WIDTH if panels else 8, 1 + sum(heights))
    grid = figure.add_gridspec(len(heights), 1, height_ratios=heights)
    top = grid[0].subgridspec(1, 1 + bool(panels), width_ratios=[6, 8][not panels :])
    maps, schedule = [figure.add_subplot(top[0]) for _ in panels[:1]], figure.add_subplot(top[-1])
    below = [grid[row + 1].subgridspec(1, CLOSE_UPS_IN_A_ROW) for row in range(rows)]
    for number in range(len(panels[1:])):
        row, column = divmod(number, CLOSE_UPS_IN_A_ROW)
        maps.append(figure.add_subplot(below[row][column]))
    for axes in maps:
        axes.set(xticks=[], yticks=[])

    routes.draw_schedule(schedule, instance, plan, colours_of(instance, plan), MOST_LABELLED)
    legend = plotted.legend(panels[0].scene) if panels else []
    legend += routes.schedule_legend() + routes.day_legend(instance, plan)
    name = ", ".join(filter(None, (instance.name, plan.method)))
    figure.suptitle(f"{name}: {routes.headline(plan)}")
    columns = min(len(legend), 9 if panels else 5)
    figure.legend(handles=legend, loc="outside lower center", ncols=columns)
    _fix_layout(figure)
    routes.part_labels(schedule)
    for axes, panel in zip(maps, panels, strict=True):
        plotted.draw(axes, panel)
    return figure


def _panels(instance: Instance, plan: Plan, height: float) -> list[atlas.Panel]:
    if instance.coordinates is None:
        return []
    scene, size = Scene.of(instance, plan), (OVERVIEW_WIDTH, (height - 0.6) / PIXEL)
    return atlas.with_every_label(scene, size, CLOSE_UP, MOST_CLOSE_UPS)


def _fix_layout(figure: Figure) -> None:
    engine = figure.get_layout_engine()
    assert engine
    engine.execute(figure)
    figure.set_layout_engine("none")


@styled
def of_bound(bound: Bound) -> Figure:
    figure = new_figure(6.5, 4)
    axes = figure.subplots()
    axes.set(title=f"{bound.instance}: {bound.status}", xlabel="seconds", ylabel="vehicles")
    if bound.history:
        bounds.draw_history(axes, bound, BLUE)
        axes.legend()
    return figure


@styled
def render(figure: Figure, kind: str) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=kind, metadata=NO_DATES.get(kind))
    figure.set_layout_engine("none")  # the layout is now fixed, and is slow to work out again
    return file.getvalue()


def save(figure: Figure, path: Path) -> None:
    write_atomically(path, render(figure, path.suffix.lower().removeprefix(".")))
