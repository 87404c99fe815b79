"""Rows and cells that mean something else than they seem to, and some that only seem to."""

import math

import pytest
from formats.spreadsheets import as_xlsx
from formats.test_doubts import CLEAN, COLUMNS, renamed, table, with_column
from formats.test_foreign_tables import NO_HOURS, settled  # noqa: F401

import crewroute

# ruff: noqa: F811
LINES = CLEAN.splitlines(keepends=True)


def fleet(heading, *cells):
    return "id,capacity,{}\nT1,50,{}\nT2,60,{}\n".format(heading, *cells)


@pytest.mark.parametrize("place", ["0,0", "37.09,-95.71", "95,11"])
@pytest.mark.parametrize("rules", [{}, {"trips": 2}])
def test_an_impossible_place_on_a_day_with_hours(read, place, rules):
    day = read(CLEAN + f"D,{place},5,,,5\n", capacity=99, **rules)
    plan = crewroute.solve(day, iterations=1)
    assert [(each.stop, each.reason) for each in plan.unserved] == [("D", "place")]


def test_a_day_that_closes_only_in_name_does_not_lead_overseas(settled):
    day = settled(CLEAN.replace("17:00", "99999") + "D,37.09,-95.71,5,,,5\n", assume="times=min")
    assert day.time[0, 4] == math.inf


@pytest.mark.parametrize("label", ["Subtotal", "North Total", "Total zona 1"])
def test_subtotals_are_no_stops(read, label):
    lines = [
        *LINES[:4],
        f"{label},,,65,,,45\n",
        LINES[4],
        f"{label},,,13,,,45\n",
        "Total,,,78,,,\n",
    ]
    assert read("".join(lines)).digest == read(CLEAN).digest


def test_a_subtotal_where_the_ids_come_last(read):
    text = "demand,x,y,id\n,0,0,depot\n4,10,20,A\n4,,,Subtotal\n2,30,5,B\n"
    assert read(text).ids == ("depot", "A", "B")


def test_a_stop_may_be_called_total(read):
    lines = [*LINES[:4], "Total,48.1,11.5,65,,,5\n", "Total Nord,,,7,,,5\n", LINES[4]]
    assert read("".join(lines)).ids == ("depot", "A", "B", "Total", "Total Nord", "C")


def test_a_subtotal_is_no_vehicle(read):
    day = read(CLEAN, vehicles="id,capacity\nT1,50\nSubtotal,50\nT2,60\n")
    assert [each.id for each in day.vehicles] == ["T1", "T2"]


def test_midnight_to_midnight_is_no_window(read, settled):
    text = CLEAN.replace("9:30,12:00", "00:00,00:00")
    assert settled(text).digest == read(CLEAN.replace("9:30,12:00", ",")).digest
    assert read(text, assume="midnight=exact").closes[2] == 0


@pytest.mark.parametrize("heading", ["Slot", "Time window", "Turno", "Xyz"])
@pytest.mark.parametrize(
    "cells", [("AM", "PM", "Any"), ("Manhã", "Tarde", ""), ("mañana", "tarde", "")]
)
def test_halves_of_the_day(settled, heading, cells):
    day = settled(table(NO_HOURS | {heading: ["", *cells]}), day="7:00-17:00")
    assert (day.opens.tolist(), day.closes.tolist()) == (
        [420, 420, 720, 420],
        [1020, 720, 1020, 1020],
    )


@pytest.mark.parametrize(("cell", "km"), [(200000, 200), (100, 160.9344)])
def test_a_range_in_m(settled, cell, km):
    day = settled(CLEAN, vehicles=fleet("Range (m)", cell, cell))
    assert day.vehicles[0].max_distance == pytest.approx(km)


def test_a_weight_limit_beside_the_flag_of_capacity(settled):
    day = settled(CLEAN, vehicles="id,Weight limit\nT1,50\n", capacity=900)
    assert day.vehicles[0].capacity == 50


def test_a_pickup_of_zeros_and_ones(read, settled):
    text = with_column("Pickup", 0, 1, 0)
    marked, counted = settled(text), read(text, column="pickup=Pickup")
    assert (marked.demand[2], marked.pickup[2]) == (0, 25)
    assert (counted.demand[2], counted.pickup[2]) == (25, 1)


@pytest.mark.parametrize("heading", ["service", "Xyz"])
def test_durations_of_iso_8601(read, settled, heading):
    columns = renamed(service=heading) | {heading: ["", "PT15M", "PT1800S", "PT0H45M"]}
    assert settled(table(columns)).digest == read(CLEAN).digest


def test_a_shown_column_before_a_hidden_one(settled):
    def hide(book):
        book.active.column_dimensions["D"].hidden = True

    rows = [["id", "x", "y", "demand", "Qty"], ["depot", 0, 0], ["A", 10, 20, 7, 3]]
    assert settled(as_xlsx(rows, hide)).demand[1] == 3
    assert settled(as_xlsx(rows)).demand[1] == 7


def test_units_in_a_column_of_their_own(settled):
    assert settled(with_column("ME", "kg", "t", "kg")).demand.tolist() == [0, 40, 25000, 13]


@pytest.mark.parametrize("capacity", [None, 9])
def test_loads_in_kg_on_trucks_in_tonnes(settled, capacity):
    day = settled(CLEAN, vehicles="id,capacity (t)\nT1,1.2\n", capacity=capacity)
    assert (day.vehicles[0].capacity, day.demand[1]) == (1200, 40)


@pytest.mark.parametrize(
    ("dates", "kept"),
    [(("04/01/2027", "", "05/01/2027"), "AB"), (("04/01/2027", "", "04/01/2027"), "AC")],
)
def test_a_date_on_the_first_row_of_its_group(read, dates, kept):
    assert read(with_column("Date", *dates), where="Date=04/01/2027").ids == ("depot", *kept)


@pytest.mark.parametrize(
    "column",
    [
        ("Gross weight", 3500, 7500),
        ("Purchase price", 31000, 45000),
        ("Tail lift", "yes", "no"),
        ("Refrigerado", "não", "sim"),
        ("Notes", "Repair booked for March", ""),
    ],
)
def test_a_harmless_column_of_the_fleet(read, column):
    plain = read(CLEAN, vehicles=fleet("", "", "")).digest
    assert read(CLEAN, vehicles=fleet(*column)).digest == plain


@pytest.mark.parametrize(
    "column", [("Parking", "yes", "no", "yes"), ("Obs", "", "Cancelado o pedido anterior", "")]
)
def test_a_harmless_column_of_the_stops(read, column):
    assert read(with_column(*column)).digest == read(CLEAN).digest


@pytest.mark.parametrize("note", ["Cancelado", "Cancelado pelo cliente", "Cancelled - shop shut"])
def test_a_note_may_still_cancel(settled, note):
    assert settled(table(COLUMNS | {"Obs": ["", "", note, ""]})).ids == ("depot", "A", "C")
