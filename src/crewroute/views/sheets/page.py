"""Route sheets as one HTML file that needs nothing else: a summary, then a route to a page."""

import base64
import math
from importlib.resources import files

import numpy as np
from jinja2 import Environment, StrictUndefined

from crewroute.formats.text import printable
from crewroute.model.instance import DEPOT, Instance
from crewroute.model.results import Plan
from crewroute.views import pictures, routes
from crewroute.views.sheets.content import Line, RouteSheet, Sheets, amount
from crewroute.views.style import INK, crew_colour, new_figure, styled

#: How many lines of text fit in a printed route's table, and how much of the user's fits in one.
LINES_ON_A_PAGE = 50
CHARACTERS_IN_A_LINE = 45
#: A route that would need smaller print than this runs on to another page.
SMALLEST_PRINT = 0.6


def render(instance: Instance, plan: Plan) -> bytes:
    sheets = Sheets.of(instance, plan)
    environment = Environment(
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters.update(time=sheets.time, duration=sheets.duration, amount=amount)
    template = environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8"))
    return template.render(
        instance=instance,
        sheets=sheets,
        map=None if instance.coordinates is None else _map(instance, plan),
        print_scale=lambda route: _print_scale(instance, route),
        details=lambda line: _details(instance, line),
    ).encode()


def _details(instance: Instance, line: Line) -> list[tuple[str, str]]:
    return [pair for pair in zip(instance.display.columns, line.details, strict=True) if pair[1]]


def _print_scale(instance: Instance, route: RouteSheet) -> float:
    """Shrink a long route, so that its driver still gets one page."""
    lengths = (
        sum(len(heading) + len(text) + 3 for heading, text in _details(instance, line))
        for line in route.lines
    )
    height = sum(1.5 + 0.85 * math.ceil(length / CHARACTERS_IN_A_LINE) for length in lengths)
    return round(max(min(LINES_ON_A_PAGE / height, 1), SMALLEST_PRINT), 2)


@styled
def _map(instance: Instance, plan: Plan) -> str:
    """An SVG picture as a data URL, with each route's number at its farthest stop."""
    points = instance.coordinates
    assert points is not None
    figure = new_figure(7.5, 5)
    axes = figure.subplots()
    routes.draw_map(axes, instance, plan)
    index = {stop: place for place, stop in enumerate(instance.ids)}
    for number, route in enumerate(plan.routes[: routes.MOST_LABELS], start=1):
        path = points[[index[stop] for stop in route.stops]]
        x, y = path[np.hypot(*(path - points[DEPOT]).T).argmax()]
        badge = {"boxstyle": "circle,pad=0.2", "fc": "white", "ec": crew_colour(route.crew)}
        axes.text(x, y, str(number), color=INK, fontsize=8, ha="center", va="center", bbox=badge)
    legend = routes.crew_legend(route.crew for route in plan.routes)
    legend += [routes.unserved_legend()] if plan.unserved else []
    if legend:
        figure.legend(handles=legend, loc="outside lower center", ncols=min(len(legend), 6))
    return "data:image/svg+xml;base64," + base64.b64encode(pictures.render(figure, "svg")).decode()
