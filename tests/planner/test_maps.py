"""Maps: their labels and colours, halts on foot, streets, and the files for other programs."""

import json
import warnings
from dataclasses import replace
from itertools import combinations, pairwise
from pathlib import Path
from xml.etree import ElementTree

import browsers
import numpy as np
import pytest

import crewroute
from crewroute import Plan, Route
from crewroute.checker.checking import completed
from crewroute.model.results import Unserved
from crewroute.views import colours, pictures
from crewroute.views.maps import atlas, files, page, paths
from crewroute.views.maps.scene import Scene

pytestmark = pytest.mark.filterwarnings("ignore:No column is read")

GPX = {"": "http://www.topografix.com/GPX/1/1"}
ON_FOOT = """id,kind,lat,lon,demand,service,opens,closes,parking
depot,,60.16,24.91,,,07:00,18:00,
P,,60.17,24.93,,,,,
A & <b>,bar,60.171,24.93,3,6,,,P
東京,,60.17,24.932,3,6,,,P
C,,60.169,24.93,3,6,,,P
D,,60.18,24.92,3,6,,,
E,,60.15,24.92,3,6,,,
"""
WALKS = {"P": ((("A & <b>", "東京"),), (("C",),))}


def read(text, **settings):
    Path("day.csv").write_text(text, "utf-8")
    return crewroute.read("day.csv", capacity=100, **settings)


def plan_of(instance, *routes, unserved=()):
    totals = {"vehicles": len(routes), "deliverymen": sum(route.crew for route in routes)}
    return completed(instance, Plan(**totals, distance=0, routes=routes, unserved=unserved))


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def on_foot():
    instance = read(ON_FOOT, trips=2)
    route = Route(2, ("P", "D"), reloads=(1,), walks=WALKS, name="North")
    left_out = Unserved("E", "fleet", "No room.")
    return instance, plan_of(instance, route, unserved=(left_out,))


@pytest.fixture
def town():
    """A crowded centre, with six shops at one address."""
    rng = np.random.default_rng(1)
    points = rng.normal(0, 10, (90, 2)) * rng.choice([0.1, 1], (90, 1))
    points[:6] = points[0]
    ids = [f"{('WAWA', 'Padaria São João', 'C')[at % 3]} {at}" for at in range(90)]
    rows = (f"{stop},{x},{y}\n" for stop, (x, y) in zip(ids, points, strict=True))
    instance = read("id,x,y\ndepot,0,30\n" + "".join(rows))
    return instance, plan_of(instance, *(Route(1, tuple(ids[at::9])) for at in range(9)))


class Blocks:
    """Streets on which every leg turns a corner."""

    def driven(self, doors):
        return np.array([doors[0], *(p for a, b in pairwise(doors) for p in ((a[0], b[1]), b))])

    walked = driven

    def within(self, *corners):
        return []


@pytest.fixture
def on_streets(on_foot):
    instance, plan = on_foot
    return replace(instance, display=replace(instance.display, streets=Blocks())), plan


def touching(boxes):
    """Each is (left, top, right, bottom)."""
    return [
        (a, b)
        for a, b in combinations(boxes, 2)
        if min(a[2], b[2]) - max(a[0], b[0]) > 0 and min(a[3], b[3]) - max(a[1], b[1]) > 2.5
    ]


def test_every_customer_is_named_on_a_page_and_no_name_covers_another(town, visit):
    instance, plan = town
    Path("map.html").write_text(f"<meta charset=utf-8>{page.labelled(instance, plan)}", "utf-8")
    shown = visit(Path("map.html"), browsers.PAPER)
    assert shown.locator(".close-ups .map").count() > 0
    assert set(shown.locator(".name text").all_text_contents()) == set(instance.ids)
    boxes = shown.locator(".map text").evaluate_all(
        "all => all.map(each => each.getBoundingClientRect())"
        ".map(box => [box.left, box.top, box.right, box.bottom])"
    )
    assert not touching(boxes)
    assert not browsers.cut_off(shown)
    for place in (1, 50):
        shown.goto(f"{shown.url.partition('#')[0]}#{page.anchor(place)}")
        assert shown.locator(":target text").text_content() == instance.ids[place]


