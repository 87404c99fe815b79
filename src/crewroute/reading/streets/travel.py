"""From `--streets` or `--osrm` to the travel of an instance."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from crewroute.model.geometry import great_circle_km, projected
from crewroute.model.instance import TOLERANCE, Floats
from crewroute.model.legs import Paced
from crewroute.model.settings import DEFAULT_KERB_METRES, NO_FOOT_SERVER, Settings
from crewroute.model.streets import Degrees
from crewroute.reading.raw import RawInstance, Travel
from crewroute.reading.streets.unreached import Unreached
from crewroute.reading.travel.osrm import FARTHEST_SNAP_METRES
from crewroute.streets import kerbs, progress
from crewroute.streets.extract import Extract, Graph, travellers
from crewroute.streets.lines import Lines, Ways
from crewroute.streets.router import Legs, Router
from crewroute.streets.server import Server
from crewroute.support.errors import InputError
from crewroute.support.wording import as_flag

#: The walks from all places in a square of this side are asked for at once.
SQUARE_KM = 0.4


def measure(raw: RawInstance, doors: Degrees, settings: Settings) -> Travel:
    extract = Extract(settings.streets) if settings.streets else None
    by_car, on_foot = _routers(extract, settings)
    kerb_km = (settings.kerb or DEFAULT_KERB_METRES) / 1000
    stands = kerbs.find(by_car, doors, raw.bases, kerb_km)
    warnings = list(_of_depots(raw, stands, kerb_km, by_car.name))
    minutes, km = _driving(by_car, stands)
    streets = extract.path.name if extract else by_car.name
    notes = [f"Travel is by OSRM, on the streets of {streets}{_vehicle_in_words(settings)}."]
    if settings.speed:
        minutes = np.round(km * (60 / settings.speed), 9)
        notes.append(f"The times are those of the distances, in km, at {settings.speed:g} km/h.")

    walked, footways, idle = None, None, ["round", "time_unit", "distance_unit", "detour"]
    if not _has_walks(raw, settings):
        idle.append("osrm_foot")
    elif on_foot:
        walked, footways = _walking(on_foot, raw, doors, (settings.walk or 0) / 1000, kerb_km)
    else:
        idle = ["time_unit", "distance_unit"]
        said = notes if settings.osrm_foot == NO_FOOT_SERVER else warnings
        said.append("Walks are estimated from the straight line, even across a river.")
    unreached = Unreached(raw, stands, kerb_km, walked, settings)
    return Travel(
        km,
        Paced(minutes),
        "km",
        (*notes, *unreached.notes()),
        (*warnings, *unreached.warnings()),
        idle=idle,
        walks=walked,
        misplaced=unreached.sentences(),
        streets=Lines(Ways(by_car, doors, stands.points), footways, extract),
    )


def doors_of(raw: RawInstance, settings: Settings, *, has_matrix: bool) -> Degrees:
    """The places' latitudes and longitudes, if the settings can be applied to them."""
    flag = as_flag("streets" if settings.streets else "osrm")
    if settings.streets and (settings.osrm or settings.osrm_foot):
        raise InputError("give an extract with --streets or a server with --osrm, not both")
    if not (settings.streets or settings.osrm):
        raise InputError("--osrm-foot is only for the walks: give --osrm too, for the driving")
    if has_matrix:
        raise InputError(f"give {flag}, or a matrix with --times or --distances, not both")
    if raw.coordinates is None or not raw.geographic:
        raise InputError(f"{flag} needs the lat and lon of every place")
    lacks_footways = settings.osrm and not settings.osrm_foot and settings.streets_revision != 1
    if lacks_footways and _has_walks(raw, settings):
        raise InputError(
            "the walks need a second server, with the foot profile: give --osrm-foot URL, or "
            "--osrm-foot none for straight lines, which may cross a river"
        )
    return raw.coordinates


def _has_walks(raw: RawInstance, settings: Settings) -> bool:
    return bool(settings.walk or any(raw.parking or ()))


def _vehicle_in_words(settings: Settings) -> str:
    if settings.truck_weight:
        return f", for a truck of {settings.truck_weight:g} t and {settings.truck_height:g} m"
    return ", for a car, as in the stored plan" if settings.streets else ""


