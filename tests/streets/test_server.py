"""`--osrm`, against a stand-in on loopback that knows one straight road."""

import json
import re
import shutil
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
import towns

import crewroute
from crewroute import InputError
from crewroute.streets import server as client
from crewroute.views.maps import paths


class OneRoad(BaseHTTPRequestHandler):
    """It runs east. A metre takes 0.1 s that way, and 0.2 s back. Walkers go straight."""

    def do_GET(self):
        url = urlsplit(self.path)
        *_, service, _, profile, points = url.path.split("/")
        points = np.array([pair.split(",") for pair in points.split(";")], dtype=float)
        self.server.asked.append((service, profile, len(points)))
        self.server.answer(self, service, profile, points, dict(parse_qsl(url.query)))

    def as_osrm(self, service, profile, points, options):
        if profile != "foot":
            points[:, 1] = towns.LAT
        if len(points) < 2:
            return self.send(400, {"code": "InvalidOptions", "message": "Too few coordinates"})
        if service == "route":
            return self.send(200, {"code": "Ok", "routes": [{"geometry": {"coordinates": points}}]})
        rows, columns = (
            points[list(map(int, options[side].split(";")))] if side in options else points
            for side in ("sources", "destinations")
        )
        if len(rows) * len(columns) > self.server.limit**2:
            return self.send(400, {"code": "TooBig", "message": "Too many table coordinates"})
        east, north = np.moveaxis((columns - rows[:, None]), -1, 0)
        metres = np.hypot(east * towns.EAST_METRES, north * towns.NORTH_METRES).round(1)
        reply = {
            "code": "Ok",
            "destinations": [{"location": point} for point in columns],
            "distances": np.where(metres, metres, -0.3),
            "durations": metres * np.where(east > 0, 0.1, 0.2),
        }
        return self.send(200, reply)

    def send(self, status, body, **headers):
        if not isinstance(body, bytes):
            body = json.dumps(body, default=np.ndarray.tolist).encode()
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), OneRoad) as started:
        started.asked, started.limit, started.answer = [], 100, OneRoad.as_osrm
        started.url = f"http://127.0.0.1:{started.server_port}"
        threading.Thread(target=started.serve_forever, args=[0.01], daemon=True).start()
        yield started
        started.shutdown()


STREET = {"depot": (0, 0), "a": (900, 10), "b": (300, -20), "inland": (900, 90)}


@pytest.mark.parametrize(("limit", "stops"), [(100, 130), (100, 100), (100, 101), (7, 30), (1, 3)])
def test_pages_fit_the_limit_and_join_into_one_table(server, read, limit, stops):
    east = np.random.default_rng(1).permutation(stops + 1) * 37.0
    east[-1] = east[1]
    server.limit = limit
    day = read(towns.write_stops({f"s{k}": (x, 5) for k, x in enumerate(east)}), osrm=server.url)

    ahead = east - east[:, None]
    assert day.distance == pytest.approx(abs(ahead) / 1000, abs=2e-4)
    assert day.time == pytest.approx(abs(ahead) * np.where(ahead > 0, 0.1, 0.2) / 60, abs=1e-3)
    assert {service for service, *_ in server.asked} == {"table"}
    assert limit < 100 or len(server.asked) <= 12


def test_a_day_may_have_a_single_kerb(server, read):
    day = read(towns.write_stops({"depot": (0, 5), "opposite": (0, -5)}), osrm=server.url)
    assert (day.distance.tolist(), day.display.misplaced) == ([[0, 0], [0, 0]], {})


@pytest.mark.parametrize("spelt", ["{}/", "{}/table/v1/driving/1,2;3,4?annotations=distance"])
def test_the_address_may_lack_its_scheme_or_be_a_pasted_request(server, read, spelt):
    stops = towns.write_stops(STREET)
    day = read(stops, osrm=spelt.format(server.url.removeprefix("http://")))
    assert day.digest == read(stops, osrm=server.url).digest


def test_a_stop_off_the_road_is_listed_or_served_on_foot(server, run):
    towns.write_stops(STREET)
    solve = f"solve stops.csv --capacity 9 --osrm {server.url} --iterations 50 --out plan.json"
    status, _, errors = run(solve)
    (left_out,) = crewroute.load("plan.json").unserved
    assert (status, left_out.stop, left_out.reason) == (0, "inland", "place")
    assert "within 50 m" in left_out.detail
    assert "No vehicle can reach inland (90 m)" in errors

    assert run(f"{solve} --kerb 100")[0] == 0
    assert not crewroute.load("plan.json").unserved