def test_a_day_too_large_for_its_close_ups_gets_the_overview_alone(town):
    (overview,) = atlas.with_every_label(Scene(*town), page.OVERVIEW, page.CLOSE_UP, 1)
    assert [label.text for label in overview.labels.values()] == ["depot"]


def test_twenty_routes_have_a_colour_each_and_then_only_far_ones_share():
    chosen = colours.route_colours([np.array([at, 0.0]) for at in range(60)])
    assert all(len(set(chosen[at : at + 20])) == 20 for at in range(40))


def test_a_picture_shows_the_walks_and_warns_of_no_letter(on_streets):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        figure = pictures.of_plan(*on_streets)
        pictures.render(figure, "svg")
    chart, schedule, *_ = figure.axes
    (walks,) = (lines for lines in chart.collections if lines.get_label() == "_walk")
    assert [len(line) for line in walks.get_segments()] == [7, 5]
    assert {"North", paths.CREDIT} <= {text.get_text() for text in chart.texts}
    assert [text.get_text() for text in schedule.texts] == ["P +3", "D"]
    drawn = {
        tuple(p.get_extents().intervalx) for bars in schedule.collections for p in bars.get_paths()
    }
    for loop in crewroute.check(*on_streets).schedules[0].visits[0].loops:
        assert any(np.allclose(bar, (loop.leaves, loop.returns)) for bar in drawn)
    assert paths.CREDIT in page.labelled(*on_streets)


def test_the_names_of_a_schedule_do_not_print_over_one_another():
    ids = [f"Padaria {at}" for at in range(12)]
    rows = "".join(f"{stop},1,0,{at + 1}\n" for at, stop in enumerate(ids))
    instance = replace(read("id,x,y,service\ndepot,0,0,0\n" + rows), coordinates=None)
    (schedule,) = pictures.of_plan(instance, plan_of(instance, Route(1, tuple(ids)))).axes
    boxes = [text.get_window_extent().extents for text in schedule.texts if text.get_visible()]
    assert 4 < len(boxes) < 12
    assert not touching(boxes)


def test_geojson_has_each_trip_walk_and_place_with_the_longitude_first(on_foot):
    crewroute.save(on_foot[1], "plan.geojson", on_foot[0])
    features = json.loads(Path("plan.geojson").read_text("utf-8"))["features"]
    assert [each["properties"]["kind"] for each in features] == [
        *("trip", "trip", "walk", "walk", "depot", "halt"),
        *("stop", "stop", "stop", "reload", "stop", "unserved"),
    ]
    assert features[3]["geometry"] == {
        "type": "LineString",
        "coordinates": [[24.93, 60.17], [24.93, 60.169], [24.93, 60.17]],
    }
    assert (
        features[6]["properties"].items()
        >= {
            **{"stop": "A & <b>", "route": "North", "halt": "P", "person": 1, "trip": 1},
            **{"demand": 3, "start": "07:06", "kind (input)": "bar"},
        }.items()
    )
    driven = sum(each["properties"]["distance"] for each in features[:2])
    assert driven == pytest.approx(on_foot[1].distance, abs=0.002)


def test_a_line_is_cut_at_the_180th_meridian():
    instance = read("id,lat,lon\ndepot,-16.8,179.99\nA,-16.9,-179.99\n")
    crewroute.save(plan_of(instance, Route(1, ("A",))), "plan.geojson", instance)
    line = json.loads(Path("plan.geojson").read_text())["features"][0]["geometry"]
    assert line["type"] == "MultiLineString"
    assert line["coordinates"][:2] == [
        [[179.99, -16.8], [180, -16.85]],
        [[-180, -16.85], [-179.99, -16.9], [-180, -16.85]],
    ]


