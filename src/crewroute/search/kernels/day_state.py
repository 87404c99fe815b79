"""What a search holds on a day that is not classic. Limits include the kernels' slack."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewroute.compiled.jit import Flags, Ints
from crewroute.model.instance import Floats

Record = Any
Records = NDArray[Any]


def fields(floats: str, wholes: str = "") -> list[tuple[str, str]]:
    return [*((name, "f8") for name in floats.split()), *((name, "i8") for name in wholes.split())]


#: `opens` and `closes` span all its windows. Territory 0 goes with any; level 0 is the highest.
#: `worth` is the prizes of all who are served there. `home` is its old route's kind, or −1.
STOP = np.dtype(
    fields(
        "opens closes setup release prize worth least_alone",
        "first_window windows territory level home",
    )
)
#: Vehicles that can stand in for each other. `longest` is the shift and the overtime; a day no
#: longer than `free` costs no more than a shorter one. The costs of time are for a minute.
#: `pace` is the minutes for a unit of distance, or 0 unless that is the same on all legs.
#: Kinds with the same `clock` give a route the same summaries.
KIND = np.dtype(
    fields(
        "opens closes shift longest free reload max_distance rest rest_opens rest_closes size pace "
        "vehicle_cost person_cost distance_cost time_cost overtime_cost",
        "depot seats trips needs_timetable clock",
    )
)
#: Besides `leaves` and `latest`: a `Head` that ends with the stop, and what is left from it on.
VISIT_FIELDS = fields(
    "busy last trip_busy trip_last length busy_on returns length_on ready_on",
    "reloads",  # whether the vehicle goes back to the depot before it
)
#: `spare` is what its work leaves of the longest day.
#: Of its cost, `idle_cost` is for waiting, and `unseen` is what only the timetable shows.
ROUTE_FIELDS = fields("length busy spare idle_cost unseen", "kind trips territory moved")
#: A leg of a route that is being timed, and the work at its end: a service or, with `stop` 0, a
#: reload that waits until the goods are `ready`.
TASK = np.dtype(fields("drive setup work ready", "stop"))

#: The last axis of `goods`, and that of `loads`.
DEMAND, PICKUP = range(2)
COLLECTED, PEAK_SO_FAR, TO_DELIVER, PEAK_FROM_HERE = range(4)
#: The bits of `Place.reloads`.
RELOADS_BEFORE, RELOADS_AFTER = 1, 2


class DayArrays(NamedTuple):
    # The rules, which all threads share.
    time: Floats
    distance: Floats
    service: Floats
    stops: Records
    windows: Floats
    #: By place and measure.
    goods: Floats
    kinds: Records
    #: By kind and measure; by kind and place.
    capacity: Floats
    may_serve: Flags
    #: If the day is planned again: the kinds that are old routes come first, and are so many; the
    #: vehicles and the people that the old plan leaves to the search.
    old_routes: int
    old_vehicles: int
    old_people: int
    # One thread's own.
    visits: Records
    #: By stop and measure: of its trip up to it, and from it on.
    loads: Floats
    tasks: Records
    #: A `Foot`, where anybody may walk. `service` to `may_serve` are then each thread's own too.
    foot: Any = None


class Tally(NamedTuple):
    """What a thread counts besides its routes."""

    #: By kind: the vehicles that are not in use.
    spare: Ints
    #: The unplaced stops that have no prize: at each level of priority, and last in all.
    missed: Ints
    #: By stop: what its weight is multiplied by, or 0 if its weight is its prize.
    importance: Floats
    saved_loads: Floats


class PackedDay(NamedTuple):
    """The rest of a `Packed` plan."""

    kinds: Ints
    #: By stop.
    reloads: Flags
    stands: Ints
    missed: Ints
    sums: Record


#: The distance; the costs of vehicles and people as such; the prizes lost; the stops moved.
SUMS = np.dtype(fields("distance fixed lost", "moved"))
