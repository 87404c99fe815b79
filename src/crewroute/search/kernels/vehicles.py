"""The choice of a route's vehicle together with its crew, on a day that is not classic."""

import numpy as np

from crewroute.compiled.jit import inner, inner_inline, widen
from crewroute.compiled.random import between, uniform
from crewroute.search.kernels import moving
from crewroute.search.kernels.edits import idle_vehicle, mend, set_crew
from crewroute.search.kernels.evaluation import day_changes, day_routes
from crewroute.search.kernels.evaluation.following import Outfit
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.journal import touch
from crewroute.search.kernels.places import scan_route
from crewroute.search.kernels.state import NOWHERE, Place, Search, nowhere

#: About the most other vehicles and crews that are tried for a route that is being trimmed.
OUTFITS_TRIED = 4
#: The chance that the kind to try is drawn whatever it costs, as the cheapest may never do.
ANY_KIND_CHANCE = 0.15


@inner_inline
def _set_outfit(search: Search, number: int, kind: int, crew: int) -> None:
    set_crew(search, number, 0)
    search.routes[number].kind = kind
    set_crew(search, number, crew)


@inner
def _refit(search: Search, number: int, kind: int, crew: int, cost: float) -> None:
    """The `cost` is `nan` if it is not known yet."""
    old = Outfit(search.routes[number].kind, search.routes[number].crew)
    _set_outfit(search, number, kind, crew)
    day_routes.note_outfit(search, number, old, cost)


@inner_inline
def _crew_in(search: Search, goal: Goal, kind: int, crew: int) -> int:
    """Those of `crew` who get a seat; with full crews, as many as there are seats."""
    seats = search.day.kinds[kind].seats
    return int(seats if goal.full_crews else min(crew, seats))


@inner_inline
def _may_change_vehicle(search: Search, number: int) -> bool:
    """An old route's would move all its stops."""
    return bool(search.routes[number].kind >= search.day.old_routes)


@inner_inline
def pick_any_vehicle(search: Search, number: int) -> None:
    spare = search.tally.spare
    kind = between(search.stream, 0, len(spare) - 1)
    while not spare[kind]:
        kind = (kind + 1) % len(spare)
    search.routes[number].kind = kind


@inner
def trim(search: Search, goal: Goal, number: int) -> None:
    """Change to the best vehicle at hand and the best crew, with no more people than now."""
    route, spare = search.routes[number], search.tally.spare
    if not route.size:
        set_crew(search, number, 0)
        return
    best_kind, best_crew, least = route.kind, route.crew, route.cost
    if not goal.full_crews:
        best_crew = day_routes.best_crew(search, number)
        if goal.by_cost and best_crew != route.crew:
            least = day_routes.cost_with(search, number, best_kind, best_crew, np.inf)
    first, tried = between(search.stream, 0, len(spare) - 1), 0
    kinds = len(spare) if _may_change_vehicle(search, number) else 0
    for offset in range(kinds):
        kind = (first + offset) % len(spare)
        if kind == route.kind or not spare[kind] or tried >= OUTFITS_TRIED:
            continue
        most = _crew_in(search, goal, kind, route.crew if goal.by_cost else best_crew)
        for crew in range(most, most - 1 if goal.full_crews else 0, -1):
            saves_people = crew < best_crew and not (goal.by_cost or goal.full_crews)
            to_beat = np.inf if saves_people else least
            if day_routes.least_cost_with(search, number, kind, crew) < to_beat:
                cost, tried = day_routes.cost_with(search, number, kind, crew, to_beat), tried + 1
                if cost < to_beat:
                    best_kind, best_crew, least = kind, crew, cost
                elif not goal.by_cost:
                    break
    if best_kind != route.kind or best_crew != route.crew:
        _refit(search, number, best_kind, best_crew, least)


@inner_inline
def change_vehicles(search: Search, goal: Goal) -> None:
    touched = search.counts.touched
    if touched and len(search.day.kinds) > 1 and uniform(search.stream) < goal.moves.refit:
        number = search.journal.numbers[between(search.stream, 0, touched - 1)]
        if search.routes[number].crew and not search.day.old_routes:
            _change_vehicle(search, goal, number)


@inner
def _change_vehicle(search: Search, goal: Goal, number: int) -> None:
    """Give a ruined route another kind of vehicle: one at hand, or that of another route."""
    route, stream, kinds = search.routes[number], search.stream, len(search.day.kinds)
    own, kind = route.kind, (route.kind + between(stream, 1, kinds - 1)) % kinds
    other = search.journal.numbers[between(stream, 0, search.counts.touched - 1)]
    differs = search.routes[other].crew > 0 and search.routes[other].kind != own
    if differs and uniform(stream) < goal.moves.exchange:
        kind = search.routes[other].kind
    elif search.tally.spare[kind]:
        other = NOWHERE
    else:
        other = between(stream, 1, search.counts.slots - 1)
        while search.routes[other].kind != kind or not search.routes[other].crew:
            other = other % (search.counts.slots - 1) + 1
        touch(search, other)
    _set_outfit(search, number, kind, _crew_in(search, goal, kind, route.crew))
    mend(search, number)
    if other != NOWHERE:
        _set_outfit(search, other, own, _crew_in(search, goal, own, search.routes[other].crew))
        mend(search, other)


