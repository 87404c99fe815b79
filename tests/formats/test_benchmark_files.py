"""Researchers' files: the built-in instances, and Solomon's, Cordeau's and VRP-REP's layouts."""

import hashlib
import json
import subprocess
import sys

import pytest
from formats.spreadsheets import refusal, saved

import crewroute
from crewroute.reading.benchmarks import builtin, vrplib

ROWS = ["0 35 35 0 0 230 0", "1 38 39 10 161 171 12", "2 35 17 7 50 60 15"]
BODY = "\n".join(ROWS)
HEADINGS = "CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME"
CANONICAL = f"T1\n\nVEHICLE\nNUMBER  CAPACITY\n  25  200\n\nCUSTOMER\n{HEADINGS}\n\n{BODY}\n"
CORDEAU = """4 25 2 1
0 200
0 35 35 0 0 0 0 0 230
1 38 39 12 10 1 1 1 161 171
2 35 17 15 7 1 1 1 50 60
"""
REQUEST = """<request id="{0}" node="{0}"><tw><start>{1}</start><end>{2}</end></tw>
<quantity>{3}</quantity><service_time>{4}</service_time></request>"""
VRP_REP = f"""<?xml version="1.0" encoding="UTF-8"?>
<instance><info><name>T1</name></info><network><nodes>
<node id="1"><cx>38</cx><cy>39</cy></node><node id="2"><cx>35</cx><cy>17</cy></node>
<node id="0"><cx>35</cx><cy>35</cy></node></nodes><euclidean/><decimals>0</decimals></network>
<fleet><vehicle_profile number="25"><departure_node>0</departure_node><capacity>200</capacity>
<max_travel_time>230</max_travel_time></vehicle_profile></fleet>
<requests>{REQUEST.format(2, 50, 60, 7, 15)}{REQUEST.format(1, 161, 171, 10, 12)}</requests>
</instance>"""
SWAPPED = "\n".join(" ".join(row.split()[i] for i in (0, 1, 2, 6, 3, 4, 5)) for row in ROWS)

WITH_CAPACITY = {
    "canonical": CANONICAL,
    "CRLF and Ctrl-Z": CANONICAL.replace("\n", "\r\n") + "\x1a",
    "no name": CANONICAL.removeprefix("T1\n"),
    "commas": CANONICAL.replace(HEADINGS, "CUSTNO.,XCOORD.").replace(BODY, BODY.replace(" ", ",")),
    "two bare numbers": f"T1\n25 200\n{BODY}",
    "labels beside": f"VEHICLE NUMBER 25\nCAPACITY: 200\n{BODY}\nEOF",
    "labels reversed": f"CAPACITY NUMBER\n200 25\n{BODY}",
    "UTF-16": CANONICAL.encode("utf-16"),
}
WITHOUT_CAPACITY = {
    "bare rows": BODY,
    "foreign headings": f"Clientes X Y Demandas A B Servicio\n{BODY}".replace(" ", "\t"),
    "closing row": f"!! n2 16.75 391\n\n{HEADINGS}\n{BODY}\n999 0.00 0.00 0.00 0.00 0.00 0.00",
    "decimal commas": BODY.replace("35", "35,00"),
    "another order": f"id x y service time demand ready time due date\n{SWAPPED}",
}


def assert_is_the_sample(instance):
    assert (instance.ids, instance.capacity) == (("0", "1", "2"), 200)
    assert instance.demand.tolist() == [0, 10, 7]
    assert (instance.opens.tolist(), instance.closes.tolist()) == ([0, 161, 50], [230, 171, 60])
    assert instance.service[0].tolist() == [0, 12, 15]
    assert instance.distance[0].tolist() == [0, 5, 18]
    assert instance.distance[1, 2] == pytest.approx(493**0.5)


@pytest.mark.parametrize("spelling", WITH_CAPACITY)
def test_solomons_layout_with_its_capacity(tmp_path, spelling):
    path = saved(tmp_path / "t.txt", WITH_CAPACITY[spelling])
    assert_is_the_sample(crewroute.read(path, service="given"))
    instance = crewroute.read(path)
    assert instance.service[0].tolist() == [0, 20, 14]
    assert "vehicles is 25" in instance.notes[-1]


@pytest.mark.parametrize("spelling", WITHOUT_CAPACITY)
def test_solomons_layout_without_its_capacity(tmp_path, spelling):
    path = saved(tmp_path / "t", WITHOUT_CAPACITY[spelling])
    assert "--capacity" in refusal(path)
    assert_is_the_sample(crewroute.read(path, service="given", capacity=200))
    assert crewroute.read(path, capacity=200).settings.service == "paper"


