"""Times, numbers and words that must agree on a driver's card, a loading list and the table."""

import csv
import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone
from pathlib import Path

import pytest
from formats.spreadsheets import saved
from openpyxl import load_workbook

import crewroute
from crewroute import Route
from crewroute.checker.checking import completed
from crewroute.reading.plans.listing import assemble

# Along one road, a minute to a unit. With no break, A is served from 08:10 to 08:20, the van is
# loaded from 08:30 to 09:00, and B is reached at 09:20.
STOPS = """id,name,address,x,y,demand,service,window
depot,Yard,1 Mill Lane,0,0,0,0,08:00-18:00
A,Ann's,2 Elm Road,10,0,8,10,
B,Bob's,3 Oak Road,20,0,7,10,
C,Cy's,4 Ash Road,30,0,1,10,09:00-12:00"""
FLEET = "id,capacity,trips,reload,break,break_opens,break_closes\nvan,10,2,30,60,08:00,09:30"


def words(name):
    body = Path(name).read_text("utf-8").partition("<body>")[2]
    text = re.sub("<.*?>", " ", body).replace("&nbsp;", " ").replace("&#39;", "'")
    return " ".join(text.split())


def planned(break_at, stops=STOPS):
    day = crewroute.read(saved(Path("day.csv"), stops), vehicles=saved(Path("fleet.csv"), FLEET))
    route = Route(1, ("A", "B", "C"), "van", (1,), leaves=480.0, break_at=break_at)
    return day, completed(day, assemble(day, [route], []))


def drivers_page(day, plan, language="en"):
    crewroute.save(plan, f"{language}/", day, language=language)
    return words(next(Path(language).iterdir()))


def test_after_a_reload_and_a_break_every_sheet_gives_one_departure(command):
    day, plan = planned(540.0)
    page = drivers_page(day, plan)
    assert "for trip 2 08:30 0 08:30 10:00 8 Navigate Loading: 08:30–09:00 Break at Yard" in page
    assert "Trip 2 · Loading: 08:30–09:00 · Leaves at 10:00" in page
    crewroute.save(plan, "s.csv", day)
    rows = csv.DictReader(Path("s.csv").read_text("utf-8-sig").splitlines())
    assert [row["departure"] for row in rows if row["activity"] == "reload"] == ["10:00"]


@pytest.mark.parametrize(
    ("break_at", "told"),
    [
        (480.0, "Out from Yard depot 09:00 8 1 Mill Lane Break at Yard 08:00 09:00 1 Ann's"),
        (490.0, "Break at Ann's 08:10 09:10 Navigate Drive there first. 2 Elm Road 1 Ann's"),
        (500.0, "2 Elm Road Break at Ann's 08:20 09:20 Reload"),
    ],
)
def test_the_page_says_where_the_break_is(command, break_at, told):
    assert told in drivers_page(*planned(break_at))


def test_a_reload_takes_no_stops_number(command):
    day, plan = planned(540.0)
    crewroute.save(plan, "s.html", day)
    page = words("s.html")
    assert "".join(re.findall(r"(\d) (?:Ann|Bob|Cy)'s [ABC] ", page)[:6]) == "123132"
    assert re.findall(r"1 , #(\d)", page) == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("window", "shown"),
    [
        ("", "any time"),
        ("08:00-12:00", "until 12:00"),
        ("09:00-18:00", "from 09:00"),
        ("09:00-12:00", "09:00–12:00"),
        ("06:00-22:00", "06:00–22:00"),
    ],
)
def test_the_depots_hours_do_not_pass_for_a_window(command, window, shown):
    page = drivers_page(*planned(540.0, STOPS.replace("09:00-12:00", window)))
    assert f"Cy's C {shown} " in page
    assert "18:00" not in page


def test_measures_are_named_in_portuguese(command):
    stops = "id;x;y;Caixas;Peso\ndepot;0;0;0;0\nA;1;0;206;3200,6\nB;2;0;1;2\nC;3;0;999;1"
    fleet = saved(Path("fleet.csv"), "id;Caixas;Peso\nvan;300;5000")
    day = crewroute.read(saved(Path("day.csv"), stops), vehicles=fleet)
    plan = completed(day, assemble(day, [Route(1, ("A", "B"), "van")], ["C"]))
    crewroute.save(plan, "s.xlsx", day, language="pt")
    book, page = load_workbook("s.xlsx"), drivers_page(day, plan, "pt")
    assert "206 caixas" in page
    assert "1 caixa " in page
    assert not re.findall("cases|weight", page)
    assert book.worksheets[2]["F1"].value == "entrega_caixas"


