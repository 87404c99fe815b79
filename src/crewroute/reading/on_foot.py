"""How the settings and the coordinates give a day its walks."""

import math
from collections.abc import Iterator

from crewroute.model.geometry import (
    GRAINS,
    KM_IN,
    Grain,
    estimated_road_km,
    euclidean,
)
from crewroute.model.instance import Floats
from crewroute.model.settings import DEFAULT_DETOUR, DEFAULT_WALK_KMH, DEFAULT_WALK_UNITS, Settings
from crewroute.model.walking import Walking
from crewroute.support.errors import InputError
from crewroute.support.wording import as_flag


def straight_walks(
    points: Floats | None, geographic: bool, grain: Grain | None, settings: Settings
) -> Floats:
    if points is None:
        raise InputError("walks need the x, y or lat, lon of every place: a matrix is for driving")
    grain = GRAINS[settings.round] if settings.round else grain
    if geographic:
        return estimated_road_km(points, settings.detour or DEFAULT_DETOUR, grain)
    walks = euclidean(points, grain)
    return walks * KM_IN[settings.distance_unit] if settings.distance_unit else walks


def walking_of(walks: Floats, geographic: bool, settings: Settings) -> tuple[Walking, str]:
    """With a note that says in which units the flags were read."""
    in_km = geographic or bool(settings.distance_unit)
    speed = settings.walk_speed or (DEFAULT_WALK_KMH if in_km else DEFAULT_WALK_UNITS)
    walking = Walking(
        distance=walks,
        speed=speed / 60 if in_km else speed,
        reach=(settings.walk or 0) / (1000 if in_km else 1),
        carry=settings.carry or math.inf,
        cost=settings.walk_cost or 0,
    )
    note = f"People walk {speed:.3g} {'km/h' if in_km else 'units a minute'}"
    if settings.walk:
        note += f", to customers up to {settings.walk:g}{' m' if in_km else ''} from the vehicle"
    return walking, f"{note}."


def idle_flags(settings: Settings, *, walks: bool) -> Iterator[str]:
    for key in () if walks else ("carry", "walk_speed", "walk_cost"):
        if getattr(settings, key):
            yield f"{as_flag(key)} has no effect without --walk or a column parking."