@pytest.mark.parametrize("text", [CORDEAU, VRP_REP], ids=["Cordeau", "VRP-REP"])
def test_other_layouts_keep_their_own_service_times(tmp_path, text):
    assert_is_the_sample(crewroute.read(saved(tmp_path / "t.txt", text)))


def test_a_csv_file_with_solomons_headings_is_a_table(tmp_path):
    header = "CUST NO.,XCOORD.,YCOORD.,DEMAND,READY TIME,DUE DATE,SERVICE TIME,CAPACITY\n"
    body = BODY.replace(" ", ",").replace("230,0", "230,0,200")
    assert_is_the_sample(crewroute.read(saved(tmp_path / "t.csv", header + body)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CANONICAL.replace(" 171", ""), "line 11: a row of Solomon's layout has 7 values"),
        (CANONICAL.replace("0 35 35", "0 3S 35"), "line 10, column x: '3S' is not a number"),
        (CANONICAL.replace("200", "2OO"), "line 5, capacity: '2OO' is not a number"),
        (CANONICAL.replace("50 60", "60 50"), "line 12: stop 2 closes before it opens"),
        (CANONICAL.replace("\n2 ", "\n1 "), "line 12: the id 1 is repeated from line 11"),
        (CANONICAL.replace(" 7 ", " -7 "), "line 12: stop 2 has a negative demand"),
        (CANONICAL.replace(" 17 ", " 1e200 "), "line 12, column y: '1e200' is too large"),
        ("25 200 1\n" + "\n".join(f"{row} 0 0" for row in ROWS), "pickups and deliveries"),
        (CORDEAU.replace("4 25", "5 25"), "line 1: this is Cordeau's type 5, with visits over"),
        (CORDEAU.replace("25 2", "25 3"), "counts 3 stops and a depot, but 3 rows follow"),
        (VRP_REP.replace("</fleet>", "<vehicle_profile/></fleet>"), "must name one node"),
        (VRP_REP.replace("<quantity>7", "<skill/><quantity>7"), "cannot hold the <skill>"),
        (VRP_REP[:-20], "not well-formed XML"),
        ("Dear all,\nhere are the stops.", "neither VRPLIB nor in Solomon's layout"),
        ('{"routes": []}', "this is JSON"),
        (" \n", "the file is empty"),
        (bytes(range(256)), "not a text file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "the workbook is damaged"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_a_broken_file_is_refused_with_its_place_and_cause(tmp_path, text, cause):
    message = refusal(saved(tmp_path / "t.txt", text))
    assert message.startswith(f"{tmp_path / 't.txt'}: ")
    assert cause in message


def test_the_built_in_instances_never_change():
    """Stored results are named by these digests."""
    names = [name for family in builtin.names_by_class().values() for name in family]
    digests = {name: crewroute.read(name).digest for name in names}
    assert len(digests) == len(set(digests.values())) == 56
    assert hashlib.sha256(json.dumps(digests).encode()).hexdigest()[:16] == "e16f35192b97bf99"
    assert crewroute.read("r101_25").digest == "afebf6c5b409c3b0"


@pytest.mark.parametrize(
    ("name", "capacity", "demand", "day"),
    [("R101", 200, 1458, 230), ("C101", 200, 1810, 1236), ("RC208", 1000, 1724, 960)],
)
def test_built_in_instances_have_solomons_totals(name, capacity, demand, day):
    instance = crewroute.read(name)
    assert (instance.stops, instance.capacity) == (100, capacity)
    assert (instance.demand.sum(), instance.closes[0]) == (demand, day)


def test_a_name_can_keep_only_the_stops_that_it_has():
    assert crewroute.read("R101_50", stops=25).name == "R101_25"
    assert "it has only 25" in refusal("R101_25", stops=26)
    assert "it has only 100" in refusal("R101_101")
    assert "no such file" in refusal("R113")


def test_benchmark_files_load_no_spreadsheet_library(tmp_path):
    path = saved(tmp_path / "t.vrp", vrplib.compose(crewroute.read("R101_5")))
    code = (
        "import sys, crewroute; crewroute.read('R101'); crewroute.read(sys.argv[1]); "
        "print({'pandas', 'openpyxl', 'matplotlib'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", code, path], text=True) == "set()\n"
