"""The route table as CSV, with the separator and the decimal mark of the input."""

import csv
import io

from crewroute.files.tables.delimited import guard
from crewroute.files.text import tidy
from crewroute.model.display import Display
from crewroute.model.instance import Instance
from crewroute.model.results import Plan
from crewroute.reading.plans.listing import settings_remark
from crewroute.views.sheets.content import Sheets
from crewroute.views.sheets.spelling import in_a_table
from crewroute.views.sheets.table import Entry, RouteTable


def render(instance: Instance, plan: Plan) -> bytes:
    table, file = RouteTable(Sheets.of(instance, plan)), io.StringIO()
    writer = csv.writer(file, delimiter=";" if instance.display.semicolons else ",")
    header = (*table.header(), settings_remark(instance, plan))
    writer.writerow(guard(tidy(each)) for each in header)
    for block in table.blocks():
        writer.writerows([*(_spell(entry, instance.display) for entry in row), ""] for row in block)
    return file.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def _spell(entry: Entry, display: Display) -> str:
    if isinstance(entry.value, str):
        return guard(tidy(entry.value))
    text = in_a_table(entry.value, entry.form, clock=display.clock)
    return text.replace(".", ",") if display.semicolons else text
