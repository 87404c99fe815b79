"""With OSRM itself, on made-up maps. `make test-streets` runs these."""

import gzip
import json
import pickle
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
import towns

import crewroute
from crewroute import InputError
from crewroute.model.settings import Settings
from crewroute.streets import extract, recorded
from crewroute.views.maps import paths

pytestmark = pytest.mark.osrm


@pytest.fixture
def town():
    return towns.write_map("town.osm")


@pytest.fixture
def day(read, town):
    return lambda *names, **flags: read(
        towns.write_stops(towns.some(*names)), streets=town, **flags
    )


def km(expected):
    return pytest.approx(np.array(expected), abs=0.002)


@contextmanager
def routed(town, profile, *flags):
    """OSRM's own server, on loopback."""
    import osrm

    with socket.create_server(("127.0.0.1", 0)) as free:
        address = free.getsockname()
    command = [Path(osrm.__file__).parent / "bin" / "osrm-routed", "--algorithm=MLD", *flags]
    command += [f"--ip={address[0]}", f"--port={address[1]}", "--verbosity=ERROR"]
    both = extract.travellers(recorded.stated(Settings(streets=town)))
    (traveller,) = (each for each in both if each.profile == profile)
    with subprocess.Popen([*command, extract.Extract(town).prepared(traveller)]) as server:
        try:
            while True:
                assert server.poll() is None
                with socket.socket() as probe:
                    if not probe.connect_ex(address):
                        break
                time.sleep(0.02)
            yield "http://{}:{}".format(*address)
        finally:
            server.kill()


def test_a_vehicle_takes_the_far_bridge_and_obeys_a_one_way_street(day):
    instance = day("south", "north", "one-way")
    assert instance.distance == km(
        [
            [0, 0.8, 2.28, 0.45],
            [0.8, 0, 1.48, 0.85],
            [2.28, 1.48, 0, 2.33],
            [0.95, 0.75, 2.23, 0],
        ]
    )
    assert 15 < 60 * instance.distance[1, 2] / instance.time[1, 2] < 30  # km/h, in a side street
    assert (instance.display.distance_unit, instance.warnings) == ("km", ())
    assert day("south", "north", speed=12).time[1, 2] == pytest.approx(1.48 * 5, abs=0.01)


def test_only_a_day_on_foot_prepares_the_footways_and_each_graph_is_prepared_once(
    day, empty_cache, monkeypatch
):
    steps, run = [], extract._run
    monkeypatch.setattr(
        extract, "_run", lambda *given: (steps.append(given[-1].profile), run(*given))
    )
    day("south", "north")
    day("south")
    assert steps == ["car"] * 3

    walks = day("south", "north", "one-way", walk=100).walking.distance
    assert steps == ["car"] * 3 + ["foot"] * 3
    assert walks[1] == km([np.inf, 0, 0.08, np.inf])

    for graph in empty_cache.glob("*car*/*.geometry"):
        graph.write_bytes(b"cut short")
    extract._engine.cache_clear()
    assert day("south").distance[0, 1] == km(0.8)


def test_a_changed_extract_is_prepared_again(day):
    assert day("north").distance[0, 1] == km(2.28)
    towns.write_map("town.osm", [*towns.RIVERSIDE, ({"highway": "primary"}, [(0, 0), (0, 80)])])
    assert day("north").distance[0, 1] == km(0.88)


def test_stops_that_no_vehicle_reaches_are_named_and_listed(run, town):
    towns.write_stops(towns.some("south", "arcade", "yard", "lane", "abroad"))
    status, _, errors = run(
        f"solve stops.csv --streets {town} --capacity 9 --method h1 --out p.json"
    )
    plan = crewroute.load("p.json")

    assert status == 0
    assert {each.stop: (each.reason, each.detail) for each in plan.unserved} == {
        "arcade": ("place", "No road from the depot and back comes within 50 m of it."),
        "lane": ("place", "No road from the depot and back comes within 50 m of it."),
        "abroad": ("place", "The nearest road on the map is 8.0 km from it."),
    }
    assert plan.distance == km(2 * 1.32)  # the yard is served from the street outside it
    assert "wrong coordinates: abroad (8.0 km)" in errors
    assert "No vehicle can reach arcade (70 m), lane," in errors


def test_check_finds_the_same_travel_in_a_new_cache_and_beside_the_plan(run, town, request):
    towns.write_stops(towns.some("south", "north", "one-way"))
    run(f"solve stops.csv --streets {town} --capacity 9 --method h1 --out plan.json")
    request.getfixturevalue("empty_cache")
    Path("sent").mkdir()
    for name in (town, "plan.json"):
        shutil.move(name, "sent")
    status, out, errors = run("check stops.csv sent/plan.json")
    assert (status, errors, "distance 4.96" in out) == (0, "", True)

    shutil.move("sent/town.osm", "moved.osm")
    status, _, errors = run("check stops.csv sent/plan.json")
    assert (status, "say where the extract is with --streets FILE" in errors) == (2, True)
    with routed("moved.osm", "car") as url:
        for flag in ("--streets moved.osm", f"--osrm {url}"):
            assert run(f"check stops.csv sent/plan.json {flag}")[::2] == (0, "")


