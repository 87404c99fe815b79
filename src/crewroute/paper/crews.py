"""Figure 2 of Pureza and Morabito: route construction that adds deliverymen."""

import numpy as np

from crewroute.paper.insertion import insert
from crewroute.paper.kernels.routes import Routes, retime
from crewroute.paper.starts import Quality, Start


def construct(start: Start, routes: Routes, fleet: int, largest_new_crew: int = 1) -> Routes:
    """Insert what fits, then grow crews for as long as that lets more stops in."""
    max_crew = len(start.problem.service)
    routes = routes.copy()
    insert(start, routes, fleet, largest_new_crew)  # step 1
    last_failure = np.zeros_like(routes.crew)  # step 3
    while len(routes.unrouted()) and not start.monitor.interrupted:  # steps 2 and 4
        crew_to_try = np.maximum(routes.crew, last_failure) + 1  # steps 4.1.1.1 and 4.1.1.2
        candidates = [route for route in routes.used() if crew_to_try[route] <= max_crew]
        if not candidates:  # step 4.1.2, for every route
            break
        trials = (_trial(start, routes, fleet, route, crew_to_try[route]) for route in candidates)
        best = min(trials, key=Quality.of)  # step 4.1.1.5
        if Quality.of(best) < Quality.of(routes):  # step 4.2
            routes = best
        else:
            last_failure[candidates] = crew_to_try[candidates]
    return routes  # step 5


def _trial(start: Start, routes: Routes, fleet: int, route: int, crew: int) -> Routes:
    trial = routes.copy()
    trial.crew[route] = crew
    retime(start.problem, trial, route)  # step 4.1.1.3
    insert(start, trial, fleet)  # step 4.1.1.4
    return trial
