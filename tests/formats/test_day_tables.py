"""A day's rules in a table of stops, a table of vehicles and the settings."""

import math
from dataclasses import replace

import pytest
from formats.spreadsheets import as_xlsx

import crewroute
from crewroute import Vehicle

BODY = """
depot,0,0,,7:00,17:00,,,,,,,,,,,
annex,9,9,,8:00,16:00,,,,,,,,,,,
A,3,4,5,8:00,9:00,12,1.5,2,14:00,15:00,6,a,30,VAN,7:30,north
B,6,8,7,,,9,,,,,,B,,truck|van,,
"""
STOPS = (
    "id,x,y,demand_kg,opens,closes,service,demand_volume,pickup,opens_2,closes_2,setup,priority,"
    "prize,vehicles,release,territory" + BODY
)
PARADAS = (
    "Código,x,y,Peso (kg),Abertura,Fechamento,Serviço,Volume (m³),Vasilhames,Abertura 2,"
    "Fechamento 2,Tempo de manobra,Prioridade,Prêmio,Veículos,Liberação,Território" + BODY
)
VEHICLES = """\
id,count,capacity,capacity_volume,seats,depot,opens,closes,shift,overtime,break,break_opens,\
break_closes,trips,reload,max_distance,vehicle_cost,person_cost,distance_cost,time_cost,overtime_cost
truck,,2000,6,4,,450,990,480,60,45,690,780,2,20,150,300,80,2,0,25
van,2,800,,,Annex,,,,,,,,,,,,,,,
"""
VEICULOS = """\
Frota de março
Placa;Quantidade;Capacidade (t);Capacidade (m³);Lugares;Depósito;Hora de saída;Hora de retorno;\
Jornada (h);Hora extra (min);Almoço;Início do almoço;Fim do almoço;Nº de viagens;Tempo de recarga;\
Autonomia (km);Custo fixo;Custo por pessoa;Custo/km;Custo por hora;Custo da hora extra;Motorista
truck;;2;6;4;;7h30;16:30;8;60;0:45;11:30;13:45;2;20 min;150;R$ 300,00;80;2;0;25;Zé
van;2;0,8;-;;annex;-;;;;;;;;;;;;;;;
Total;3
"""
SETTINGS = {"capacity": None, "setup": 2, "territories": True, "time_cost": 10, "shift": "7:00"}


def test_every_column(read):
    day = read(STOPS, vehicles=VEHICLES, **SETTINGS)
    assert day.vehicles == (
        Vehicle(
            **{"id": "truck", "capacity": 2000, "further_capacity": {"volume": 6}, "seats": 4},
            **{"opens": 450, "closes": 990, "shift": 420, "overtime": 60, "break_minutes": 45},
            **{"break_opens": 690, "break_closes": 780, "trips": 2, "reload": 20},
            **{"max_distance": 150, "vehicle_cost": 300, "person_cost": 80, "distance_cost": 2},
            overtime_cost=25,
        ),
        Vehicle(id="van", count=2, capacity=800, seats=3, depot="annex", shift=420, time_cost=10),
    )
    assert (day.depots, day.max_crew, day.display.load_unit) == ((0, 1), 4, "kg")
    numbers = (day.further_demand["volume"], day.pickup, day.setup, day.prize, day.release)
    assert [each[2:].tolist() for each in numbers] == [
        [1.5, 0],
        [2, 0],
        [6, 2],
        [30, math.inf],
        [450, 0],
    ]
    assert day.priority[2] > day.priority[3] > day.priority[0]
    assert (day.further_windows[2], day.territory[2:]) == (((840, 900),), ("north", ""))
    assert day.allowed[2:] == (("van",), ("truck", "van"))
    assert not day.warnings
    assert not day.display.columns


def test_in_portuguese_and_in_one_workbook(read):
    digest = read(STOPS, vehicles=VEHICLES, **SETTINGS).digest
    assert read(PARADAS, vehicles=VEICULOS, **SETTINGS).digest == digest

    def add_vehicles(book):
        book.active = book.create_sheet("Veículos", 0)
        for line in VEICULOS.splitlines():
            book.active.append(line.split(";"))

    book = as_xlsx([line.split(",") for line in PARADAS.splitlines()], add_vehicles)
    assert read(book, **SETTINGS).digest == digest


def test_the_first_stops_keep_every_depot(read):
    header, depot, annex, *stops = STOPS.splitlines()
    day = read("\n".join([header, *stops, annex, depot]), vehicles=VEHICLES, stops=1)
    assert (day.ids, day.name, day.allowed[1]) == (("depot", "A", "annex"), "s_1", ("van",))


