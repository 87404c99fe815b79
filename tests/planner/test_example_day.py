"""The example gives the same plan, however it is saved."""

import csv
import datetime
import unicodedata
from pathlib import Path

import pytest
from formats.spreadsheets import as_csv, as_xlsx, saved

import crewroute

EXAMPLE = Path(__file__).parents[2] / "examples" / "monday.csv"
TITLE, _, HEADER, *ROWS = csv.reader(EXAMPLE.read_text("utf-8").splitlines())
NUMBERS, WINDOW = ("lat", "lon", "demand", "service", "capacity"), ("opens", "closes")
PORTUGUESE = (
    "Código;Nome;Endereço;Telefone;Latitude;Longitude;Quantidade (cx);Início da janela;"
    "Fim da janela;Tempo de serviço (min);Capacidade"
)
ENGLISH = "Customer ID;Name;Address;Phone;Lat;Lng;Qty;Ready time;Due time;Service time;Capacity"


def respelt(number=str, clock=lambda time: f"{time:%H:%M}"):
    def cell(heading, text):
        if text and heading in WINDOW:
            return clock(datetime.time.fromisoformat(text))
        return number(text) if text and heading in NUMBERS else text

    return [HEADER, *([cell(*pair) for pair in zip(HEADER, row, strict=True)] for row in ROWS)]


PLAIN = respelt()
COMMAS = respelt(number=lambda text: text.replace(".", ","))
WAYS = {
    "semicolons and decimal commas": as_csv(COMMAS, ";"),
    "decimal commas in quotes": as_csv(COMMAS),
    "tabs": as_csv(PLAIN, "\t"),
    "UTF-8 with a mark": as_csv(PLAIN, encoding="utf-8-sig"),
    "UTF-16": as_csv(PLAIN, "\t", "utf-16"),
    "UTF-16 without a mark": as_csv(PLAIN, "\t", "utf-16-be"),
    "Windows-1252": as_csv(COMMAS, ";", "cp1252"),
    "accents apart": unicodedata.normalize("NFD", as_csv(PLAIN).decode()),
    "old Mac line ends": as_csv(PLAIN, lineterminator="\r"),
    "titles and empty rows": as_csv(
        [["sep=;"], ["Customer", "all"], *PLAIN[:9], [""] * 11, *PLAIN[9:]], ";"
    ),
    "capitals, reversed": as_csv(
        [[name.upper() for name in HEADER[::-1]], *(r[::-1] for r in ROWS)]
    ),
    "depot last": as_csv([HEADER, *ROWS[1:], ROWS[0]]),
    "Portuguese": as_csv([PORTUGUESE.split(";"), *COMMAS[1:]], ";", "cp1252"),
    "other English": as_csv([ENGLISH.split(";"), *ROWS]),
    "minutes": as_csv(respelt(clock=lambda time: time.hour * 60 + time.minute)),
    "seconds": as_csv(respelt(clock=str)),
    "8h30": as_csv(respelt(clock=lambda time: f"{time.hour}h{time:%M}")),
    "2:15 PM": as_csv(respelt(clock=lambda time: f"{time:%I:%M %p}".lstrip("0"))),
    "workbook of text": as_xlsx([TITLE, [], *PLAIN]),
    "workbook of numbers and times": as_xlsx(respelt(number=float, clock=lambda time: time)),
}


@pytest.fixture(scope="module")
def clean():
    instance = crewroute.read(EXAMPLE)
    return instance, crewroute.solve(instance, iterations=200)


def test_the_example_is_marked_as_made_up_and_can_be_served(clean):
    instance, plan = clean
    assert "made-up" in TITLE[0]
    assert (instance.stops, plan.unserved) == (80, ())


@pytest.mark.parametrize("suffix", [".csv", ".txt"])
@pytest.mark.parametrize("way", WAYS)
def test_each_way_gives_the_same_plan(tmp_path, clean, way, suffix):
    instance = crewroute.read(saved(tmp_path / f"monday{suffix}", WAYS[way]))
    assert instance.digest == clean[0].digest
    assert sorted(instance.display.columns.values()) == sorted(clean[0].display.columns.values())
    assert crewroute.solve(instance, iterations=200).routes == clean[1].routes