def test_walks_without_a_second_server_are_refused_before_any_request(server, read):
    for parking, walk in (({"inland": "a"}, None), (None, 150)):
        with pytest.raises(InputError, match="give --osrm-foot URL, or --osrm-foot none"):
            read(towns.write_stops(STREET, parking), osrm=server.url, walk=walk)
    assert not server.asked


def test_a_plan_keeps_its_straight_walks_and_gains_none_unasked(server, run):
    towns.write_stops(STREET)
    solve = f"solve stops.csv --capacity 9 --osrm {server.url} --iterations 50 --out plan.json"
    assert run(f"{solve} --walk 150 --osrm-foot none")[0] == 0
    assert run("check stops.csv plan.json")[::2] == (0, "")

    assert run(solve)[0] == 0
    status, _, errors = run("replan stops.csv plan.json --walk 150")
    assert (status, "--osrm-foot none" in errors) == (2, True)


@pytest.mark.parametrize("parking", [False, True])
def test_a_released_plan_keeps_the_straight_walks_that_it_was_made_with(server, run, parking):
    name = "parking" if parking else "walk"
    stops = shutil.copy(towns.RELEASED / f"server-{name}.csv", "stops.csv")
    stored = (towns.RELEASED / f"server-{name}.json").read_text()
    Path("old.json").write_text(re.sub(r"http://127.0.0.1:\d+", server.url, stored))

    status, _, errors = run(f"check {stops} old.json")
    assert (status, "other data" in errors, "straight line" in errors) == (0, False, True)
    assert run(f"replan {stops} old.json --iterations 50 --out new.json")[0] == 0
    assert run(f"check {stops} new.json")[0] == 0
    assert crewroute.load("new.json").problem["digest"] == json.loads(stored)["problem"]["digest"]


def test_walks_are_estimates_if_asked_and_else_from_a_second_server(server, read):
    stops = towns.write_stops(STREET)
    estimated = read(stops, osrm=server.url, osrm_foot="None", walk=150)
    assert estimated.walking.distance[1, 3] == pytest.approx(1.3 * 0.08, abs=1e-3)
    assert "from the straight line" in " ".join(estimated.notes)
    assert len(paths.walked(estimated, [1, 3])) == 2

    measured = read(stops, osrm=server.url, osrm_foot=server.url, walk=150)
    assert measured.walking.distance[1].tolist() == pytest.approx([np.inf, 0, np.inf, 0.08], 0.01)
    assert not measured.warnings
    assert "1 stop can be served only on foot" in " ".join(measured.notes)


def test_nothing_is_asked_of_walks_or_lines_until_they_are_needed(server, read):
    day = read(towns.write_stops(STREET), osrm=server.url, osrm_foot=server.url)
    assert {asked[:2] for asked in server.asked} == {("table", "driving")}

    line = paths.driven(day, [0, 1, 2, 0])
    assert line == pytest.approx(np.array([[0, 0], [0.9, 0], [0.3, 0], [0, 0]]), abs=0.005)
    assert "OpenStreetMap" in paths.credit(day)
    assert paths.background(day, [0, 1]) == []


def test_without_streets_lines_are_straight_and_need_no_credit(read):
    day = read(towns.write_stops(STREET))
    assert np.array_equal(paths.driven(day, [0, 3]), day.coordinates[[0, 3]])
    assert paths.walked(day, [1], degrees=True).tolist() == [list(towns.degrees(900, 10))]
    assert (paths.credit(day), paths.background(day, [0, 1])) == ("", [])


def test_check_asks_the_same_server_and_says_when_it_is_gone(server, run):
    towns.write_stops(STREET)
    run(f"solve stops.csv --capacity 9 --osrm {server.url} --method h1 --out plan.json")
    status, out, errors = run("check stops.csv plan.json")
    assert (status, "distance 1.80" in out, "other data" in errors) == (0, True, False)

    server.shutdown()
    server.server_close()
    status, _, errors = run("check stops.csv plan.json")
    assert (status, errors) == (
        2,
        f"error: {server.url}: no OSRM server answers there (connection refused)\n",
    )


def test_a_plan_alone_sends_the_stops_to_no_other_machine(server, run, monkeypatch):
    towns.write_stops(STREET)
    run(f"solve stops.csv --capacity 9 --osrm {server.url} --method h1 --out plan.json")
    assert not any(map(client.is_on_this_machine, ["localhost.example", "http://192.0.2.1:5000"]))
    monkeypatch.setattr(client, "is_on_this_machine", lambda _: False)
    server.asked.clear()

    for line in ("check {}", "compare {} plan.json", "replan {}"):
        status, _, errors = run(line.format("stops.csv plan.json"))
        assert (status, server.asked) == (2, []), line
        assert f"give --osrm {server.url}" in errors
    assert run(f"check stops.csv plan.json --osrm {server.url}")[0] == 0


