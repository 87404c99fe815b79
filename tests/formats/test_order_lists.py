"""Depots, orders, nights and faulty places, as exports have them."""

import pandas as pd
import pytest

import crewroute
from crewroute.methods import running

HEADER = "id,lat,lon,demand,opens,closes,service"
DEPOT = "depot,-22.01,-47.89,,7:00,17:00,"
STOPS = ["A,-22.02,-47.88,5,8:00,9:00,12", "B,-22.05,-47.91,3,,,6", "C,-21.98,-47.86,1,,,6"]


def lines(*rows):
    return "\n".join(rows) + "\n"


CLEAN = lines(HEADER, DEPOT, *STOPS)


@pytest.mark.parametrize("depot", ["-22.01,-47.89", "-22,01; -47,89", (-22.01, -47.89)])
def test_a_depot_and_a_day_from_the_settings(read, depot):
    assert read(lines(HEADER, *STOPS), depot=depot, day="7:00-17:00").digest == read(CLEAN).digest


def test_a_depot_by_its_id_or_by_a_column(read, refused):
    yard = DEPOT.replace("depot", "yard")
    assert read(lines(HEADER, *STOPS, yard), depot="Yard").digest == read(CLEAN).digest
    assert read(lines(HEADER, DEPOT, *STOPS, yard), depot="yard").ids == ("yard", "A", "B", "C")
    for heading, no, yes in (("is_depot", 0, 1), ("Tipo", "Cliente", "Depósito")):
        text = lines(f"{HEADER},{heading}", *(f"{row},{no}" for row in STOPS), f"{yard},{yes}")
        assert read(text).digest == read(CLEAN).digest
    assert "--depot LAT,LON" in refused(lines(HEADER, *STOPS))
    assert "'Z' is neither a row's id nor a pair" in refused(CLEAN, depot="Z")
    assert "--day: '7:00' is not a window" in refused(CLEAN, day="7:00")


def test_rows_with_one_id_and_one_place_are_one_stop(read):
    orders = ["A,-22.02,-47.88,2,8:00,9:00,7,n1,B,1", *STOPS[1:], "A,,,3,,,5,n2,A,2"]
    instance = read(lines(f"{HEADER},invoice,priority,pickup", DEPOT, *orders))
    assert instance.classic_digest == read(CLEAN).digest
    assert (instance.pickup[1], instance.display.priority(instance.priority[1])) == (3, "A")
    line = crewroute.schedule(instance, running.plan_of(instance, [])).iloc[0]
    assert (line["invoice"], line["orders"]) == ("n1; n2", "2 + 3")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,-22.03,-47.88,5,8:00,9:00,12", "the id A is repeated from row 3, at another place"),
        (
            "A,-22.02,-47.88,5,8:00,9:30,12",
            "the window differs from that of the stop's other order",
        ),
    ],
)
def test_orders_that_disagree_are_refused(refused, row, message):
    assert message in refused(CLEAN + row)


def test_service_from_the_load(read):
    instance = read(CLEAN, unit_minutes=3, setup=4)
    assert (instance.service[2].tolist(), instance.setup.tolist()) == ([0, 5, 3, 1], [0, 4, 4, 4])
    assert "replaces the column service" in instance.warnings[0]


@pytest.mark.parametrize(
    ("day", "window", "minutes"),
    [
        ("22:00-6:00", "23:30-1:00", [(1410, 1500)]),
        ("22:00-6:00", "0:00-1:00", [(1440, 1500)]),
        ("22:00-6:00", "20:00-23:00", [(1200, 1380)]),
        ("22:00-6:00", "5:00-23:00", [(300, 1380), (1740, 2820)]),
        ("22:00-6:00", "0:00-24:00", [(0, 2880)]),
        ("22:00-6:00", "2026-03-31 1:00 - 2026-03-31 2:00", [(1500, 1560)]),
        ("22:00-30:00", "1:00-2:00", [(1500, 1560)]),
        ("31/03/2026 22:00 - 01/04/2026 6:00", "01/04/2026 1:00 - 2:00", [(1500, 1560)]),
        ("3/1/2026 10 PM - 3/2/2026 6 AM", "3/1/2026 11 PM - 1 AM", [(1380, 1500)]),
        ("7:00-17:00", "8:00-11:00 / 14h às 16h", [(480, 660), (840, 960)]),
        ("420-1020", "480-660/840-960", [(480, 660), (840, 960)]),
    ],
)
def test_windows_lie_on_the_depots_clock(read, day, window, minutes):
    instance = read(f"id,x,y,Horário de entrega\ndepot,0,0,{day}\nA,3,4,{window}")
    assert list(instance.day.windows[1]) == minutes


def test_two_days_are_not_a_night(read, refused):
    text = "id,x,y,opens,closes\ndepot,0,0,,\nA,1,1,{0} 8:00,{0} 9:00\nB,1,1,{1} 8:00,{1} 9:00"
    assert "a plan is for one day" in refused(text.format("2026-03-02", "2026-03-03"))
    assert "closes before it opens" in refused(CLEAN.replace("8:00,9:00", "23:00,1:00"))
    assert read("id,x,y,closes\ndepot,0,0,2026-03-02T17:00:00-03:00").closes[0] == 1020


