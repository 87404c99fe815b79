"""An address that was not found stands at 0, 0. No map may shrink to a dot for it."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from formats.spreadsheets import saved
from matplotlib.figure import Figure

import crewroute
from crewroute import Route
from crewroute.reading.plans.listing import assemble
from crewroute.views import paths, routes, sketches
from crewroute.views.maps import geojson, gpx, page
from crewroute.views.maps.scene import Scene

STOPS = """id,lat,lon,demand
depot,-21.15,-47.85,0
A,-21.16,-47.83,1
B,-21.18,-47.86,1
C,-21.13,-47.87,1
Lost,0,0,1"""
PLANS = {
    "unserved": ([Route(1, ("A", "B", "C"))], ["Lost"]),
    "served": ([Route(1, ("A", "Lost", "B", "C"))], []),
    "alone": ([Route(1, ("A", "B", "C")), Route(1, ("Lost",))], []),
}


@pytest.fixture
def day(tmp_path):
    with pytest.warns(UserWarning, match="0, 0 stands for"):
        return crewroute.read(saved(tmp_path / "day.csv", STOPS), capacity=9)


@pytest.fixture(params=PLANS)
def plan(request, day):
    return assemble(day, *PLANS[request.param])


def test_the_reports_sketch_is_filled_by_the_other_stops(day, plan):
    sketch = sketches.route_map(day, plan)
    dots = np.array(re.findall(r"M(\d+) (\d+)h0", sketch), int)
    assert len(dots) == 4
    assert np.ptp(dots, axis=0).max() == sketches.SIZE


def test_each_picture_spans_a_few_km_and_the_page_names_what_it_leaves_out(day, plan):
    assert np.ptp(Scene.of(day, plan).corners, axis=0).max() < 6
    routes.draw_map(axes := Figure().subplots(), day, plan)
    assert max(axes.dataLim.size) < 6
    assert "coordinates are at fault: Lost." in page.labelled(day, plan)


def test_map_files_do_not_lead_to_it(day, plan):
    assert not re.search(rb'lat="0\.0', gpx.render(day, plan))
    features = json.loads(geojson.render(day, plan))["features"]
    assert [f["properties"]["stop"] for f in features if not f["geometry"]] == ["Lost"]
    assert "[0.0, 0.0]" not in str(features)


def test_a_stop_that_only_lacks_a_road_stays_on_the_map(day):
    misplaced = day.display.misplaced | {"C": "No road is near it."}
    day = replace(day, display=replace(day.display, misplaced=misplaced))
    assert paths.lost(day) == [day.place_of["Lost"]]
