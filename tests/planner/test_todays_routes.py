"""Today's routes, as columns of an exported table of stops."""

from pathlib import Path

import pytest
from formats.spreadsheets import as_xlsx, saved

import crewroute
from crewroute import InputError, Route
from crewroute.reading.plans import plan_file

pytestmark = pytest.mark.filterwarnings("ignore:--capacity", "ignore:No column is read")

STOPS = """id,x,y,demand,service
depot,0,0,0,0
1,10,0,4,10
2,20,0,4,10
3,0,10,4,10
4,0,20,4,10
"""
TRUCKS = "id,capacity,vehicle_cost,trips\nABC-1234,20,90,2\nXYZ-9876,8,50,2\nOLD-0001,4,10,1"
TWO_ROUTES = [Route(1, ("2", "1")), Route(1, ("3", "4"))]


@pytest.fixture
def listed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(export, stops=STOPS, trucks=None, **settings):
        Path("today.csv").write_text(export.replace("|", "\n"), "utf-8")
        Path("stops.csv").write_text(stops, "utf-8")
        if trucks:
            Path(settings.setdefault("vehicles", "trucks.csv")).write_text(trucks)
        instance = crewroute.read("stops.csv", capacity=100, **settings)
        return plan_file.read(Path("today.csv")).listing(instance)

    return read


@pytest.mark.parametrize(
    "export",
    [
        "id,route,sequence|depot,,|1,A,2|2,A,1|3,B,1|4,B,2",
        "Cód. Cliente;Rota;Seq.|4;b;20|1;A;2º|2;A;1º|3;B;10",
        "CODCLI;CODROTA;NOME ROTA;Ordem de Entrega|1;7;Sul;2|2;7;Sul;1|3;10;Norte;1|4;10;Norte;2",
        "Placa;Parada;Cliente|AAA1A11;1;2|AAA1A11;2;1|BBB2B22;1;3|BBB2B22;2;4",
        "Route ID,Stop #,Customer,Order|R2,1,2,9004|R2,2,1,9001|R10,3,3,9003|R10,4,4,9002",
        "Código Cliente;Ruta;Orden de Visita;Factura|1;A;2;1|2;A;1;2|3;B;1;3|4;B;2;4",
        "Driver,StopSequence,CustomerNo|A,1,2|A,2,1|B,1,3|B,2,4",
        "route,order,stop|1,2,1|1,1,2|2,1,3|2,2,4",
        "route,crew,id,sequence|1,1,1,2|1,1,2,1|2,1,3,1|2,1,4,2",
        "route,crew,stop,customer|1,1,1,2|1,1,2,1|2,1,1,3|2,1,2,4",
        # Merged cells and totals; a row for each order; the depot at both ends.
        "route,seq,id|A,1,2|,2,1|,,Subtotal|B,1,3|,2,4|,,Total",
        "route,seq,id|A,1,2|A,1,2|A,2,1|A,3,1|B,1,3|B,2,4|B,,Total B",
        "route,seq,id|A,0,depot|A,1,2|A,2,1|A,3,depot|B,,depot|B,1,3|B,2,4",
        "route,seq,id|A,1,2|Ａ.,2,1|B,1,3|B,2,4|Grand Total,6,",
        "route,order_no,id|A,9004,2|A,9001,1|B,9003,3|B,9002,4",
    ],
)
def test_an_export_gives_its_routes_with_the_driver_alone(listed, export):
    listing = listed(export)
    assert list(listing.plan.routes) == TWO_ROUTES
    assert not listing.plan.unserved
    assert any("driver is taken to be alone" in each for each in listing.warnings) == (
        "crew" not in export
    )


