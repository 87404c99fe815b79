"""What a map of a plan shows, in the plane of the instance's coordinates."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from crewroute.checker.checking import check
from crewroute.checker.schedule import Loop, Schedule, Visit
from crewroute.model.instance import Floats, Instance
from crewroute.model.results import Plan
from crewroute.views import paths
from crewroute.views.colours import ALARM, INK, route_colours

#: A `halt` is where the vehicle stands while the crew walks to those served `on foot`.
Role = Literal["depot", "door", "halt", "on foot", "unserved"]
#: The `approach` is the way from the depot and back, which is drawn faint.
Way = Literal["approach", "drive", "walk"]


class Spot(NamedTuple):
    place: int
    role: Role
    colour: str
    #: Its index among the plan's routes.
    route: int | None = None
    is_at_fault: bool = False
    starts_a_trip: bool = False


class Stroke(NamedTuple):
    way: Way
    route: int
    line: Floats


class Mark(NamedTuple):
    """How a route is known on the map."""

    name: str
    colour: str
    crew: int
    is_at_fault: bool


@dataclass(frozen=True)
class Scene:
    instance: Instance
    routes: tuple[Mark, ...]
    #: A place has one, and a route's are in its order.
    spots: tuple[Spot, ...]
    #: Where each of the spots is.
    points: Floats
    strokes: tuple[Stroke, ...]
    streets: list[Floats]

    @classmethod
    def of(cls, instance: Instance, plan: Plan) -> "Scene":
        assert instance.coordinates is not None
        verdict, colours = check(instance, plan), colours_of(instance, plan)
        faulty_routes = {fault.route for fault in verdict.violations}
        # An overload names the stop after which it is greatest, but it is the vehicle's fault.
        faulty = {fault.stop for fault in verdict.violations if fault.rule != "capacity"}
        spots = {depot: Spot(depot, "depot", INK) for depot in instance.depots}
        routes, strokes = [], list[Stroke]()
        named = zip(plan.route_names, colours, verdict.schedules, strict=True)
        for route, (name, colour, schedule) in enumerate(named):
            routes.append(Mark(name, colour, schedule.crew, route + 1 in faulty_routes))
            strokes += _strokes(instance, route, schedule)
            firsts = {visit.stop for trip in schedule.trips for visit in trip.visits[:1]}
            for stop, role in _roles(schedule):
                place = instance.place_of[stop]
                spots[place] = Spot(place, role, colour, route, stop in faulty, stop in firsts)
        for place in instance.stop_index.values():
            spots.setdefault(place, Spot(place, "unserved", ALARM))
        spots = {place: spots[place] for place in paths.placed(instance, spots)}
        points, streets = instance.coordinates[list(spots)], paths.background(instance, list(spots))
        return cls(instance, tuple(routes), tuple(spots.values()), points, tuple(strokes), streets)

    @property
    def corners(self) -> Floats:
        """The lowest and the highest point of all that is drawn, the streets aside."""
        drawn = np.vstack([self.points, *(stroke.line for stroke in self.strokes)])
        return np.array([drawn.min(axis=0), drawn.max(axis=0)])

    @property
    def lost(self) -> list[str]:
        """The ids of the places that it leaves out."""
        return [self.instance.ids[place] for place in paths.lost(self.instance)]

    @property
    def roles(self) -> set[Role]:
        return {spot.role for spot in self.spots}

    @property
    def has_faults(self) -> bool:
        return any(each.is_at_fault for some in (self.routes, self.spots) for each in some)


def colours_of(instance: Instance, plan: Plan) -> list[str]:
    """One for each route."""
    points = instance.coordinates
    points = np.zeros((len(instance.ids), 2)) if points is None else points
    halts = (
        paths.placed(instance, (instance.place_of.get(halt, 0) for halt in route.stops))
        for route in plan.routes
    )
    return route_colours([points[places or [0]].mean(axis=0) for places in halts])


def paths_of(instance: Instance, schedule: Schedule) -> list[list[int]]:
    """The places of each trip, from the depot and back."""
    depot = instance.day.kinds[schedule.kind].depot
    return [
        [depot, *(instance.place_of[visit.stop] for visit in trip.visits), depot]
        for trip in schedule.trips
    ]


def path_on_foot(instance: Instance, halt: Visit, loop: Loop) -> list[int]:
    """From the vehicle and back."""
    stops = (halt.stop, *(call.stop for call in loop.calls), halt.stop)
    return [instance.place_of[stop] for stop in stops]


def goes_anywhere(instance: Instance, places: list[int]) -> bool:
    """Whether a map has a line to draw."""
    return len(set(paths.placed(instance, places))) > 1


def lines_on_foot(instance: Instance, schedule: Schedule) -> list[Floats]:
    loops = (path_on_foot(instance, halt, loop) for halt in schedule.visits for loop in halt.loops)
    return [paths.walked(instance, places) for places in loops if goes_anywhere(instance, places)]


def _strokes(instance: Instance, route: int, schedule: Schedule) -> Iterator[Stroke]:
    for places in paths_of(instance, schedule):
        if goes_anywhere(instance, places):
            yield Stroke("approach", route, paths.driven(instance, places))
        if goes_anywhere(instance, places[1:-1]):
            yield Stroke("drive", route, paths.driven(instance, places[1:-1]))
    yield from (Stroke("walk", route, line) for line in lines_on_foot(instance, schedule))


def _roles(schedule: Schedule) -> Iterator[tuple[str, Role]]:
    for visit in schedule.visits:
        calls = (call.stop for loop in visit.loops for call in loop.calls)
        others = [stop for stop in calls if stop != visit.stop]
        yield visit.stop, "halt" if others else "door"
        yield from ((stop, "on foot") for stop in others)
