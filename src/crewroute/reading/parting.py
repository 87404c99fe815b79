"""A stop that no vehicle can carry becomes several, `ID#1`, `ID#2`, …, at the same place."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from crewroute.model.instance import Floats, refuse_too_many_stops
from crewroute.model.parts import MARK
from crewroute.model.settings import Settings
from crewroute.model.vehicles import Vehicle
from crewroute.reading.packing import MAX_PARTS, Packer, Piece, load_of, piece_of
from crewroute.reading.planner import orders
from crewroute.reading.raw import RawInstance, Travel, capacity_of, without_legs
from crewroute.reading.rules import vehicles_of
from crewroute.support.wording import as_flag_and_key, first_few

#: What a part has from its own orders: their sum, or their largest. All else is the stop's.
_ADDED = ("demand", "service", "pickup", "further_demand", "further_pickup", "prize")
_LARGEST = ("priority", "release")


class _Place(NamedTuple):
    """One of the new places, and the old one that it stands at."""

    origin: int
    id: str
    #: For a part: its orders, the table whose rows they are, and its parking.
    pieces: Sequence[Piece] = ()
    source: RawInstance | None = None
    parking: str = ""


def parted(raw: RawInstance, travel: Travel, settings: Settings) -> tuple[RawInstance, Travel]:
    """With a note of what was parted, and of what was not."""
    parts, notes = _parts_of(raw, settings)
    raw = replace(raw, notes=(*raw.notes, *notes))
    if not parts:
        return raw, travel
    places = list(_places(raw, parts))
    refuse_too_many_stops(len(places) - 1)
    origins = [place.origin for place in places]
    new = replace(raw.at(origins), ids=tuple(place.id for place in places))
    new = _with_own_orders(new, places)

    def renamed(by_id: Mapping[str, str]) -> dict[str, str]:
        return {p.id: by_id[raw.ids[p.origin]] for p in places if raw.ids[p.origin] in by_id}

    of_stop: dict[str, tuple[str, ...]] = {}
    for place in (place for place in places if place.pieces):
        of_stop[raw.ids[place.origin]] = (*of_stop.get(raw.ids[place.origin], ()), place.id)
    listing = [f"{stop} into {len(own)}" for stop, own in of_stop.items()]
    new = replace(
        new,
        parts=of_stop,
        lost=frozenset(renamed(dict.fromkeys(raw.lost, ""))),
        display=replace(new.display, misplaced=renamed(raw.display.misplaced)),
        notes=(*new.notes, f"Parted, as no vehicle can carry the whole: {first_few(listing)}."),
    )
    return new, replace(
        travel.with_legs(lambda legs: _at(legs, origins)),
        walks=None if travel.walks is None else _at(travel.walks, origins),
        misplaced=renamed(travel.misplaced),
    )


def _parts_of(
    raw: RawInstance, settings: Settings
) -> tuple[dict[int, list[list[Piece]]], list[str]]:
    """By the stop's row; and notes on those that stay too large."""
    measures = [*dict.fromkeys(["", *(raw.further_demand or ()), *(raw.further_pickup or ())])]
    table = raw.orders.table if raw.orders else raw
    vehicles = vehicles_of(raw.vehicle_rows, settings) or [Vehicle(count=np.inf)]
    packer = Packer(vehicles, capacity_of(raw, settings), measures, table.allowed or ())
    loads = _loads(raw, measures)
    order_loads = _loads(table, measures) if raw.orders else loads
    # However small they are, a stop's orders may have no vehicle in common.
    barred = [row for row, names in enumerate(raw.allowed or ()) if names is not None]
    parts, unsplit, endless = {}, [], []
    for row in sorted({*np.flatnonzero(~packer.held_by_all(loads)).tolist(), *barred}):
        whole = piece_of(row, loads[row], raw.allowed[row] if raw.allowed else None)
        if packer.fits(whole):
            continue
        pieces = [whole]
        if raw.orders and (rows := raw.orders.rows.get(raw.ids[row])):
            allowed = table.allowed or [None] * len(table.ids)
            pieces = [piece_of(at, order_loads[at], allowed[at]) for at in rows]
        found = packer.parts(pieces, split=settings.split)
        if len(found) > 1:
            parts[row] = found
        too_large = [each for each in pieces if not packer.fits(each) and packer.takes_some(each)]
        if too_large and not settings.split:
            unsplit.append(raw.ids[row])
        elif not found and any(map(packer.takes_some, pieces)):
            endless.append(raw.ids[row])
    notes = []
    if unsplit:
        notes.append(
            f"An order of {first_few(unsplit)} is too large for any vehicle: "
            f"{as_flag_and_key('split')} parts it."
        )
    if endless:
        notes.append(
            f"Not parted, as the limit is {MAX_PARTS} loads for a stop: {first_few(endless)}. "
            "Are the demand and the capacity in one unit?"
        )
    return parts, notes


