"""A workbook's cell is what it shows."""

import datetime
import io
import re
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest
from formats.spreadsheets import as_xlsx, saved

import crewroute
from crewroute.files.tables import looks, workbook
from crewroute.files.tables.grid import is_error


# python-calamine misread or refused the first three before 0.11.
@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('<c r="A1" t="inlineStr"><is><t>_x00E3__x4E2D_</t></is></c>', "ã中"),
        ('<c r="A1" t="inlineStr"><is><t><![CDATA[a&b]]></t></is></c>', "a&b"),
        ('<c r="A1" t="e"><v>#SPILL!</v></c>', "#SPILL!"),
        ('<c r="A1"><v>12345678901234567</v></c>', "12345678901234567"),
        ('<c r="A1"><v>1.2345678901234501E+16</v></c>', "12345678901234500"),
        ('<c r="A1" t="e"><f>VLOOKUP(1,B:C,2)</f><v>#N/A</v></c>', "#N/A"),
        ("<c><v>7</v></c>", "7"),
    ],
)
def test_a_cell_is_the_text_that_its_author_sees(cell, text):
    book, plain, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active["A1"] = 1
    book.save(plain)
    with ZipFile(plain) as source, ZipFile(edited, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub("<c .*</c>", cell, source.read(name).decode()))
    (grid,) = workbook.grids(edited.getvalue())
    assert list(grid.rows()) == [[text]]


def with_formats(rows, **codes):
    def finish(book):
        for place, code in codes.items():
            book.active[place].number_format = code

    return as_xlsx(rows, finish)


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (7, '"C"000', "C007"),
        (7, '"C-"General', "C-7"),
        (7, '000"A"', "007A"),
        (12345, "000", "12345"),
        (1234567890, r"000\.000\.000\-00", "012.345.678-90"),
        (1633334444, "(##) ####-####", "(16) 3333-4444"),
        (0.5, '0.0 "h"', "0.5 h"),
        (0.26, r"[Blue]0.0\ \h;[Red]0", "0.26 h"),
        (1500, '0.0," t"', "1.5 t"),
        (1234, '#,##0" kg"', "1234 kg"),
        (1234, "#,##0", "1234"),
        (12.5, '"R$" #,##0.00', "12.5"),
        (12, '_("$"* #,##0_);_("$"* (#,##0)', "12"),
        (1, "0%", "1"),
        (7.5, "000", "7.5"),
        (7, "@", "7"),
        (2, "# ?/?", "2"),
        (12, "0E+00", "12"),
    ],
)
def test_a_format_makes_a_code_or_gives_a_unit(value, code, text):
    (grid,) = workbook.grids(with_formats([[value]], A1=code))
    assert list(grid.rows()) == [[text]]


def test_a_unit_or_a_clock_in_the_format_is_read(tmp_path):
    rows = [
        ["id", "x", "y", "weight (kg)", "service", "opens"],
        ["depot", 0, 0],
        ["A", 1, 1, 1.125, 0.25, 830],
    ]
    content = with_formats(rows, D3='0.000 "t"', E3='0.00 "h"', F3='00":"00')
    day = crewroute.read(saved(tmp_path / "s.xlsx", content), capacity=2000)
    assert (day.demand[1], day.service[0, 1], day.opens[1]) == (1125, 15, 510)
    rows[2][-1] = 8.3
    with pytest.raises(crewroute.InputError, match="minutes or parts of an hour"):
        crewroute.read(saved(tmp_path / "s.xlsx", with_formats(rows, F3='0.00 "h"')), capacity=9)


def test_a_large_matrix_keeps_its_formats_below_the_rows_that_are_looked_at(tmp_path, monkeypatch):
    monkeypatch.setattr(looks, "MATRIX_WIDTH", 2)
    monkeypatch.setattr(looks, "MATRIX_ROWS_LOOKED_AT", 1)
    rows = [[None, 1, 2, 3], [1, 0, 1, 1], [2, 1, 0, 1], [3, 0.5, 1, 0]]
    codes = {f"{column}{row}": '0.0 "h"' for column in "BCD" for row in (2, 3, 4)}
    codes |= dict.fromkeys(["B1", "C1", "D1", "A2", "A3", "A4"], '"C"0')
    stops = saved(tmp_path / "s.csv", "id,demand\nC1,0\nC2,1\nC3,1")
    times = saved(tmp_path / "t.xlsx", with_formats(rows, **codes))
    assert crewroute.read(stops, capacity=9, depot="C1", times=times).time[2, 0] == 30


def orders():
    """LibreOffice 7.4 saved this as workbooks/orders.xls and .ods. Run without a window, it
    records no sheet as showing in an .ods, so that setting was added.
    """

    def finish(book):
        sheet = book.active
        sheet["A2"].number_format = '"C"000'
        sheet["A5"].number_format = r"00000\-000"
        sheet["C2"].number_format = '0.0 "h"'
        sheet["B4"].number_format = "#,##0"
        sheet.merge_cells("B2:B3")
        sheet.row_dimensions[4].hidden = True
        book.create_sheet("Notes", 0).append(["Ring first"])
        book.create_sheet("Old").sheet_state = "hidden"
        book.active = 1

    rows = [
        ["id", "load", "service", "closes"],
        [7, 30, 0.5, datetime.time(8, 30)],
        ["São João", None, 10, datetime.datetime(2026, 3, 3)],
        ["#N/A", 1200, 10, datetime.timedelta(hours=25.5)],
        [1310100, 2.5, 2.5],
    ]
    return as_xlsx(rows, finish)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_each_kind_of_workbook_shows_the_same(suffix):
    path = Path(__file__).with_name("workbooks") / f"orders.{suffix}"
    notes, grid = workbook.grids(orders() if suffix == "xlsx" else path.read_bytes())
    assert list(grid.rows())[1:] == [
        ["C007", "30", "0.5 h", "08:30"],
        ["São João", "30", "10", "2026-03-03 00:00:00"],
        ["#N/A", "1200", "10", "25:30"],
        ["01310-100", "2.5", "2.5"],
    ]
    assert (grid.hidden, grid.merged) == ({4}, {(3, 1)})
    assert (notes.active, grid.active) == (False, True)


def test_an_error_is_told_from_an_id():
    assert all(map(is_error, ["#N/A", "#N/D", "#DIV/0!", "#NAME?", "#¡VALOR!", "Err:502"]))
    assert not any(map(is_error, ["#12", "#A", "N/A", "#N/A1"]))
