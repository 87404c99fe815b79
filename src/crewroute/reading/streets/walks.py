"""The walks between places that could share a halt. All others are left out, to save time."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from crewroute.model.geometry import great_circle_km, projected
from crewroute.model.instance import TOLERANCE, Floats
from crewroute.model.streets import Degrees
from crewroute.reading.raw import RawInstance
from crewroute.streets import kerbs, progress
from crewroute.streets.lines import Ways
from crewroute.streets.router import Router

#: The walks from all places in a square of this side are asked for at once.
SQUARE_KM = 0.4


def measure(
    router: Router, raw: RawInstance, doors: Degrees, reach_km: float, kerb_km: float
) -> tuple[Floats, Ways]:
    """In km. A walk follows the footways, and is never shorter than the straight line."""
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
    named = set(parking)
    halt = np.array(
        [own or name * (name in named) for name, own in zip(raw.ids, parking, strict=True)]
    )
    walks = ~np.isin(range(len(doors)), raw.depots) & ((halt != "") | (reach_km > 0))
    partners = []
    for place, door in enumerate(doors):
        shares = walks & walks[place] & (halt == halt[place])
        if not halt[place] and walks[place]:
            shares &= great_circle_km(door, doors) <= 2 * (reach_km + TOLERANCE)
        shares[place] = False
        partners.append(np.flatnonzero(shares))
    return partners
