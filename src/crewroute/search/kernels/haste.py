"""Steps that take the summaries at their word, and time their routes only if they may be kept.

Most steps are undone, and the timing of a break or of delays is most of their work.
"""

import numpy as np

from crewroute.compiled.jit import inner_inline
from crewroute.compiled.random import uniform
from crewroute.search.kernels.evaluation import day_routes
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.state import DayArrays, Search
from crewroute.search.kernels.variants import only_from_doors


@inner_inline
def may_put_off(day: DayArrays) -> bool:
    """Not where the summaries miss much of the cost, or the stops are few."""
    has_penalties = day.road.late_price > 0 or day.road.unsafe_price < np.inf
    return day.needs_timetable and not (day.road.is_exact or has_penalties)


@only_from_doors
@inner_inline
def begin(search: Search, goal: Goal) -> None:
    if may_put_off(search.day) and not goal.constructing:
        search.day.rehearsal.is_put_off = uniform(search.stream) < goal.moves.hasty


@only_from_doors
@inner_inline
def end(search: Search, may_be_kept: bool) -> None:
    was_hasty, search.day.rehearsal.is_put_off = search.day.rehearsal.is_put_off, False
    if was_hasty and may_be_kept:
        for number in search.journal.numbers[: search.counts.touched]:
            day_routes.time_afresh(search, number)
