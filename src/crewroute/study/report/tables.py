"""A table as CSV, Markdown and LaTeX. Users' names stay text in each."""

import re
from collections.abc import Callable

import pandas as pd
from tabulate import LATEX_ESCAPE_RULES, SEPARATING_LINE, tabulate

from crewroute.files.tables.delimited import guard
from crewroute.study.table import ResultTable, headings

#: Our own texts that start with a sign, such as "+5.6%" and "+1 to +12".
SIGNED_FIGURE = r"\+[\d.]+(%| points| to \+\d+)"
#: What tabulate leaves unescaped. After a line break, [ and * would be read as its arguments.
MORE_LATEX_ESCAPES = {"|": r"\textbar{}", "[": "{[}", "*": "{*}", "−": "$-$", "–": "--"}
MOST_ROWS_ON_A_PAGE = 45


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
    body = _laid_out(table, [list(map(_escape_markdown, row)) for row in rows], "pipe")
    return f"**{_escape_markdown(table.title)}**\n\n{body}\n\n{_escape_markdown(table.note)}\n"


def as_latex(table: ResultTable) -> str:
    rows = [[column.label for column in table.shown], *table.rows()]
    if totals := table.totals():
        rows += [[SEPARATING_LINE], totals]
    tabular = _laid_out(table, [list(map(_one_line, row)) for row in rows], "latex_booktabs")
    begin, top_rule, body = tabular.translate(str.maketrans(MORE_LATEX_ESCAPES)).split("\n", 2)
    begin = begin.replace("{}", "{l}")  # with no rows, tabulate names no column
    caption = re.sub(r"^Table \d\. ", "", table.title)  # LaTeX numbers it
    caption = rf"\caption{{{_escape_latex(f'{caption}. {table.note}')}}}"
    if len(rows) > MOST_ROWS_ON_A_PAGE:
        labels, rule, rest = body.replace("{tabular}", "{longtable}").split("\n", 2)
        head = [top_rule, *_latex_groups(table), labels, rule]
        lines = [
            r"% Needs \usepackage{booktabs,longtable}.",
            r"{\scriptsize\setlength{\tabcolsep}{2pt}",
            begin.replace("{tabular}", "{longtable}"),
            *(caption + r" \\", *head, r"\endfirsthead", *head, r"\endhead", rest + "}"),
        ]
    else:
        lines = [
            r"% Needs \usepackage{booktabs,graphicx}.",
            r"\begin{table}",
            r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
            caption,
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            *(begin, top_rule, *_latex_groups(table), body + "}"),
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"


FORMS: dict[str, Callable[[ResultTable], str]] = {"csv": as_csv, "md": as_markdown, "tex": as_latex}


def _laid_out(table: ResultTable, rows: list[list[str]], form: str) -> str:
    alignment = ["left" if column.decimals is None else "right" for column in table.shown]
    return tabulate(rows, "firstrow", form, colalign=alignment, disable_numparse=True)


def _latex_groups(table: ResultTable) -> list[str]:
    cells, rules, first = [], [], 1
    for name, span in headings(table.shown):
        cells.append(rf"\multicolumn{{{span}}}{{c}}{{{_escape_latex(name)}}}")
        if name:
            rules.append(rf"\cmidrule(lr){{{first}-{first + span - 1}}}")
        first += span
    return [" & ".join(cells) + r" \\", " ".join(rules)] if cells else []


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _escape_latex(text: str) -> str:
    return _one_line(text).translate(str.maketrans(LATEX_ESCAPE_RULES | MORE_LATEX_ESCAPES))


def _escape_markdown(text: str) -> str:
    # An underscore inside a word, as in R101_25, marks nothing.
    return re.sub(r"([\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", _one_line(text))
