"""One routing problem: a depot, its stops, a vehicle and the crews that it can carry."""

import hashlib
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from numbers import Real
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike
from pydantic_core import to_json

from crewroute.model import traffic
from crewroute.model.day import Day
from crewroute.model.legs import Paced, longest_legs
from crewroute.model.rules import BY_COST, DEPOTS, FLEET, LAST_STOP
from crewroute.model.settings import MAX_GAMMA
from crewroute.model.stated import DEPOT as DEPOT
from crewroute.model.stated import Stated
from crewroute.model.stop_rules import MAX_MEASURES
from crewroute.model.stop_rules import Floats as Floats
from crewroute.model.validation import repeated_ids, stop_faults
from crewroute.model.vehicles import MAX_VEHICLES, Vehicle
from crewroute.model.walking import Walking
from crewroute.support.errors import InputError

MAX_STOPS = 10_000
#: How far a time or a load may pass its limit and still count as within it.
TOLERANCE = 1e-6
#: The fields that have no bearing on a plan, and those that every instance has. Any other is a
#: feature: the digest covers it, and a method refuses it unless it names it as supported.
LABELS = (
    "name",
    "coordinates",
    "fleet",
    "settings",
    "standing",
    "source",
    "notes",
    "warnings",
    "idle",
    "parts",
    "display",
    "spreads",
)
#: These only complete another field, and are no feature of their own.
_COMPLETING = ("vehicles", "objective", "late_cost", "deviation")
CLASSIC = ("ids", "capacity", "demand", "opens", "closes", "service", "distance", "time")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Instance(Stated):
    """An immutable problem, validated once. Index 0 of every array is the depot.

    `opens` and `closes` bound the start of service; the depot's are the working day.
    `service[k - 1, i]` is the time that a crew of k spends at stop i, and has a row for each seat.
    `distance[i, j]` and `time[i, j]` are for the leg from i to j. They may be asymmetric and may
    break the triangle inequality; `inf` in either means that there is no such leg.

    A day that is not classic also has `vehicles`, `walking`, or rules with an entry for each place.
    Those are named as their columns are: `pickup`, `setup`, `priority`, `prize`, `release`,
    `territory`, `parking`, `grace` and `position`; but `allowed` holds the ids of the vehicles that
    may serve a stop, `further_windows` its (opens, closes) pairs, and `further_demand` and
    `further_pickup` an array for each measure's name. `crewroute.model.rules` gives the meaning and
    the blank of each. `traffic` holds (from, to, factor) triples.
    """

    def __post_init__(self) -> None:
        refuse_too_many_stops(len(self.ids) - 1)
        self._freeze()
        self._settle_rules(len(self.ids))
        self._settle_vehicles()
        self._clear_what_only_stops_have()
        self._settle_delays()
        self._validate_stops()
        self._settle_walking()
        self._validate_travel()
        self._share_missing_legs()

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {self.stops} stops, crews of up to {self.max_crew}>"

    @cached_property  # type: ignore[misc]
    def time(self) -> Floats:
        """`driving` has the same figures, and may take far less memory."""
        return self.driving.whole()

    @property
    def driving(self) -> Paced:
        return cast(Paced, vars(self)["_driving"])

    def changed(self, **changes: Any) -> "Instance":
        """As `replace`, which would write the times out."""
        changes.setdefault("time", self.driving)
        return replace(self, **changes)

    @cached_property
    def longest_leg(self) -> float:
        """The distance, of those that exist."""
        return float(longest_legs(self.distance).max())

    @cached_property
    def day(self) -> Day:
        return Day(self)

    @property
    def is_classic(self) -> bool:
        return not self.features

    @property
    def has_classic_routes(self) -> bool:
        """Its fleet may be limited and, with one seat, its cost may be the distance alone."""
        harmless = {FLEET.name, BY_COST.name} if self.max_crew == 1 else {FLEET.name}
        return harmless.issuperset(self.features) and self.day.has_plain_vehicles

    @cached_property
    def features(self) -> tuple[str, ...]:
        """The names of the rules that it has beyond the paper's. With none, it is classic."""
        names = [name for name in self._further_fields() if name not in _COMPLETING]
        for vehicle in self.vehicles or ():
            if vehicle.id or vehicle.count < math.inf:
                names.append(FLEET.name)
            names += vehicle.features
        if len(self.depots) > 1:
            names.append(DEPOTS.name)
        if self.day.by_cost:
            names.append(BY_COST.name)
        return tuple(dict.fromkeys(names))

    @cached_property
    def digest(self) -> str:
        """A fingerprint of all that decides whether a plan is valid, and of nothing else."""
        if self.is_classic:
            return self.classic_digest
        # An objective that is spelt out is the same as one that follows from the costs.
        further = {name: getattr(self, name) for name in sorted(self._further_fields())}
        further = {**{k: v for k, v in further.items() if k != "objective"}, "": self.day.by_cost}
        text = to_json([self.classic_digest, _stated(further)])
        return hashlib.sha256(text).hexdigest()[:16]

    @cached_property
    def classic_digest(self) -> str:
        """The digest that it would have without its features."""
        fingerprint = hashlib.sha256(json.dumps([self.ids[1:], self.capacity]).encode())
        for values in (self.demand, self.opens, self.closes, self.service, self.distance):
            fingerprint.update(values.data)
        for place in range(0 if self._times_are_distances else len(self.ids)):
            fingerprint.update(self.driving[place].data)
        return fingerprint.hexdigest()[:16]

    def has_digest(self, start: str | tuple[str, ...]) -> bool:
        """Whether its own, or its classic one, starts so."""
        return self.digest.startswith(start) or self.classic_digest.startswith(start)

    @property
    def problem(self) -> dict[str, Any]:
        """What a result records, from which `check` can build the same instance again."""
        return self.settings.as_dict() | {"digest": self.digest}

    def without_features(self) -> "Instance":
        return self.changed(**dict.fromkeys(self._further_fields()))

    def from_door_to_door(self) -> "Instance":
        """With no walks but those from its parking places. Costs compare plans as before."""
        walking = replace(self.walking, reach=0.0) if self.walking and self.parking else None
        objective = "cost" if self.day.by_cost else self.objective
        return self.changed(walking=walking, objective=objective)

    @property
    def _times_are_distances(self) -> bool:
        return self.driving.legs is self.distance and self.driving.pace == 1

    def _further_fields(self) -> list[str]:
        names = (each.name for each in fields(self) if each.name not in LABELS + CLASSIC)
        return [name for name in names if getattr(self, name) is not None]

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _freeze(self) -> None:
        size = len(self.ids)
        if not size:
            raise InputError("there is no depot")
        self._set("ids", tuple(map(str, self.ids)))
        self._set("capacity", float(self.capacity))
        for name in ("demand", "opens", "closes"):
            self._set(name, _frozen(name, getattr(self, name), (size,)))
        service = np.atleast_2d(self.service)
        self._set("service", _frozen("service", service, (max(len(service), 1), size)))
        if self.coordinates is not None:
            self._set("coordinates", _frozen("coordinates", self.coordinates, (size, 2)))
        self._set_travel(self.distance, Paced.of(vars(self).pop("time")))

    def _set_travel(self, distance: Floats, time: Paced) -> None:
        shape = (len(self.ids), len(self.ids))
        # Equal matrices are held once: at 5,000 stops each takes 200 MB.
        shared = time.legs is distance or np.array_equal(time.legs, distance)
        self._set("distance", _frozen("distance", distance, shape))
        legs = self.distance if shared else _frozen("time", time.legs, shape)
        # The digest must not tell times that are paced from the same ones written out.
        is_paced = time.pace != 1 and any((row * time.pace != row).any() for row in legs)
        self._set("_driving", Paced(legs, time.pace if is_paced else 1.0))

    def _refuse(self, wrong: ArrayLike, cause: str) -> None:
        if np.any(wrong):
            index = int(np.argmax(wrong))
            raise InputError(f"{'stop' if index else 'depot'} {self.ids[index]}: {cause}")

    def _validate_stops(self) -> None:
        for row, _ in repeated_ids(self.ids):
            name = self.ids[row]
            raise InputError(f"the id {name} is used {self.ids.count(name)} times")
        if not self.capacity > 0:
            raise InputError(f"the capacity must be above 0, not {self.capacity:g}")
        self._refuse(~np.isfinite(self.demand), "its demand must be a number")
        self._refuse(~np.isfinite(self.opens), "its opening time must be a number")
        self._refuse(np.isnan(self.closes), "its closing time must be a number")
        self._refuse(~np.isfinite(self.service).all(axis=0), "its service must be a number")
        if self.coordinates is not None:
            self._refuse(~np.isfinite(self.coordinates).all(axis=1), "its place is not a number")
        faults = stop_faults(self.depots, self.demand, self.opens, self.closes, self.service)
        faults += self.rule_faults(self.depots, [each.id for each in self.vehicles or ()])
        faults += self.parking_faults(self.ids, self.depots, self.demand, self.service)
        faults += self.terminal_faults(self.ids, self.terminals, self.demand)
        for row, _, cause in faults:
            raise InputError(f"stop {self.ids[row]} {cause}")
        if len(self.day.measures) > MAX_MEASURES:
            raise InputError(f"the load has too many measures: the limit is {MAX_MEASURES}")

    def _settle_vehicles(self) -> None:
        if self.objective not in (None, "ranked", "cost"):
            raise InputError(f"the objective must be ranked or cost, not {self.objective!r}")
        if self.vehicles is None:
            return
        self._set("vehicles", vehicles := tuple(self.vehicles))
        if not 1 <= len(vehicles) <= MAX_VEHICLES:
            raise InputError(f"there must be from 1 to {MAX_VEHICLES:,} rows of vehicles")
        if len(vehicles) > 1 and not all(each.id for each in vehicles):
            raise InputError("each of several vehicles needs an id")
        for row, _ in repeated_ids([each.id for each in vehicles]):
            raise InputError(f"the id {vehicles[row].id} is used for two vehicles")
        for each in vehicles:
            if each.depot and each.depot not in self.place_of:
                raise InputError(f"vehicle {each.id}: no place has its depot's id, {each.depot}")
            if each.start and each.start not in self.place_of:
                raise InputError(f"vehicle {each.id}: no place has its start's id, {each.start}")
            if each.end not in (None, LAST_STOP) and each.end not in self.place_of:
                raise InputError(f"vehicle {each.id}: no place has its end's id, {each.end}")
            if (each.seats or 1) > self.max_crew:
                raise InputError(
                    f"vehicle {each.id}: it has {each.seats} seats, and the service times are for "
                    f"crews of up to {self.max_crew}"
                )

    def _clear_what_only_stops_have(self) -> None:
        if self.grace is None and not self.terminals:
            return
        no_stops = (*self.depots, *self.terminals, *self.parkings)
        for name, places in (("grace", no_stops), ("setup", self.terminals)):
            if (values := getattr(self, name)) is not None:
                self._set(name, np.where(np.isin(range(len(values)), places), 0.0, values))
        self._settle_rules(len(self.ids))

    def _settle_delays(self) -> None:
        """What asks for nothing becomes `None`, so that equal days share a digest."""
        try:
            self._set("traffic", traffic.in_order(self.traffic or ()) or None)
        except (TypeError, ValueError) as error:
            raise InputError(f"the traffic, as (from, to, factor) triples: {error}") from None
        for name in ("late_cost", "deviation"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, Real) and 0 <= float(value) < math.inf):
                raise InputError(f"the {name} must be a number from 0 up, not {value!r}")
        if (self.gamma or 0) not in range(MAX_GAMMA + 1):
            raise InputError(f"gamma must be a whole number up to {MAX_GAMMA}, not {self.gamma!r}")
        if self.gamma and self.deviation is None:
            raise InputError("--gamma needs --deviation: the share by which a task may run long")
        is_robust = self.gamma and self.deviation
        self._set("gamma", int(self.gamma or 0) if is_robust else None)
        self._set("deviation", float(self.deviation or 0) if is_robust else None)
        is_usual = self.grace is None or self.late_cost in (None, 1)
        self._set("late_cost", None if is_usual else float(self.late_cost or 0))

    def _settle_walking(self) -> None:
        if self.walking:
            walks = _frozen("the walks' distance", self.walking.distance, self.distance.shape)
            self._set("walking", replace(self.walking, distance=walks))
        elif self.parking:
            raise InputError("a day with parking places needs its walking")

    def _validate_travel(self) -> None:
        walks = [("walk", self.walking.distance)] if self.walking else []
        times = [] if self.driving.legs is self.distance else [("time", self.driving.legs)]
        for name, matrix in (("distance", self.distance), *times, *walks):
            if not matrix.min() >= 0:
                start, end = np.argwhere(~(matrix >= 0))[0]
                raise InputError(
                    f"the {name} from {self.ids[start]} to {self.ids[end]} must be a number "
                    f"from 0 up, not {matrix[start, end]:g}"
                )
            self._refuse(matrix.diagonal() != 0, f"its {name} to itself must be 0")

    def _share_missing_legs(self) -> None:
        """A leg that either matrix lacks is missing from both, so that methods test only one."""
        times = self.driving
        if times.legs is self.distance:
            return
        one_lacks = np.isinf(times.legs) != np.isinf(self.distance)
        if one_lacks.any():
            distance, legs = (np.where(one_lacks, np.inf, m) for m in (self.distance, times.legs))
            self._set_travel(distance, replace(times, legs=legs))


def _stated(value: object) -> object:
    """As plain data. A field at its default is left out, so a later one changes no digest."""
    if isinstance(value, Vehicle):
        return value.stated
    if isinstance(value, Walking):
        return value.stated()
    if isinstance(value, Mapping):
        return {key: _stated(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return list(map(_stated, value))
    return value.tolist() if isinstance(value, np.ndarray) else value


def refuse_too_many_stops(stops: int) -> None:
    """Readers call this before they build a matrix."""
    if stops > MAX_STOPS:
        raise InputError(f"{stops:,} stops are too many: the limit is {MAX_STOPS:,}")


def _frozen(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be an array of numbers") from None
    if array.shape != shape:
        raise InputError(f"{name} must have the shape {shape}, not {array.shape}")
    has_a_sign = array.size and array.view(np.int64).min() < 0
    if array.flags.writeable or not array.flags.c_contiguous or has_a_sign:
        # Adding zero makes our own copy, and turns -0.0 into 0.0 for the digest.
        array = np.add(array, 0.0, order="C")
        array.flags.writeable = False
    return array
