"""An instance's rules with every blank filled in, in the form that is quickest to ask."""

import math
from dataclasses import fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crewroute.model.legs import count_legs
from crewroute.model.rules import COSTS, LAST_STOP
from crewroute.model.stated import Stated
from crewroute.model.stop_rules import Floats, Window
from crewroute.model.vehicles import AT_LAST_STOP, Kind, Vehicle

#: The name of the measure that `demand` and `capacity` are in.
MAIN_MEASURE = ""
_REACH_TOLERANCE = 5e-7
#: The values of `Day.position`.
ANYWHERE, FIRST, LAST = 0, 1, 2
_POSITIONS = {"": ANYWHERE, "first": FIRST, "last": LAST}


class Day:
    """`Instance.day`. A classic instance has one too: a single kind of vehicle, without limit."""

    def __init__(self, instance: Stated) -> None:
        self._instance = instance
        self._vehicles = instance.vehicles or (Vehicle(count=math.inf),)
        self._has_costs = any(getattr(each, cost) for each in self._vehicles for cost in COSTS)
        self._has_costs |= bool(instance.walking and instance.walking.cost)
        #: Whether plans are compared by their cost, and whether they have one at all.
        self.by_cost = instance.objective == "cost" or (self._has_costs and not instance.objective)
        self.is_priced = self.by_cost or self._has_costs
        #: Whether a plan has to name each route's vehicle.
        self.names_vehicles = any(each.id for each in self._vehicles)

        demands = {MAIN_MEASURE: instance.demand, **(instance.further_demand or {})}
        pickups = {MAIN_MEASURE: instance.pickup, **(instance.further_pickup or {})}
        self.measures = tuple(dict.fromkeys([*demands, *pickups]))
        #: By measure and place.
        self.delivered, self.collected = (
            np.array([self._or_all(loads.get(name), 0) for name in self.measures])
            for loads in (demands, pickups)
        )
        self.setup = self._or_all(instance.setup, 0)
        self.setup[list(instance.depots)] = 0
        #: Only a customer has any; it may be `inf`.
        self.grace = self._or_all(instance.grace, 0)
        self.late_cost = 1.0 if instance.late_cost is None else instance.late_cost
        #: `-inf` where the goods are ready from the start.
        self.release = self._or_all(instance.release, 0)
        self.release[self.release == 0] = -np.inf
        #: `inf` for a stop that must be served if it can be.
        self.prize = self._or_all(instance.prize if self.by_cost else None, np.inf)
        self.territory = instance.territory or ("",) * len(instance.ids)
        #: The index of the place that each customer is served from on foot, or 0.
        self.parking = np.zeros(len(instance.ids), np.intp)
        for stop in instance.stop_places if instance.parking else ():
            self.parking[stop] = instance.place_of.get((instance.parking or ())[stop], 0)

    @cached_property
    def kinds(self) -> tuple[Kind, ...]:
        """One for each of the instance's vehicles, in their order."""
        return tuple(map(self._kind_of, self._vehicles))

    @property
    def has_plain_vehicles(self) -> bool:
        """Whether each is as those of an instance that names none."""
        return set(self.kinds) == {self._kind_of(Vehicle(count=math.inf))}

    @cached_property
    def kind_named(self) -> dict[str, int]:
        return {kind.id: number for number, kind in enumerate(self.kinds)}

    @cached_property
    def may_serve(self) -> NDArray[np.bool_]:
        """By kind and place."""
        allowed = np.ones((len(self.kinds), len(self._instance.ids)), np.bool_)
        for place, names in enumerate(self._instance.allowed or ()):
            if names is not None:
                allowed[:, place] = False
                allowed[[self.kind_named[name] for name in names], place] = True
        return allowed

    @cached_property
    def pools(self) -> list[list[int]]:
        """The kinds that are at hand, in groups whose members can stand in for each other."""
        pools: dict[tuple[Kind, bytes], list[int]] = {}
        for number, kind in enumerate(self.kinds):
            if kind.count:
                pools.setdefault((kind, self.may_serve[number].tobytes()), []).append(number)
        return list(pools.values())

    @cached_property
    def windows(self) -> list[tuple[Window, ...]]:
        """Each place's, in order and apart."""
        instance = self._instance
        firsts = zip(instance.opens.tolist(), instance.closes.tolist(), strict=True)
        further = instance.further_windows or [()] * len(instance.ids)
        return [_merged([first, *rest]) for first, rest in zip(firsts, further, strict=True)]

    @cached_property
    def level(self) -> NDArray[np.intp]:
        """Each stop's rank among the priorities; 0 is the highest."""
        stops, level = self._instance.stop_places, np.zeros(len(self._instance.ids), np.intp)
        priority = self._or_all(self._instance.priority, 0)
        level[stops] = np.unique(-priority[stops], return_inverse=True)[1]
        return level

    @cached_property
    def position(self) -> NDArray[np.intp]:
        """Each stop's: `ANYWHERE`, `FIRST` or `LAST`."""
        instance, position = self._instance, np.zeros(len(self._instance.ids), np.intp)
        for stop in instance.stop_places if instance.position else ():
            position[stop] = _POSITIONS[(instance.position or ())[stop]]
        return position

    @cached_property
    def is_on_a_road(self) -> NDArray[np.bool_]:
        """Whether any leg leads to each place, and any from it."""
        outward, inward = count_legs(self._instance.distance)
        return (outward > 0) & (inward > 0)

    @cached_property
    def doors(self) -> list[NDArray[np.intp]]:
        """For each place, the other doors that it may be served from on foot, the nearest first."""
        instance, walking = self._instance, self._instance.walking
        doors = [np.zeros(0, np.intp)] * len(instance.ids)
        if walking and walking.reach:
            free = np.array([stop for stop in instance.stop_places if not self.parking[stop]], int)
            stands = free[self.is_on_a_road[free]]
            for stop in free:
                walks = walking.distance[stands, stop]
                near = np.flatnonzero(
                    (walks <= walking.reach + _REACH_TOLERANCE) & (stands != stop)
                )
                doors[stop] = stands[near[walks[near].argsort(kind="stable")]]
        return doors

    def stands_for(self, stop: int) -> list[int]:
        """The places on a road where a vehicle may stand to serve it, its own door first."""
        own = int(self.parking[stop]) or stop
        others: list[int] = self.doors[stop].tolist()
        return [own, *others] if self.is_on_a_road[own] else others

    def _or_all(self, values: Floats | None, blank: float) -> Floats:
        return np.full(len(self._instance.ids), float(blank)) if values is None else values.copy()

    def _kind_of(self, vehicle: Vehicle) -> Kind:
        instance = self._instance
        depot = instance.place_of[vehicle.depot or instance.ids[0]]
        further = (vehicle.further_capacity.get(name, math.inf) for name in self.measures[1:])
        opens, closes = float(instance.opens[depot]), float(instance.closes[depot])
        end = AT_LAST_STOP if vehicle.end == LAST_STOP else instance.place_of.get(vehicle.end or "")
        settled: dict[str, Any] = {
            "capacity": (vehicle.capacity or instance.capacity, *further),
            "seats": vehicle.seats or instance.max_crew,
            "start": instance.place_of[vehicle.start] if vehicle.start else depot,
            "depot": depot,
            "end": end if vehicle.end else depot,
            "opens": opens if vehicle.opens is None else max(vehicle.opens, opens),
            "closes": closes if vehicle.closes is None else min(vehicle.closes, closes),
            "overtime": vehicle.overtime if self.by_cost else 0.0,
            "break_opens": vehicle.break_opens or 0.0,
            "break_closes": vehicle.break_closes or 0.0,
        }
        stated = vars(vehicle) | settled
        kind = Kind(**{each.name: stated[each.name] for each in fields(Kind)})
        return replace(kind, distance_cost=1.0) if self.by_cost and not self._has_costs else kind


def _merged(windows: list[Window]) -> tuple[Window, ...]:
    merged: list[Window] = []
    for opens, closes in sorted(windows):
        if merged and opens <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(closes, merged[-1][1])
        else:
            merged.append((opens, closes))
    return tuple(merged)