@inner_inline
def place_with_more(search: Search, goal: Goal, stop: int, best: Place) -> Place:
    """Improve on `best` with a new route, another vehicle or more people."""
    is_cheap = best.cost <= search.day.stops[stop].least_alone
    if best.route != NOWHERE and (is_cheap or not goal.by_cost):
        return best
    return _place_with_more(search, goal, stop, best)


@inner
def _place_with_more(search: Search, goal: Goal, stop: int, best: Place) -> Place:
    cost, kind, crew = _best_new_route(search, goal, stop, best.cost)
    if not crew or uniform(search.stream) >= goal.moves.vehicle_first:
        to_beat = cost if crew and goal.by_cost else best.cost
        place = _place_after_refit(search, goal, stop, to_beat)
        if place.route != NOWHERE:
            return place
    if not crew:
        return best
    number = idle_vehicle(search)
    _set_outfit(search, number, kind, crew)
    day_routes.refresh(search, number)
    return Place(cost, number, 0, 0, cost)


@inner
def _best_new_route(
    search: Search, goal: Goal, stop: int, to_beat: float
) -> tuple[float, int, int]:
    """Its cost, kind and crew; no crew if there is none. Chance favours now the large kinds."""
    best, least_key, spare_people = (np.inf, 0, 0), np.inf, goal.people - search.totals.people
    if search.totals.vehicles >= goal.vehicles or to_beat <= search.day.stops[stop].least_alone:
        return best
    thinks_big = not goal.by_cost or uniform(search.stream) < goal.moves.think_big
    for number in range(len(search.day.kinds)):
        kind = search.day.kinds[number]
        most = min(kind.seats, spare_people) if search.tally.spare[number] else 0
        for crew in range(max(most, 1) if goal.full_crews else 1, most + 1):
            cost = day_changes.cost_alone(search, stop, number, crew)
            if cost < to_beat:
                key = cost * (1 + uniform(search.stream)) / kind.size if thinks_big else cost
                key += moving.surcharge(search, goal, number, stop)
                if key < least_key:
                    best, least_key = (cost, number, crew), key
                break
    return best


@inner
def _place_after_refit(search: Search, goal: Goal, stop: int, to_beat: float) -> Place:
    """Give a touched route another vehicle or, failing that, as few more people as will do."""
    best, outfit = nowhere(to_beat), (widen(0), widen(0))
    for extra in range(min(goal.people - search.totals.people, len(search.day.service) - 1) + 1):
        for entry in range(search.counts.touched):
            number = search.journal.numbers[entry]
            route = search.routes[number]
            own, had, cost = route.kind, route.crew, route.cost
            kind = _kind_to_try(search, number, stop, extra, cost + best.cost)
            if kind < 0:
                continue
            crew = _crew_in(search, goal, kind, had + extra)
            _refit(search, number, kind, crew, np.nan)
            added = route.cost - cost
            if added < best.cost:
                place = scan_route(search, goal, stop, number, nowhere(best.cost - added))
                if place.route != NOWHERE:
                    best = Place(
                        place.cost + added, number, place.gap, place.reloads, place.route_cost
                    )
                    outfit = kind, crew
            _refit(search, number, own, had, cost)
        if best.route != NOWHERE:
            _refit(search, best.route, outfit[0], outfit[1], np.nan)
        if best.route != NOWHERE or goal.full_crews:
            break
    return best


@inner
def _kind_to_try(search: Search, number: int, stop: int, extra: int, to_beat: float) -> int:
    """A promising kind in which the route might take `stop` with `extra` people more, or −1."""
    route, chosen, least_key = search.routes[number], -1, np.inf
    takes_any = uniform(search.stream) < ANY_KIND_CHANCE
    for kind in range(len(search.day.kinds) if route.size else 0):
        is_at_hand = extra > 0 if kind == route.kind else search.tally.spare[kind] > 0
        is_at_hand &= kind == route.kind or _may_change_vehicle(search, number)
        has_seats = not extra or route.crew + extra <= search.day.kinds[kind].seats
        if is_at_hand and has_seats and day_changes.may_take(search, number, kind, stop):
            cost = day_routes.least_cost_with(search, number, kind, route.crew + extra)
            key = (1.0 if takes_any else cost) * (1 + 0.2 * uniform(search.stream))
            if cost < to_beat and key < least_key:
                chosen, least_key = kind, key
    return widen(chosen)
