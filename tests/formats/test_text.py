"""From bytes to text, and from text to cells."""

import pytest

from crewroute import InputError
from crewroute.files.tables import delimited
from crewroute.files.tables.grid import Table
from crewroute.files.text import decode

ENCODINGS = ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("text", ["de|para|tempo\r\n€5|74.36|0|7\r\n", "\r\nCafé\t26.08\t0\t7\r\n"])
def test_a_table_with_few_letters_is_decoded_exactly(text, encoding):
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_long_table_gives_every_cell_and_counts_its_rows(end):
    names = [f"n{row}" for row in range(9_000)]
    lines = ['"two', 'lines"', '"from","to"', *(f"{name},b" for name in names), '"c",d']

    def table(text):
        return Table(delimited.grids(text)[delimited.SEPARATORS.index(",")], 2, ["from", "to"])

    assert [cell for block in table(end.join(lines)).blocks() for cell in block[0]] == [*names, "c"]
    with pytest.raises(InputError, match="row 9004: a quotation mark"):
        list(table(end.join([*lines, '"e,f'])).blocks())


def test_a_column_with_no_name_goes_by_its_letter():
    table = Table(delimited.grids("id,")[0], 1, ["id", ""])
    assert [table.heading(column) for column in (0, 1, 26, 20_000)] == ["id", "B", "AA", "20001"]


@pytest.mark.parametrize("data", [b"", b"\xef\xbb\xbf", b" \r\n"])
def test_an_empty_file_gets_one_message(data, caplog):
    with pytest.raises(InputError, match="the file is empty"):
        decode(data)
    assert not caplog.records
