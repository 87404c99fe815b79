"""A planner's table of stops, cell by cell."""

import datetime
import io
import math
import zipfile

import pytest
from formats.spreadsheets import as_csv, as_xlsx, refusal, saved

import crewroute
from crewroute.files import disk as files

HEADER = ["id", "x", "y", "demand", "opens", "closes", "service"]
DEPOT = ["depot", 0, 0, 0, 0, 2000, 0]


def table(**cells):
    """The depot, and one stop with these cells changed or added."""
    stop = dict(zip(HEADER, ["A", 3, 4, 1, 0, 1900, 10], strict=True)) | cells
    return [list(stop), DEPOT + [""] * (len(stop) - len(DEPOT)), list(stop.values())]


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        *(
            (text, 510)
            for text in ("510", "8:30", "08:30:00", "8h30", "8H30min", "8.30 am", "8.5h")
        ),
        *((text, 855) for text in ("2:15 PM", "2:15\u202fp.m.", "2026-03-02 14:15", "855 min")),
        ("8h", 480),
        ("12 AM", 0),
        ("12:05 pm", 725),
        ("8:30:30", 510.5),
        ("25:30", 1530),
    ],
)
def test_times(read, cell, minutes):
    assert read(as_csv(table(opens=cell))).opens[1] == minutes


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        (datetime.time(8, 30), 510),
        (datetime.time(8, 29, 59, 999_600), 510),
        (datetime.timedelta(hours=25, minutes=30), 1530),
        (datetime.datetime(1900, 1, 1, 1, 30), 1530),
        (datetime.datetime(2026, 3, 2, 8, 30), 510),
        (510, 510),
    ],
)
def test_a_workbooks_time_cells(read, cell, minutes):
    assert read(as_xlsx(table(opens=cell))).opens[1] == minutes


@pytest.mark.parametrize(
    ("separator", "other", "cell", "value"),
    [
        (",", 3, "1.250", 1.25),
        (";", 3, "1,250", 1.25),
        (";", "3,5", "1.250", 1250),
        (",", "3.5", "1,250", 1250),
        ("\t", "3.5", "1.250", 1.25),
        (";", 3, "1.250,5", 1250.5),
        (",", 3, "1,250.5", 1250.5),
        (";", 3, "1\xa0250,5", 1250.5),
        (";", 3, "1,25E+3", 1250),
    ],
)
def test_numbers(read, separator, other, cell, value):
    assert read(as_csv(table(x=other, demand=cell), separator)).demand[1] == value


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"demand": "ten"}, "row 3, column demand: 'ten' is not a number (stop A)"),
        ({"demand": "1_0"}, "'1_0' is not a number"),
        ({"demand": "nan"}, "'nan' is not a number"),
        ({"demand": ""}, "row 3, column demand: the cell is blank"),
        ({"demand": -1}, "row 3, column demand: stop A has a negative demand"),
        ({"demand": "1,250"}, "may mark decimals or thousands"),
        ({"service": -1}, "row 3, column service: stop A has a negative service time"),
        ({"opens": -5}, "row 3, column opens: the time -5 is negative"),
        ({"opens": 90, "closes": 31}, "row 3, column closes: stop A closes before it opens"),
        ({"opens": "8:75"}, "'8:75' is not a time of day"),
        ({"opens": "0830"}, "may be a clock time or minutes"),
        ({"opens": "8.30h"}, "may hold minutes or parts of an hour"),
        ({"opens": 8, "closes": "12:00"}, "column opens: 8 may be an hour or minutes"),
        ({"opens": "2026-03-02 8:00", "closes": "2026-03-04 9:00"}, "a plan is for one day"),
        ({"id": "depot"}, "row 3, column id: the id depot is repeated from row 2"),
        ({"id": "Depot"}, "more than one depot"),
        ({"id": ""}, "row 3, column id: the cell is blank"),
        ({"id": "#N/A"}, "row 3, column id: #N/A is no id"),
        ({"Demand": 1}, "demand and Demand (1, 1): could each be the demand"),
        ({"service_1": 1}, "both service and a column for each crew size"),
        ({"capacity": 0}, "the capacity must be above 0"),
    ],
)
def test_a_bad_cell_is_named(refused, cells, message):
    assert message in refused(as_csv(table(**cells)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,lat,lon\ndepot,91,0\nA,1,0", "row 2: the depot's coordinates are impossible"),
        ("id,x,y,demnad\ndepot,0,0,0", "--column demand=demnad"),
        ("id,x,y,Clses\ndepot,0,0,0", "--column closes=Clses"),
        ("id,x,y,service_1,servce_2\ndepot,0,0,0,0", "--column service_2=servce_2"),
        ("id,x,y,service_1,service_3\ndepot,0,0,0,0", "with no gap"),
        ("id,x,y,service_1,service_2\ndepot,0,0,0,0\nA,1,1,5,6", "column service_2: stop A takes"),
        ("id,x,y,peso,caixas\ndepot,0,0,0,0", "peso and caixas (0, 0): could each be the demand"),
        ("id,x,y,capacity\ndepot,0,0,5\nA,1,1,6", "row 3, column capacity: a mixed fleet needs"),
        ("id,x,y,demand\nA,0,0,4\nB,1,1,6", "stop A is taken as the depot, but has a demand"),
        ("x,y,demand\n0,0,0", "--column id=  # number the rows"),
        ("id,x,demand\ndepot,0,0", "both x and y"),
        ("id,demand\ndepot,0", "give a matrix with --times"),
        ("id,x,y\n", "no rows follow the header"),
        ("id,x,y\ndepot,0,0\nA,1,5,2,5", "row 3: it has 5 cells, and the header 3"),
        ('id,x,y,note\ndepot,0,0,"ring\nA,1,1,', "row 2: a quotation mark is not closed"),
    ],
)
def test_a_bad_table_is_refused(refused, text, message):
    assert message in refused(text)


