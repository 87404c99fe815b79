"""The sheets and the picture of a day, and its edited tables."""

import csv
import re
from dataclasses import replace

import numpy as np
import pytest
from days import random_day
from formats.spreadsheets import as_csv, saved
from openpyxl import load_workbook

import crewroute
from crewroute import InputError, Instance, Route, Vehicle
from crewroute.checker.checking import completed
from crewroute.model.display import Display
from crewroute.reading.plans.listing import assemble
from crewroute.views import pictures

# Along one road, a minute to a unit. The van leaves at 08:00, is at A from 08:10 to 08:45, and is
# back at 08:55. It rests until 09:25, waits for B's goods until 09:30, and reloads until 09:40.
ROAD = np.array([0.0, 10, 20, 30, 40, 50])
VAN = Vehicle(
    id="van",
    capacity=10,
    further_capacity={"volume": 4},
    shift=140,
    overtime=60,
    break_minutes=30,
    break_opens=535,
    break_closes=535,
    trips=2,
    reload=10,
    vehicle_cost=100,
    overtime_cost=60,
)
DAY = Instance(
    name="day",
    ids=("depot", "A", "B", "C", "north", "Big"),
    capacity=20,
    demand=[0, 8, 7, 3, 0, 99],
    opens=[480, 480, 480, 480, 420, 480],
    closes=[900, 495, 490, 900, 800, 900],
    service=[[0, 60, 20, 10, 0, 10], [0, 30, 10, 5, 0, 5]],
    distance=abs(ROAD[:, None] - ROAD),
    time=abs(ROAD[:, None] - ROAD),
    coordinates=np.c_[ROAD, ROAD % 20],
    vehicles=[VAN, Vehicle(id="<i>007", depot="north", distance_cost=2)],
    pickup=[0, 2, 0, 0, 0, 0],
    further_demand={"volume": [0, 1.5, 2, 1, 0, 1]},
    further_windows=[[], [], [(600, 660)], [], [], []],
    setup=[0, 5, 0, 0, 0, 0],
    priority=[0, 1, 1, 1, 0, 3],
    prize=[np.inf] * 5 + [25],
    release=[0, 0, 570, 0, 0, 0],
    display=Display(clock=True, load_unit="kg", columns={"Vehicle": ("", "x", "y", "", "", "")}),
)
ROUTES = (Route(2, ("A", "B"), "van", (1,)), Route(1, ("C",), "<i>007"))
PLAN = completed(DAY, assemble(DAY, ROUTES, ["Big"]))


@pytest.fixture
def exported(tmp_path):
    def export(name, instance=DAY, plan=PLAN):
        crewroute.save(plan, tmp_path / name, instance)
        return tmp_path / name

    return export


def rows_of(path):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


def untimed(plan):
    return tuple(replace(route, leaves=None, break_at=None) for route in plan.routes)


def test_the_table_has_every_rule(exported):
    header, *rows = rows_of(exported("s.csv"))
    assert ",".join(header[:-1]) == (
        "route,vehicle,crew,trip,order,stop,activity,arrival,setup,wait,start,departure,"
        "opens,closes,opens_2,closes_2,demand,demand_volume,pickup,load,load_volume,"
        "release,priority,prize,overtime,cost,Vehicle (input),reason"
    )
    assert [",".join(row[:26]) for row in rows] == [
        "1,van,2,1,,depot,leave,,,,,08:00,08:00,15:00,,,,,,8,1.5,,,,,",
        "1,,,,1,A,,08:10,5,0,08:15,08:45,08:00,08:15,,,8,1.5,2,2,0,,1,,,",
        "1,,,,,,break,,,,08:55,09:25,,,,,,,,,,,,,,",
        "1,,,2,2,depot,reload,08:55,,5,09:30,09:40,08:00,15:00,,,,,,7,2,,,,,",
        "1,,,,3,B,,10:00,0,0,10:00,10:10,08:00,08:10,10:00,11:00,7,2,0,0,0,09:30,1,,,",
        "1,,,,,depot,return,10:30,,,,,08:00,15:00,,,,,,,,,,,10,120.00",
        "2,<i>007,1,1,,north,leave,,,,,07:50,07:00,13:20,,,,,,3,1,,,,,",
        "2,,,,1,C,,08:00,0,0,08:00,08:10,08:00,15:00,,,3,1,0,0,0,,1,,,",
        "2,,,,,north,return,08:20,,,,,07:00,13:20,,,,,,,,,,,0,40.00",
        "unserved,,,,,Big,,,,,,,08:00,15:00,,,99,1,0,,,,3,25.00,,",
    ]


def test_a_day_shows_only_the_rules_that_it_uses(exported):
    day = replace(DAY.without_features(), setup=DAY.setup, display=Display())
    plan = completed(day, assemble(day, [Route(2, ("A",))], ["B", "C", "north", "Big"]))
    assert ",".join(rows_of(exported("s.csv", day, plan))[0][:-2]) == (
        "route,crew,order,stop,arrival,setup,wait,start,departure,opens,closes,demand,load"
    )
    page = exported("s.html", day, plan).read_text("utf-8")
    assert "Set‑up" in page
    assert not re.findall("Vehicle<|Depot|Trips|Collect|Break|Overtime|Cost", page)


def test_the_workbook_totals_each_route_and_the_day(exported):
    rows = list(load_workbook(exported("s.xlsx"))["Summary"].values)
    totals, van = (dict(zip(rows[top], rows[top + 1], strict=True)) for top in (2, 5))
    assert [totals[name] for name in ("overtime", "prizes lost", "cost")] == [10, 25, 185]
    names = ("vehicle", "depot", "trips", "load", "load_volume", "pickup", "cost")
    assert [van[name] for name in names] == ["van", "depot", 2, 15, 3.5, 2, 120]
    assert [str(van[name]) for name in ("leaves at", "break at")] == ["8:00:00", "8:55:00"]
    assert any(str(row[0]).startswith("Stop Big, of priority 3, is unserved") for row in rows)