def test_a_plan_walks_over_the_footbridge_and_into_the_pedestrian_street(run, town):
    towns.write_stops(towns.some("south", "north", "corner", "arcade"))
    walks = {"south": [[["south"], ["north"]]], "corner": [[["corner", "arcade"]]]}
    route = {"crew": 1, "stops": ["south", "corner"], "walks": walks}
    Path("plan.json").write_text(json.dumps({"routes": [route]}))
    check = f"check stops.csv plan.json --streets {town} --capacity 9 --walk"

    status, out, errors = run(f"{check} 100")
    assert (status, errors) == (0, "")
    assert "1 stop can be served only on foot" in out
    assert "distance 2.20, walked 0.30" in out
    assert run(f"{check} 75")[0] == 1


def test_customers_of_a_parking_need_a_footway_to_it_and_no_road(read, town):
    places = towns.some("corner", "arcade", "lane") | {"deep": (600, -280), "mall": (600, -200)}
    parking = {"arcade": "corner", "lane": "corner", "deep": "mall"}
    instance = read(towns.write_stops(places, parking), streets=town)
    assert instance.walking.distance[1] == km([np.inf, 0, 0.07, np.inf, np.inf, np.inf])
    assert instance.display.misplaced == {
        "lane": "No footway joins it to its parking, corner.",
        "deep": "No vehicle can reach its parking, mall.",
        "mall": "No road from the depot and back comes within 50 m of it.",
    }


def test_a_depot_on_an_island_moves_to_the_road_and_one_off_the_map_is_refused(read, town):
    places = towns.some("south", "north")
    instance = read(towns.write_stops(places | {"depot": (100, -400)}), streets=town)
    assert instance.distance[0, 1] == km(0.7)
    assert instance.warnings[0].startswith("The depot depot lies 100 m from the road")

    with pytest.raises(InputError, match=r"town.osm: the depot depot lies 4.5 km from its nearest"):
        read(towns.write_stops(places | {"depot": (0, -5000)}), streets=town)


def test_each_depot_serves_the_stops_that_its_roads_reach(read, town):
    Path("fleet.csv").write_text("id,depot\nvan,depot\nbike,shed\n")
    towns.write_stops(towns.some("south", "lane") | {"shed": (0, 400)})
    Path("stops.csv").write_text(Path("stops.csv").read_text().removesuffix("1,5") + ",")
    instance = read("stops.csv", streets=town, vehicles="fleet.csv")
    assert instance.distance[[0, 3], 1:3] == km([[0.8, np.inf], [np.inf, 0.1]])
    assert not instance.display.misplaced


def test_lines_follow_the_streets_and_are_as_long_as_the_travel(day):
    instance = pickle.loads(pickle.dumps(day("south", "north", "one-way", "lane", walk=100)))
    tour = [0, 3, 2, 1, 0]
    line = paths.driven(instance, tour, degrees=True)
    assert towns.length(line) == km(instance.distance[tour[:-1], tour[1:]].sum())
    assert paths.driven(instance, tour).max(axis=0) == pytest.approx([1, 0.58], abs=0.005)
    assert towns.length(paths.walked(instance, [1, 2, 1], degrees=True)) == km(0.16)
    # No road leads to the lane, so that leg of a broken plan is straight.
    assert towns.length(paths.driven(instance, [1, 0, 4], degrees=True)) == km(0.8 + 0.9055)

    assert len(paths.background(instance, [0, 1, 2, 3, 4])) == len(towns.RIVERSIDE) - 3
    assert len(paths.background(instance, [4])) == 1


def test_osrms_server_gives_in_small_pages_what_the_extract_gives(read, town):
    grid = {f"quay-{k}": (17 + 45 * k, 80 * (k % 2) + 9) for k in range(20)}
    stops = towns.write_stops(towns.PLACES | grid)
    prepared = read(stops, streets=town, walk=100)
    limits = "--max-table-size=6", "--max-nearest-size=30", "--max-viaroute-size=3"
    with routed(town, "car", *limits) as by_car, routed(town, "foot", *limits) as on_foot:
        served = read(stops, osrm=by_car, osrm_foot=on_foot, walk=100)
        line = paths.driven(served, [0, 3, 2, 1, 0], degrees=True)
    assert served.digest == prepared.digest
    assert served.display.misplaced == prepared.display.misplaced
    assert towns.length(line) == km(4.96)


def test_an_extract_is_known_by_its_content_whatever_its_name(read, town):
    import osmium

    with osmium.SimpleWriter("town.osm.pbf") as writer:
        for each in osmium.FileProcessor(town):
            writer.add(each)
    shutil.move("town.osm.pbf", "-the town's MAP")
    Path("town.osm.gz").write_bytes(gzip.compress(Path(town).read_bytes()))
    stops = towns.write_stops(towns.some("south", "north"))
    days = [read(stops, streets=name) for name in (town, "-the town's MAP", "town.osm.gz")]
    assert len({(day.digest, len(paths.background(day, [0, 1, 2]))) for day in days}) == 1


def test_an_extract_that_osrm_cannot_use_gets_one_message_and_leaves_nothing(
    read, town, empty_cache
):
    Path("cut.osm").write_text(Path(town).read_text()[:900])
    towns.write_map("park.osm", [({"highway": "footway"}, [(0, 0), (100, 0)])])
    for name, cause in (("cut.osm", "OSRM's extract failed on it: XML"), ("park.osm", "it has no")):
        with pytest.raises(InputError, match=f"^{name}: {cause}"):
            read(towns.write_stops(towns.some("south")), streets=name)
    assert not [each for each in empty_cache.iterdir() if each.is_dir()]