def test_the_first_few_faults_come_together(refused):
    rows = [HEADER, DEPOT, *([f"S{n}", 1, 1, "?", 0, 9, 0] for n in range(8))]
    lines = refused(as_csv(rows)).splitlines()
    assert lines[0].endswith("s.csv: 8 faults:")
    assert [line.split(",")[0].strip() for line in lines[1:6]] == [f"row {n}" for n in range(3, 8)]
    assert lines[6:] == ["  and 3 more"]


def test_ids_stay_text(read):
    ids = ["007", "7", "NA", "1E5", "São João", "TRUE"]
    instance = read(as_csv([HEADER, *([name, 1, 1, 1, 0, 9, 0] for name in ids), DEPOT]))
    assert instance.ids == ("depot", *ids)


def test_other_columns_pass_through_and_the_best_name_wins(read):
    text = "Nome;Código;x;y;Demanda;Peso;demands;id2\nCD;0;0;0;;;;\nBar;B1;3;4;2;50;a;b"
    instance = read(text)
    assert (instance.ids, instance.demand[1]) == (("0", "B1"), 2)
    assert {heading: texts[1] for heading, texts in instance.display.columns.items()} == {
        "Nome": "Bar",
        "Peso": "50",
        "demands": "a",
        "id2": "b",
    }
    assert (
        "Columns read: Código as id, x, y, Demanda as demand. "
        "Not read, and only printed on the sheets: Nome, Peso, demands, id2."
    ) in instance.notes
    assert "There is no service column, so service takes no time." in instance.notes


def test_a_blank_end_is_the_depots(read):
    instance = read("id,x,y,opens,closes\ndepot,0,0,8:00,17:00\nA,1,1,,\nB,1,1,18:00,\nC,1,1,,7:00")
    assert instance.opens.tolist() == [480, 480, 1080, 420]
    assert instance.closes.tolist() == [1020, 1020, 1080, 420]
    assert read("id,x,y,closes\ndepot,0,0,").closes[0] == math.inf


def test_a_window_in_one_cell_and_units_in_the_header(read):
    instance = read("id,x,y,Janela,service (s)\ndepot,0,0,7:00-17:00,\nA,1,1,8h às 9h30,90")
    assert (instance.opens.tolist(), instance.closes.tolist()) == ([420, 480], [1020, 570])
    assert instance.service[0, 1] == 1.5


def test_a_row_of_totals_is_left_out_but_a_customer_called_total_is_not(read):
    text = "id,x,y,demand\ndepot,0,0,0\nA,1,1,2\nB,2,2,3\n"
    assert read(text + "Total,,,5").stops == read(text + "Total,3,3,5").stops == 2
    assert read(text + "Total,3,3,4").ids[-1] == "Total"


def test_latitude_and_longitude_give_an_estimate(tmp_path):
    path = saved(tmp_path / "s.csv", "id;lat;lon\ndepot;60,000;10\nA;61.000;10\nB;60;11")
    instance = crewroute.read(path, capacity=1, speed=60, detour=1)
    assert instance.distance[0] == pytest.approx([0, 111.195, 55.597], abs=1e-3)
    assert instance.time is instance.distance
    assert instance.coordinates[2] == pytest.approx([55.598, 0], abs=1e-3)
    usual = crewroute.read(path, capacity=1)
    assert usual.time[0, 1] == pytest.approx(111.195 * 1.3 * 2, abs=1e-2)
    assert "Travel is an estimate" in usual.notes[-1]