def test_the_page_tells_each_driver_the_day_and_no_costs(exported):
    page = exported("s.html").read_text("utf-8").replace("&nbsp;", " ")
    sections = page.split("<section")[1:4]
    summary, van, truck = (" ".join(re.sub("<.*?>", " ", part).split()) for part in sections)
    assert "Cost, with 25.00 of prizes lost 185.00" in summary
    assert "priority: 3 prize: 25.00" in summary
    for words in (
        "Load of each trip, kg 8 | 7 of 10",
        "Break 08:55–09:25 Overtime 10 min",
        "8 kg 1.5 volume 2 kg 2 kg 0 volume",
        "Break at depot 08:55 09:25 Drive there first. Reload at depot for trip 2",
        "08:55 5 09:30 09:40 7 kg 2 volume Loading: 09:30–09:40 2 B",
        "B 08:00–08:10 10:00–11:00",
    ):
        assert words in van
    assert "Vehicle &lt;i&gt;007 Depot north" in truck
    assert "120.00" not in van


def test_the_picture_has_each_trip_and_each_kind_of_work():
    figure = pictures.of_plan(DAY, PLAN)
    chart, schedule = figure.axes
    faint = [lines for lines in chart.collections if lines.get_label() == "_approach"]
    x = np.array([trip[:, 0] for lines in faint for trip in lines.get_segments()])
    assert np.allclose(40 * (x - x.min()) / np.ptp(x), [[0, 10, 0], [0, 20, 0], [40, 30, 40]])
    spans = {
        bars.get_label(): bars.get_paths()[0].get_extents().intervalx.tolist()
        for bars in schedule.collections
        if not bars.get_label().startswith("_")
    }
    assert spans == {
        "set-up": [490, 495],
        "break": [535, 565],
        "reload": [570, 580],
        "overtime": [620, 630],
    }
    assert spans.keys() < {text.get_text() for text in figure.legends[0].texts}
    assert "cost 185.00" in figure.get_suptitle()


@pytest.mark.parametrize("name", ["s.csv", "s.xlsx"])
def test_the_table_reads_back_as_the_same_plan(exported, name):
    assert crewroute.load(exported(name), DAY) == PLAN


def test_any_valid_plan_reads_back_from_its_table(exported):
    with_reloads = 0
    for seed in range(150):
        day, rng = random_day(seed), np.random.default_rng(seed)
        vehicle, (first, second, *rest) = day.vehicles[-1], rng.permutation(list(day.stop_index))
        reloads = (1,) if vehicle.trips > 1 else ()
        route = Route(vehicle.seats or 3, (str(first), str(second)), vehicle.id, reloads)
        plan = completed(day, assemble(day, [route], rest))
        if crewroute.check(day, plan):
            assert crewroute.load(exported("s.csv", day, plan), day).routes == plan.routes
            with_reloads += len(reloads)
    assert with_reloads >= 5


@pytest.mark.parametrize(
    ("order", "stops", "reloads"),
    [("0.5", "CAB", (2,)), ("1.5", "ACB", (2,)), ("2.5", "ACB", (1,)), ("9", "ABC", (1,))],
)
def test_a_moved_stop_joins_the_trip_that_its_order_says(exported, order, stops, reloads):
    header, *rows = rows_of(path := exported("s.csv"))
    rows[7][0], rows[7][4] = "1", order
    plan = crewroute.load(saved(path, as_csv([header, *rows])), DAY)
    assert untimed(plan) == (Route(2, tuple(stops), "van", reloads),)


@pytest.mark.parametrize(
    "table",
    [
        "route,vehicle,crew,stop\n1,VAN,2,A\n1,,,depot\n1,,,B",
        "route,vehicle,crew,stop\n1,van,2,depot\n1,,,A\n1,,,depot\n1,,,B\n1,,,depot",
        "route,truck,crew,trip,order,stop\n1,van,2,2,1,B\n1,van,2,1,1,A",
        "Rota;Veículo;Equipe;Viagem;Parada\n1;van;2;1;A\n1;;;2;B",
        "rota;placa;equipe;parada;atividade\n1;van;2;A;\n1;;;;Almoço\n1;;;depot;recarga\n1;;;B;",
    ],
)
def test_a_table_by_hand_states_vehicles_and_reloads(tmp_path, table):
    assert untimed(crewroute.load(saved(tmp_path / "s.csv", table), DAY)) == ROUTES[:1]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,bus,1,,A", "row 2, column vehicle: no vehicle has the id 'bus'; there are van, <i>007"),
        ("1,van,1,,A\n1,<i>007,,,B", "needs one vehicle, and has van in row 2 and <i>007 in row 3"),
        ("1,van,1,,A\n1,,,2,B", "column trip: route 1 gives the trip of some stops only"),
        ("1,van,1,first,A\n1,van,1,then,B", "row 2, column trip: route 1 names its trips by words"),
    ],
)
def test_a_faulty_table_is_refused_with_its_place(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        crewroute.load(saved(tmp_path / "s.csv", f"route,vehicle,crew,trip,stop\n{rows}"), DAY)


def test_a_classic_table_has_no_vehicles_and_no_reloads(tmp_path):
    table = "route,vehicle,crew,trip,order,stop\n1,x,1,a,1,A\n1,y,,b,2,depot\n1,z,,c,3,B"
    plan = crewroute.load(saved(tmp_path / "s.csv", table), DAY.without_features())
    assert plan.routes == (Route(1, ("A", "B")),)
