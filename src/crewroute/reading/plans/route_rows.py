"""The rows of one route in a route table, and the route that they make."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from crewroute.model.results import Route, Walks


class OnFoot(NamedTuple):
    halt: str
    person: int
    #: `None` for a loop of its own.
    loop: float | None


class Entry(NamedTuple):
    row: int
    trip: float | None
    order: float
    #: `None` for a call at the depot.
    stop: str | None
    #: Whether the vehicle only stands here, and serves no customer by this row.
    parks: bool = False
    on_foot: OnFoot | None = None


@dataclass
class RouteRows:
    name: str
    first_row: int
    #: Each crew and each vehicle that is stated, with the first row that states it.
    crews: dict[int, int] = field(default_factory=dict)
    vehicles: dict[str, int] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)

    def next_order(self) -> float:
        """A row with no order follows the one above it."""
        return self.entries[-1].order if self.entries else -math.inf

    @property
    def customers(self) -> list[str]:
        """In the order of the rows."""
        return [entry.stop for entry in self.entries if entry.stop and not entry.parks]

    @property
    def walkers(self) -> list[tuple[Entry, OnFoot]]:
        return [(entry, entry.on_foot) for entry in self.entries if entry.on_foot]

    @property
    def stands_at(self) -> dict[str, int]:
        """Each halt that has a row of its own, and that row."""
        return {each.stop: each.row for each in self.entries if each.stop and not each.on_foot}

    def faults(self) -> Iterator[tuple[str, str]]:
        """Each with its column."""
        for column, values, least in (("crew", self.crews, 1), ("vehicle", self.vehicles, 0)):
            if not least <= len(values) <= 1:
                stated = " and ".join(f"{value} in row {row}" for value, row in values.items())
                yield column, f"needs one {column}, and has {stated or 'none'}"
        if len({halt.trip is None for halt in self._halts() if halt.stop}) > 1:
            yield "trip", "gives the trip of some stops only: give it for all of them, or for none"

    def warning(self) -> str | None:
        """Where the table looks to say one thing, and is read as another."""
        halts = [halt for halt in self._in_order() if halt.stop]
        if halts != [halt for halt in self._halts() if halt.stop]:
            stops = ", ".join(halt.stop or "" for halt in halts)
            return f"route {self.name} follows its order column, not its rows: {stops}"
        by_order = sorted(halts, key=lambda halt: halt.order)
        for entry, (halt, _, _) in self.walkers:
            before = bisect_right(by_order, entry.order, key=lambda each: each.order)
            last = by_order[max(before - 1, 0)]
            is_astray = last.stop != halt and last.order != entry.order
            if is_astray and halt in self.stands_at and all(each.trip is None for each in halts):
                return (
                    f"route {self.name} still serves {entry.stop} on foot from {halt}, whatever "
                    f"its order: clear its halt, or move row {self.stands_at[halt]} too"
                )
        return None

    def route(self, vehicle: str | None) -> Route:
        """It reloads where the trip changes, and where a call at the depot parts two stops."""
        halts = [(position, halt) for position, halt in enumerate(self._in_order()) if halt.stop]
        reloads = tuple(
            made
            for made, ((here, before), (there, after)) in enumerate(pairwise(halts), start=1)
            if before.trip != after.trip or there > here + 1
        )
        stops = tuple(halt.stop or "" for _, halt in halts)
        vehicle = min(self.vehicles, default=vehicle)
        return Route(min(self.crews), stops, vehicle, reloads, walks=self._walks())

    def _halts(self) -> list[Entry]:
        """A halt with no row takes the place of its first customer. One with none is dropped."""
        walked_from = {how.halt for _, how in self.walkers}
        halts = [
            entry
            for entry in self.entries
            if not entry.on_foot and (not entry.parks or entry.stop in walked_from)
        ]
        placed = set(self.stands_at)
        for entry, how in sorted(self.walkers, key=lambda walker: walker[0].order):
            if how.halt not in placed:
                placed.add(how.halt)
                halts.append(entry._replace(stop=how.halt))
        return sorted(halts, key=lambda halt: halt.row)

    def _in_order(self) -> list[Entry]:
        """Where the stops state their trips, those decide, and the order may start again."""
        halts = self._halts()
        if all(halt.trip is None for halt in halts if halt.stop):
            return sorted(halts, key=lambda halt: halt.order)
        stops = (halt for halt in halts if halt.stop)
        return sorted(stops, key=lambda halt: (halt.trip or 0, halt.order))

    def _walks(self) -> dict[str, Walks]:
        calls: dict[str, list[tuple[int, float, float, int, str]]] = {}
        for entry, (halt, person, loop) in self.walkers:
            turn = math.inf if loop is None else loop
            calls.setdefault(halt, []).append(
                (person, turn, entry.order, entry.row, entry.stop or "")
            )
        for entry in self.entries:
            # A door that has become a halt: its own customer is the first person's first.
            if entry.stop in calls and not entry.parks and not entry.on_foot:
                calls[entry.stop].append((1, -math.inf, entry.order, entry.row, entry.stop))
        walks = {}
        for halt, of_the_halt in calls.items():
            people: dict[int, list[tuple[str, ...]]] = {}
            for (person, turn), alike in groupby(sorted(of_the_halt), key=lambda call: call[:2]):
                stops = [call[-1] for call in alike]
                loops = [(stop,) for stop in stops] if turn == math.inf else [tuple(stops)]
                people.setdefault(person, []).extend(loops)
            walks[halt] = tuple(tuple(people.get(k + 1, ())) for k in range(max(people)))
        return walks
