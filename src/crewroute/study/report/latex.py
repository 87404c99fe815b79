"""A table as LaTeX. One that is wider than the text is cut into parts, and is never shrunk."""

import re
import textwrap

from tabulate import LATEX_ESCAPE_RULES

from crewroute.study.report import layout
from crewroute.study.report.layout import Part
from crewroute.study.table import ResultTable

#: What tabulate leaves unescaped. After a line break, [ and * would be read as its arguments.
MORE_ESCAPES = {"|": r"\textbar{}", "[": "{[}", "*": "{*}", "−": "$-$", "–": "--"}
GREEK = {"μ": r"$\mu$", "λ": r"$\lambda$", "α": r"$\alpha$"}
#: The 345 points of the class `article` hold this many digits of \footnotesize, with some to spare.
ROOM, POINTS_A_DIGIT = 76, 4.25
MOST_LINES_ON_A_PAGE = 40
SIZE = r"\footnotesize\setlength{\tabcolsep}{3pt}"


def as_latex(table: ResultTable, name: str) -> str:
    label = "tab:" + re.sub(r"[^A-Za-z0-9_]+", "-", name)
    title = re.sub(r"^Table \d\. ", "", table.title)  # LaTeX numbers it
    lines = [r"% Needs \usepackage{booktabs,longtable}."]
    whole = Part(table.shown, table.rows(), table.totals())
    for number, part in enumerate(layout.cut(whole, layout.keys_of(whole), ROOM), start=1):
        caption, suffix = f"{title}. {table.note}", ""
        if number > 1:
            caption, suffix = f"{title}, continued.", f"-{number}"
        lines += _environment(part, rf"\caption{{{_escape(caption)}}}\label{{{label}{suffix}}}")
    return "\n".join(lines) + "\n"


def _environment(part: Part, caption: str) -> list[str]:
    """Only a table that is longer than a page needs `longtable`."""
    widths = _wrapping_widths(part)
    columns = "".join("l" if column.decimals is None else "r" for column in part.columns)
    labels = " & ".join(_heading(part, place) for place in range(len(part.columns)))
    head = [r"\toprule", *_groups(part), labels + r" \\", r"\midrule"]
    body = [_row(row, widths) for row in part.rows]
    if part.totals:
        body += [r"\midrule", _row(part.totals, widths)]
    body.append(r"\bottomrule")
    if sum(_height(row, widths) for row in part.rows) > MOST_LINES_ON_A_PAGE:
        return [
            rf"{{{SIZE}\begin{{longtable}}{{{columns}}}",
            *(caption + r" \\", *head, r"\endfirsthead", *head, r"\endhead", *body),
            r"\end{longtable}}",
        ]
    return [
        rf"\begin{{table}}\centering{SIZE}",
        *(caption, rf"\begin{{tabular}}{{{columns}}}", *head, *body, r"\end{tabular}"),
        r"\end{table}",
    ]


def _wrapping_widths(part: Part) -> dict[int, int]:
    """By place, the width in digits of each column of long text. They share the spare room."""
    places = range(len(part.columns))
    long = [
        place
        for place in places
        if part.columns[place].decimals is None
        and any(len(row[place]) > layout.LONGEST_TEXT for row in part.rows)
    ]
    spare = max(ROOM - sum(map(part.width, places)), 0)
    return {place: layout.LONGEST_TEXT + int(spare / len(long)) for place in long}


def _heading(part: Part, place: int) -> str:
    """It breaks into lines as it does in the page, so that it does not widen its column."""
    column = part.columns[place]
    width = round(part.width(place) - layout.PADDING)
    lines = list(map(_escape, textwrap.wrap(column.label, max(width, 1), break_long_words=False)))
    if len(lines) < 2:
        return "".join(lines)
    stacked = r"\\".join(lines)
    return rf"\shortstack[{'l' if column.decimals is None else 'r'}]{{{stacked}}}"


def _height(row: list[str], widths: dict[int, int]) -> int:
    return max((len(textwrap.wrap(row[place], each)) for place, each in widths.items()), default=1)


def _row(row: list[str], widths: dict[int, int]) -> str:
    cells = list(map(_escape, row))
    for place, width in widths.items():
        if len(row[place]) > layout.LONGEST_TEXT:
            points = width * POINTS_A_DIGIT
            cells[place] = rf"\parbox[t]{{{points:g}pt}}{{\raggedright {cells[place]}\strut}}"
    return " & ".join(cells) + r" \\"


def _groups(part: Part) -> list[str]:
    cells, rules, first = [], [], 1
    for name, span in part.groups:
        cells.append(rf"\multicolumn{{{span}}}{{c}}{{{_escape(name)}}}")
        if name:
            rules.append(rf"\cmidrule(lr){{{first}-{first + span - 1}}}")
        first += span
    return [" & ".join(cells) + r" \\", " ".join(rules)] if cells else []


def _escape(text: str) -> str:
    return " ".join(text.split()).translate(
        str.maketrans(LATEX_ESCAPE_RULES | MORE_ESCAPES | GREEK)
    )