def test_one_table_is_both_the_stops_and_the_plan(command):
    Path("dia.csv").write_text(
        "Rota;Seq;Placa;Motorista;Ajudante 1;Ajudante 2;Cliente;x;y;Peso\n;;;;;;depot;0;0;0\n"
        "Sul;2;ABC1D23;M1;A1;;C1;10;0;4\nSul;1;ABC1D23;M1;A1;;C2;20;0;4\n"
        "Norte;1;XYZ9K87;M2;-;;C3;0;10;4\nsem rota;;;;;;C4;0;20;4\n"
    )
    status, out, errors = command("check dia.csv dia.csv --capacity 9 --out plan.json")
    assert status == 0, errors
    assert "valid: 2 vehicles, 3 deliverymen, distance 60.00, 1 unserved" in out
    assert "columns read: Rota as route, Seq as sequence, Placa as plate" in out
    plan = crewroute.load("plan.json")
    assert plan.route_names == ("Norte", "Sul")
    assert plan.routes[1] == Route(2, ("C2", "C1"))
    assert plan.routes[1].columns == {"Placa": "ABC1D23", "Motorista": "M1"}


@pytest.mark.parametrize(
    ("heading", "cells", "crews"),
    [
        ("crew", ("3", "", "2", "2"), [3, 2]),
        ("Qtd. Ajudantes", ("2", "2", "0", "0"), [3, 1]),
        ("helpers", ("H1 / H2", "", "", ""), [3, 1]),
        ("Equipe", ("Azul", "Azul", "Verde", "Verde"), [1, 1]),
    ],
)
def test_a_crew_is_counted_or_named(listed, heading, cells, crews):
    export = "id,route,seq,{}|1,A,2,{}|2,A,1,{}|3,B,1,{}|4,B,2,{}".format(heading, *cells)
    assert [route.crew for route in listed(export).plan.routes] == crews


@pytest.mark.parametrize(
    "export",
    [
        "id,plate,trip,seq|1,abc1234,1,2|2,abc1234,1,1|3,abc1234,2,1|4,abc1234,2,2",
        "id,route,truck,seq|1,A,ABC-1234,2|2,A,,1|3,B,ABC-1234,1|4,B,,2",
        "id,placa,seq|2,ABC 1234,1|1,ABC 1234,2|depot,ABC 1234,3|3,ABC 1234,4|4,ABC 1234,5",
    ],
)
def test_a_truck_that_goes_out_twice_counts_once(listed, export):
    (route,) = listed(export, trucks=TRUCKS).plan.routes
    assert route == Route(1, ("2", "1", "3", "4"), "ABC-1234", (2,))


def test_a_route_with_no_vehicle_gets_the_cheapest_that_can_carry_it(listed):
    listing = listed("id,route,seq|1,A,1|2,B,1|3,B,2|4,B,3", trucks=TRUCKS)
    assert [route.vehicle for route in listing.plan.routes] == ["OLD-0001", "ABC-1234"]
    assert "(A: OLD-0001, B: ABC-1234)" in listing.warnings[-1]


def test_a_truck_or_a_stop_that_is_gone_is_left_for_the_checker_to_name(listed):
    listing = listed("id,plate,seq|1,ABC-1234,1|9,ABC-1234,2|3,GONE-1,1", trucks=TRUCKS)
    assert [(r.vehicle, r.stops) for r in listing.plan.routes] == [
        ("ABC-1234", ("1", "9")),
        ("GONE-1", ("3",)),
    ]
    assert [entry.stop for entry in listing.plan.unserved] == ["2", "4"]


def test_customers_with_a_parking_are_shared_among_the_crew(listed):
    stops = (
        "id,x,y,demand,parking\ndepot,0,0,0,\nP,9,0,,\n1,9,1,4,P\n2,9,2,4,P\n3,9,3,4,P\n4,0,5,4,"
    )
    export = "id,route,seq,crew|2,A,1,2|4,A,2,|1,A,3,|3,A,4,"
    (route,) = listed(export, stops, carry=5).plan.routes
    assert route == Route(2, ("P", "4"), walks={"P": ((("2",), ("1",)), (("3",),))})


