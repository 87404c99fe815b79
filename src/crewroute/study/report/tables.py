"""A table as CSV, Markdown and LaTeX. Users' names stay text in each."""

import re

import pandas as pd
from tabulate import tabulate

from crewroute.files.tables.delimited import guard
from crewroute.study.report.latex import as_latex
from crewroute.study.table import ResultTable

#: Our own texts that start with a sign, such as "+5.6%" and "+1 to +12".
SIGNED_FIGURE = r"\+[\d.]+(%| points| to \+\d+)"
FORMS = ("csv", "md", "tex")


def spell(table: ResultTable, name: str, form: str) -> str:
    if form == "tex":
        return as_latex(table, name)
    return as_csv(table) if form == "csv" else as_markdown(table)


def as_csv(table: ResultTable) -> str:
    def defuse(value: object) -> object:
        if not isinstance(value, str) or re.fullmatch(SIGNED_FIGURE, value):
            return value
        return guard(value)

    frame: pd.DataFrame = table.frame.reset_index().map(defuse)
    return frame.to_csv(index=False, float_format="%.12g", lineterminator="\n")


def as_markdown(table: ResultTable) -> str:
    labels = [f"{column.group} {column.label}" for column in table.shown]
    rows = [labels, *table.rows(), *filter(None, [table.totals()])]
    cells = [list(map(_escape_markdown, row)) for row in rows]
    alignment = ["left" if column.decimals is None else "right" for column in table.shown]
    body = tabulate(cells, "firstrow", "pipe", colalign=alignment, disable_numparse=True)
    return f"**{_escape_markdown(table.title)}**\n\n{body}\n\n{_escape_markdown(table.note)}\n"


def _escape_markdown(text: str) -> str:
    one_line = " ".join(text.split())
    # An underscore inside a word, as in R101_25, marks nothing.
    return re.sub(r"([\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", one_line)
