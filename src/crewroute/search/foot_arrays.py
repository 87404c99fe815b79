"""A day's walks as the kernels read them."""

import math

import numpy as np

from crewroute.compiled.problem import SLACK, Problem
from crewroute.model.instance import Instance
from crewroute.search import tuning
from crewroute.search.kernels.foot import listing
from crewroute.search.kernels.foot.state import (
    Call,
    Effort,
    Foot,
    FootCounts,
    HaltRecord,
    Hours,
    Label,
    Rules,
    SpanRecord,
    Way,
    Workshop,
)
from crewroute.search.kernels.neighbours import Neighbourhood
from crewroute.search.kernels.records import column
from crewroute.search.kernels.state import DayArrays

#: Where plans are ranked, walking only breaks ties: a unit walked counts as this much driven.
TIE_BREAK = 1e-5
#: The most customers of a halt that the search forms at a door.
LARGEST_HALT = 20
#: A thread's memory of modes, and its room for listing the ways of one group.
KNOWN_MODES, WAYS = 1_500_000, 400_000
#: Of a customer's neighbours, the first so many are the doors that it may be served from.
NEAREST_DOORS = 16


def rules_of(instance: Instance, day: DayArrays, *, by_cost: bool) -> Rules:
    assert instance.walking is not None
    walking, size, parking = instance.walking, len(instance.ids), instance.day.parking
    is_parking = np.isin(range(size), instance.parkings)
    stops = day.stops.copy()
    column(stops, "release")[is_parking] = -np.inf
    column(stops, "territory")[is_parking] = 0
    has_doors = np.array([len(doors) > 0 for doors in instance.day.doors])
    starts = np.append(0, np.bincount(parking[parking > 0], minlength=size).cumsum())
    hours_count = (
        instance.release is not None
        or day.road.is_rough
        or any(
            kind["shift"] < math.inf or kind["wage"] or kind["break_minutes"] for kind in day.kinds
        )
    )
    return Rules(
        walks=walking.distance,
        pace=1 / walking.speed,
        reach=walking.reach + SLACK if walking.reach else -1.0,
        carry=walking.carry + SLACK,
        price=float(walking.cost) if by_cost else TIE_BREAK,
        dawn=float(column(day.kinds, "opens").min()),
        hours_count=hours_count,
        largest=LARGEST_HALT,
        stops=stops,
        service=day.service,
        goods=day.goods,
        may_serve=day.may_serve,
        parking=parking,
        is_parking=is_parking,
        may_join=has_doors | (parking > 0),
        must_join=has_doors & ~instance.day.is_on_a_road,
        customers=np.argsort(parking, kind="stable")[np.count_nonzero(parking == 0) :].copy(),
        starts=starts,
        bits=np.random.default_rng(0).integers(2**64, size=(size, 2), dtype=np.uint64),
    )


def effort_of(instance: Instance, rules: Rules) -> Effort:
    """Halts that the search forms change at each step; a parking's own are laid out once."""
    forms_halts = (rules.may_join & (rules.parking == 0)).any()
    effort = tuning.AT_PARKINGS
    if forms_halts and instance.stops > tuning.FEW_ON_FOOT:
        is_thrifty = rules.price > TIE_BREAK or rules.hours_count
        effort = tuning.AT_DOORS._replace(labels=tuning.AT_DOORS.labels if is_thrifty else 1)
    sizes = np.diff(rules.starts)
    whole = effort.listed_if_whole
    while whole > effort.listed and (3.0 ** sizes[sizes <= whole]).sum() > tuning.LISTING_WORK:
        whole -= 1
    return effort._replace(listed_if_whole=whole)


def on_foot(day: DayArrays, rules: Rules, effort: Effort) -> DayArrays:
    """One thread's arrays, with every customer in no halt."""
    size, width = len(day.stops), effort.modes
    largest = max(int(np.diff(rules.starts).max()), min(rules.largest, size))
    rows = min(len(day.service), largest)
    turns = largest if day.road.is_rough else 0
    slots = max(min(KNOWN_MODES // (rows * width * (1 + turns // 8)), size**3), 1)
    halts = HaltRecord.zeros(size)
    workshop = Workshop(
        members=np.zeros(largest, np.int64),
        modes=SpanRecord.rows(rows, width + 1),
        found=np.zeros(rows, np.int64),
        layouts=np.zeros((rows, width + 1, largest), np.int64),
        layout=np.zeros(largest, np.int64),
        ways=Way.zeros(WAYS),
        lists=np.zeros(listing.LISTS << listing.MOST_LISTED, np.int64),
        calls=Call.rows(rows, 2 * largest + 1),
        lengths=np.zeros(rows, np.int64),
        heads=SpanRecord.rows(rows, 2 * largest + 1),
        tails=SpanRecord.rows(rows, 2 * largest + 1),
        order=np.zeros(largest, np.int64),
        keys=np.zeros(largest),
    )
    foot = Foot(
        rules=rules,
        effort=effort,
        halts=halts,
        log=np.zeros(size, np.int64),
        counts=FootCounts.zero(),
        modes=SpanRecord.rows(size, rows, width),
        found=np.zeros((size, rows), np.int64),
        least_walked=np.zeros((size, rows)),
        layouts=np.zeros((size, rows, width, turns), np.uint32),
        known_keys=np.zeros(slots, np.uint64),
        known_modes=SpanRecord.rows(slots, rows, width),
        known_found=np.zeros((slots, rows), np.int64),
        known_layouts=np.zeros((slots, rows, width, turns), np.uint32),
        workshop=workshop,
        labels=Label.rows(size + 1, effort.labels + 1),
        label_counts=np.zeros(size + 1, np.int64),
        times=Hours.zeros(size + 1),
    )
    own = {name: getattr(day, name).copy() for name in ("stops", "service", "goods", "may_serve")}
    return day._replace(foot=foot, **own)


def outline_without_customers(instance: Instance, problem: Problem) -> Problem:
    """A parking's customers are nobody's neighbours: their hours are far from all others'."""
    is_parked = instance.day.parking > 0
    opens, closes = (np.where(is_parked, 1e15, each) for each in (problem.opens, problem.closes))
    opens.flags.writeable = closes.flags.writeable = False
    return problem._replace(opens=opens, closes=closes)


def with_walks(instance: Instance, neighbourhood: Neighbourhood) -> Neighbourhood:
    """A customer's nearest places are those that it may be served from, and then theirs."""
    day, near, orders = instance.day, neighbourhood.near.copy(), neighbourhood.orders
    for stop in instance.stop_places:
        stands = [day.parking[stop]] if day.parking[stop] else day.doors[stop][:NEAREST_DOORS]
        if len(stands):
            model = stop if day.is_on_a_road[stop] and not day.parking[stop] else stands[0]
            places = dict.fromkeys([stop, *stands, *neighbourhood.near[model].tolist()])
            near[stop], orders[1:, stop] = list(places)[: near.shape[1]], orders[1:, model]
    return neighbourhood._replace(near=near)
