"""Drivers' pages, loading lists, clean figures, Portuguese, and the sheets of a faulty plan."""

import csv
import re
from dataclasses import replace
from pathlib import Path
from string import Formatter

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po
from builders import on_a_line
from days import random_day
from formats.spreadsheets import as_xlsx, saved
from openpyxl import load_workbook
from planner import long_day

import crewroute
from crewroute import InputError, Route
from crewroute.reading.plans.listing import assemble

PACKAGE = Path(crewroute.__file__).parent
DAY = """id,x,y,demand,opens,closes,service,value,zip
depot,0,0,0,7:00,17:00,0,,
A,10,0,4,,,10,12.50,01310
B,20,0,5,11:00,12:00,10,7891234567890,14020
C,0,30,8,,8:00,10,n/a,"""
ROUTES = "route,crew,stop,driver,note\nNorth,1,A,Ana,\nNorth,,B,,ring twice\nSouth,1,C,Bia,\n"
CHECK = "check day.csv routes.csv --capacity 10"


@pytest.fixture
def day(command):
    saved(Path("routes.csv"), ROUTES)
    return crewroute.read(saved(Path("day.csv"), DAY), capacity=10)


@pytest.fixture(scope="module")
def long(tmp_path_factory):
    return long_day.with_every_rule(tmp_path_factory.mktemp("long"))


def table(name):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))


def words(name):
    body = Path(name).read_text("utf-8").partition("<body>")[2].replace("&nbsp;", " ")
    return " ".join(re.sub("<.*?>", " ", body).split())


def test_what_the_dispatcher_typed_survives_two_round_trips(command, day):
    assert command(f"{CHECK} --sheets a.xlsx --language pt-BR")[::2] == (0, "")
    assert command("check day.csv a.xlsx --sheets b.csv")[::2] == (0, "")
    rows = [(row["route"], row["stop"], row["driver"], row["note"]) for row in table("b.csv")]
    assert rows[:3] == [
        ("North", "depot", "Ana", ""),
        ("North", "A", "", ""),
        ("North", "B", "", "ring twice"),
    ]
    assert rows[4] == ("South", "depot", "Bia", "")


def test_a_workbook_holds_numbers_as_numbers_and_codes_as_text(command, day):
    assert command(f"{CHECK} --sheets s.xlsx")[0] == 0
    cells = [load_workbook("s.xlsx")["Routes"][f"M{row}:N{row}"][0] for row in (3, 4, 7)]
    assert [(value.value, value.number_format, code.value) for value, code in cells] == [
        (12.5, "0.00", "01310"),
        (7891234567890, "0", "14020"),
        ("n/a", "@", None),
    ]


@pytest.mark.parametrize(
    ("content", "quantities"),
    [
        ("id;x;y;v\ndepot;0;0;1.234,5\nA;1,5;0;1.000", {"1.234,5": 1234.5, "1.000": 1000}),
        (as_xlsx([["id", "x", "y", "v"], ["depot", 0, 0, "12"], ["A", 1, 0, 1.5]]), {"1.5": 1.5}),
    ],
    ids=["semicolons", "workbook"],
)
def test_a_number_is_what_its_own_table_makes_it(tmp_path, content, quantities):
    with pytest.warns(UserWarning, match="No column is read as the load"):
        instance = crewroute.read(saved(tmp_path / "day", content), capacity=1, ignore="v")
    assert instance.display.quantities["v"] == quantities


def test_a_folder_gets_a_page_for_each_driver_of_the_latest_plan(command, day):
    saved(Path("routes.csv"), ROUTES.replace("North", "../a").replace("South", "A?"))
    assert command(f"{CHECK} --vehicle-cost 777 --sheets out/")[0] == 0
    assert sorted(path.name for path in Path("out").iterdir()) == ["route-a-2.html", "route-a.html"]
    page = words("out/route-a.html")
    assert "driver Ana" in page
    assert not re.search("Bia|777", page)

    saved(Path("routes.csv"), ROUTES)
    status, _, errors = command(f"{CHECK} --sheets out")
    assert (status, len(list(Path("out").iterdir())), errors) == (0, 2, "")


def test_leaving_at_the_latest_departure_is_back_as_soon_and_later_is_not(command, day):
    plan = crewroute.load("routes.csv", day)
    rows = crewroute.schedule(day, plan)
    assert rows.loc[0, ["departure", "latest_departure"]].tolist() == [420, 630]

    def back(leaves):
        routes = (replace(plan.routes[0], leaves=leaves), plan.routes[1])
        return crewroute.check(day, replace(plan, routes=routes)).schedules[0].returns

    assert back(420) == back(630) < back(631)
    crewroute.save(plan, "s.html", day)
    assert "Out and back 07:00–11:30 Latest departure 10:30" in words("s.html")


def test_a_day_without_clock_times_has_clean_ones(command):
    saved(Path("day.csv"), "id,lat,lon,closes\ndepot,9,1,\nA,10,1,\nB,10,1,700\nC,10,1,260")
    saved(Path("routes.csv"), "route,crew,stop\n1,1,A\n1,,B\nunserved,,C")
    assert command(f"{CHECK} --sheets s.html")[0] == 0
    page = words("s.html")
    assert "A any time 04:49" in page
    assert "B until 11:40" in page
    assert "Out and back 00:00–09:38" in page
    assert "arrives 30 minutes after it closes. It would have to stay open until minute 290" in page


