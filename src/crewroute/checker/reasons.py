"""Why a stop is left out, in plain words."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from crewroute.checker import phrases
from crewroute.checker.driving import Drive
from crewroute.checker.reachability import out_of_reach
from crewroute.checker.schedule import Violation
from crewroute.model.instance import TOLERANCE, Instance
from crewroute.model.results import Reason, Route, Unserved, Walks
from crewroute.model.vehicles import Kind
from crewroute.support.language import _


def unservable(instance: Instance, among: Iterable[int] | None = None) -> dict[int, Unserved]:
    """The stops that no route can serve, each with its reason.

    On a day that is not classic this is judged by a route for the stop alone. So where a detour
    is quicker than a direct leg, only `is_too_large` is certain.
    """
    if instance.is_classic:
        return out_of_reach(instance)
    causes = {stop: _cause(instance, stop) for stop in among or instance.stop_places}
    return {stop: Unserved(instance.ids[stop], *cause) for stop, cause in causes.items() if cause}


def explain_unserved(instance: Instance, stops: list[int], otherwise: str) -> tuple[Unserved, ...]:
    """Give each stop its reason. `otherwise` is said of a stop that some route might serve."""
    hopeless = unservable(instance, stops) if stops else {}

    def left_out(stop: int) -> Unserved:
        if (prize := instance.day.prize[stop]) < math.inf:
            detail = _(
                "No way was found to serve it for less than its prize of {prize}. "
                "With a blank prize, it is served if it can be.",
                prize=phrases.figure(prize),
            )
            return Unserved(instance.ids[stop], "prize", detail)
        return Unserved(instance.ids[stop], "fleet", otherwise)

    def blaming_its_place(entry: Unserved) -> Unserved:
        fault = instance.display.misplaced.get(entry.stop)
        return (
            Unserved(entry.stop, "place", fault) if fault and entry.reason != "capacity" else entry
        )

    return tuple(blaming_its_place(hopeless.get(stop) or left_out(stop)) for stop in stops)


def is_too_large(instance: Instance, stop: int) -> bool:
    """Whether no vehicle that is allowed there can carry the stop's load."""
    return not _carriers(instance, stop, _allowed(instance, stop))


def fits_one_vehicle(instance: Instance, stops: list[int]) -> bool:
    """Whether any vehicle can carry the loads of all these stops at once."""
    day = instance.day
    needs = np.maximum(day.delivered[:, stops].sum(axis=1), day.collected[:, stops].sum(axis=1))
    return any(all(needs <= np.add(day.kinds[pool[0]].capacity, TOLERANCE)) for pool in day.pools)


def least_crew(instance: Instance, stop: int, kind: int) -> int | None:
    """The fewest people with whom this kind of vehicle can serve the stop alone, if it can."""
    vehicle = instance.day.kinds[kind]
    crews = range(1, vehicle.seats + 1) if instance.day.may_serve[kind, stop] else ()
    able = (k for k in crews if not _faults_alone(instance, stop, replace(vehicle, seats=k)))
    return next(able, None)


def _allowed(instance: Instance, stop: int) -> list[Kind]:
    day = instance.day
    return [day.kinds[pool[0]] for pool in day.pools if day.may_serve[pool[0], stop]]


def _needs(instance: Instance, stop: int) -> list[float]:
    return list(np.maximum(instance.day.delivered[:, stop], instance.day.collected[:, stop]))


def _carriers(instance: Instance, stop: int, kinds: list[Kind]) -> list[Kind]:
    needs = _needs(instance, stop)
    return [
        kind
        for kind in kinds
        if all(need <= most + TOLERANCE for need, most in zip(needs, kind.capacity, strict=True))
    ]


