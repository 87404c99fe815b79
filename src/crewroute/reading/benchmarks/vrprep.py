"""VRP-REP's XML, as far as the model holds it: a plane, and vehicles that return to their depot."""

import re
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from crewroute.files import numbers
from crewroute.model.geometry import Grain
from crewroute.model.instance import refuse_too_many_stops
from crewroute.reading.benchmarks import validation
from crewroute.reading.raw import RawInstance
from crewroute.support.errors import InputError

#: The field of `Vehicle` that each element of a profile states.
AMOUNTS = {
    "capacity": "capacity",
    "max_travel_time": "shift",
    "max_travel_distance": "max_distance",
    "fix_cost": "vehicle_cost",
    "cost_x_distance": "distance_cost",
}
#: Each element that is understood, with the children that it may have. Any other is refused.
CHILDREN = {
    "instance": ("info", "network", "fleet", "requests"),
    "network": ("nodes", "euclidean", "decimals", "floor", "ceil"),
    "nodes": ("node",),
    "node": ("cx", "cy"),
    "fleet": ("vehicle_profile",),
    "vehicle_profile": ("departure_node", "arrival_node", *AMOUNTS),
    "requests": ("request",),
    "request": ("tw", "quantity", "service_time"),
    "tw": ("start", "end"),
}
GRAINS = {"floor": Grain("down"), "ceil": Grain("up")}
REPEATABLE = ("node", "request", "vehicle_profile")
# Solomon's files in this format say 0, though no study rounds their distances to whole numbers.
DECIMALS_NOTE = "The file's <decimals> is not applied: only --round rounds its distances."


def recognises(head: str) -> bool:
    return re.match(r"\s*<(\?xml|instance)\b", head) is not None


def parse(text: str, name: str) -> RawInstance:
    root = _root(text)
    profiles = root.findall("fleet/vehicle_profile")
    if not profiles:
        raise InputError("it has no <vehicle_profile>")
    nodes = root.findall("network/nodes/node")
    refuse_too_many_stops(len(nodes) - 1)
    ids = tuple(node.get("id", "") for node in nodes)
    rows = [_vehicle(profile, number, ids) for number, profile in enumerate(profiles, start=1)]
    depots = {row["depot"] for row in rows}

    requests = {request.get("node", ""): request for request in root.iterfind("requests/request")}
    count = len(root.findall("requests/request"))
    if count != len(ids) - len(depots) or {*requests, *depots} != set(ids):
        raise InputError("each node but a depot must have exactly one <request>")
    # Solomon's files in this format state the end of their day as the longest duration.
    day = rows[0].get("shift", np.inf)
    if rows[1:] or any(_number(request, "tw/start", 0) > day for request in requests.values()):
        day = np.inf
    defaults = {"quantity": 0.0, "tw/start": 0.0, "tw/end": day, "service_time": 0.0}
    demand, opens, closes, service = np.array(
        [
            [_number(requests.get(node, Element("request")), *item) for item in defaults.items()]
            for node in ids
        ]
    ).T
    vehicles = profiles[0].get("number")
    raw = RawInstance(
        name=name,
        ids=ids,
        depot=ids.index(rows[0]["depot"]),
        capacity=None if rows[1:] else rows[0].get("capacity"),
        vehicle_rows=tuple(rows) if rows[1:] else _without_a_count(rows[0], day),
        coordinates=np.array([[_number(node, "cx"), _number(node, "cy")] for node in nodes]),
        grain=next((g for tag, g in GRAINS.items() if root.findall(f"network/{tag}")), None),
        demand=demand,
        opens=opens,
        closes=closes,
        service=service,
        vehicles=numbers.parse_count(vehicles, "<vehicle_profile>") if vehicles else None,
        notes=() if root.find("network/decimals") is None else (DECIMALS_NOTE,),
    )
    return validation.checked(raw, lambda row, _: f"node {ids[row]}")


def _vehicle(profile: Element, number: int, ids: tuple[str, ...]) -> dict[str, Any]:
    depot = profile.findtext("departure_node", "").strip()
    if depot not in ids or profile.findtext("arrival_node", depot).strip() != depot:
        raise InputError("<departure_node> and <arrival_node> must name one node, the depot")
    stated = {key: _number(profile, e) for e, key in AMOUNTS.items() if profile.find(e) is not None}
    count = profile.get("number")
    return (
        ({"distance_cost": 1.0} if "vehicle_cost" in stated else {})
        | stated
        | {
            "id": profile.get("type", str(number)),
            "depot": depot,
            "count": numbers.parse_count(count, "<vehicle_profile>") if count else np.inf,
        }
    )


def _without_a_count(row: dict[str, Any], day: float) -> tuple[dict[str, Any], ...]:
    """What the only profile states beyond a classic instance. Its count limits nothing."""
    held = ("id", "depot", "count", "capacity", *(["shift"] if day < np.inf else []))
    further = {key: value for key, value in row.items() if key not in held}
    return (further | {"count": np.inf},) if further else ()


def _root(text: str) -> Element:
    if "<!DOCTYPE" in text:
        raise InputError("an XML file with a DOCTYPE is not a VRP-REP instance")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"this is not well-formed XML: {error}") from None
    if root.tag != "instance":
        raise InputError(f"this XML file holds a <{root.tag}>, not a VRP-REP <instance>")
    _refuse_the_unknown(root)
    return root


def _refuse_the_unknown(element: Element) -> None:
    seen = set()
    for child in element:
        if child.tag not in CHILDREN.get(element.tag, ()):
            raise InputError(f"the model cannot hold the <{child.tag}> of a <{element.tag}>")
        if child.tag in seen and child.tag not in REPEATABLE:
            raise InputError(f"the model cannot hold more than one <{child.tag}>")
        seen.add(child.tag)
        if child.tag != "info":
            _refuse_the_unknown(child)


def _number(element: Element, path: str, default: float | None = None) -> float:
    word = element.findtext(path)
    if word is None and default is not None:
        return default
    return numbers.parse(word or "", f"{element.tag} {element.get('id', '')}".strip() + f", {path}")
