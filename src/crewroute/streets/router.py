"""The four questions that are put to OSRM, wherever it runs. Points are (latitude, longitude)."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple

import numpy as np

from crewroute.model.instance import Floats
from crewroute.model.streets import Degrees
from crewroute.support.errors import InputError

Profile = Literal["car", "foot"]
Service = Literal["table", "nearest", "route"]

#: OSRM moves places off small islands of the map, by a rule that depends on the rest of the
#: request. A point that is on a road is held there with this radius, so that all pages agree.
PIN_METRES = 2
#: The most that a server gives by default.
CANDIDATES = 100

#: The keys of a table's reply, and how many of OSRM's units make a minute and a km.
MEASURES = ("durations", 60), ("distances", 1000)


class RefusalError(InputError):
    """OSRM's own answer that it cannot do what was asked."""

    def __init__(self, code: str, message: str = "") -> None:
        super().__init__(f"OSRM answered {code:.40}: {message:.200}")
        self.code = code


class Legs(NamedTuple):
    """From each start to each end; `inf` where there is no route."""

    minutes: Floats
    km: Floats


class Router(ABC):
    #: The file or the address, for messages.
    name: str
    #: The most starts, and the most ends, in one request. It shrinks to fit a server's limit.
    page: int

    @abstractmethod
    def ask(self, service: Service, points: Degrees, **options: Any) -> Any:
        """OSRM's reply, or a `RefusalError`. The options have the names of its HTTP interface."""

    def snapped(self, doors: Degrees) -> Degrees:
        """The nearest point of a road to each, passing over what OSRM takes for an island."""
        points = np.empty_like(doors)

        def fill(_: slice, some: slice) -> None:
            if len(doors[some]) > 1:
                reply = self.ask("table", doors[some], sources=[0])
            else:  # a table takes two points, and OSRM leaves a lone door on its island
                pair = doors[[0, some.start]]
                reply = self.ask("table", pair, sources=[0], destinations=[1])
            points[some] = _locations(reply["destinations"]).reshape(points[some].shape)

        self._in_pages(1, len(doors), fill)
        return points

    def candidates(self, door: Degrees) -> Degrees:
        """A point of each of the nearest stretches of road, the nearest first."""
        number = CANDIDATES
        with self._reading():
            while True:
                try:
                    return _locations(self.ask("nearest", door[None], number=number)["waypoints"])
                except RefusalError as refusal:
                    if refusal.code != "TooBig" or not (number := number // 2):
                        raise

    def legs(
        self, starts: Degrees, ends: Degrees, on_progress: Callable[[float], None] | None = None
    ) -> Legs:
        """Between points that are on roads."""
        legs = Legs(*np.empty((2, len(starts), len(ends))))

        def fill(rows: slice, columns: slice) -> None:
            points, count = np.vstack([starts[rows], ends[columns]]), len(starts[rows])
            options = {"sources": [*range(count)], "destinations": [*range(count, len(points))]}
            if count > 1 and np.array_equal(starts[rows], ends[columns]):
                points, options = starts[rows], {}
            reply = self._ask_pinned(
                "table", points, annotations=["duration", "distance"], **options
            )
            for matrix, (key, units) in zip(legs, MEASURES, strict=True):
                values = np.array([list(row) for row in reply[key]], dtype=np.float64)
                values = values.reshape(matrix[rows, columns].shape)
                # Rounding leaves small negative figures between points that nearly coincide.
                matrix[rows, columns] = np.where(np.isnan(values), np.inf, values.clip(0) / units)
            if on_progress:
                on_progress((rows.start + count * columns.stop / len(ends)) / len(starts))

        self._in_pages(len(starts), len(ends), fill)
        return legs

    def line(self, points: Degrees) -> Degrees:
        """The way through points that are on roads. A leg with no route is straight."""
        if len(points) < 2:
            return points
        with self._reading():
            try:
                if len(points) <= max(self.page, 2):
                    # As in a table, a vehicle may leave a stop in either direction.
                    reply = self._ask_pinned(
                        "route",
                        points,
                        overview="full",
                        geometries="geojson",
                        continue_straight=False,
                    )
                    line = reply["routes"][0]["geometry"]["coordinates"]
                    return np.array([(lat, lon) for lon, lat in line], dtype=np.float64)
            except RefusalError as refusal:
                if refusal.code not in ("NoRoute", "NoSegment", "TooBig"):
                    raise
                if len(points) == 2:
                    return points
        middle = len(points) // 2
        return np.vstack([self.line(points[: middle + 1]), self.line(points[middle:])])

    def _ask_pinned(self, service: Service, points: Degrees, **options: Any) -> Any:
        return self.ask(service, points, radiuses=[PIN_METRES] * len(points), **options)

    def _in_pages(self, rows: int, columns: int, fill: Callable[[slice, slice], None]) -> None:
        with self._reading():
            while True:
                try:
                    for some_rows in _pages(rows, self.page):
                        for some_columns in _pages(columns, self.page):
                            fill(some_rows, some_columns)
                    return
                except RefusalError as refusal:
                    if refusal.code != "TooBig" or self.page == 1:
                        raise
                    self.page = max(min(self.page, max(rows, columns)) // 2, 1)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None
        except (LookupError, TypeError, ValueError):
            raise InputError(f"{self.name}: its reply is not one of OSRM 5.18 or later") from None


def _pages(count: int, most: int) -> Iterator[slice]:
    return (slice(first, min(first + most, count)) for first in range(0, count, most))


def _locations(waypoints: Any) -> Degrees:
    points = np.array([list(each["location"]) for each in waypoints], dtype=np.float64)
    if not np.isfinite(points).all():
        raise ValueError
    return points[:, [1, 0]]