def _cause(instance: Instance, stop: int) -> tuple[Reason, str] | None:
    day = instance.day
    everyone, allowed = [day.kinds[pool[0]] for pool in day.pools], _allowed(instance, stop)
    if not allowed:
        if not everyone:
            return "vehicle", _("No vehicle is at hand: give one a count above 0.")
        return "vehicle", _("No vehicle that is allowed there is at hand: allow another.")
    carriers = _carriers(instance, stop, allowed)
    if not carriers:
        if _carriers(instance, stop, everyone):
            return "vehicle", _(
                "No vehicle that is allowed there can carry {load}. "
                "Split the order, or allow a larger vehicle there.",
                load=_load(instance, stop, allowed),
            )
        over = _("No vehicle can carry {load}.", load=_load(instance, stop, everyone))
        return "capacity", over + " " + _("Split the order, or add a vehicle that can carry it.")
    faults = []
    for kind in carriers:
        if not (found := _faults_alone(instance, stop, kind)):
            return None
        faults.append(found[0])
    # A vehicle that is in time, and breaks only a limit of its own, comes nearest.
    nearest = min(faults, key=lambda f: (f.rule not in ("shift", "range"), f.amount or math.inf))
    others = (kind for kind in _carriers(instance, stop, everyone) if kind not in carriers)
    another_could = any(not _faults_alone(instance, stop, kind) for kind in others)
    reason: Reason = "vehicle" if another_could or nearest.rule in ("shift", "range") else "window"
    text = _in_words(instance, stop, nearest, restricted=len(carriers) < len(everyone))
    return reason, text + (" " + _("Or allow another vehicle there.")) * another_could


def _faults_alone(instance: Instance, stop: int, kind: Kind) -> list[Violation]:
    """The fewest, from any place that it may be served from. Another's door is only stood at."""
    ids, day, fewest = instance.ids, instance.day, None
    for stand in day.stands_for(stop) or [int(day.parking[stop]) or stop]:
        walks: dict[str, Walks] = {} if stand == stop else {ids[stand]: (((ids[stop],),),)}
        drive = Drive(instance, Route(kind.seats, (ids[stand],), kind.id, walks=walks))
        faults = [fault for fault in drive.violations if fault.rule not in ("allowed", "walk")]
        if not faults:
            return []
        fewest = faults if fewest is None or len(faults) < len(fewest) else fewest
    return fewest or []


def _load(instance: Instance, stop: int, kinds: list[Kind]) -> str:
    """The measures that are too much for each of `kinds` or, if none is alone, all of them."""
    needs = _needs(instance, stop)
    largest = np.max([kind.capacity for kind in kinds], axis=0)
    amounts = [
        phrases.load(instance, need, measure)
        for need, measure in zip(needs, instance.day.measures, strict=True)
    ]
    for amount, need, most in zip(amounts, needs, largest, strict=True):
        if need > most + TOLERANCE:
            return _("{load}: the largest takes {most}", load=amount, most=phrases.figure(most))
    return _("{loads} at once", loads=" + ".join(amounts))


def _in_words(instance: Instance, stop: int, fault: Violation, *, restricted: bool) -> str:
    """The limit that binds, and what would lift it."""
    day, excess = instance.day, fault.amount or 0.0
    vehicle = _("vehicle that is allowed there and can carry it") if restricted else _("vehicle")
    blanks = {"vehicle": vehicle, "minutes": phrases.minutes(excess)}
    if fault.rule == "leg":
        return _("No direct leg leads from the depot to it and back: check its travel times.")
    if fault.rule == "range":
        return _(
            "The way there and back is {length} longer than the range of any {vehicle}. "
            "It needs a max_distance that is that much longer, or a nearer depot.",
            length=phrases.length(instance, excess),
            **blanks,
        )
    if fault.rule == "shift":
        return _(
            "Serving it alone takes {minutes} more than the shift of any {vehicle} allows. "
            "It needs a shift that is that much longer.",
            **blanks,
        )
    if fault.rule == "window":
        # On foot, it may be the parking that has closed.
        closes = day.windows[instance.place_of[fault.stop or instance.ids[stop]]][-1][1]
        blanks["time"] = phrases.time(instance, closes + excess)
        if fault.stop != instance.ids[stop]:
            text = _(
                "The quickest {vehicle} is ready {minutes} after its parking {parking} closes, "
                "which would have to stay open until {time}.",
                parking=fault.stop,
                **blanks,
            )
        else:
            text = _(
                "The quickest {vehicle} is ready to serve it {minutes} after it closes. "
                "It would have to stay open until {time}.",
                **blanks,
            )
    else:
        text = _("No {vehicle} can serve it and be back by the end of its day.", **blanks)
        if fault.rule == "day":
            text += " " + _("The day would have to end {minutes} later.", **blanks)
    if day.release[stop] > min(kind.opens for kind in day.kinds):
        ready = phrases.time(instance, day.release[stop])
        text += " " + _("Note that its goods are ready only at {time}.", time=ready)
    return text
