"""A day's rules as the kernels read them."""

import math
from dataclasses import replace

import numpy as np

from crewroute.compiled.problem import SLACK, Problem
from crewroute.methods.interface import Baseline
from crewroute.model.instance import Instance
from crewroute.model.vehicles import COSTS, Kind
from crewroute.search.kernels.day_state import KIND, STOP, TASK, DayArrays, Records

#: Stands for a window that never closes, which a missing leg must still miss.
NEVER = 1e300
#: Where driving is free, the longest leg still costs this share of a vehicle, or routes zigzag.
TIE_BREAK = 1e-7


def arrays_of(
    instance: Instance, pools: list[list[int]], baseline: Baseline | None, *, by_cost: bool
) -> DayArrays:
    """A kind is one of the `pools`. Unless `by_cost`, a route costs its distance."""
    day, firsts = instance.day, [pool[0] for pool in pools]
    baseline = baseline or Baseline((), (), {}, 0, 0, 0)
    kinds = [day.kinds[first] for first in firsts]
    if not by_cost:
        kinds = [replace(k, **dict.fromkeys(COSTS, 0.0) | {"distance_cost": 1.0}) for k in kinds]  # type: ignore[arg-type]
    elif not any(kind.distance_cost or kind.time_cost for kind in kinds):
        fixed = max(kind.vehicle_cost + kind.person_cost for kind in kinds)
        longest = instance.distance.max(where=np.isfinite(instance.distance), initial=0) or 1.0
        kinds = [replace(k, distance_cost=TIE_BREAK * fixed / longest) for k in kinds]
    windows = np.array([window for each in day.windows for window in each])
    windows[:, 1] = np.minimum(windows[:, 1] + SLACK, NEVER)
    stops = np.zeros(len(instance.ids), STOP)
    stops["windows"] = list(map(len, day.windows))
    stops["first_window"] = stops["windows"].cumsum() - stops["windows"]
    stops["opens"] = windows[stops["first_window"], 0]
    stops["closes"] = windows[stops["windows"].cumsum() - 1, 1]
    stops["setup"], stops["release"], stops["level"] = day.setup, day.release, day.level
    stops["prize"] = stops["worth"] = day.prize if by_cost else math.inf
    stops["home"] = [baseline.homes.get(place, -1) for place in range(len(stops))]
    stops["territory"] = np.unique(["", *day.territory], return_inverse=True)[1][1:]
    stops["least_alone"] = math.inf
    for kind in kinds:
        there_and_back = np.minimum(
            instance.distance[kind.depot] + instance.distance[:, kind.depot], NEVER
        )
        cost = kind.vehicle_cost + kind.person_cost + kind.distance_cost * there_and_back
        stops["least_alone"] = np.minimum(stops["least_alone"], cost)
    return DayArrays(
        time=instance.time,
        distance=instance.distance,
        service=instance.service,
        stops=stops,
        windows=windows,
        goods=np.ascontiguousarray(np.transpose([day.delivered, day.collected])),
        kinds=_records_of(instance, kinds),
        capacity=np.array([kind.capacity for kind in kinds]) + SLACK,
        may_serve=day.may_serve[firsts],
        old_routes=len(baseline.tours),
        old_vehicles=baseline.vehicles - len(baseline.locked),
        old_people=baseline.people - sum(tour.crew for tour in baseline.locked),
        visits=np.empty(0),
        loads=np.empty(0),
        tasks=np.empty(0, TASK),
    )


def outline_of(instance: Instance, arrays: DayArrays) -> Problem:
    """The nearest classic problem, by which stops are judged to be neighbours."""
    opens = np.maximum(arrays.stops["opens"], arrays.stops["release"])
    opens.flags.writeable = False  # as a classic one is, so that nothing is compiled twice
    closes = np.maximum(np.minimum(arrays.stops["closes"], 1e15), opens)
    return Problem.of(instance)._replace(opens=opens, closes=closes, capacity=math.inf)


def _records_of(instance: Instance, kinds: list[Kind]) -> Records:
    records, day = np.zeros(len(kinds), KIND), instance.day
    clocks: dict[tuple[float, ...], int] = {}
    has_choice = any(len(windows) > 1 for windows in day.windows)
    for record, kind in zip(records, kinds, strict=True):
        for name in ("opens", "shift", "reload", "depot", "seats", *COSTS[:3]):
            record[name] = getattr(kind, name)
        record["closes"] = min(kind.closes + SLACK, NEVER)
        record["longest"] = min(kind.shift + kind.overtime + SLACK / 2, NEVER)
        record["free"] = 0 if kind.time_cost else kind.shift if kind.overtime_cost else math.inf
        record["free"] = min(record["free"], record["longest"] - SLACK / 4)
        record["max_distance"] = min(kind.max_distance + SLACK, NEVER)
        record["rest"], record["rest_opens"] = kind.break_minutes, kind.break_opens
        record["rest_closes"] = kind.break_closes + SLACK
        record["time_cost"], record["overtime_cost"] = kind.time_cost / 60, kind.overtime_cost / 60
        record["trips"] = min(kind.trips, instance.stops)
        record["size"] = min(kind.capacity[0], instance.demand.sum() or 1)
        record["clock"] = clocks.setdefault(
            (kind.depot, kind.opens, kind.closes, kind.reload), len(clocks)
        )
        hours_count = kind.shift < math.inf or kind.time_cost or instance.release is not None
        record["needs_timetable"] = bool(kind.break_minutes or (has_choice and hours_count))
    records["pace"] = _pace(instance) if records["time_cost"].any() else 0
    return records


def _pace(instance: Instance) -> float:
    with np.errstate(invalid="ignore", divide="ignore"):
        rows = zip(instance.time, instance.distance, strict=True)
        ends = [(np.fmin.reduce(paces := t / d), np.fmax.reduce(paces)) for t, d in rows]
    least, most = np.fmin.reduce(ends, axis=None), np.fmax.reduce(ends, axis=None)
    return float(least) if math.isclose(least, most, rel_tol=1e-6) and least < math.inf else 0.0