def _routers(extract: Extract | None, settings: Settings) -> tuple[Router, Router | None]:
    if extract:
        vehicle, crew = travellers(settings)
        return Graph(extract, vehicle), Graph(extract, crew)
    by_car = Server(settings.osrm or "", "car")
    if not settings.osrm_foot or settings.osrm_foot == NO_FOOT_SERVER:
        return by_car, None
    return by_car, Server(settings.osrm_foot, "foot")


def _of_depots(raw: RawInstance, stands: kerbs.Kerbs, kerb_km: float, name: str) -> Iterator[str]:
    for depot in raw.bases:
        metres, noun = 1000 * stands.km[depot], "depot" if depot in raw.depots else "start or end"
        if metres > FARTHEST_SNAP_METRES:
            raise InputError(
                f"{name}: the {noun} {raw.ids[depot]} lies {metres / 1000:,.1f} km from its "
                f"nearest road: the map must cover the {noun}, whose lat and lon may also be "
                "swapped"
            )
        if metres > 1000 * kerb_km:
            yield (
                f"The {noun} {raw.ids[depot]} lies {metres:,.0f} m from the road where its routes "
                "start and end. That way is not counted."
            )


def _driving(router: Router, stands: kerbs.Kerbs) -> Legs:
    """Places that share a kerb are asked for once. One that no vehicle reaches has no legs."""
    points, positions = np.unique(stands.points[stands.reached], axis=0, return_inverse=True)
    with progress.bar("Measuring the drives") as show:
        between = router.legs(points, points, show)
    size, reached = len(stands.points), np.flatnonzero(stands.reached)
    legs = Legs(np.full((size, size), np.inf), np.full((size, size), np.inf))
    for matrix, values in zip(legs, between, strict=True):
        np.fill_diagonal(values, 0)
        for place, position in zip(reached, positions, strict=True):
            matrix[place, reached] = values[position, positions]
        np.fill_diagonal(matrix, 0)
        matrix.flags.writeable = False  # so that the instance need not copy it
    return legs


def _walking(
    router: Router, raw: RawInstance, doors: Degrees, reach_km: float, kerb_km: float
) -> tuple[Floats, Ways]:
    """In km. A walk follows the footways, and is never shorter than the straight line.

    Only walks between places that could share a halt are asked for, to save time.
    """
    partners = _partners(raw, doors, reach_km)
    walkers = np.flatnonzero([len(others) > 0 for others in partners])
    points, km = doors.copy(), np.full((len(doors), len(doors)), np.inf)
    points[walkers] = kerbs.on_foot(router, doors[walkers], kerb_km)
    squares, plane = defaultdict(list), projected(doors)
    for place in walkers.tolist():
        squares[tuple(plane[place] // SQUARE_KM)].append(place)
    with progress.bar("Measuring the walks") as show:
        for done, starts in enumerate(squares.values(), start=1):
            ends = np.unique(np.concatenate([partners[start] for start in starts]))
            for start, row in zip(
                starts, router.legs(points[starts], points[ends]).km, strict=True
            ):
                own = partners[start]
                # Sines differ in their last bits between platforms; whole millimetres do not.
                straight = great_circle_km(doors[start], doors[own]).round(6)
                km[start, own] = np.maximum(row[np.searchsorted(ends, own)], straight)
            show(done / len(squares))
    np.fill_diagonal(km, 0)
    km.flags.writeable = False
    return km, Ways(router, doors, points)


def _partners(raw: RawInstance, doors: Degrees, reach_km: float) -> list[NDArray[np.intp]]:
    """For each place, the others of its parking or, if it has none, those within two walks."""
    parking = raw.parking or [""] * len(doors)
    # The parking that each place is served from, or is; "" for a door with none.
    named = set(parking)
    halt = np.array(
        [own or (name if name in named else "") for name, own in zip(raw.ids, parking, strict=True)]
    )
    walks = ~np.isin(range(len(doors)), raw.bases) & ((halt != "") | (reach_km > 0))
    partners = []
    for place, door in enumerate(doors):
        shares = walks & walks[place] & (halt == halt[place])
        if not halt[place] and walks[place]:
            shares &= great_circle_km(door, doors) <= 2 * (reach_km + TOLERANCE)
        shares[place] = False
        partners.append(np.flatnonzero(shares))
    return partners