def test_a_workbook_is_read_as_it_looks(read):
    def finish(book):
        book.active["A3"].number_format = "000"
        book.active["H3"].number_format = "00000\\-000"
        book.active.merge_cells("E3:E4")
        book.create_sheet("Notes", 0).append(["Ring", "first"])

    rows = [*table(id=7, opens=60, demand=1.125, zip=1310100), [7, 1, 1, 1, None, 99, 0]]
    instance = read(as_xlsx(rows, finish))
    assert instance.ids == ("depot", "007", "7")
    assert (instance.opens.tolist(), instance.demand[1]) == ([0, 60, 60], 1.125)
    assert instance.display.columns["zip"][1] == "01310-100"


def test_of_several_days_the_sheet_that_shows_is_read(read):
    def finish(book):
        book.active = book.copy_worksheet(book.active)
        book.active.title, book.active["A3"] = "Tuesday", "T"

    instance = read(as_xlsx(table(), finish))
    assert instance.ids[1] == "T"
    assert "those of sheet Tuesday" in instance.notes[0]


def test_a_formula_gives_its_saved_result_and_is_never_a_blank(read, refused):
    content = as_xlsx(table(opens="=30+30"))
    assert "row 3, column opens: the formula '=30+30' has no saved result" in refused(content)
    assert read(rewritten(content, (b"</f><v />", b"</f><v>60</v>"))).opens[1] == 60


def test_limits(tmp_path, refused):
    rows = "".join(f"S{n},1,1\n" for n in range(10_002))
    assert "10,001 stops are too many" in refused("id,x,y\n" + rows)
    assert "the limit is 100,000" in refused("id,x,y\n" + rows * 10)
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(files.MAX_LIST_BYTES + 1)
    assert "the limit is 64 MB" in refusal(tmp_path / "huge.csv")
    workbook = bytearray(as_xlsx(table()))
    unpacked_size = workbook.index(b"PK\x01\x02") + 24
    workbook[unpacked_size : unpacked_size + 4] = (2**30).to_bytes(4, "little")
    assert "unpacks to over 256 MB" in refused(bytes(workbook))


def one_stop(heading, cell):
    return f"id,x,y,{heading}\ndepot,0,0,\nA,3,4,{cell}\n"


@pytest.mark.parametrize(
    ("heading", "cell", "opens"),
    [
        ("window", "9:00-4:00 PM", 540),
        ("window", "12:00-4:00 PM", 720),
        ("window", "2 PM-4 PM", 840),
        ("opens (h)", "8.25", 495),
    ],
)
def test_a_time_of_day_that_has_one_reading(read, heading, cell, opens):
    assert read(one_stop(heading, cell)).opens[1] == opens


@pytest.mark.parametrize(
    ("heading", "cell", "message"),
    [
        ("window", "2:00-4:00 PM", "needs AM or PM at both ends"),
        ("window", "2-4 pm", "needs AM or PM at both ends"),
        ("opens (h)", "8.30", "may hold minutes or parts of an hour"),
    ],
)
def test_a_time_of_day_that_has_two(refused, heading, cell, message):
    assert message in refused(one_stop(heading, cell))


def test_a_bare_number_among_clock_times_gets_a_note(read):
    instance = read("id,x,y,opens,closes\ndepot,0,0,7:00,18:00\nA,3,4,780,\n")
    assert any("780 is read as minutes after midnight" in note for note in instance.notes)


def rewritten(content, *changes):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as before, zipfile.ZipFile(file, "w") as after:
        for name in before.namelist():
            part = before.read(name)
            for old, new in changes:
                part = part.replace(old, new)
            after.writestr(name, part)
    return file.getvalue()


def test_a_placeholder_or_an_error_is_no_value(read, refused):
    zeros = rewritten(as_xlsx(table(demand="=3*2")), (b"</f><v />", b"</f><v>0</v>"))
    assert "column demand: the formula '=3*2' has no saved result" in refused(zeros)
    assert read(rewritten(zeros, (b' fullCalcOnLoad="1"', b""))).demand[1] == 0
    assert "column opens: '#N/A' is not a number" in refused(as_xlsx(table(opens="#N/A")))


def test_midnight_escapes_and_strict_workbooks(read, refused):
    eve, midnight = datetime.datetime(2026, 3, 2, 22), datetime.datetime(2026, 3, 3)
    content = as_xlsx(table(id="A_x000D_", opens=eve, closes=midnight))
    transitional = b"http://schemas.openxmlformats.org/"
    strict = rewritten(
        content,
        (transitional + b"spreadsheetml/2006/", b"http://purl.oclc.org/ooxml/spreadsheetml/"),
        (transitional + b"officeDocument/2006/r", b"http://purl.oclc.org/ooxml/officeDocument/r"),
    )
    for instance in map(read, (content, strict)):
        assert (instance.ids[1], instance.opens[1], instance.closes[1]) == ("A", 1320, 1440)
    assert "'2026-03-03' is not a" in refused(as_xlsx(table(closes=midnight.date())))


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory(refused):
    assert "spans over" in refused(as_xlsx(table(), lambda b: b.active.cell(900_000, 9_000, "x")))
