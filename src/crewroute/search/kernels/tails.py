"""Moves that hand on all that follows a route's cut: to a route nearby, or by way of the depot."""

from crewroute.compiled.jit import inner, inner_inline
from crewroute.compiled.random import between, uniform
from crewroute.search.kernels.edits import idle_vehicle, mend, set_crew
from crewroute.search.kernels.evaluation import may_take_tail
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.journal import touch
from crewroute.search.kernels.state import Search
from crewroute.search.kernels.variants import only_in_a_day


@inner_inline
def hand_on(search: Search, goal: Goal) -> None:
    """After the strings are removed."""
    ruined = search.journal.numbers[: search.counts.touched]
    is_tried = len(ruined) > 1 and uniform(search.stream) < goal.moves.tails
    if is_tried and _may_swap(search, ruined[0], ruined[1]):
        _swap(search, ruined[0], ruined[1])
    elif len(ruined):
        _hand_on_trips(search, goal, ruined[0])


@inner
def _may_swap(search: Search, one: int, other: int) -> bool:
    return may_take_tail(search, one, other) and may_take_tail(search, other, one)


@inner
def _swap(search: Search, one: int, other: int) -> None:
    """Let two routes exchange their tails (2-opt*)."""
    first, second = search.routes[one], search.routes[other]
    first_tail, second_tail = first.size - first.cut, second.size - second.cut
    ours, theirs = search.paths[one, first.cut + 1 :], search.paths[other, second.cut + 1 :]
    for offset in range(max(first_tail, second_tail) + 1):
        ours[offset], theirs[offset] = theirs[offset], ours[offset]
    first.size, second.size = first.cut + second_tail, second.cut + first_tail
    mend(search, one)
    mend(search, other)


@only_in_a_day
@inner
def _hand_on_trips(search: Search, goal: Goal, one: int) -> None:
    """Even routes that are far apart may swap their later trips, and so make time for a stop."""
    route, kinds, stream = search.routes[one], search.day.kinds, search.stream
    if kinds[route.kind].trips == 1 or search.day.old_routes or uniform(stream) >= goal.moves.trips:
        return
    way = 1 if uniform(stream) < 0.5 else -1
    while not _is_at_the_depot(search, one, route.cut):
        route.cut += way
    other = between(stream, 1, search.counts.slots - 1)
    partner = search.routes[other]
    if not partner.crew:
        _hand_to_a_twin(search, goal, one)
    elif other != one and kinds[partner.kind].trips > 1:
        # Two whole routes, or two empty tails, are not worth swapping.
        for cut in range(0 if route.cut else 1, partner.size + (route.cut < route.size)):
            partner.cut = cut
            if _is_at_the_depot(search, other, cut) and _swap_trips(search, one, other):
                return


@inner_inline
def _is_at_the_depot(search: Search, number: int, gap: int) -> bool:
    is_within = 0 < gap < search.routes[number].size
    return not is_within or search.visits[search.paths[number, gap + 1]].reloads > 0


@inner_inline
def _hand_to_a_twin(search: Search, goal: Goal, number: int) -> None:
    """An idle vehicle of the same kind, with a crew of the same size."""
    route, totals = search.routes[number], search.totals
    has_room = totals.vehicles < goal.vehicles and totals.people + route.crew <= goal.people
    if has_room and search.tally.spare[route.kind] and 0 < route.cut < route.size:
        twin = idle_vehicle(search)
        search.routes[twin].kind, search.routes[twin].cut = route.kind, 0
        set_crew(search, twin, route.crew)
        _swap(search, number, twin)


@inner_inline
def _swap_trips(search: Search, one: int, other: int) -> bool:
    """If that looks feasible. A first trip that comes to follow another begins with a reload."""
    first, second = search.routes[one], search.routes[other]
    ours = search.visits[search.paths[one, first.cut + 1]]
    theirs = search.visits[search.paths[other, second.cut + 1]]
    before = ours.reloads, theirs.reloads
    after = int(first.cut < first.size), int(second.cut < second.size)
    ours.reloads, theirs.reloads = after
    may_swap = _may_swap(search, one, other)
    ours.reloads, theirs.reloads = before  # the journal must have them as they were
    if may_swap:
        touch(search, other)
        ours.reloads, theirs.reloads = after
        _swap(search, one, other)
    return may_swap
