"""Figure 3 of Pureza and Morabito: the insertion heuristic."""

import numpy as np

from crewroute.model.instance import DEPOT
from crewroute.paper.kernels.insertion import insert_best_stops, most_urgent_seed, open_route
from crewroute.paper.kernels.routes import Routes
from crewroute.paper.starts import Start


def insert(start: Start, routes: Routes, fleet: int, largest_new_crew: int = 1) -> None:
    """Add to `routes` as many stops as fit, with at most `fleet` vehicles."""
    while not start.monitor.interrupted:
        # Steps 3 to 5: all open routes compete for each stop.
        if not insert_best_stops(start.problem, routes, start.criteria):
            continue
        # Step 2: nothing fits, so the most urgent stop opens a route, if a vehicle is left.
        if np.count_nonzero(routes.size) >= fleet:
            return
        if (seed := find_seed(start, routes, largest_new_crew)) is None:
            return
        open_route(start.problem, routes, *seed)


def find_seed(start: Start, routes: Routes, largest_crew: int) -> tuple[int, int] | None:
    """Step 2.1: the stop that opens the next route, and its crew, the smallest that can do so."""
    for crew in range(1, largest_crew + 1):
        if (stop := most_urgent_seed(start.problem, routes, crew)) != DEPOT:
            return stop, crew
    return None
