"""The lines along the streets, which are fetched only when a map asks for them."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from crewroute.model.streets import Degrees
from crewroute.streets import outline
from crewroute.streets.extract import Extract
from crewroute.streets.router import Router


@dataclass(eq=False)
class Ways:
    """One profile's router, and the point on its ways that stands for each door."""

    router: Router
    doors: Degrees
    points: Degrees
    _known: dict[bytes, Degrees] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._point_of = dict(zip(map(tuple, self.doors.tolist()), self.points, strict=True))

    def through(self, doors: Degrees) -> Degrees:
        if (key := doors.tobytes()) not in self._known:
            points = [self._point_of.get(tuple(door), door) for door in doors.tolist()]
            self._known[key] = self.router.line(np.reshape(points, (-1, 2)))
        return self._known[key]


@dataclass(frozen=True, eq=False)
class Lines:
    roads: Ways
    #: Without them, walks are straight.
    footways: Ways | None
    extract: Extract | None

    def driven(self, doors: Degrees) -> Degrees:
        return self.roads.through(doors)

    def walked(self, doors: Degrees) -> Degrees:
        if not self.footways:
            return doors
        parts = [doors[:1]]
        for start, end in pairwise(doors):
            parts += [self.footways.through(np.array([start, end])), end[None]]
        return np.vstack(parts)

    def within(self, south_west: Degrees, north_east: Degrees) -> list[Degrees]:
        return outline.within(self.extract, south_west, north_east) if self.extract else []
