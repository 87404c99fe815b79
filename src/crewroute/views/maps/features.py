"""A plan as points and lines on the earth, each with the figures that the route table has."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crewroute.model.instance import Floats, Instance
from crewroute.model.results import Plan
from crewroute.reading.plans.headings import BREAK, LEAVE, PARK, RETURN
from crewroute.views import paths
from crewroute.views.maps.scene import colours_of, path_on_foot, paths_of
from crewroute.views.sheets.columns import Form
from crewroute.views.sheets.content import RouteSheet, Sheets
from crewroute.views.sheets.lines import Cell, Line
from crewroute.views.sheets.spelling import in_a_table

#: A decimal of a degree's sixth place is a tenth of a metre.
DECIMALS = 6


class Point(NamedTuple):
    #: `depot`, `stop`, `halt`, `reload` or `unserved`.
    kind: str
    place: int
    facts: dict[str, Cell]
    colour: str = ""


class Track(NamedTuple):
    #: `trip` or `walk`.
    kind: str
    #: The places that it calls at, and its line as latitudes and longitudes.
    places: list[int]
    line: Floats
    facts: dict[str, Cell]
    colour: str


class Features:
    def __init__(self, instance: Instance, plan: Plan) -> None:
        assert instance.display.degrees is not None
        self.instance, self.degrees = instance, instance.display.degrees
        self.sheets, self.lost = Sheets.of(instance, plan), set(paths.lost(instance))
        self._routes = list(zip(self.sheets.routes, colours_of(instance, plan), strict=True))

    def points(self) -> Iterator[Point]:
        for depot in self.instance.depots:
            yield Point(
                "depot", depot, self._facts(Line({"stop": self.instance.ids[depot]}, depot))
            )
        for route, colour in self._routes:
            own: dict[str, Cell] = {
                "route": route.name,
                "vehicle": route.kind.id,
                "crew": route.schedule.crew,
            }
            trip: Cell = 1
            for line in route.lines:
                trip, activity = line["trip"] or trip, line["activity"]
                if line.place is not None and activity not in (LEAVE, BREAK, RETURN):
                    kind = "halt" if activity == PARK else str(activity or "stop")
                    facts = self._facts(line.adding(**own, trip=trip, activity=None))
                    yield Point(kind, line.place, facts, colour)
        for line in self.sheets.unserved:
            if line.place is not None:
                yield Point("unserved", line.place, self._facts(line) | {"reason": line["reason"]})

    def tracks(self) -> Iterator[Track]:
        for route, colour in self._routes:
            yield from self._trips(route, colour)
            yield from self._walks(route, colour)

    def _trips(self, route: RouteSheet, colour: str) -> Iterator[Track]:
        instance, schedule = self.instance, route.schedule
        trips = zip(schedule.trips, paths_of(instance, schedule), strict=True)
        for number, (trip, places) in enumerate(trips, start=1):
            # A break at the depot, between two trips, goes with the later one.
            after = schedule.trips[number - 2].returns if number > 1 else -np.inf
            rests = schedule.break_at is not None and after <= schedule.break_at < trip.returns
            facts: dict[str, Cell] = {
                "route": route.name,
                "vehicle": route.kind.id,
                "crew": schedule.crew,
                "trip": number,
                "leaves": self._cell(trip.leaves, "time"),
                "returns": self._cell(trip.returns, "time"),
                "break": self._cell(schedule.break_at, "time") if rests else None,
                "distance": round(float(instance.distance[places[:-1], places[1:]].sum()), 3),
            }
            facts = _joined(facts, route.columns)
            line = paths.driven(instance, places, degrees=True)
            yield Track("trip", paths.placed(instance, places), line, facts, colour)

    def _walks(self, route: RouteSheet, colour: str) -> Iterator[Track]:
        for halt in route.schedule.visits:
            for at, loop in enumerate(halt.loops):
                if len(set(places := path_on_foot(self.instance, halt, loop))) > 1:
                    facts: dict[str, Cell] = {
                        "route": route.name,
                        "halt": halt.stop,
                        "person": loop.person,
                        "loop": sum(each.person == loop.person for each in halt.loops[: at + 1]),
                        "leaves": self._cell(loop.leaves, "time"),
                        "returns": self._cell(loop.returns, "time"),
                        "distance": round(loop.distance, 3),
                    }
                    line = paths.walked(self.instance, places, degrees=True)
                    yield Track("walk", paths.placed(self.instance, places), line, facts, colour)

    def _facts(self, line: Line) -> dict[str, Cell]:
        ours = {name: self._cell(line[name], form) for name, form in self.sheets.columns}
        columns = self.instance.display.columns.items()
        return _joined(ours, {heading: texts[line.place or 0] for heading, texts in columns})

    def _cell(self, cell: Cell, form: Form) -> Cell:
        """A number stays one, unless it is a time on a clock."""
        if not isinstance(cell, float):
            return cell
        clock = self.instance.display.clock
        text = in_a_table(cell, form, clock=clock)
        return text if clock and form == "time" else float(text)


def _joined(
    ours: dict[str, Cell], theirs: dict[str, str] | dict[str, str | float]
) -> dict[str, Cell]:
    """Without the blanks. A heading of the user's gives way to one of ours, in any letter case."""
    taken = {*ours, "kind", "reason", "stroke", "marker-color"}
    own = {f"{k} (input)" if k.casefold() in taken else k: value for k, value in theirs.items()}
    return {key: value for key, value in {**ours, **own}.items() if value not in (None, "")}
