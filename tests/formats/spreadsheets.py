"""Tables as files, and what a reader says of them."""

import csv
import io

import pytest
from openpyxl import Workbook

import crewroute


def as_csv(rows, separator=",", encoding="utf-8", **dialect):
    file = io.StringIO()
    csv.writer(file, delimiter=separator, **dialect).writerows(rows)
    return file.getvalue().encode(encoding)


def as_xlsx(rows, finish=lambda book: None):
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    finish(book)
    book.save(file)
    return file.getvalue()


def saved(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def refusal(path, **settings):
    with pytest.raises(crewroute.InputError) as caught:
        crewroute.read(path, **settings)
    return str(caught.value)