def test_a_plan_keeps_when_it_was_made_and_each_page_says_so(command):
    day, _ = planned(540.0)
    before = datetime.now(UTC).replace(microsecond=0)
    plan = crewroute.solve(day, iterations=1)
    assert before <= plan.made <= datetime.now(UTC)

    made = datetime(2024, 3, 9, 17, 5, 2, tzinfo=timezone(timedelta(hours=-3)))
    crewroute.save(replace(plan, made=made), "plan.json")
    assert crewroute.load("plan.json") == plan
    assert command("check day.csv plan.json --sheets s.html --sheets s.xlsx --sheets d/")[0] == 0
    stamp = "Plan made 2024-03-09 17:05:02 UTC-03:00"
    for page in (Path("s.html"), *Path("d").iterdir()):
        head, *sections = page.read_text("utf-8").split("<section")
        assert '<meta name="generator" content="crewroute">' in head
        assert all(stamp in section for section in sections)
    assert load_workbook("s.xlsx")["Summary"]["A2"].value == stamp
    assert "feito em 09/03/2024 17:05:02" in drivers_page(day, crewroute.load("plan.json"), "pt")


def test_a_plan_that_does_not_say_when_it_was_made_is_given_no_such_time(command):
    day, plan = planned(540.0)
    crewroute.save(plan, "plan.json")
    assert "made" not in Path("plan.json").read_text("utf-8")
    page = drivers_page(day, crewroute.load("plan.json"))
    assert "Sheets written 2" in page
    assert "Plan made" not in page


def test_a_further_measure_is_told_in_its_unit(command):
    stops = "id;x;y;Demanda;Peso (kg)\ndepot;0;0;0;0\nA;1;0;206;3200,6\nB;1;0;1;6000"
    fleet = saved(Path("fleet.csv"), "id;Capacidade;Peso máximo (t)\nvan;300;5")
    day = crewroute.read(saved(Path("day.csv"), stops), vehicles=fleet)
    plan = completed(day, assemble(day, [Route(1, ("A",), "van")], ["B"]))
    assert "206 3200,6 kg" in drivers_page(day, plan, "pt")
    assert "6000 kg" in plan.unserved[0].detail


DRIVERS = "id,capacity,Driver,salary,toll cost\nvan,9,Ana,7771,\ntruck,9,Bia,,7772\n"


def test_the_table_of_vehicles_names_the_driver_on_every_sheet_and_no_pay(command):
    saved(Path("day.csv"), STOPS)
    saved(Path("fleet.csv"), DRIVERS)
    saved(Path("routes.csv"), "route,vehicle,crew,stop\n1,van,1,A\n2,truck,1,B\n2,,,C")
    sheets = "--sheets s.html --sheets s.csv --sheets s.xlsx --sheets d/"
    assert (
        command(f"check day.csv routes.csv --vehicles fleet.csv --ignore vehicles.E {sheets}")[0]
        == 0
    )
    assert words("d/route-1.html").count("Vehicle van Driver Ana") == 2
    assert not re.search("Ana|777", words("d/route-2.html"))
    assert "Driver: Bia" in words("s.html")
    rows = csv.DictReader(Path("s.csv").read_text("utf-8-sig").splitlines())
    assert [row["Driver"] for row in rows if row["crew"]] == ["Ana", "Bia"]
    assert all("'Bia'" in str(list(s.values)) for s in load_workbook("s.xlsx").worksheets[:2])


def test_a_routes_own_driver_comes_before_its_vehicles(command):
    saved(Path("day.csv"), STOPS)
    saved(Path("fleet.csv"), DRIVERS)
    routes = "route,vehicle,crew,stop,driver\n1,van,1,A,Caio\n2,truck,1,B,\n2,,,C,"
    saved(Path("routes.csv"), routes)
    assert (
        command("check day.csv routes.csv --vehicles fleet.csv --ignore vehicles.E --sheets s.csv")[
            0
        ]
        == 0
    )
    rows = csv.DictReader(Path("s.csv").read_text("utf-8-sig").splitlines())
    assert [row["Driver"] for row in rows if row["crew"]] == ["Caio", "Bia"]


def test_a_benchmarks_vehicles_have_their_drivers_too(command):
    fleet = saved(Path("fleet.csv"), "id,capacity,driver\nvan,200,Ana")
    day = crewroute.read("R101", stops=1, vehicles=fleet)
    assert "driver Ana" in drivers_page(day, assemble(day, [Route(1, ("1",), "van")], []))


@pytest.mark.parametrize("sheet", ["s.csv", "s.xlsx"])
def test_a_route_table_keeps_the_limits_of_its_plan(command, sheet):
    day, _ = planned(540.0)
    crewroute.save(crewroute.solve(day, iterations=1, deliverymen=2), sheet, day)
    assert crewroute.load(sheet, day).parameters["deliverymen"] == 2
