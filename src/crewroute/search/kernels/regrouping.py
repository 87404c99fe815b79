"""The part of a step that breaks halts on foot up and forms them."""

from crewroute.compiled.jit import inner, inner_inline, widen
from crewroute.compiled.random import uniform
from crewroute.model.instance import DEPOT
from crewroute.search.kernels import evaluation
from crewroute.search.kernels.edits import insert, mend
from crewroute.search.kernels.foot import halts
from crewroute.search.kernels.foot.state import JOINS
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.journal import is_unplaced, recall, touch
from crewroute.search.kernels.state import NOWHERE, Place, Search
from crewroute.search.kernels.variants import on_foot, only_on_foot

#: Customers are plucked from among so many of the seed's nearest places.
PLUCKED_AMONG = 8


@only_on_foot
@inner
def recall_with_parkings(search: Search, seed: int) -> None:
    """A parking place's unplaced customers are tried again together."""
    rules, recalled = search.day.foot.rules, search.counts.recalled
    for entry in range(recalled + 1):
        parking = rules.parking[search.loose[entry]] if entry < recalled else seed
        for customer in rules.customers[rules.starts[parking] : rules.starts[parking + 1]]:
            is_new = search.visits[customer].position >= search.counts.recalled
            if is_new and is_unplaced(search, customer):
                recall(search, customer)


@only_on_foot
@inner
def regroup(search: Search, goal: Goal, seed: int) -> None:
    """After the ruin. A halt that stays whole is placed as one stop."""
    day, foot, stream = search.day, search.day.foot, search.stream
    for customer in search.loose[: search.counts.loose]:
        stand = foot.halts[customer].stand
        if foot.halts[stand].first == customer and uniform(stream) < _frailty(search, goal, stand):
            halts.disband(day, stand)
    if goal.constructing or uniform(stream) >= goal.moves.scatter_parked:
        for customer in search.loose[: search.counts.loose]:
            _go_to_parking(search, widen(customer))
        for customer in search.loose[: search.counts.loose]:
            halts.describe(day, foot.halts[customer].stand)
    if not goal.constructing and uniform(stream) < goal.moves.pluck:
        for customer in search.neighbourhood.near[seed, :PLUCKED_AMONG]:
            _pluck(search, goal, widen(customer))


@inner_inline
def _frailty(search: Search, goal: Goal, stand: int) -> float:
    is_parking = search.day.foot.rules.is_parking[stand]
    return goal.moves.scatter_parked if is_parking else goal.moves.scatter


@inner_inline
def _go_to_parking(search: Search, customer: int) -> None:
    foot, parking = search.day.foot, search.day.foot.rules.parking[customer]
    if parking and search.visits[parking].route == NOWHERE and not foot.halts[customer].stand:
        halts.join(foot, customer, parking)


@inner_inline
def _pluck(search: Search, goal: Goal, customer: int) -> None:
    """By chance, take a customer from a halt that stays in its route."""
    stand, number = search.day.foot.halts[customer].stand, widen(search.visits[customer].route)
    may_leave = stand != customer and search.day.foot.halts[stand].size > 1 and number != NOWHERE
    if may_leave and uniform(search.stream) < _frailty(search, goal, stand):
        touch(search, number)
        halts.leave(search.day, customer)
        halts.loosen_one(search, customer)
        evaluation.refresh(search, number)
        if not evaluation.holds(search, number):
            mend(search, number)


@inner_inline
def _itself(search: Search, stop: int) -> int:
    return stop


@inner
def _with_its_halt(search: Search, customer: int) -> int:
    _go_to_parking(search, customer)
    stand: int = search.day.foot.halts[customer].stand
    halts.describe(search.day, stand)
    return stand or customer


#: What has to find a place, for a loose customer to be served.
to_place = on_foot(_itself, _with_its_halt)


@inner_inline
def _if_it_leads(search: Search, customer: int) -> int:
    stand: int = search.day.foot.halts[customer].stand
    if not stand:
        return customer
    return stand if search.day.foot.halts[stand].first == customer else DEPOT


#: The stop that a loose customer stands for. A halt has only one such; the others give the depot.
stop_led_by = on_foot(_itself, _if_it_leads)


@inner_inline
def _insert_or_join(search: Search, place: Place, stop: int) -> None:
    if not place.reloads & JOINS:
        insert(search, place, stop)
        return
    stand = widen(search.paths[place.route, place.gap + 1])
    halts.join(search.day.foot, stop, stand)
    halts.describe(search.day, stand)
    search.visits[stop].route = place.route
    evaluation.day_routes.note_change(search, place)


put = on_foot(insert, _insert_or_join)


@only_on_foot
@inner_inline
def give_up(search: Search, customer: int) -> None:
    """Its halt has found no place. The others have their turn without it."""
    if search.day.foot.halts[customer].stand:
        halts.leave(search.day, customer)


@inner_inline
def _in_turn(search: Search, stop: int) -> float:
    return 0.0


@inner_inline
def _after_the_doors(search: Search, customer: int) -> float:
    foot = search.day.foot
    needs_a_halt = foot.rules.must_join[customer] and not foot.halts[customer].stand
    return 1e200 if needs_a_halt else 0.0


#: Added to a stop's sort key. A customer whom no vehicle reaches needs a halt to be there first.
delay = on_foot(_in_turn, _after_the_doors)
