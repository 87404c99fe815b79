"""The colours of figures and maps. The first six are Okabe and Ito's, safe for colour blindness."""

from collections.abc import Sequence

import numpy as np

from crewroute.model.instance import Floats

BLUE, ORANGE, GREEN, RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"
PURPLE, SKY, GREY, PALE, INK = "#cc79a7", "#56b4e9", "#8a8f98", "#dfe3e8", "#1d2530"
PALETTE = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED)
WAIT_COLOUR = "#f2b8b0"
#: For faults. No route has a colour near it.
ALARM = "#d0021b"
#: After the first five, each is about the farthest in OKLab from those before it.
ROUTE_COLOURS = (
    *(BLUE, ORANGE, GREEN, PURPLE, SKY),
    *("#771100", "#770099", "#005500", "#77cc00", "#996600", "#0022aa", "#8866ff", "#bb2288"),
    *("#224466", "#ee77ff", "#774466", "#00ccaa", "#5544cc", "#8866aa", "#ff8866"),
)


def crew_colour(crew: int) -> str:
    return PALETTE[(crew - 1) % len(PALETTE)]


def route_colours(centres: Sequence[Floats]) -> list[str]:
    """Once all are taken, a route gets the colour whose routes are farthest from it."""
    count, points = len(ROUTE_COLOURS), np.array(centres)
    chosen = list(range(min(len(points), count)))
    for route in range(count, len(points)):
        nearest = np.full(count, np.inf)  # by colour, the distance to the nearest route in it
        np.minimum.at(nearest, chosen, np.linalg.norm(points[:route] - points[route], axis=1))
        uses = np.bincount(chosen)  # of two as far, the less used
        chosen.append(int(np.lexsort((uses, -nearest))[0]))
    return [ROUTE_COLOURS[index] for index in chosen]
