"""Who walks where, in the plan that a search has found."""

import numpy as np

from crewroute.compiled.random import new_stream
from crewroute.methods.interface import Layout
from crewroute.search import tuning
from crewroute.search.context import Context
from crewroute.search.incumbent import Incumbent
from crewroute.search.kernels.foot.state import NEW_LOOP, NEW_PERSON
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.packing import pack, unpack
from crewroute.search.kernels.state import Packed
from crewroute.search.kernels.tracing import trace


def laid_out(plan: Packed, context: Context) -> tuple[Packed, dict[int, Layout]]:
    """With more effort than the search could spare, if that turns out no worse."""
    if context.effort is None:
        return plan, {}
    thorough = type(context.effort)._make(map(max, context.effort, tuning.AT_THE_END))
    searches = [context.new_search(new_stream(0), each) for each in (thorough, context.effort)]
    for search in searches:
        unpack(search, plan, context.servable, False)
        pack(search, Goal(0, 0, 0, False))
    judge = Incumbent(context.order, context.old)
    search = min(searches, key=lambda each: judge.standing_of(each.best).rank)
    turns, cuts = np.zeros((2, len(context.servable)), np.int64)
    trace(search, turns, cuts)
    stands, people_at = search.best.day.stands, dict[int, list[list[list[int]]]]()
    for customer in sorted(np.flatnonzero(stands).tolist(), key=turns.tolist().__getitem__):
        people = people_at.setdefault(int(stands[customer]), [])
        if cuts[customer] == NEW_PERSON:
            people.append([])
        if cuts[customer] in (NEW_PERSON, NEW_LOOP):
            people[-1].append([])
        people[-1][-1].append(customer)
    return search.best, {
        stand: tuple(tuple(map(tuple, loops)) for loops in people)
        for stand, people in people_at.items()
    }
