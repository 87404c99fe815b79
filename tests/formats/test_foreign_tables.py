"""Tables in other words and other languages: each is read right, at once or after one round."""

import math

import pytest
from formats.spreadsheets import as_xlsx
from formats.test_doubts import CLEAN, COLUMNS, renamed, table, with_column

import crewroute
from crewroute.reading.doubts import laid_over

NO_HOURS = {name: COLUMNS[name] for name in ("demand", "service")}
WINDOWS = list(zip(COLUMNS["opens"], COLUMNS["closes"], strict=True))


@pytest.fixture
def settled(read):
    """At once, or under the first answers."""

    def run(content, **settings):
        try:
            return read(content, **settings)
        except crewroute.DoubtError as error:
            answers = [doubt.answers[0].settings for doubt in error.doubts]
            return read(content, **laid_over(settings, *answers))

    return run


def with_row(heading, usual, odd):
    return with_column(heading, *[usual] * 3) + f"D,48.1,11.5,5,,,5,{odd}\n"


def with_windows(heading, spelling):
    return table(NO_HOURS | {heading: [spelling.format(*ends) for ends in WINDOWS]})


@pytest.mark.parametrize(
    "text",
    [
        table(renamed(demand="No. of pallets", opens="Van", closes="Tot", service="Load time")),
        table(renamed(demand="Actual weight", opens="Day start", closes="Day end")),
        table(renamed(demand="Order size", opens="Date début", closes="Date fin")),
        table(renamed(demand="Nº de caixas", service="Tempo no local")),
        table(renamed(), "Kunde,Breite,Länge").replace(",", ";").replace(".", ","),
        with_windows("Zeitfenster", "{} bis {} Uhr"),
        with_windows("Créneau", "de {} à {}"),
        with_windows("Contact hours", "{}-{}"),
        with_windows("Orario", "{}-{}").replace(":", "."),
        table(COLUMNS | {"opens": [7, 8, 9.3, 13], "closes": [17, 10, 12, 15.15]}),
        table(
            NO_HOURS
            | {"Von": [0.29167, 0.33333, 0.39583, 0.54167], "Bis": [0.70833, 0.41667, 0.5, 0.63542]}
        ),
        table(COLUMNS | {"service": ["", "15:00", "30:00", "45:00"]}),
        table(COLUMNS | {"service": ["", "15 Minuten", "30 dk", "45 mn"]}),
        table(COLUMNS | {"demand": ["", "40 un", "25 un", "13 un"]}),
        with_row("Route date", "04/01/2027", "05/01/2027"),
        with_row("Lieferdatum", "20270104", "20270105"),
        with_row("Leverdag", "maandag", "dinsdag"),
        with_row("Status", "Open", "Delivered"),
        with_row("Statut", "À livrer", "Annulée"),
        with_row("Cancelled", "no", "yes"),
        CLEAN + "Summe,,,78,,,90\n",
    ],
)
def test_it_is_the_clean_table(read, settled, text):
    assert settled(text).digest == read(CLEAN).digest


def test_hours_that_cannot_be_read_are_not_passed_over(settled):
    with pytest.raises(crewroute.InputError, match="is not a window"):
        settled(with_windows("Horario", "entre {} y {}"))


def test_a_unit_that_we_do_not_know(settled):
    columns = renamed(service="Service (Std.)") | {"Service (Std.)": ["", 1, 2, 1]}
    assert settled(table(columns)).service[0].tolist() == [0, 60, 120, 60]

    def in_hours(book):
        for cell in book.active["D"]:
            cell.number_format = '0 "Std."'

    rows = [["id", "lat", "lon", "service"], ["depot", 48.1, 11.5], ["A", 48.2, 11.6, 2]]
    assert settled(as_xlsx(rows, in_hours)).service[0, 1] == 120


def test_a_second_window(read, settled):
    def with_ends(first, second):
        return table(COLUMNS | {first: ["", "14:00", "", ""], second: ["", "16:00", "", ""]})

    assert (
        settled(with_ends("Von 2", "Bis 2")).digest == read(with_ends("opens_2", "closes_2")).digest
    )


