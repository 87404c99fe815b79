"""A saved reply of OSRM's table service.

It names no places, so they must be in the order of the stops' own file. `durations` are in seconds
and `distances` in metres; `null` stands where OSRM found no route.
"""

from typing import Any

import numpy as np

from crewroute.files.faults import Faults
from crewroute.files.numbers import LARGEST
from crewroute.model.geometry import great_circle_km
from crewroute.model.instance import Floats
from crewroute.reading.raw import RawInstance
from crewroute.reading.travel.legs import Measure
from crewroute.streets.router import MEASURES
from crewroute.support.errors import InputError

KEYS: dict[Measure, tuple[str, int]] = {"time": MEASURES[0], "distance": MEASURES[1]}
#: OSRM moves each place to the nearest road, and its later versions say how far.
USUAL_SNAP_METRES = 750
SLACK_KM = 0.25
FARTHEST_SNAP_METRES = 2000
#: In seconds or metres. OSRM's rounding leaves such figures between places that nearly coincide.
LEAST_FIGURE = -5


def parse(reply: Any, raw: RawInstance, rows: list[int], wanted: Measure) -> dict[Measure, Floats]:
    """Each matrix that the reply has, in minutes or km, among the places in `rows`."""
    if not isinstance(reply, dict):
        raise InputError("this JSON is not a reply of OSRM's table service")
    if str(reply.get("code", "ok")).lower() != "ok":
        raise InputError(f"OSRM answered {reply['code']!s:.40}: {reply.get('message', '')!s:.200}")
    if reply.get(KEYS[wanted][0]) is None:
        raise InputError(
            f"it has no {KEYS[wanted][0]}: ask OSRM's table service "
            "with annotations=duration,distance"
        )
    matrices = {
        measure: _matrix(reply[key], key, raw.ids, rows) / units
        for measure, (key, units) in KEYS.items()
        if reply.get(key) is not None
    }
    for side in ("sources", "destinations"):
        _refuse_far_snaps(reply.get(side), side, raw.ids, rows)
        if raw.geographic and raw.coordinates is not None:
            _refuse_other_places(reply.get(side), side, raw.ids, raw.coordinates)
    return matrices


def count_guessed_legs(reply: dict[str, Any]) -> int:
    """How many legs OSRM estimated from its `fallback_speed`, having found no route."""
    cells = reply.get("fallback_speed_cells")
    return len(cells) if isinstance(cells, list) else 0


def _matrix(table: Any, key: str, ids: tuple[str, ...], rows: list[int]) -> Floats:
    size = len(ids)
    is_table = isinstance(table, list) and all(isinstance(row, list) for row in table)
    if not is_table or len(table) != size or any(len(row) != size for row in table):
        found = f", not {len(table)} × {min(map(len, table), default=0)}" if is_table else ""
        raise InputError(f"{key} should be {size} × {size}, for the depot and every stop{found}")
    matrix, faults = np.empty((len(rows), len(rows))), Faults()
    for position, start in enumerate(rows):
        values = [table[start][end] for end in rows]
        values[position] = 0
        if (
            set(map(type, values)) <= {int, float}
            and LEAST_FIGURE < min(values) <= max(values) <= LARGEST
        ):
            matrix[position] = values
            if not np.isnan(matrix[position]).any():  # which slips past min and max
                continue
        for end, value in zip(rows, values, strict=True):
            leg = f"{key}[{start}][{end}], from {ids[start]} to {ids[end]}"
            if value is None:
                faults.add(f"{leg}: null, as OSRM found no route")
            elif type(value) not in (int, float) or not LEAST_FIGURE < value <= LARGEST:
                faults.add(f"{leg}: {value!r:.40} is not a number from 0 up")
    faults.refuse()
    return np.maximum(matrix, 0, out=matrix)


def _refuse_far_snaps(waypoints: Any, side: str, ids: tuple[str, ...], rows: list[int]) -> None:
    """OSRM answers for the nearest road on its map, however far away that is."""
    for row in rows if isinstance(waypoints, list) and len(waypoints) == len(ids) else ():
        snap = waypoints[row].get("distance") if isinstance(waypoints[row], dict) else None
        if isinstance(snap, int | float) and FARTHEST_SNAP_METRES < snap <= LARGEST:
            raise InputError(
                f"{side}[{row}]: OSRM moved {ids[row]} by {snap / 1000:,.1f} km to reach a road: "
                "ask for it as longitude,latitude, near a road, from a map that covers it"
            )


def _refuse_other_places(waypoints: Any, side: str, ids: tuple[str, ...], degrees: Floats) -> None:
    """Catch a reply for another day or another order, which would look like any other matrix."""
    if waypoints is None:
        return
    try:
        lon_lat = np.array([point["location"] for point in waypoints], dtype=np.float64)
        snaps = np.array([point.get("distance", USUAL_SNAP_METRES) for point in waypoints], float)
        with np.errstate(invalid="raise"):
            off_km = great_circle_km(degrees, lon_lat.reshape(degrees.shape)[:, ::-1])
        too_far = np.flatnonzero(off_km > snaps / 1000 + SLACK_KM)
    except (KeyError, TypeError, ValueError, ArithmeticError):
        raise InputError(f"{side} should have a location for each of {len(ids)} places") from None
    if len(too_far):
        row = too_far[0]
        raise InputError(
            f"{side}[{row}] lies {off_km[row]:,.1f} km from {ids[row]}: ask OSRM for the places "
            "in the order of the stops' file, each as longitude,latitude"
        )
