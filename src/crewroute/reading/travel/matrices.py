"""Where times and distances come from: matrix files, the source's own matrix, or coordinates."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from crewroute.files import json_text
from crewroute.files.disk import MAX_FILE_BYTES, blaming, read_content
from crewroute.files.tables import delimited
from crewroute.files.tables.columns import SECONDS_IN
from crewroute.files.tables.finding import grids_in
from crewroute.files.tables.grid import Grid
from crewroute.model.geometry import (
    GRAINS,
    KM_IN,
    estimated_road_km,
    euclidean,
    great_circle_km,
)
from crewroute.model.instance import Floats
from crewroute.model.legs import Paced
from crewroute.model.settings import DEFAULT_DETOUR, DEFAULT_SPEED_KMH, Settings
from crewroute.reading.doubts import Answer, Doubt, UnsettledError
from crewroute.reading.raw import RawInstance, Travel, without_legs
from crewroute.reading.travel import osrm, shapes, square, unlabelled
from crewroute.reading.travel.legs import Measure, Places
from crewroute.support.errors import InputError
from crewroute.support.language import _
from crewroute.support.wording import as_flag_and_key

#: For a km of the straight line, more minutes than this are likely seconds, and likewise metres.
MOST_MINUTES_A_KM, MOST_KM_A_KM = 40, 300
#: Fewer are likely hours.
FEWEST_MINUTES_A_KM = 0.2


@dataclass(frozen=True)
class _MatrixFile:
    name: str
    #: In minutes; and in km, if `in_km`.
    matrices: dict[Measure, Floats]
    in_km: bool
    notes: tuple[str, ...] = ()
    is_osrm: bool = False


def from_files(
    raw: RawInstance, rows: list[int], settings: Settings, frames: Mapping[str, list[Grid]]
) -> Travel | None:
    """Travel among the places in `rows`, if the settings or the `frames` give a matrix."""
    names = {k: f"the DataFrame of {k}" if k in frames else getattr(settings, k) for k in _KEYS}
    alone = len(set(names.values()) - {None}) == 1

    def read(key: str) -> _MatrixFile:
        with blaming(names[key]):
            return _read(names[key], frames.get(key), raw, rows, settings, _KEYS[key], alone)

    times = distances = read("times") if names["times"] else None
    if names["distances"] and not (
        times and times.name == names["distances"] and "distance" in times.matrices
    ):
        distances = read("distances")
    if distances is None:
        return None
    timed = times or distances
    time = timed.matrices["time" if "time" in timed.matrices else "distance"]
    distance = distances.matrices.get("distance", time)

    notes = list(dict.fromkeys(timed.notes + distances.notes))
    idle = ["round", "speed", "detour"]
    for measure, file in (("time", timed), ("distance", distances)):
        if file.is_osrm or measure not in file.matrices:
            idle.append(f"{measure}_unit")
    in_km = distances.in_km and "distance" in distances.matrices
    if settings.speed and not times:
        time, in_km = np.round(distance * (60 / settings.speed), 9), True
        idle.remove("speed")
        notes.append(f"The times are those of the distances, in km, at {settings.speed:g} km/h.")
    elif time is distance:
        notes.append(f"{Path(timed.name).name} serves as both the times and the distances.")
    open_units = {key for key in ("time_unit", "distance_unit") if key not in idle}
    if not times and time is distance:
        open_units.add("speed")
    open_units -= settings.model_dump(exclude_none=True).keys()
    if doubts := [*_doubts(raw, rows, time[0], distance[0], open_units)]:
        raise UnsettledError(*doubts)
    return Travel(distance, Paced(time), "km" if in_km else "", tuple(notes), idle=idle)


_KEYS: dict[str, Measure] = {"times": "time", "distances": "distance"}


def from_source(raw: RawInstance, settings: Settings) -> Travel:
    travel = _of_the_source(raw, settings)
    # Where the hours already bar a lost stop its legs stay, and so does a stored plan's digest.
    lost = [
        row
        for row, name in enumerate(raw.ids)
        if name in raw.lost
        and 2 * travel.time[raw.depots, row].min() <= (raw.closes - raw.opens)[raw.depots].max()
    ]
    return travel.with_legs(lambda legs: without_legs(legs, lost))


def _of_the_source(raw: RawInstance, settings: Settings) -> Travel:
    grain = GRAINS[settings.round] if settings.round else raw.grain
    speed = settings.speed or DEFAULT_SPEED_KMH
    notes: tuple[str, ...] = ()
    if raw.distance is not None:
        distance = raw.distance
        idle = ["round", "speed", "detour", "time_unit", "distance_unit"]
    elif raw.coordinates is None:
        times = as_flag_and_key("times")
        raise InputError(f"it has no x, y or lat, lon: add them, or give a matrix with {times}")
    elif raw.geographic:
        detour = settings.detour or DEFAULT_DETOUR
        km = estimated_road_km(raw.coordinates, detour, grain)
        note = _(
            "Travel is an estimate: {detour:g} times the straight line, in km, at {speed:g} km/h.",
            detour=detour,
            speed=speed,
        )
        return Travel(km, Paced(km, 60 / speed), "km", (note,), idle=["time_unit", "distance_unit"])
    elif unit := settings.distance_unit:
        km = euclidean(raw.coordinates, grain, KM_IN[unit])
        note = f"x and y are in {unit}. Travel is the straight line, in km, at {speed:g} km/h."
        return Travel(km, Paced(km, 60 / speed), "km", (note,), idle=["detour", "time_unit"])
    else:
        distance = euclidean(raw.coordinates, grain)
        idle = ["speed", "detour", "time_unit"]
        if raw.unrounded and not settings.round:
            notes += (raw.unrounded,)
    time = Paced(distance if raw.time is None else raw.time)
    return Travel(distance, time, notes=notes, idle=idle)


def _read(
    name: str,
    grids: list[Grid] | None,
    raw: RawInstance,
    rows: list[int],
    settings: Settings,
    wanted: Measure,
    alone: bool,
) -> _MatrixFile:
    content = b"" if grids else read_content(Path(name), MAX_FILE_BYTES)
    if is_osrm := isinstance(content, str) and json_text.recognises(content):
        reply = json_text.parse(str(content))
        matrices = osrm.parse(reply, raw, rows, wanted)
        notes = ["OSRM's seconds are turned into minutes, and its metres into km."]
        if guessed := osrm.count_guessed_legs(reply):
            notes.append(f"OSRM found no route for {guessed} of the legs, and estimated them.")
    else:
        grids, ids, notes = grids or grids_in(content), [raw.ids[row] for row in rows], []
        seconds = SECONDS_IN.get(settings.time_unit or "")
        try:
            matrices = shapes.parse(grids, ids, wanted, seconds, alone=alone)
        except InputError:
            spaced = delimited.grids(content, " ") if isinstance(content, str) else []
            if not (found := unlabelled.labelled(grids + spaced, raw.ids)):
                raise
            matrices = {wanted: square.parse(found[0], Places(ids), wanted, seconds)}
            notes.append(
                f"{Path(name).name} lacks ids, so its places are in the order of {found[1]}."
            )
        if settings.distance_unit and "distance" in matrices:
            matrices["distance"] = np.round(matrices["distance"] * KM_IN[settings.distance_unit], 9)
    for values in matrices.values():
        values.flags.writeable = False  # so that the instance need not copy it
    return _MatrixFile(
        name, matrices, is_osrm or bool(settings.distance_unit), tuple(notes), is_osrm
    )


def _doubts(
    raw: RawInstance, rows: list[int], time: Floats, distance: Floats, keys: Container[str]
) -> Iterator[Doubt]:
    """Where the legs from the depot show another unit. `keys` are the settings that are open."""

    def doubt(table: str, question: str, key: str, choices: Mapping[str, str]) -> Doubt:
        answers = tuple(Answer(meaning, {key: value}) for value, meaning in choices.items())
        legs = (time if table == "times" else distance)[1:4]
        values = tuple(f"{leg:g}" for leg in legs)
        return Doubt(table=table, values=values, question=question, answers=answers)

    km = np.zeros(len(rows))
    if raw.geographic and raw.coordinates is not None:
        km = great_circle_km(raw.coordinates[rows[0]], raw.coordinates[rows])
    far = (km > 0.5) & np.isfinite(time)
    pace = np.median(time[far] / km[far]) if far.any() else 1
    day = raw.closes[rows[0]] - raw.opens[rows[0]]
    # With no map, only the clock tells: most stops would be out of reach.
    legs = time[np.isfinite(time)]
    is_long = raw.display.clock and not far.any() and np.median(legs) > day / 2
    if "distance_unit" in keys and far.any() and np.median(distance[far] / km[far]) > MOST_KM_A_KM:
        yield doubt("distances", "may be metres", "distance_unit", {"m": "metres", "km": "km"})
    if "time_unit" in keys and (is_long or not FEWEST_MINUTES_A_KM < pace < MOST_MINUTES_A_KM):
        unit, name = ("h", "hours") if pace < 1 else ("s", "seconds")
        yield doubt("times", f"may be {name}", "time_unit", {unit: name, "min": "minutes"})
    if "speed" in keys and far.any() and np.isfinite(raw.closes[rows]).any():
        speeds = {f"{DEFAULT_SPEED_KMH:g}": "km/h, as in a town", "60": "a km takes a minute"}
        yield doubt("distances", "give no times. Add --times, or a speed", "speed", speeds)
