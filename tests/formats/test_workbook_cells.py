"""Cells that python-calamine misread or refused before 0.11, which is therefore its lower limit."""

import io
import re
from zipfile import ZipFile

import openpyxl
import pytest

from crewroute.files.tables import workbook


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('<c r="A1" t="inlineStr"><is><t>_x00E3__x4E2D_</t></is></c>', "ã中"),
        ('<c r="A1" t="inlineStr"><is><t><![CDATA[a&b]]></t></is></c>', "a&b"),
        ('<c r="A1" t="e"><v>#SPILL!</v></c>', "#SPILL!"),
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