def test_gpx_has_a_route_for_each_trip_and_walk_and_tracks_along_streets(on_streets):
    crewroute.save(on_streets[1], "plan.gpx", on_streets[0])
    root = ElementTree.parse("plan.gpx").getroot()
    tags = [each.tag.partition("}")[2] for each in root]
    assert tags == ["metadata", *["wpt"] * 7, *["rte"] * 4, *["trk"] * 4]
    assert [[name.text for name in each.iterfind(".//name", GPX)] for each in root[8:11]] == [
        ["Route North, trip 1", "depot", "P", "depot"],
        ["Route North, trip 2", "depot", "D", "depot"],
        ["Route North, at P: person 1, loop 1", "P", "A & <b>", "東京", "P"],
    ]
    assert root[2].attrib == {"lat": "60.17", "lon": "24.93"}
    assert len(root[12].findall("trkseg/trkpt", GPX)) == 5
    assert root.find("metadata/copyright", GPX).get("author") == "OpenStreetMap contributors"


def test_gpx_keeps_text_as_text_and_writes_only_degrees_that_its_schema_allows():
    instance = read("id,lat,lon\ndepot,0.00001,180\n]]></name>&amp;,-0.00002,179.99\n")
    instance = replace(instance, name='a\x01"<b>\udce9')
    plan = plan_of(instance, Route(1, (instance.ids[1],), name="<{0}>"))
    root = ElementTree.fromstring(files.gpx(instance, plan))
    names = [each.text for each in root.iterfind("*/name", GPX)]
    assert names == ['a "<b> ', "depot", "]]></name>&amp;", "Route <{0}>"]
    assert [each.attrib for each in root.iterfind("wpt", GPX)] == [
        {"lat": "0.00001", "lon": "-180"},
        {"lat": "-0.00002", "lon": "179.99"},
    ]


def test_a_route_goes_from_its_start_by_its_depot_to_its_end(on_foot):
    instance, plan = on_foot
    start, end, halt, door = (instance.place_of[name] for name in ("C", "E", "P", "D"))
    instance.day.kinds = (replace(instance.day.kinds[0], start=start, end=end),)
    trips = [track.places for track in Scene(instance, plan).tracks[:2]]
    assert trips == [[start, halt, 0], [0, door, end]]
    table = crewroute.schedule(instance, plan).set_index("activity")
    assert table.stop[["leave", "reload", "return"]].tolist() == ["C", "depot", "E"]


def test_nothing_is_drawn_across_a_ruler(on_streets):
    chart = pictures.of_plan(*on_streets).axes[0]
    (foot,) = (patch for patch in chart.patches if patch.get_width() == chart.get_xlim()[1])
    (ruler,) = (line for line in chart.lines if line.get_marker() == "|")
    assert foot.get_bbox().contains(*ruler.get_xydata()[1])
    assert max(lines.zorder for lines in chart.collections) < foot.zorder < ruler.zorder


def test_a_phone_shows_the_whole_credit(on_streets, visit):
    crewroute.save(on_streets[1], "sheets.html", on_streets[0])
    assert not browsers.cut_off(visit(Path("sheets.html"), browsers.PHONE))


def test_a_sketch_numbers_each_route_however_crowded_it_is(town):
    panel = atlas.sketch(Scene(*town, by_crew=True), (30, 30), badges=True)
    assert sorted(badge.text for _, badge in panel.badges) == list("123456789")


@pytest.mark.parametrize("name", ["plan.geojson", "plan.GPX"])
def test_a_day_with_no_latitudes_is_refused_before_it_is_solved(command, name):
    status, out, errors = command(f"solve R101 --seconds 600 --out {name}")
    assert (status, out) == (2, "")
    assert "needs the latitude and longitude of every place, and R101 has only x and y" in errors
    assert not Path(name).exists()
