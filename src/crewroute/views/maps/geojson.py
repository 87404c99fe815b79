"""A plan as GeoJSON (RFC 7946), for maps. The colours are properties of the simplestyle kind."""

import json
import math
from itertools import pairwise
from typing import Any

from crewroute.model.instance import Floats, Instance
from crewroute.model.results import Plan
from crewroute.views import paths
from crewroute.views.maps.features import DECIMALS, Features

Position = list[float]


def render(instance: Instance, plan: Plan) -> bytes:
    found = Features(instance, plan)
    features = [
        _feature(_line(track.line), kind=track.kind, **track.facts, stroke=track.colour)
        for track in found.tracks()
    ]
    for point in found.points():
        where = {"type": "Point", "coordinates": _position(*found.degrees[point.place])}
        colour = {"marker-color": point.colour} if point.colour else {}
        features.append(
            _feature(
                None if point.place in found.lost else where,
                kind=point.kind,
                **point.facts,
                **colour,
            )
        )
    head = {"type": "FeatureCollection", "name": instance.name}
    head |= {"attribution": credit} if (credit := paths.credit(instance)) else {}
    lines = ",\n".join(json.dumps(each, ensure_ascii=False, allow_nan=False) for each in features)
    text = f'{json.dumps(head, ensure_ascii=False)[:-1]}, "features": [\n{lines}\n]}}\n'
    return text.encode(errors="replace")


def _feature(geometry: dict[str, Any] | None, /, **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _position(latitude: float, longitude: float) -> Position:
    return [round(float(longitude), DECIMALS), round(float(latitude), DECIMALS)]


def _line(degrees: Floats) -> dict[str, Any] | None:
    """Cut where it crosses the 180th meridian, or a map would draw it round the world."""
    if not len(degrees):
        return None
    parts = [[_position(*degrees[0])]]
    for (lat, lon), (next_lat, next_lon) in pairwise(degrees.tolist()):
        if abs(next_lon - lon) > 180:
            edge = math.copysign(180, lon)
            share = (edge - lon) / (next_lon + 2 * edge - lon or 1)
            crossing = lat + share * (next_lat - lat)
            parts[-1].append(_position(crossing, edge))
            parts.append([_position(crossing, -edge)])
        parts[-1].append(_position(next_lat, next_lon))
    if len(parts) > 1:
        return {"type": "MultiLineString", "coordinates": parts}
    return {"type": "LineString", "coordinates": parts[0] * (1 + (len(degrees) == 1))}