@pytest.mark.parametrize(
    ("place", "cause"),
    [("22.02,-47.88", "minus sign"), ("-47.88,-22.02", "swapped"), ("0,0", "not found")],
)
def test_a_faulty_place_is_named_as_one(read, refused, place, cause):
    instance = read(CLEAN.replace("-22.02,-47.88", place))
    assert instance.warnings[0].startswith("Stop A (row 3): its coordinates")
    entry = running.plan_of(instance, []).unserved[0]
    assert (entry.reason, cause in entry.detail) == ("place", True)
    assert "the depot's coordinates" in refused(CLEAN.replace("-22.01,-47.89", place))


def test_a_town_some_way_off_is_no_fault_but_degrees_on_a_plane_are(read, refused):
    assert not read(CLEAN.replace("-22.02,-47.88", "-23.55,-46.63")).warnings
    plane = CLEAN.replace("lat,lon", "y,x")
    assert "--column lat=y --column lon=x" in refused(plane)
    assert read(plane, column={"lat": "y", "lon": "x"}).digest == read(CLEAN).digest


IDS = ["depot", "A", "B", "C"]
KM = [[0, 2, 6, 5], [3, 0, 4, 7], [6, 5, 0, 9], [4, 7, 8, 0]]


def matrix(scale=1, labels=True, heads=True, mark=","):
    rows = [[name] * labels + [n * scale for n in row] for name, row in zip(IDS, KM, strict=True)]
    return lines(*(mark.join(map(str, row)) for row in [[""] * labels + IDS] * heads + rows))


@pytest.mark.parametrize(
    "travel",
    [
        {"distances": matrix(), "speed": 30},
        {"distances": matrix(1000), "distance_unit": "m", "speed": 30},
        {"distances": matrix(), "times": matrix(120), "time_unit": "s"},
        {"distances": matrix(heads=False), "times": matrix(2, labels=False)},
        {"distances": matrix(1, False, False, " "), "times": matrix(2, False, False, ";")},
    ],
)
def test_matrices_in_other_units_and_without_ids(read, travel):
    instance = read(CLEAN, **travel)
    assert (instance.distance.tolist(), (instance.time / 2).tolist()) == (KM, KM)
    assert not instance.warnings


def test_a_matrix_without_ids_gets_a_note(read):
    assert "order of the stops' file" in read(CLEAN, times=matrix(1, False, False)).notes[-2]


def test_data_frames(read, tmp_path):
    fleet = "id,count,capacity\nvan,2,7\n"
    clean = read(CLEAN, times=matrix(), vehicles=fleet, capacity=None)
    stops, vehicles = (pd.read_csv(tmp_path / name) for name in ("s.csv", "vehicles.csv"))
    timed = stops.assign(opens=pd.to_datetime("2026-03-02 " + stops.opens)).set_index("id")
    for frame, times in ((stops, pd.DataFrame(KM)), (timed, pd.DataFrame(KM, IDS, IDS)[::-1])):
        assert crewroute.read(frame, vehicles=vehicles, times=times).digest == clean.digest
    with pytest.raises(crewroute.InputError, match="DataFrame of stops: row 3, column demand"):
        crewroute.read(stops.assign(demand=[0, None, 1, 1]), capacity=9)
    with pytest.warns(UserWarning, match="No column is read as the load"):
        crewroute.read(stops.drop(columns="demand"), capacity=9)

    route = crewroute.Route(2, ("A", "C"), "van")
    plan = crewroute.Plan(vehicles=1, deliverymen=2, distance=13, routes=(route,))
    schedule = crewroute.schedule(clean, plan)
    assert schedule.stop.tolist() == ["depot", "A", "C", "depot"]
    assert (schedule.crew.tolist(), (schedule.departure - schedule.start)[1]) == ([2] * 4, 6)


def test_a_file_of_settings(read, refused, tmp_path):
    (firm := tmp_path / "firm").mkdir()
    (firm / "fleet.csv").write_text("id,capacity\n007,9\n")
    path = firm / "firm.yaml"
    path.write_text("vehicles: fleet.csv\nshift: 8:00\nmax-crew: 2\nfleet: 3\ncolumn: {id: NO}\n")
    text = CLEAN.replace("id,", "NO,").replace("demand", "KILO1")
    instance = read(text, settings=path, max_crew=4, column={"demand": "KILO1"})
    assert (instance.vehicles[0].id, instance.vehicles[0].shift) == ("007", 480)
    assert (instance.max_crew, instance.demand[1]) == (4, 5)
    for content, cause in (
        ("capacty: 3", "capacty: unknown key (did you mean capacity?)"),
        ("capacity: big", "capacity: should be a valid number"),
        ("a: [", "line 1: not YAML"),
        ("setup: 1\nsetup: 2", "a key is repeated"),
    ):
        path.write_text(content)
        assert f"firm.yaml: {cause}" in refused(CLEAN, settings=path)
