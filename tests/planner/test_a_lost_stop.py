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
from crewroute.views.maps import atlas, files, page, paths, plotted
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
    sketch = page.sketch(day, plan)
    dots = np.array(re.findall(r"M(\d+) (\d+)h0", sketch), int)
    assert len(dots) == 4
    assert np.ptp(dots, axis=0).max() == page.SKETCH[0] - 2 * atlas.SKETCH_MARGIN


def test_each_picture_spans_a_few_km_and_the_page_names_what_it_leaves_out(day, plan):
    assert np.ptp(Scene(day, plan).corners, axis=0).max() < 6
    plotted.sketch(axes := Figure().subplots(), day, plan)
    dots = np.vstack([line.get_xydata() for line in axes.lines])
    assert len(dots) == 4
    assert np.ptp(dots, axis=0).max() > 0.9 * plotted.SKETCH[0]
    assert "coordinates are at fault: Lost." in page.labelled(day, plan)


def test_map_files_do_not_lead_to_it(day, plan):
    assert max(map(float, re.findall(rb'lat="(.*?)"', files.gpx(day, plan)))) < -21
    features = json.loads(files.geojson(day, plan))["features"]
    assert [f["properties"]["stop"] for f in features if not f["geometry"]] == ["Lost"]
    assert "[0.0, 0.0]" not in str(features)


def test_a_stop_that_only_lacks_a_road_stays_on_the_map(day):
    misplaced = day.display.misplaced | {"C": "No road is near it."}
    day = replace(day, display=replace(day.display, misplaced=misplaced))
    assert paths.lost(day) == [day.place_of["Lost"]]
