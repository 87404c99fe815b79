"""The vehicles of a day: as a user states them, and with every blank filled in."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Real

from crewroute.model.settings import MAX_SEATS
from crewroute.support.errors import InputError

MAX_VEHICLES = 10_000
COSTS = ("vehicle_cost", "person_cost", "distance_cost", "time_cost", "overtime_cost")
_COUNTS = {"count": 0, "seats": 1, "trips": 1}
_ENDLESS = ("count", "capacity", "closes", "shift", "overtime", "trips", "max_distance")


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """One truck, or `count` alike. `inf` is no limit, and `None` is the instance's own."""

    id: str = ""
    count: float = 1
    capacity: float | None = None
    #: By the name of the measure. One that is not named has no limit.
    further_capacity: Mapping[str, float] = field(default_factory=dict)
    seats: int | None = None
    #: The id of the place where it starts, reloads and ends.
    depot: str | None = None
    #: The earliest that it leaves, and the latest that it is back. The depot's hours hold too.
    opens: float | None = None
    closes: float | None = None
    #: The most from leaving to being back; and by how much it may pass that, if plans are priced.
    shift: float = math.inf
    overtime: float = 0
    #: A rest that starts between the two times, owed by a route that is out at the second.
    break_minutes: float = 0
    break_opens: float | None = None
    break_closes: float | None = None
    trips: float = 1
    #: The time at the depot between two trips.
    reload: float = 0
    max_distance: float = math.inf
    #: For the day, of the vehicle and of each of its crew; for a unit of distance.
    vehicle_cost: float = 0
    person_cost: float = 0
    distance_cost: float = 0
    #: For a person and an hour: out of the depot; and, on top of that, past the shift.
    time_cost: float = 0
    overtime_cost: float = 0

    def __post_init__(self) -> None:
        for each in fields(self):
            if each.name not in ("id", "depot", "further_capacity"):
                self._settle_number(each.name)
        limits = {name: float(limit) for name, limit in sorted(self.further_capacity.items())}
        object.__setattr__(self, "further_capacity", limits)
        for name, limit in limits.items():
            if not limit >= 0:
                self._refuse(f"its capacity_{name} must be a number from 0 up, not {limit:g}")
        for name in ("capacity", "shift", "max_distance"):
            if getattr(self, name) == 0:
                self._refuse(f"its {name} must be above 0")
        if (self.seats or 1) > MAX_SEATS:
            self._refuse(f"it has {self.seats} seats: the limit is {MAX_SEATS}")
        if self.closes is not None and self.closes < (self.opens or 0):
            self._refuse("it closes before it opens")
        self._validate_break()

    @property
    def features(self) -> list[str]:
        """The names of what it sets, as a table of vehicles has them."""
        plain = Vehicle()
        names = (f.name for f in fields(self) if getattr(self, f.name) != getattr(plain, f.name))
        return [_FEATURE_OF.get(name, name) for name in names if name not in ("id", "count")]

    def _refuse(self, cause: str) -> None:
        raise InputError(f"vehicle {self.id}: {cause}" if self.id else f"the vehicles: {cause}")

    def _settle_number(self, name: str) -> None:
        """One type for each field, so that equal vehicles give one digest."""
        value = getattr(self, name)
        if value is None and getattr(Vehicle, name) is None:
            return
        least, spelt = _COUNTS.get(name, 0), name.removesuffix("_minutes")
        is_number = isinstance(value, Real) and (math.isfinite(value) or name in _ENDLESS)
        if not (is_number and value >= least) or (name in _COUNTS and math.modf(value)[0]):
            kind = "a whole number" if name in _COUNTS else "a number"
            shown = f"{value:g}" if isinstance(value, Real) else repr(value)
            self._refuse(f"its {spelt} must be {kind} from {least} up, not {shown}")
        object.__setattr__(self, name, int(value) if name == "seats" else float(value))

    def _validate_break(self) -> None:
        if not self.break_minutes:
            return
        if self.break_opens is None or self.break_closes is None:
            self._refuse("its break needs both break_opens and break_closes")
        elif self.break_closes < self.break_opens:
            self._refuse("its break_closes is before its break_opens")
        if self.break_minutes >= self.shift:
            self._refuse(
                f"its break of {self.break_minutes:g} minutes is "
                f"{'longer than' if self.break_minutes > self.shift else 'as long as'} "
                f"its shift of {self.shift:g}"
            )


_FEATURE_OF = {
    **dict.fromkeys(("capacity", "further_capacity", "seats", "opens", "closes"), "vehicles"),
    **dict.fromkeys(("break_minutes", "break_opens", "break_closes"), "break"),
    **dict.fromkeys(COSTS, "costs"),
    "depot": "vehicles",
}


@dataclass(frozen=True, kw_only=True)
class Kind:
    """A `Vehicle` with no blanks, as the checker and the search read it. Its id and count aside,
    two that are equal and allowed at the same stops can stand in for each other.
    """

    id: str = field(compare=False)
    count: float = field(compare=False)
    #: For each of the instance's measures.
    capacity: tuple[float, ...]
    seats: int
    #: The indices of the places where it sets out, reloads, and ends its day.
    start: int
    depot: int
    end: int
    #: They include its depot's hours.
    opens: float
    closes: float
    shift: float
    overtime: float
    break_minutes: float
    break_opens: float
    break_closes: float
    trips: float
    reload: float
    max_distance: float
    vehicle_cost: float
    person_cost: float
    distance_cost: float
    time_cost: float
    overtime_cost: float
