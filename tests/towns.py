"""Made-up street maps and stops, laid out in metres east and north of one point."""

import math
from pathlib import Path
from xml.sax.saxutils import quoteattr

#: What the release 96f6189 wrote, on a map and on a server.
RELEASED = Path(__file__).parent / "released" / "96f6189" / "streets"

LAT, LON = 41.2, -8.3
#: On the ellipsoid, at that latitude.
NORTH_METRES, EAST_METRES = 111_058, 83_880

#: A river runs between the quays, with a far bridge for all and a near one for people.
RIVERSIDE = [
    ({"highway": "secondary"}, [(0, -500), (0, -300), (0, 0)]),
    ({"highway": "residential"}, [(0, 0), (300, 0), (600, 0), (1000, 0)]),
    ({"highway": "residential", "bridge": "yes"}, [(1000, 0), (1000, 80)]),
    ({"highway": "residential"}, [(1000, 80), (300, 80), (0, 80)]),
    ({"highway": "footway", "bridge": "yes"}, [(300, 0), (300, 80)]),
    ({"highway": "residential", "oneway": "yes"}, [(0, -300), (-200, -300), (-200, 0), (0, 0)]),
    ({"highway": "pedestrian"}, [(600, 0), (600, -70), (600, -300)]),
    # Two yards and a lane that join nothing.
    ({"highway": "service"}, [(800, -30), (860, -30)]),
    ({"highway": "service"}, [(90, -400), (150, -400)]),
    ({"highway": "residential"}, [(0, 400), (200, 400)]),
]
PLACES = {
    "depot": (0, -500),
    "south": (300, 0),
    "north": (300, 80),
    "one-way": (-200, -250),
    "corner": (600, 0),
    "arcade": (600, -70),
    "yard": (820, -28),
    "lane": (100, 400),
    "abroad": (9000, 0),
}


def degrees(east, north):
    return round(LAT + north / NORTH_METRES, 6), round(LON + east / EAST_METRES, 6)


def metres(lat, lon):
    return (lon - LON) * EAST_METRES, (lat - LAT) * NORTH_METRES


def length(line):
    """In km, of a line in degrees."""
    points = [metres(*point) for point in line]
    return sum(map(math.dist, points, points[1:])) / 1000


def write_map(path, ways=RIVERSIDE, tags_of_points=None):
    points = dict.fromkeys(point for _, line in ways for point in line)
    ids = {point: number for number, point in enumerate(points, start=1)}
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for point, number in ids.items():
        lat, lon = degrees(*point)
        lines.append(f'<node id="{number}" version="1" lat="{lat}" lon="{lon}">')
        lines += [*_tags((tags_of_points or {}).get(point, {})), "</node>"]
    for number, (tags, line) in enumerate(ways, start=1):
        lines.append(f'<way id="{number}" version="1">')
        lines += [f'<nd ref="{ids[point]}"/>' for point in line]
        lines += [*_tags(tags), "</way>"]
    Path(path).write_text("\n".join([*lines, "</osm>"]))
    return path


def _tags(tags):
    return [f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in tags.items()]


def write_stops(places, parking=None, path="stops.csv"):
    """`places` gives each id its point. The first is the depot."""
    rows = ["id,lat,lon,demand,service" + ",parking" * bool(parking)]
    for number, (name, point) in enumerate(places.items()):
        work = "1,5" if number and name not in (parking or {}).values() else ","
        rows.append("{},{},{},{}".format(name, *degrees(*point), work))
        rows[-1] += f",{parking.get(name, '')}" if parking else ""
    Path(path).write_text("\n".join(rows))
    return path


def some(*names):
    return {name: PLACES[name] for name in ("depot", *names)}
