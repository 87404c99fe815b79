"""A plan as GPX 1.1, for navigators. Its schema fixes the order of the elements."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from crewroute.files import numbers
from crewroute.files.text import printable
from crewroute.model.instance import Floats, Instance
from crewroute.model.results import Plan
from crewroute.support.version import __version__
from crewroute.views import paths
from crewroute.views.maps.features import DECIMALS, Features, Track
from crewroute.views.sheets.lines import Cell

NAMESPACE = "http://www.topografix.com/GPX/1/1"
IN_BRIEF = ("route", "order", "start", "halt")
LICENCE = "https://www.openstreetmap.org/copyright"


def render(instance: Instance, plan: Plan) -> bytes:
    """Each place is a waypoint, and each trip or walk a route; along streets, a track too."""
    found, credit = Features(instance, plan), paths.credit(instance)
    root = Element("gpx", xmlns=NAMESPACE, version="1.1", creator=f"crewroute {__version__}")
    metadata = _add(root, "metadata", name=instance.name)
    if credit:
        _add(metadata, "copyright", license=LICENCE).set("author", credit.removeprefix("© "))
    for kind, place, facts, _ in found.points():
        if kind != "reload" and place not in found.lost:
            # A navigator shows the comment, and a map program the description too.
            brief = _told({key: facts[key] for key in IN_BRIEF if key in facts})
            texts = {"name": instance.ids[place], "cmt": brief, "desc": _told(facts), "type": kind}
            _add_point(root, "wpt", found.degrees[place], **texts)
    tracks = list(found.tracks())
    for track in tracks:
        route = _add(
            root, "rte", name=_name(found, track), desc=_told(track.facts), type=track.kind
        )
        for place in track.places:
            _add_point(route, "rtept", found.degrees[place], name=instance.ids[place])
    for track in tracks if credit else ():
        segment = _add(_add(root, "trk", name=_name(found, track), type=track.kind), "trkseg")
        for point in track.line:
            _add_point(segment, "trkpt", point)
    indent(root)
    return bytes(tostring(root, encoding="UTF-8", xml_declaration=True)) + b"\n"


def _name(found: Features, track: Track) -> str:
    name = f"Route {track.facts['route']}"
    if track.kind == "walk":
        return name + ", at {halt}: person {person}, loop {loop}".format_map(track.facts)
    return name + f", trip {track.facts['trip']}" * found.sheets.has("trip")


def _told(facts: Mapping[str, Cell]) -> str:
    spelt = ((k, numbers.spell(v) if isinstance(v, float) else v) for k, v in facts.items())
    return "; ".join(f"{key}: {value}" for key, value in spelt if key != "stop")


def _add(parent: Element, tag: str, **texts: str) -> Element:
    element = SubElement(parent, tag)
    for name, text in texts.items():
        if text:
            SubElement(element, name).text = printable(text)
    return element


def _add_point(parent: Element, tag: str, degrees: Floats, **texts: str) -> None:
    latitude, longitude = degrees.round(DECIMALS)
    # A longitude stops short of 180, and neither may have an exponent.
    longitude = -180 if longitude == 180 else longitude
    _add(parent, tag, **texts).attrib.update(
        lat=f"{latitude:z.{DECIMALS}f}", lon=f"{longitude:z.{DECIMALS}f}"
    )
