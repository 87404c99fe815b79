"""From the modes that a route's halts were priced with, back to who walks where."""

from crewroute.compiled.jit import Ints, kernel, widen
from crewroute.compiled.reference import by_reference
from crewroute.search.kernels import evaluation
from crewroute.search.kernels.foot.modes import row_of, work_out
from crewroute.search.kernels.state import Search


@kernel
def trace(search: Search, turns: Ints, cuts: Ints) -> None:
    """For each customer of a halt: its turn in the layout, and what comes before it."""
    search = by_reference(search)
    foot, shop = search.day.foot, search.day.foot.workshop
    for number in range(1, search.counts.slots):
        route = search.routes[number]
        evaluation.refresh(search, number)
        label = foot.counts.chosen
        for position in range(route.size, 0, -1):
            stand, chosen = widen(search.paths[number, position]), foot.labels[position, label]
            label = chosen.parent
            if foot.halts[stand].size:
                work_out(search.day, stand)
                layout = shop.layouts[row_of(foot, stand, route.crew), chosen.mode]
                for turn in range(foot.halts[stand].size):
                    customer = shop.members[layout[turn] // 4]
                    turns[customer], cuts[customer] = turn, layout[turn] % 4