@pytest.mark.parametrize(
    ("status", "body", "cause"),
    [
        (400, {"code": "InvalidQuery", "message": "No."}, "OSRM answered InvalidQuery: No."),
        (400, {"code": "TooBig"}, "OSRM answered TooBig"),
        (502, b"<html>Bad gateway</html>", "it answered HTTP 502, and not as OSRM does"),
        (200, [1, 2], "it answered HTTP 200, and not as OSRM does"),
        (200, {"code": "Ok"}, "its reply is not one of OSRM"),
        (200, {"code": "Ok", "destinations": [{"location": [1, 2]}]}, "its reply is not one of"),
        (302, b"", "it answered HTTP 302, and not as OSRM does: give the address that it red"),
    ],
)
def test_a_wrong_reply_gets_one_message(server, read, status, body, cause):
    server.answer = lambda handler, *_: handler.send(status, body, Location=f"{server.url}/new")
    with pytest.raises(InputError) as refusal:
        read(towns.write_stops(STREET), osrm=server.url)
    assert str(refusal.value).startswith(f"{server.url}: {cause}")
    assert len(server.asked) <= 3


@pytest.mark.parametrize("drips", [False, True])
def test_a_server_that_stalls_is_given_up(server, read, monkeypatch, drips):
    given_up = threading.Event()

    def stall(handler, *_):
        if drips:
            handler.send(200, b"")
        while not given_up.wait(0.01):
            handler.wfile.write(b" " * drips)

    server.answer, server.handle_error = stall, lambda *_: None
    monkeypatch.setattr(client, "TIMEOUT_SECONDS", 0.1)
    with pytest.raises(InputError, match=r"did not answer within 0\.1 s"):
        read(towns.write_stops(STREET), osrm=server.url)
    given_up.set()


def test_a_reply_that_is_too_long_is_refused(server, read, monkeypatch):
    monkeypatch.setattr(client, "MAX_REPLY_BYTES", 50)
    with pytest.raises(InputError, match="its reply is far longer than any of OSRM's"):
        read(towns.write_stops(STREET), osrm=server.url)


def test_a_proxy_in_the_environment_is_sent_nothing(server, read, monkeypatch):
    # The stand-in is its own proxy: a request through a proxy would hold the whole address.
    for name in ("http_proxy", "all_proxy"):
        monkeypatch.setenv(name, server.url)
    monkeypatch.setenv("no_proxy", "")
    answer, targets = server.answer, []

    def noting(handler, *request):
        targets.append(handler.path)
        answer(handler, *request)

    server.answer = noting
    read(towns.write_stops(STREET), osrm=server.url)
    assert {target[:9] for target in targets} == {"/table/v1"}


def test_settings_that_cannot_go_together_are_refused_before_any_request(server, read):
    stops, url = towns.write_stops(STREET), server.url
    Path("plane.csv").write_text("id,x,y\n0,0,0\n1,3,4\n")
    for source, settings, cause in [
        (stops, {"osrm": url, "streets": "town.osm"}, "not both"),
        (stops, {"osrm": url, "times": "times.csv"}, "or a matrix"),
        (stops, {"osrm_foot": url}, "give --osrm too"),
        (stops, {"osrm": url, "truck_weight": 12}, "--truck-weight needs an extract.*own profile"),
        (stops, {"truck_height": 4}, "--truck-height needs an extract"),
        (stops, {"streets": "town.osm", "truck_weight": 7500}, "truck.weight: should be less"),
        (stops, {"streets": "town.osm", "truck_height": 320}, "truck.height: should be less"),
        (stops, {"osrm": url.replace("http", "ftp")}, "is such as http://localhost:5000"),
        (stops, {"osrm": "localhost:port"}, "is such as http://localhost:5000"),
        (stops, {"osrm": url.replace("//", "//me:secret@")}, "^the address .* a password$"),
        ("plane.csv", {"osrm": url}, "plane.csv: --osrm needs the lat and lon of every place"),
    ]:
        with pytest.raises(InputError, match=cause):
            read(source, **settings)
    assert not server.asked
    assert read(stops, kerb=80).warnings == ("--kerb has no effect without --streets or --osrm.",)
