"""Maps for pages, as SVG whose labels are text: a browser finds them, and has their letters."""

from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files
from itertools import groupby
from typing import Any

import numpy as np
from markupsafe import Markup

from crewroute.model.instance import Floats, Instance
from crewroute.model.results import Plan
from crewroute.views import colours, templating
from crewroute.views.maps import atlas
from crewroute.views.maps.lettering import FONT_SIZE
from crewroute.views.maps.scene import Scene

#: In pixels. A4 has room for the first, or for two of the others side by side; so has a phone.
OVERVIEW, CLOSE_UP, BESIDE_ANOTHER = (700, 520), (344, 290), (344, 400)
#: So small that a phone enlarges its letters.
SKETCH = (310, 310)
MOST_CLOSE_UPS = 60


def anchor(place: int) -> str:
    """The id of a place on `labelled`. A link to it rings the place."""
    return f"map-{place}"


def labelled(instance: Instance, plan: Plan) -> Markup:
    """The overview, its close-ups and the key; or nothing, where there are no coordinates."""
    if instance.coordinates is None:
        return Markup()
    scene = Scene(instance, plan)
    panels = atlas.with_every_label(scene, OVERVIEW, CLOSE_UP, MOST_CLOSE_UPS)
    homes = dict.fromkeys(range(len(scene.spots)), panels[0])
    labelled_in = {spot: panel for panel in reversed(panels) for spot in panel.labels}
    return Markup(_macros().atlas(panels, homes | labelled_in, len(homes) - len(labelled_in)))


def side_by_side(instance: Instance, plans: Sequence[Plan]) -> tuple[list[Markup], Markup]:
    """A map of each plan, all of one area, and their key."""
    scenes = [Scene(instance, plan) for plan in plans]
    corners = np.vstack([scene.corners for scene in scenes])
    corners = np.array([corners.min(axis=0), corners.max(axis=0)])
    panels = [atlas.overview(scene, BESIDE_ANOTHER, corners) for scene in scenes]
    return [Markup(_macros().drawn(each, {})) for each in panels], Markup(_macros().key(scenes))


def sketch(instance: Instance, plan: Plan, *, numbered: bool = True) -> str | None:
    """A few kilobytes, coloured by crew, for pages that show many plans. It is a whole SVG file."""
    if instance.coordinates is None:
        return None
    panel = atlas.sketch(Scene(instance, plan, by_crew=True), SKETCH, badges=numbered)
    return str(_macros().drawn(panel, {}))


@cache
def _macros() -> Any:
    environment = templating.environment(finalize=_finalize)
    environment.filters["path"] = _path
    environment.globals.update(colours=colours, font_size=FONT_SIZE, anchor=anchor)
    source = files(__package__).joinpath("map.html").read_text("utf-8")
    return environment.from_string(source).module


def _finalize(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.1f}".removesuffix(".0")
    return templating.as_text(value)


def _path(lines: Iterable[Floats]) -> str:
    """In whole pixels, without the points that fall on the one before."""
    path = ""
    for line in lines:
        points = [f"{x} {y}" for x, y in np.rint(line).astype(int).tolist()]
        if len(moving := [point for point, _ in groupby(points)]) > 1:
            path += "M" + " ".join(moving)
    return path