@pytest.mark.parametrize(
    ("heading", "usual", "odd"),
    [
        ("Art", "Lieferung", "Retoure"),
        ("P/D", "D", "P"),
        ("is_pickup", 0, 1),
        ("Coleta?", "N", "S"),
    ],
)
def test_collections(settled, heading, usual, odd):
    instance = settled(with_column(heading, usual, odd, usual))
    assert (instance.demand[2], instance.pickup[2], instance.demand[1]) == (0, 25, 40)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Prioriteit", ("laag", "hoog", "normaal")), ("Priority (1 = highest)", (3, 1, 2))],
)
def test_priorities(settled, heading, cells):
    low, high, middle = settled(with_column(heading, *cells)).priority[1:]
    assert low < middle < high


def test_an_orders_total_on_each_of_its_lines_counts_once(settled):
    lines = "A,1,1,7,a\nA,1,1,7,b\nB,2,2,4,a\nB,2,2,4,c\n"
    assert settled("id,x,y,demand,sku\ndepot,0,0,,\n" + lines).demand.tolist() == [0, 7, 4]


@pytest.mark.parametrize(
    ("text", "fleet", "question"),
    [
        (table(renamed(demand="Qty") | {"Poids": ["", 7, 8, 3]}), None, "what the capacity is for"),
        (CLEAN, "id,capacity (t)\nT1,1.2\n", "too much in t"),
        (table({"demand": ["", 4, 2, 1], "ME": ["", "kg", "t", "kg"]}), None, "several units"),
        (CLEAN, "id,capacity,Arbeitszeit\nT1,50,8 Std\n", "may be a limit"),
    ],
)
def test_a_doubt_about_a_measure(refused, text, fleet, question):
    assert question in refused(text, vehicles=fleet)


def test_several_stops_overseas_are_not_driven_to(settled):
    text = table({"demand": ["", 1, 1, 1]}) + "D,37.09,-95.71,1\nE,-14.2,-51.9,1\n"
    assert settled(text).time[0, 4:].tolist() == [math.inf] * 2


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Bestelldatum", ("01.12.2026", "02.12.2026", "01.12.2026")),
        ("Payment days", (30, 14, 30)),
        ("Freight terms", ("Prepaid", "Collect", "Prepaid")),
        ("Hausnummer", (12, 7, 140)),
        ("Total", (120.55, 80.12, 45.99)),
        ("Barrio", ("Retiro", "Centro", "Centro")),
    ],
)
def test_a_harmless_column_needs_no_answer(read, heading, cells):
    loads = {"demand": COLUMNS["demand"]}
    assert read(table(loads | {heading: ["", *cells]})).digest == read(table(loads)).digest


@pytest.mark.parametrize(
    ("heading", "cells", "field", "expected"),
    [
        ("Zustand", ("fahrbereit", "Werkstatt", "Werkstatt"), "count", [1, 0, 0]),
        ("Verfügbar", "✓✓✗", "count", [1, 1, 0]),
        ("Obs", ("", "", "Em manutenção até sexta"), "count", [1, 1, 0]),
        ("Estado", ("SP", "SP", "MG"), "count", [1, 1, 1]),
        ("Nº veículos", (2, 1, 2), "count", [2, 1, 2]),
        ("Valor do veículo", (31000, 32000, 78000), "vehicle_cost", [0, 0, 0]),
        ("Cost per 100 km", (80, 50, 100), "distance_cost", [0.8, 0.5, 1]),
        ("Coût par km", (0.8, 0.5, 1), "distance_cost", [0.8, 0.5, 1]),
        ("Custo por minuto", (1, 2, 1), "time_cost", [60, 120, 60]),
        ("Max route length", (200, 300, 150), "max_distance", [200, 300, 150]),
        ("Max stops per route", (20, 30, 15), "max_stops", [20, 30, 15]),
        ("Hours per day", (8, 9, 6), "shift", [480, 540, 360]),
    ],
)
def test_a_vehicles_column(settled, heading, cells, field, expected):
    fleet = "id,capacity,{}\nVan,50,{}\nBox,60,{}\nRigid,70,{}\n".format(heading, *cells)
    assert [getattr(each, field) for each in settled(CLEAN, vehicles=fleet).vehicles] == expected
