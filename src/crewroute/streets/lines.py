"""The lines along the streets, which are fetched only when a map asks for them."""

from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from crewroute.files.disk import MEGABYTE, blaming
from crewroute.model.streets import Degrees
from crewroute.streets import cache, progress
from crewroute.streets.extract import Extract
from crewroute.streets.router import Router
from crewroute.support.errors import InputError

#: A larger extract would take minutes to read, for what is only a background.
MAX_BYTES = 100 * MEGABYTE
#: More than these would be a grey blur.
MAX_LINES = 50_000
#: Footways would draw each street three times, as its pavements are mapped too.
STREETS = (
    *("motorway", "trunk", "primary", "secondary", "tertiary"),
    *("motorway_link", "trunk_link", "primary_link", "secondary_link", "tertiary_link"),
    *("unclassified", "residential", "living_street", "service", "pedestrian"),
)
FILE = "lines.npz"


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
        return _outline(self.extract, south_west, north_east) if self.extract else []


def _outline(extract: Extract, south_west: Degrees, north_east: Degrees) -> list[Degrees]:
    """The streets of an extract as bare lines, for the background of a map."""
    with blaming(extract.name):
        if extract.path.stat().st_size > MAX_BYTES:
            return []
        folder = cache.folder(f"{extract.key}-outline", partial(_write_outline, extract))
    with np.load(folder / FILE) as stored:
        points, ends = stored["points"], stored["ends"]
    if not len(ends):
        return []
    starts = np.append(0, ends[:-1])
    touches = (np.maximum.reduceat(points, starts) >= south_west) & (
        np.minimum.reduceat(points, starts) <= north_east
    )
    lines = np.flatnonzero(touches.all(axis=1))
    if len(lines) > MAX_LINES:
        return []
    return [points[starts[line] : ends[line]] for line in lines]


def _write_outline(extract: Extract, folder: Path) -> None:
    import osmium

    streets = (
        osmium.FileProcessor(osmium.io.File(str(extract.path), extract.kind[1:]))
        .with_locations()
        .with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
        .with_filter(osmium.filter.TagFilter(*(("highway", kind) for kind in STREETS)))
    )
    lines = []
    try:
        with progress.bar(f"Reading the streets of {extract.path.name} for the map"):
            for way in streets:
                assert isinstance(way, osmium.osm.Way)
                # An extract lacks the nodes beyond its edge.
                line = [(node.lat, node.lon) for node in way.nodes if node.location.valid()]
                if len(line) > 1 and way.tags.get("tunnel", "no") == "no":
                    lines.append(np.array(line))
    except RuntimeError as error:
        raise InputError(f"its streets cannot be drawn: {error}") from None
    ends = np.cumsum([len(line) for line in lines], dtype=np.int64)
    np.savez(folder / FILE, points=np.vstack([np.empty((0, 2)), *lines]), ends=ends)
