"""Lay a scene out as a street atlas does: an overview, and close-ups where labels find no room."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewroute.model.instance import Floats
from crewroute.views.maps.lettering import FONT_SIZE, GAPS, Box, Room, shortened, width_of
from crewroute.views.maps.scene import Role, Scene, Way

#: In pixels. The margin leaves room for the labels of the outermost places.
MARGIN, SKETCH_MARGIN, LEAST_HEIGHT = 34, 12, 150
#: The strip for the ruler and the credit, on which nothing else is drawn.
FOOT = 15
#: How much a close-up may enlarge the overview.
LEAST_ZOOM, MOST_ZOOM = 1.3, 100
LABEL_HEIGHT, BADGE_HEIGHT, MOST_IN_A_BADGE = FONT_SIZE + 0.5, FONT_SIZE + 6, 12
#: Labels cover at most this share of a close-up, and a list at one spot has at most these lines.
MOST_COVERED, MOST_IN_A_LIST = 0.25, 10
LETTERS = [letter + number for number in ("", "2", "3") for letter in ascii_uppercase]
#: Past this many routes, their badges would hide the map.
MOST_BADGES = 120
#: In square pixels. With less for each spot, a panel is crowded.
ROOM_OF_A_SPOT = 1200


class Label(NamedTuple):
    text: str
    box: Box


@dataclass
class Panel:
    scene: Scene
    size: Floats
    centre: Floats
    #: Pixels to a unit of the plane.
    scale: float
    #: One of many small maps. It names no place, and has no ruler and no streets behind it.
    is_a_sketch: bool = False
    #: A close-up's, by which the overview shows where it lies.
    letter: str = ""
    #: By the index of the spot.
    labels: dict[int, Label] = field(default_factory=dict)
    #: Each with the index of its route.
    badges: list[tuple[int, Label]] = field(default_factory=list)
    #: The close-ups' frames, each with its letter.
    frames: list[tuple[Box, Label]] = field(default_factory=list)

    def pixels(self, points: Floats) -> Floats:
        """With north up."""
        return np.asarray((points - self.centre) * (self.scale, -self.scale) + self.size / 2)

    @property
    def foot(self) -> int:
        return FOOT if self.ruler or self.scene.credit else 0

    @cached_property
    def spots(self) -> list[int]:
        """The indices of those that it shows."""
        pixels = self.pixels(self.scene.points)
        is_inside = (pixels >= 0) & (pixels <= self.size - (0, self.foot))
        return np.flatnonzero(is_inside.all(axis=1)).tolist()

    @property
    def thinning(self) -> float:
        """How much smaller its dots and lines are, for being crowded."""
        room_of_each = float(self.size.prod()) / max(len(self.spots), 1)
        return min(1.0, math.pow(room_of_each / ROOM_OF_A_SPOT, 0.3))

    def symbols(self) -> dict[tuple[Role, str], Floats]:
        """The pixels of the spots, by role and colour. The depots come last, to lie on top."""
        spots, groups = self.scene.spots, defaultdict(list)
        for at in sorted(self.spots, key=lambda at: spots[at].role == "depot"):
            groups[spots[at].role, spots[at].colour].append(at)
        return {look: self.pixels(self.scene.points[group]) for look, group in groups.items()}

    def lines(self, way: Way) -> dict[int, list[Floats]]:
        """In pixels, by the index of their route."""
        lines = defaultdict[int, list[Floats]](list)
        for stroke in self.scene.strokes:
            if stroke.way == way and (pieces := self._pieces(stroke.line)):
                lines[stroke.route] += pieces
        return lines

    def streets(self) -> list[Floats]:
        if self.is_a_sketch:
            return []
        return [piece for line in self.scene.streets for piece in self._pieces(line)]

    def _pieces(self, line: Floats) -> list[Floats]:
        """In pixels, the stretches of a line that may cross the panel."""
        line = self.pixels(line)
        low, high = np.minimum(line[:-1], line[1:]), np.maximum(line[:-1], line[1:])
        near = ((high >= 0) & (low <= self.size)).all(axis=1)
        ends = np.flatnonzero(np.diff(near, prepend=False, append=False))
        return [line[first : last + 1] for first, last in ends.reshape(-1, 2)]

    @property
    def ruler(self) -> tuple[float, str] | None:
        """The pixels and the name of a round length, where the plane is in km."""
        if self.is_a_sketch or self.scene.instance.display.degrees is None:
            return None
        most = 70 / self.scale
        power = 10.0 ** math.floor(math.log10(most))
        km = max(step * power for step in (1, 2, 5) if step * power <= most or step == 1)
        return km * self.scale, f"{km:g} km" if km >= 1 else f"{1000 * km:g} m"


def sketch(scene: Scene, size: tuple[float, float], *, badges: bool) -> Panel:
    panel = _fitted(scene, size, scene.corners, SKETCH_MARGIN + (FOOT if scene.credit else 0))
    panel.is_a_sketch = True
    if badges:
        _badge(panel, _room(panel))
    return panel


def overview(scene: Scene, size: tuple[float, float], corners: Floats | None = None) -> Panel:
    """No taller than it needs to be. Only the depots, the routes and the faults are named."""
    panel = _fitted(scene, size, scene.corners if corners is None else corners)
    room = _room(panel)
    _badge(panel, room)
    _letter(panel, room, [at for at in panel.spots if _stands_out(scene, at)], reach=3)
    return panel


def with_every_label(
    scene: Scene, size: tuple[float, float], close_up_size: tuple[float, float], most_close_ups: int
) -> list[Panel]:
    """The overview, then its close-ups: none if more than so many would be needed."""
    if _label_area(scene, range(len(scene.spots))) > most_close_ups * _most_area(close_up_size):
        return [overview(scene, size)]
    whole = _fitted(scene, size, scene.corners)
    room = _room(whole)
    _badge(whole, room)
    _letter(whole, room, [at for at in whole.spots if _stands_out(scene, at)], reach=4)
    _letter(whole, room, whole.spots, reach=4)
    customers = [at for at in whole.spots if scene.spots[at].role != "depot"]
    districts = _districts(whole, np.array(close_up_size, float), np.array(customers, np.intp))
    close_ups = list(zip(LETTERS[: most_close_ups + 1], districts, strict=False))
    if len(close_ups) > most_close_ups:
        return [whole]
    for letter, (close_up, spots) in close_ups:
        close_up.letter = letter
        for spot in spots:
            if spot in close_up.labels and not _stands_out(scene, spot):
                whole.labels.pop(spot, None)
    room = _room(whole)
    for label in whole.labels.values():
        room.take(label.box)
    whole.frames = [_frame(whole, room, letter, spots) for letter, (_, spots) in close_ups]
    if close_ups:  # a frame needs its letter more than a route does its badge
        whole.badges.clear()
        _badge(whole, room)
    return [whole, *(close_up for _, (close_up, _) in close_ups)]


def _fitted(
    scene: Scene, size: tuple[float, float], corners: Floats, margin: int = MARGIN
) -> Panel:
    span = np.ptp(corners, axis=0)
    units_in_a_pixel = float((span / (np.array(size) - 2 * margin)).max())
    scale = 1 / units_in_a_pixel if units_in_a_pixel else size[0]
    height = max(span[1] * scale + 2 * margin, LEAST_HEIGHT)
    return Panel(scene, np.array([size[0], round(height)], float), corners.mean(axis=0), scale)


def _districts(
    whole: Panel, size: Floats, spots: NDArray[np.intp]
) -> Iterator[tuple[Panel, list[int]]]:
    """Halve the spots until each part is labelled on the overview, or on a close-up of its own."""
    own: list[int] = spots.tolist()
    if whole.labels.keys() >= set(own):
        return
    points = whole.scene.points[spots]
    span, most = np.ptp(points, axis=0), MOST_ZOOM * whole.scale
    scale = 1 / max(float((span / (size - 2 * MARGIN)).max()), 1 / most)
    # Customers at one address do not part, however near one looks.
    is_last = span.max() * most < LABEL_HEIGHT
    may_fit = _label_area(whole.scene, own) <= _most_area(size)
    if is_last or (scale >= LEAST_ZOOM * whole.scale and may_fit):
        panel = Panel(whole.scene, size, points.min(axis=0) + span / 2, scale)
        room = _room(panel)
        _letter(panel, room, own, len(GAPS))
        if is_last or panel.labels.keys() >= set(own):
            _badge(panel, room)
            _letter(panel, room, panel.spots, reach=1)
            yield panel, own
            return
    for half in _halves(points * (1, -1), span / size):
        yield from _districts(whole, size, spots[half])


def _label_area(scene: Scene, spots: Iterable[int]) -> float:
    return LABEL_HEIGHT * sum(width_of(_name(scene, spot)) for spot in spots)


def _most_area(size: Iterable[float]) -> float:
    return MOST_COVERED * math.prod(size)


def _halves(points: Floats, span: Floats) -> list[NDArray[np.intp]]:
    """Across the longer side, at a wide gap near the middle."""
    along = points[:, span.argmax()]
    order, before = along.argsort(kind="stable"), np.arange(1, len(along))
    merit = np.diff(along[order]) * (before * before[::-1]) ** 2
    return np.split(order, [merit.argmax() + 1])


def _room(panel: Panel) -> Room:
    scene, (width, height) = panel.scene, panel.size
    lines = chain(*panel.lines("drive").values(), *panel.lines("walk").values())
    room = Room(panel.size, panel.pixels(scene.points[panel.spots]), lines)
    room.take(Box(width / 2, height - panel.foot / 2, width, panel.foot))
    room.take(Box(14, 9, 28, 18))  # for a close-up's letter
    return room


def _badge(panel: Panel, room: Room) -> None:
    for route, spot in _badged(panel):
        mark = panel.scene.routes[route]
        text = shortened(mark.name, MOST_IN_A_BADGE)
        if mark.is_at_fault:
            text += " !"
        width = max(1.12 * width_of(text) + 8, BADGE_HEIGHT)
        point = panel.pixels(panel.scene.points[spot])
        box = room.find(point, width, BADGE_HEIGHT, len(GAPS))
        if box is None and panel.is_a_sketch:  # it has no close-up to name the route in
            box = Box(point[0], point[1], width, BADGE_HEIGHT)
        if box:
            panel.badges.append((route, Label(text, box)))


def _letter(panel: Panel, room: Room, spots: Iterable[int], reach: int) -> None:
    """Places at one spot share a list. The most crowded go first, while they have a way out."""
    pixels, piles = panel.pixels(panel.scene.points), dict[bytes, list[int]]()
    for spot in (spot for spot in spots if spot not in panel.labels):
        piles.setdefault(panel.scene.points[spot].tobytes(), []).append(spot)

    def crowding(pile: list[int]) -> int:
        return int((np.abs(pixels - pixels[pile[0]]).max(axis=1) < 20).sum())

    for pile in sorted(piles.values(), key=crowding, reverse=True):
        for first in range(0, len(pile), MOST_IN_A_LIST):
            names = {at: _name(panel.scene, at) for at in pile[first : first + MOST_IN_A_LIST]}
            width = max(map(width_of, names.values())) + 2
            if box := room.find(pixels[pile[0]], width, len(names) * LABEL_HEIGHT, reach):
                for line, (spot, name) in enumerate(names.items()):
                    y = box.y - box.height / 2 + (line + 0.5) * LABEL_HEIGHT
                    own = Box(box.x, y, width, LABEL_HEIGHT, None if line else box.leader)
                    panel.labels[spot] = Label(name, own)


def _name(scene: Scene, spot: int) -> str:
    return shortened(scene.instance.ids[scene.spots[spot].place])


def _stands_out(scene: Scene, spot: int) -> bool:
    return scene.spots[spot].is_at_fault or scene.spots[spot].route is None


def _badged(panel: Panel) -> Iterator[tuple[int, int]]:
    """Each route with the first spot of each trip or, failing that, the first that is shown."""
    of_route: dict[int, list[int]] = {}
    for at in panel.spots:
        if (route := panel.scene.spots[at].route) is not None:
            of_route.setdefault(route, []).append(at)
    if len(of_route) > MOST_BADGES:
        return
    for route, spots in of_route.items():
        firsts = [at for at in spots if panel.scene.spots[at].starts_a_trip]
        yield from ((route, at) for at in firsts or spots[:1])


def _frame(whole: Panel, room: Room, letter: str, spots: list[int]) -> tuple[Box, Label]:
    pixels = whole.pixels(whole.scene.points[spots])
    low, high = pixels.min(axis=0) - 4, pixels.max(axis=0) + 4
    size = 4 + 10 * len(letter), 14
    box = room.find(low, *size, len(GAPS)) or Box(low[0], low[1], *size)
    return Box(*((low + high) / 2), *(high - low)), Label(letter, box)