def _loads(raw: RawInstance, measures: Sequence[str]) -> Floats:
    """By place: delivered and collected, by measure."""
    delivered = {"": raw.demand, **(raw.further_demand or {})}
    collected: dict[str, Any] = {"": raw.pickup, **(raw.further_pickup or {})}
    loads = np.zeros((len(raw.ids), 2, len(measures)))
    for way, by_measure in enumerate((delivered, collected)):
        for at, name in enumerate(measures):
            if by_measure.get(name) is not None:
                loads[:, way, at] = by_measure[name]
    return loads


def _places(raw: RawInstance, parts: Mapping[int, list[list[Piece]]]) -> Iterator[_Place]:
    """A route halts at a parking place once, so each part that needs one gets a copy."""
    row_of, taken = {name: row for row, name in enumerate(raw.ids)}, set(raw.ids)

    def numbered(name: str) -> str:
        names = (f"{name}{MARK}{number}" for number in count(1))
        taken.add(free := next(each for each in names if each not in taken))
        return free

    for row, name in enumerate(raw.ids):
        if row not in parts:
            yield _Place(row, name)
        source = raw.orders.table if raw.orders and name in raw.orders.rows else raw
        for pieces in parts.get(row, ()):
            parking = raw.parking[row] if raw.parking else ""
            copy = parking and numbered(parking)
            if parking:
                yield _Place(row_of[parking], copy)
            yield _Place(row, numbered(name), pieces, source, copy)


def _with_own_orders(new: RawInstance, places: Sequence[_Place]) -> RawInstance:
    """`new` has a copy of its stop for each part, in arrays of its own."""
    allowed, parking = list(new.allowed or ()), list(new.parking or ())
    columns = {heading: list(texts) for heading, texts in new.display.columns.items()}
    for at, (_, _, pieces, source, own_parking) in enumerate(places):
        if not source:
            continue
        rows, shares = [piece.row for piece in pieces], [piece.share for piece in pieces]
        for name in (*_ADDED, *_LARGEST):
            for own, stated in _arrays(getattr(new, name), getattr(source, name)):
                values = stated[..., rows]
                own[..., at] = (values @ shares).round(9) if name in _ADDED else values.max()
        if allowed:
            allowed[at] = orders.allowed_for_all([piece.allowed for piece in pieces])
        if own_parking:
            parking[at] = own_parking
        loads = [float(load_of([piece])[0, 0].round(9)) for piece in pieces]
        for heading, texts in columns.items():
            typed = source.display.columns.get(heading)
            texts[at] = orders.listed([typed[r] for r in rows]) if typed else orders.added(loads)
    # A parking place that has lost all its customers to its copies names itself, and is no stop.
    for row in (new.ids.index(name) for name in {*(new.parking or ())} - {*parking, ""}):
        parking[row] = new.ids[row]
    display = replace(new.display, columns={key: tuple(each) for key, each in columns.items()})
    return replace(new, allowed=allowed or None, parking=parking or None, display=display)


def _arrays(own: Any, stated: Any) -> Iterator[tuple[Floats, Floats]]:
    """A rule has one, one for each measure, or none."""
    if isinstance(own, Mapping):
        yield from ((own[measure], stated[measure]) for measure in own)
    elif own is not None:
        yield own, stated


def _at(matrix: Floats, origins: list[int]) -> Floats:
    """The parts of a place that no leg reaches have none between them either."""
    is_cut_off = np.isfinite(matrix).sum(axis=0) == 1
    cut_off = np.flatnonzero(is_cut_off[origins]).tolist()
    return without_legs(matrix[np.ix_(origins, origins)], cut_off)
