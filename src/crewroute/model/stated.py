"""An instance's data as they are stated, and which of its places are stops."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from crewroute.model.display import Display
from crewroute.model.legs import Paced
from crewroute.model.rules import LAST_STOP
from crewroute.model.settings import (
    DEFAULT_SERVICE_SPREAD,
    DEFAULT_TRAVEL_SPREAD,
    Objective,
    Settings,
)
from crewroute.model.stop_rules import Floats, StopRules
from crewroute.model.traffic import Period
from crewroute.model.vehicles import Vehicle
from crewroute.model.walking import Walking, parking_rows

DEPOT = 0


class Spreads(NamedTuple):
    """The standard deviations of the factors by which a real day's tasks differ from the plan's."""

    #: Of a leg or a walk.
    travel: float = DEFAULT_TRAVEL_SPREAD
    #: Of a set-up, a service or a reload.
    service: float = DEFAULT_SERVICE_SPREAD


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Stated(StopRules):
    """`Instance` describes and validates these, and `Day` fills in their blanks."""

    name: str
    ids: tuple[str, ...]
    capacity: float
    demand: Floats
    opens: Floats
    closes: Floats
    service: Floats
    distance: Floats
    time: Floats | Paced
    #: Without them, there are as many vehicles as are needed, all alike. A place that one of them
    #: names as its depot, its start or its end is no stop.
    vehicles: Sequence[Vehicle] | None = None
    #: By default `cost` if a vehicle has one, else `ranked`.
    objective: Objective | None = None
    #: Without it, every stop is served from its own door.
    walking: Walking | None = None
    #: When driving is slower: sorted, and apart.
    traffic: Sequence[Period] | None = None
    #: The cost of a minute of a stop's grace, if that is not 1.
    late_cost: float | None = None
    #: A route holds even if any `gamma` of its tasks take 1 + `deviation` times as long.
    gamma: int | None = None
    deviation: float | None = None
    #: They bear on a plan's risk, and not on whether it is valid.
    spreads: Spreads = field(default_factory=Spreads)
    #: Points on a plane, for maps. Latitude and longitude are projected, in km.
    coordinates: Floats | None = None
    #: The fleet F of the paper's protocol, which only H1 and Hm read.
    fleet: int | None = None
    settings: Settings = field(default_factory=Settings)
    #: The file that Python read it from, which `save` never writes over.
    source: str = ""
    #: The limits, budget and language in its file of settings, which Python's functions default to.
    standing: Mapping[str, Any] = field(default_factory=dict)
    #: What a summary should tell the user about how the source was read.
    notes: tuple[str, ...] = ()
    #: What may have been misread, or is stated and has no effect.
    warnings: tuple[str, ...] = ()
    #: Each setting that is set in vain, and what it has no effect on.
    idle: Mapping[str, str] = field(default_factory=dict)
    #: The ids of the parts of each stop that was parted, by its own. Each is a stop like any other.
    parts: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    display: Display = field(default_factory=Display)

    @property
    def stops(self) -> int:
        """The number of stops, the depots, terminals and parking places aside."""
        return len(self.ids) - len(self.depots) - len(self.terminals) - len(self.parkings)

    @cached_property
    def depots(self) -> tuple[int, ...]:
        named = (self.place_of[each.depot] for each in self.vehicles or () if each.depot)
        return tuple(sorted({DEPOT, *named}))

    @cached_property
    def terminals(self) -> tuple[int, ...]:
        """The places where a vehicle starts or ends, and that are no depot."""
        named = {each.start for each in self.vehicles or ()}
        named |= {each.end for each in self.vehicles or ()} - {LAST_STOP}
        return tuple(sorted({self.place_of[name] for name in named if name} - {*self.depots}))

    @cached_property
    def parkings(self) -> tuple[int, ...]:
        return tuple(parking_rows(self.ids, self.parking))

    @cached_property
    def stop_index(self) -> Mapping[str, int]:
        """The index of each stop's id."""
        others = {*self.depots, *self.terminals, *self.parkings}
        return {stop: place for place, stop in enumerate(self.ids) if place not in others}

    @cached_property
    def halt_index(self) -> Mapping[str, int]:
        """The index of each id that a route may halt at: a stop's, or a parking place's."""
        parkings = {self.ids[place]: place for place in self.parkings}
        return {**self.stop_index, **parkings} if parkings else self.stop_index

    @property
    def stop_places(self) -> list[int]:
        return list(self.stop_index.values())

    @property
    def max_crew(self) -> int:
        return len(self.service)

    @cached_property
    def place_of(self) -> Mapping[str, int]:
        """The index of each id, the depot's included."""
        return {stop: place for place, stop in enumerate(self.ids)}
