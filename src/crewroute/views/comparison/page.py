"""A comparison as one HTML file that needs nothing else."""

from collections.abc import Iterator, Sequence
from importlib.resources import files
from itertools import pairwise
from typing import NamedTuple

from crewroute.checker.schedule import Schedule, Violation
from crewroute.model.instance import Instance
from crewroute.model.results import Route
from crewroute.sentences.faults import sentence
from crewroute.views import templating
from crewroute.views.comparison import figures
from crewroute.views.comparison.figures import Entrant
from crewroute.views.maps import page as maps
from crewroute.views.maps.scene import colours_of
from crewroute.views.sheets.spelling import Spelling


class Listed(NamedTuple):
    """One route."""

    name: str
    colour: str
    route: Route
    schedule: Schedule
    #: For each trip, its customers in order.
    trips: list[list[str]]
    #: The minutes, by stop.
    late: dict[str | None, float]
    #: All but the late stops.
    faults: list[Violation]


def render(instance: Instance, entrants: Sequence[Entrant]) -> bytes:
    plans, has_map = [each.plan for each in entrants], instance.coordinates is not None
    pictures, key = maps.side_by_side(instance, plans) if has_map else ([], "")
    source = files(__package__).joinpath("page.html").read_text("utf-8")
    return (
        templating.environment()
        .from_string(source)
        .render(
            instance=instance,
            entrants=entrants,
            rows=figures.rows(instance, entrants),
            cautions=figures.cautions(instance, entrants),
            maps=pictures,
            key=key,
            routes_of=lambda entrant: list(_routes(instance, entrant)),
            told=lambda fault: sentence(fault.cause),
            spell=Spelling(instance),
        )
        .encode()
    )


def _routes(instance: Instance, entrant: Entrant) -> Iterator[Listed]:
    plan = entrant.plan
    of_each = zip(
        plan.route_names,
        colours_of(instance, plan),
        plan.routes,
        entrant.verdict.schedules,
        strict=True,
    )
    for number, (name, colour, route, schedule) in enumerate(of_each, start=1):
        own = [fault for fault in entrant.faults if fault.route == number]
        late = {fault.stop: fault.amount or 0.0 for fault in own if fault.rule == "window"}
        trips = [
            [stop for halt in route.stops[first:end] for stop in _called_at(route, halt)]
            for first, end in pairwise((0, *route.reloads, len(route.stops)))
        ]
        others = [fault for fault in own if fault.rule != "window"]
        yield Listed(name, colour, route, schedule, trips, late, others)


def _called_at(route: Route, halt: str) -> list[str]:
    return list(dict.fromkeys((halt, *route.served_at(halt))))
