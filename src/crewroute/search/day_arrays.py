"""A day's rules as the kernels read them."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import reduce

import numpy as np

from crewroute.compiled.problem import SLACK
from crewroute.methods.interface import Baseline
from crewroute.model.instance import Floats, Instance
from crewroute.model.vehicles import AT_LAST_STOP, COSTS, Kind
from crewroute.search.kernels.records import (
    KindRecord,
    Records,
    StopRecord,
    column,
)
from crewroute.search.kernels.state import DayArrays, Road
from crewroute.search.road_arrays import quickest_pace

#: Stands for a window that never closes, which a missing leg must still miss.
NEVER = 1e300
#: Where driving is free, the longest leg still costs this share of a vehicle, or routes zigzag.
TIE_BREAK = 1e-7


def arrays_of(
    instance: Instance,
    pools: list[list[int]],
    baseline: Baseline | None,
    road: Road,
    *,
    by_cost: bool,
) -> DayArrays:
    """A kind is one of the `pools`. Unless `by_cost`, a route costs its distance."""
    day, firsts = instance.day, [pool[0] for pool in pools]
    baseline = baseline or Baseline((), (), {}, 0, 0, 0)
    kinds = [day.kinds[first] for first in firsts]
    if not by_cost:
        kinds = [replace(k, **dict.fromkeys(COSTS, 0.0) | {"distance_cost": 1.0}) for k in kinds]  # type: ignore[arg-type]
    elif not any(kind.distance_cost or kind.time_cost for kind in kinds):
        fixed = max(kind.vehicle_cost + kind.person_cost for kind in kinds)
        longest = instance.longest_leg or 1.0
        kinds = [replace(k, distance_cost=TIE_BREAK * fixed / longest) for k in kinds]
    windows = np.array([window for each in day.windows for window in each])
    windows[np.cumsum([len(each) for each in day.windows]) - 1, 1] += day.grace
    windows[:, 1] = np.minimum(windows[:, 1] + SLACK, NEVER)
    time, distance = instance.driving.legs, instance.distance
    if any(kind.end == AT_LAST_STOP for kind in kinds):
        # Such a day ends at a further place, which every other is no way from.
        distance = np.pad(distance, ((0, 0), (0, 1)))
        time = distance if time is instance.distance else np.pad(time, ((0, 0), (0, 1)))
        kinds = [replace(k, end=len(time)) if k.end == AT_LAST_STOP else k for k in kinds]
    time.flags.writeable = distance.flags.writeable = False  # or the kernels are compiled twice
    may_serve = day.may_serve[firsts]
    for stop in baseline.fixed:
        may_serve[np.arange(len(pools)) != baseline.homes[stop], stop] = False
    records = _kind_records(instance, kinds, road)
    return DayArrays(
        time=time,
        pace=instance.driving.pace * quickest_pace(instance),
        distance=distance,
        service=instance.service,
        stops=_stop_records(instance, distance, kinds, windows, baseline.homes, by_cost=by_cost),
        windows=windows,
        goods=np.ascontiguousarray(np.transpose([day.delivered, day.collected])),
        kinds=records,
        capacity=np.array([kind.capacity for kind in kinds]) + SLACK,
        may_serve=may_serve,
        road=road,
        old_routes=len(baseline.tours),
        old_vehicles=baseline.vehicles - len(baseline.locked),
        old_people=baseline.people - sum(tour.crew for tour in baseline.locked),
        needs_timetable=bool(column(records, "needs_timetable").any()),
    )


def _stop_records(
    instance: Instance,
    distance: Floats,
    kinds: list[Kind],
    windows: Floats,
    homes: Mapping[int, int],
    *,
    by_cost: bool,
) -> Records[StopRecord]:
    day, stops = instance.day, StopRecord.zeros(len(instance.ids))
    counts = np.array([len(each) for each in day.windows])
    firsts, prizes = counts.cumsum() - counts, day.prize if by_cost else math.inf
    fields = {
        "opens": windows[firsts, 0],
        "closes": windows[firsts + counts - 1, 1],
        "due": [each[-1][1] for each in day.windows],
        "setup": day.setup,
        "release": day.release,
        "prize": prizes,
        "is_optional": prizes < math.inf,
        "least_alone": reduce(np.minimum, (_least_alone(distance, kind) for kind in kinds)),
        "first_window": firsts,
        "windows": counts,
        "territory": np.unique(["", *day.territory], return_inverse=True)[1][1:],
        "level": day.level,
        "position": day.position,
        "home": [homes.get(place, -1) for place in range(len(stops))],
    }
    for name, values in fields.items():
        column(stops, name)[:] = values
    return stops


def _least_alone(distance: Floats, kind: Kind) -> Floats:
    length = np.minimum(distance[kind.start, : len(distance)] + distance[:, kind.end], NEVER)
    return np.asarray(kind.vehicle_cost + kind.person_cost + kind.distance_cost * length)


def _kind_records(instance: Instance, kinds: list[Kind], road: Road) -> Records[KindRecord]:
    records = KindRecord.zeros(len(kinds))
    timing_groups: dict[tuple[float, ...], int] = {}
    has_choice = any(len(windows) > 1 for windows in instance.day.windows)
    pace = (
        _pace(instance) * quickest_pace(instance) if any(kind.time_cost for kind in kinds) else 0.0
    )
    for record, kind in zip(records, kinds, strict=True):
        longest_day = min(kind.shift + kind.overtime + SLACK / 2, NEVER)
        timing = kind.start, kind.depot, kind.end, kind.opens, kind.closes, kind.reload
        hours_count = kind.shift < math.inf or kind.time_cost or instance.release is not None
        fields = vars(kind) | {
            "closes": min(kind.closes + SLACK, NEVER),
            "max_distance": min(kind.max_distance + SLACK, NEVER),
            "break_closes": kind.break_closes + SLACK,
            "trips": min(kind.trips, instance.stops),
            "longest_day": longest_day,
            "free_minutes": min(_free_minutes(kind), longest_day - SLACK / 4),
            "wage": kind.time_cost / 60,
            "overtime_wage": kind.overtime_cost / 60,
            "size": min(kind.capacity[0], instance.demand.sum() or 1),
            "pace": pace,
            "needs_timetable": bool(
                road.is_rough or kind.break_minutes or (has_choice and hours_count)
            ),
            "timing_group": timing_groups.setdefault(timing, len(timing_groups)),
        }
        for name in KindRecord.dtype.names or ():
            record[name] = fields[name]
    return records


def _free_minutes(kind: Kind) -> float:
    if kind.time_cost:
        return 0.0
    return kind.shift if kind.overtime_cost else math.inf


def _pace(instance: Instance) -> float:
    """The minutes for a unit of distance, if that is the same on all legs; else 0."""
    if instance.driving.legs is instance.distance:
        return instance.driving.pace
    with np.errstate(invalid="ignore", divide="ignore"):
        rows = zip(instance.time, instance.distance, strict=True)
        ends = [(np.fmin.reduce(paces := t / d), np.fmax.reduce(paces)) for t, d in rows]
    least, most = np.fmin.reduce(ends, axis=None), np.fmax.reduce(ends, axis=None)
    return float(least) if math.isclose(least, most, rel_tol=1e-6) and least < math.inf else 0.0