def test_each_trip_is_loaded_with_its_last_stop_first(tmp_path, long):
    day, plan = long
    crewroute.save(plan, path := tmp_path / "s.xlsx", day)
    book = load_workbook(path)
    header, *rows = book["Loading"].values
    assert header == ("route", "vehicle", "trip", "order", "stop", "name", "demand", "demand_kg")
    first, second = ([row for row in rows if row[:3:2] == ("North 2", trip)] for trip in (1, 2))
    # C4 leaves the vehicle last of its halt, on the first person's second loop.
    on_foot = ["C4", "C7", "C6", "C5"]
    expected = [*long_day.ids(8, 40)[::-1], *on_foot, "C3", "C2", "C1", "Total"]
    assert [row[4] for row in first] == expected
    assert [row[4] for row in second] == [*long_day.ids(41, 60)[::-1], "Total"]
    for *goods, total in (first, second):
        assert total[6:] == (sum(row[6] for row in goods), sum(row[7] for row in goods))

    book.active = book["Loading"]
    book.save(path)
    assert crewroute.load(path, day) == plan


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_sheets_in_portuguese_read_back(tmp_path, long, suffix):
    day, plan = long
    crewroute.save(plan, path := tmp_path / f"s{suffix}", day, language="pt")
    again = crewroute.load(path, day)
    assert list(map(vars, again.routes)) == list(map(vars, plan.routes))
    assert again.unserved == plan.unserved


def test_a_page_in_portuguese_has_no_english_and_decimal_commas(command, long):
    crewroute.save(long[1], "pt/", long[0], language="pt")
    crewroute.save(long[1], "en/", long[0])
    crewroute.save(long[1], "all.html", long[0], language="pt")
    english, portuguese = words("en/route-north-2.html"), words("pt/rota-north-2.html")
    theirs = " ".join(
        map(str, (*long[0].display.columns.items(), "long North driver Ana depot ABC"))
    )
    shared = set.intersection(*(set(re.findall(r"\w{3,}", each)) for each in (english, portuguese)))
    ours = {word for word in shared if word.isalpha() and word not in theirs}
    assert ours == {"min", "Total", "UTC"}
    assert "Pessoa 1, percurso 2 : parte às 09:41 com 5 / 62,5 kg" in portuguese
    assert "capacidade: Nenhum veículo comporta 999: o maior leva 400." in words("all.html")


def test_the_catalogue_has_each_sentence_with_its_blanks_and_no_other():
    def blanks(text):
        return {name for _, name, *_ in Formatter().parse(text) if name}

    methods = [("**.py", "python"), ("**.html", "jinja2.ext:babel_extract")]
    asked_for = {found[2] for found in extract_from_dir(PACKAGE, methods)}
    with (PACKAGE / "support/locale/pt_BR.po").open("rb") as file:
        catalogue = {message.id: message.string for message in read_po(file) if message.id}
    assert catalogue.keys() == asked_for
    for english, portuguese in catalogue.items():
        assert portuguese
        assert blanks("".join(portuguese)) == blanks("".join(english))


def test_the_language_is_a_standing_setting_and_an_unknown_one_is_refused(command, day):
    saved(Path("firm.yaml"), "language: pt")
    assert command(f"{CHECK} --settings firm.yaml --sheets s.csv")[0] == 0
    assert table("s.csv")[0]["rota"] == "North"
    assert command(f"{CHECK} --language fr")[::2] == (
        2,
        "error: the language must be en or pt, not 'fr'\n",
    )


def test_a_faulty_plan_gets_sheets_on_request_with_each_fault_on_its_row(command, day):
    saved(Path("routes.csv"), "route,crew,stop\n1,1,B\n1,,Typo\n1,,C")
    assert command(f"{CHECK} --sheets s.csv")[0] == 1
    assert not Path("s.csv").exists()
    with pytest.raises(InputError, match="the plan breaks a rule"):
        crewroute.save(crewroute.load("routes.csv", day), "drivers/", day)

    assert command(f"{CHECK} --sheets s.csv --sheets s.xlsx --sheets d/ --mark-faults")[0] == 1
    assert [(row["route"], row["stop"], row["fault"]) for row in table("s.csv")] == [
        ("1", "depot", "route 1 carries 13, which is 3 over the capacity of 10"),
        ("1", "B", ""),
        ("1", "Typo", "Typo is not a stop of this instance"),
        ("1", "C", "route 1 reaches stop C 226.1 minutes late"),
        ("1", "depot", ""),
        ("unserved", "A", "stop A is neither in a route nor unserved"),
    ]
    filled = [row[0].fill.fill_type for row in load_workbook("s.xlsx")["Routes"]["A2:A3"]]
    assert filled == ["solid", None]
    page = words("d/route-1.html")
    assert "Not for the road: this plan has 4 faults." in page
    assert "✖ route 1 reaches stop C" in page


@pytest.mark.parametrize("seed", range(6))
def test_no_fault_is_lost_from_the_sheets_of_any_plan(command, seed):
    day = random_day(seed) if seed else on_a_line(*[(9, 60, 0, 5, 0)] * 5)
    a, b, c, *_ = day.stop_index
    kind = day.day.kinds[-1].id or None
    routes = [
        Route(9, (a, "x", b, a), kind, (1, 1, 7), walks={b: (((c, "y"),),), "z": ()}),
        Route(0, (), "bus"),
        Route(1, (day.ids[0],), kind, leaves=-5.0),
    ]
    plan = assemble(day, routes, [b, "w"])
    for name in ("s.html", "s.csv", "s.xlsx"):
        crewroute.save(plan, name, day, mark_faults=True, language="pt" if seed % 2 else "en")
    crewroute.save(plan, "s.csv", day, mark_faults=True)
    marked = " ".join(row["fault"] for row in table("s.csv"))
    for violation in crewroute.check(day, plan).violations:
        assert violation.message in marked
