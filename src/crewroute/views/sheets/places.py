"""What the user's own columns say of a place, and how a driver finds it."""

from collections.abc import Callable
from urllib.parse import urlencode

from crewroute.model.instance import Instance
from crewroute.reading.planner.vocabulary import meanings

#: It opens the phone's app on Android and iOS, and else a web page. A geo: link fails on iOS.
DIRECTIONS = "https://www.google.com/maps/dir/?"


class Places:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._columns = instance, instance.display.columns
        self._name = self._first(lambda meant: "name" in meant and meant <= {"name", "who", "drop"})
        self._name = self._name or self._first(lambda meant: meant == {"who"})
        self._address = self._first(lambda meant: "address" in meant and "other" not in meant)

    def name(self, place: int | None) -> str:
        return self._text(self._name, place)

    def address(self, place: int | None) -> str:
        return self._text(self._address, place)

    def details(self, place: int | None) -> list[tuple[str, str]]:
        """Each other heading that says something of it, with that text."""
        others = (each for each in self._columns if each not in (self._name, self._address))
        return [(heading, text) for heading in others if (text := self._text(heading, place))]

    def orders(self, place: int | None) -> list[tuple[str, str]]:
        """The details by which a loader knows its goods."""
        return [pair for pair in self.details(place) if "order" in meanings(pair[0])]

    def directions(self, place: int | None, *, on_foot: bool) -> str:
        """A link, by its coordinates if they are sound, and else by its address."""
        display, destination = self._instance.display, self.address(place)
        is_known = place is not None and self._instance.ids[place] not in display.misplaced
        if is_known and display.degrees is not None:
            destination = "{:.6f},{:.6f}".format(*display.degrees[place])
        mode = "walking" if on_foot else "driving"
        query = {"api": 1, "destination": destination, "travelmode": mode}
        return destination and DIRECTIONS + urlencode(query, safe=",")

    def _first(self, fits: Callable[[frozenset[str]], bool]) -> str:
        return next((heading for heading in self._columns if fits(meanings(heading))), "")

    def _text(self, heading: str, place: int | None) -> str:
        return self._columns[heading][place] if heading and place is not None else ""
