"""The three objectives, each with those before it fixed at their proven values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crewroute.methods.interface import Tour
from crewroute.model.instance import Floats, Instance
from crewroute.model.results import SAME_DISTANCE, Lower
from crewroute.proofs.exact.columns import Columns
from crewroute.proofs.exact.pricing import THRESHOLD

#: Taken off a bound before it is rounded up to whole vehicles or people.
ROUNDING_MARGIN = 1e-6
#: Distances are scaled so that the plan to beat has this length, whatever the user's units are.
SCALED_DISTANCE = 1e5


@dataclass(frozen=True)
class Objective:
    instance: Instance
    name: str
    #: The proven totals; the first that is `None` is the one to minimise.
    vehicles: int | None = None
    deliverymen: int | None = None
    per_distance: float = 0.0

    @property
    def is_whole(self) -> bool:
        return self.deliverymen is None

    @property
    def crews(self) -> range:
        """A full crew can drive any route, so the fleet is proved with full crews alone."""
        max_crew = self.instance.max_crew
        return range(max_crew if self.vehicles is None else 1, max_crew + 1)

    @property
    def counted_crews(self) -> range:
        """The crews on whose number of routes to branch.

        With the fleet known, the counts of all crews but one fix the people, and then all nodes
        tie. So two are left out while the people are to be proved.
        """
        return self.crews[:-2] if self.is_whole else self.crews

    def per_route(self, crew: int) -> float:
        if self.vehicles is None:
            return 1
        return crew if self.deliverymen is None else 0

    def costs(self, columns: Columns) -> Floats:
        by_crew = np.array([self.per_route(crew) for crew in range(self.instance.max_crew + 1)])
        lengths = columns.lengths(self.instance)
        return np.asarray(by_crew[columns.crews] + self.per_distance * lengths, np.float64)

    def value(self, tours: Sequence[Tour] | None) -> float:
        """With no plan, one more vehicle than any plan can have."""
        if tours is None:
            return self.instance.stops + 1
        if self.is_whole:
            return sum(self.per_route(tour.crew) for tour in tours)
        return float(self.costs(Columns.of(tours)).sum())

    def bound(self, dual_value: float, least_reduced_cost: float) -> float:
        """What any prices prove, given that no route's reduced cost is below the one stated.

        A plan costs at least the dual value plus its routes' reduced costs. For the fleet, the
        number of routes is the cost itself, and solving for it gives Farley's bound (1990).
        """
        if self.vehicles is None:
            return dual_value / (1 - least_reduced_cost)
        return dual_value + self.vehicles * least_reduced_cost

    def target(self, best: float) -> float:
        """The most that a plan can cost if it is better than `best`."""
        return best - 1 if self.is_whole else best

    def gap(self, dual_value: float, least_reduced_cost: float, best: float) -> float:
        """The most reduced cost that one route can have in a plan better than `best`."""
        other_routes = (self.vehicles or self.target(best)) - 1
        room = self.target(best) - dual_value - other_routes * least_reduced_cost
        return room + ROUNDING_MARGIN

    def rounded(self, bound: float) -> float:
        return math.ceil(bound - ROUNDING_MARGIN) if self.is_whole else bound

    def rules_out(self, bound: float, best: float) -> bool:
        """Whether `bound` leaves no room for a plan better than `best`."""
        if self.is_whole:
            return self.rounded(bound) >= best
        # The pricing cannot see a route that gains less than its threshold.
        unseen = -2 * THRESHOLD * (self.vehicles or 0)
        return bound >= best - max(best * SAME_DISTANCE, unseen)

    def as_lower(self, bound: float) -> Lower:
        if self.vehicles is None:
            return Lower(int(self.rounded(bound)))
        if self.deliverymen is None:
            return Lower(self.vehicles, int(self.rounded(bound)))
        return Lower(self.vehicles, self.deliverymen, bound / self.per_distance)
