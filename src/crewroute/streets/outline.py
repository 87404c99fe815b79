"""The streets of an extract as bare lines, for the background of a map."""

from functools import partial
from pathlib import Path

import numpy as np

from crewroute.files.disk import MEGABYTE, blaming
from crewroute.model.streets import Degrees
from crewroute.streets import cache, progress
from crewroute.streets.extract import Extract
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


def within(extract: Extract, south_west: Degrees, north_east: Degrees) -> list[Degrees]:
    with blaming(extract.name):
        if extract.path.stat().st_size > MAX_BYTES:
            return []
        folder = cache.folder(f"{extract.key}-outline", partial(_write, extract))
    with np.load(folder / FILE) as stored:
        points, ends = stored["points"], stored["ends"]
    if not len(ends):
        return []
    starts = np.append(0, ends[:-1])
    touches = (np.maximum.reduceat(points, starts) >= south_west) & (
        np.minimum.reduceat(points, starts) <= north_east
    )
    lines = np.flatnonzero(touches.all(axis=1))
    return [points[starts[line] : ends[line]] for line in lines if len(lines) <= MAX_LINES]


def _write(extract: Extract, folder: Path) -> None:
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
