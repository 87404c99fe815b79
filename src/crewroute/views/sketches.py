"""A plan as a few kilobytes of SVG, for pages that show many plans."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from crewroute.checker.checking import check
from crewroute.checker.schedule import Schedule
from crewroute.model.instance import Floats, Instance
from crewroute.model.results import Plan
from crewroute.views import paths
from crewroute.views.maps.scene import lines_on_foot, paths_of
from crewroute.views.routes import WAIT_COLOUR, waits_of
from crewroute.views.style import GREY, INK, RED, crew_colour

#: Coordinates are whole numbers up to this size.
SIZE, MARGIN = 400, 16


def route_map(instance: Instance, plan: Plan, *, numbered: bool = True) -> str | None:
    """Routes in the colour of their crews, each with its number at the first stop of each trip."""
    if instance.coordinates is None:
        return None
    shown = paths.placed(instance, range(len(instance.ids)))
    fitted = partial(_fitted, instance.coordinates[shown])
    points = fitted(instance.coordinates)

    dot = 6 * min(1.0, (100 / max(instance.stops, 1)) ** 0.3)
    lines, numbers = [], []
    for number, schedule in enumerate(check(instance, plan).schedules, start=1):
        for path in paths_of(instance, schedule):
            if not (halts := paths.placed(instance, path[1:-1])):
                continue
            stops = points[halts]
            ends = _path(points[paths.placed(instance, [halts[0], path[0], halts[-1]])])
            between = _path(fitted(paths.driven(instance, path[1:-1])))
            lines.append(
                f"<g stroke='{crew_colour(schedule.crew)}'><path d='{ends}' opacity='.3' "
                f"stroke-width='1'/><path d='{between}'/>"
                f"<path d='{_dots(stops)}' stroke-width='{dot:.1f}'/></g>"
            )
            numbers.append(f"<text x='{stops[0][0]:.0f}' y='{stops[0][1] - 5:.0f}'>{number}</text>")
        if walks := "".join(_path(fitted(line)) for line in lines_on_foot(instance, schedule)):
            colour = crew_colour(schedule.crew)
            lines.append(f"<path d='{walks}' stroke='{colour}' stroke-dasharray='0 3'/>")
    depots = _dots(points[paths.placed(instance, instance.depots)])
    unserved = points[paths.placed(instance, (instance.place_of[e.stop] for e in plan.unserved))]
    crosses = "".join(f"M{x - 3:.0f} {y - 3:.0f}l6 6m0-6l-6 6" for x, y in unserved)
    width, height = points[shown].max(axis=0) + MARGIN
    if credit := paths.credit(instance):
        credit = f"<text y='{height:.0f}' font-family='sans-serif' font-size='12'>{credit}</text>"
    return (
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 -10 {width:.0f} {height + 10:.0f}'>"
        f"<g fill='none' stroke-width='{dot / 3:.1f}' stroke-linecap='round' "
        f"stroke-linejoin='round'>{''.join(lines)}<path d='{crosses}' stroke='{RED}'/>"
        f"<path d='{depots}' stroke='{INK}' stroke-width='11' stroke-linecap='square'/>"
        f"</g><g font-family='sans-serif' font-size='15' text-anchor='middle' fill='{INK}' "
        f"stroke='white' stroke-width='3' paint-order='stroke'>{''.join(numbers) * numbered}</g>"
        f"{credit}</svg>"
    )


def timeline(schedule: Schedule, start: float, end: float) -> str:
    """One route's driving, waiting and service, between two times of the day."""

    def spans(pairs: Iterable[tuple[float, float]], colour: str, width: int) -> str:
        scale = SIZE / (end - start or 1)
        path = "".join(
            f"M{(first - start) * scale:.0f} 5H{(last - start) * scale:.0f}"
            for first, last in pairs
            if last > first
        )
        return f"<path d='{path}' stroke='{colour}' stroke-width='{width}'/>"

    visits = schedule.visits
    return (
        f"<svg viewBox='0 0 {SIZE} 10' preserveAspectRatio='none'>"
        + spans([(schedule.leaves, schedule.returns)], GREY, 1)
        + spans(waits_of(schedule), WAIT_COLOUR, 5)
        + spans(((visit.start, visit.departure) for visit in visits), crew_colour(schedule.crew), 9)
        + "</svg>"
    )


def _fitted(places: Floats, points: Floats) -> Floats:
    """On the sketch of all the `places`, with north up."""
    corner = (places * (1, -1)).min(axis=0)
    fitted = (points * (1, -1) - corner) * SIZE / (np.ptp(places, axis=0).max() or 1)
    return np.asarray(fitted + MARGIN)


def _path(points: Iterable[Floats]) -> str:
    return "M" + " ".join(f"{x:.0f} {y:.0f}" for x, y in points)


def _dots(points: Floats) -> str:
    return "".join(f"M{x:.0f} {y:.0f}h0" for x, y in points)