def test_a_late_route_is_charged_no_needless_wait_and_no_ill_timed_break(listed):
    stops = "id,x,y,service,opens,closes\ndepot,0,0,0,0,900\n1,10,0,30,200,210\n2,20,0,5,0,50\n"
    trucks = "id,break,break_opens,break_closes\nvan,30,205,240"
    plan = listed("id,route,seq|1,A,1|2,A,2", stops, trucks).plan
    (route,) = crewroute.check(
        crewroute.read("stops.csv", capacity=100, vehicles="trucks.csv"), plan
    ).schedules
    # Resting at 205 would make it miss the window of 1 too.
    assert (route.leaves, route.break_at) == (190, 230)


@pytest.mark.parametrize(
    ("export", "message"),
    [
        ("id,route,seq|1,A,1|2,A,x", "row 3, column seq: 'x' is not a number"),
        ("id,route,seq|1,A,1|2,A,", "row 3, column seq: the cell is blank"),
        ("id,route,seq|1,A,1|2,A,2|3,,3", "row 4, column route: the cell is blank, but"),
        ("id,plate,seq|1,A,1|2,A,2|3,A,1|4,A,2", "row 4, column seq: .* starts again, as in row 2"),
        ("id,route,plate,seq|1,A,P,1|2,A,Q,2", "needs one plate, and has P in row 2 and Q"),
        ("id,route,crew,seq|1,A,2,1|2,A,3,2", "needs one crew, and has 2 in row 2 and 3"),
        ("id,route,trip,seq|1,A,morning,1|2,A,2,1", "route A names its trips by words"),
        ("route,crew,id,order|A,1,2,9004|A,1,1,9001", "may be the numbers of orders"),
        ("id,route,seq|1,A,1|2,#REF!,1", "row 3, column route: '#REF!' is a formula's error"),
        ("id,route,seq|1,A,1|2,Rua B, 12,2", "row 3: it has 4 cells"),
        ("id,route,trip,seq|1,A,1,1|2,A,,2", "row 3, column trip"),
        ("id,route,rota,seq|1,A,X,1|2,A,Y,2", 'choose with --column "plan.route=route"'),
        ("customer,route,seq|Bar,A,1", "no column holds the ids .* --column plan.id="),
        ("id,route,seq|1,,", "no stop has a route"),
        ("id,zone,seq|1,A,1", "this is not a plan.*--column plan.route="),
    ],
)
def test_what_is_in_doubt_is_refused(listed, export, message):
    with pytest.raises(InputError, match=f"today.csv: .*{message}"):
        listed(export)


def test_a_column_can_be_named(listed):
    column = {"plan.route": "ZONA", "plan.sequence": "PRI", "plan.id": "KUNNR"}
    listing = listed("KUNNR,ZONA,PRI,route|1,A,2,X|2,A,1,X|3,B,1,X|4,B,2,X", column=column)
    assert list(listing.plan.routes) == TWO_ROUTES


def test_hidden_rows_are_read_unless_they_may_be_another_days(tmp_path):
    day = crewroute.read(saved(tmp_path / "stops.csv", STOPS), capacity=100)

    def routes(*hidden_rows):
        def hide(book):
            book.active.row_dimensions.group(4, 9, hidden=True)

        rows = [["id", "route", "seq"], [2, "A", 1], [1, "A", 2], *hidden_rows]
        return list(crewroute.load(saved(tmp_path / "t.xlsx", as_xlsx(rows, hide)), day).routes)

    assert routes([3, "B", 1], [4, "B", 2], [9, "C", 1]) == TWO_ROUTES
    with pytest.raises(InputError, match="row 4, column id: it is hidden, and 1 has a row"):
        routes([1, "A", 0])


def test_the_vehicles_that_may_serve_a_stop_are_not_its_routes_vehicle(listed):
    listing = listed("id,route,seq,vehicles|1,A,1,ABC-1234", trucks=TRUCKS)
    assert listing.notes == ("columns read: id, route, seq as sequence",)