def test_the_settings_stand_in_for_the_table_of_any_source(tmp_path):
    classic = crewroute.read("R101_5")
    assert not {"shift", "vehicles", "column"} & classic.settings.as_dict().keys()
    assert crewroute.read("R101_5", trips=1, objective="ranked").digest == classic.digest
    day = crewroute.read("R101_5", shift=200, person_cost=3)
    assert (
        day.digest
        == replace(classic, vehicles=[Vehicle(count=math.inf, shift=200, person_cost=3)]).digest
    )
    (tmp_path / "v.csv").write_text("id,count,seats\nbus,2,5\n")
    day = crewroute.read("R101_5", vehicles=tmp_path / "v.csv")
    assert (day.day.kinds[0].capacity, day.service[4, 1]) == ((200,), 4)


def one_stop(heading, cell, other=""):
    return f"id,x,y,demand,{heading}\ndepot,0,0,,\nA,3,4,1,{cell}\nB,1,1,1,{other}\n"


@pytest.mark.parametrize(
    "heading", ["pickup", "setup", "priority", "prize", "release", "opens_2", "demand_volume"]
)
def test_a_column_of_a_users_own_is_a_doubt_unless_some_of_it_can_be_read(read, refused, heading):
    fleet = {"vehicles": "id,capacity_volume\nvan,3\n"}
    assert f"{heading} (ask Ana): " in refused(one_stop(heading, "ask Ana"))
    instance = read(one_stop(heading, "ask Ana"), ignore=heading)
    assert instance.is_classic
    assert instance.display.columns[heading][1] == "ask Ana"
    assert f"row 3, column {heading}: 'ask Ana'" in refused(
        one_stop(heading, "ask Ana", 40), **fleet
    )


@pytest.mark.parametrize(
    ("heading", "cell", "settings", "warning"),
    [
        ("demand_volume", 2, {}, "no vehicle has a capacity_volume"),
        ("note", "", {"vehicles": "id,capacity_volume\nvan,3\n"}, "capacity_volume limits nothing"),
        ("weight", 2, {"vehicles": "id,capacity_frozen_kg\nvan,3\n"}, "no demand_frozen"),
        ("prize", 2, {}, "only under --objective cost"),
        ("territory", "north", {}, "--territories keeps it to one"),
        ("note", "", {"vehicles": "id,capacity\nvan,3\n"}, "--capacity has no effect"),
        ("note", "", {"reload": 5}, "no effect without trips"),
    ],
)
def test_nothing_is_idle_in_silence(read, heading, cell, settings, warning):
    instance = read(one_stop(heading, cell), **settings)
    assert [text for text in instance.warnings if warning in text]
    assert instance.is_classic or settings
    assert not cell or heading in instance.display.columns


@pytest.mark.parametrize(
    ("vehicles", "message"),
    [
        ("id,shfit\nvan,400", "--column vehicles.shift=shfit"),
        ("id,capacty_volume\nvan,4", "--column vehicles.capacity_volume=capacty_volume"),
        ("id,shift\nvan,8\nbus,480", "row 2, column shift: 8 may be hours or minutes"),
        ("id,count\nvan,1.5", "row 2, column count: its count must be a whole number"),
        ("id,count\nvan,1\nvan,2", "row 3, column id: the id van is repeated from row 2"),
        ("id,depot\nvan,anex", "row 2, column depot: no row of the stops has the id 'anex' (did"),
        ("id,capacity,payload\nvan,1,2", "capacity and payload (1, 2): could each be the capacity"),
        (
            "id,shift,break,break_opens,break_closes\nvan,60,90,11:00,12:00",
            "row 2, column break: its break of 90 minutes is longer than its shift of 60",
        ),
        ("3,4\n1,2", "no row has the column names of a table of vehicles"),
    ],
)
def test_a_bad_table_of_vehicles(refused, tmp_path, vehicles, message):
    said = refused("id,x,y,closes\ndepot,0,0,17:00\nannex,1,1,", vehicles=vehicles)
    assert said.startswith(f"{tmp_path / 'vehicles.csv'}: ")
    assert message in said


def test_an_unknown_vehicle_or_capacity_is_refused(refused):
    message = refused(one_stop("vehicles", "vann"), vehicles="id,count\nvan,1")
    assert "s.csv: row 3, column vehicles: no vehicle has the id 'vann' (did you mean" in message
    fleet = "id,capacity_pallets\nvan,4"
    assert "--column vehicles.capacity=capacity_pallets" in refused(
        one_stop("a", ""), vehicles=fleet, capacity=None
    )


@pytest.mark.parametrize("heading", ["max_stops", "Max. stops per day", "Máximo de paradas"])
def test_the_most_stops(read, heading):
    day = read("id,x,y,demand\ndepot,0,0,\nA,3,4,5", vehicles=f"id,{heading}\nvan,12\ntruck,")
    assert [vehicle.max_stops for vehicle in day.vehicles] == [12, math.inf]
