"""A table that is too wide for a page or a phone, cut into parts that each fit."""

from dataclasses import dataclass, replace
from itertools import groupby, takewhile

from crewroute.study.table import ABSENT, Column, ResultTable, headings

#: The room on a page, which is the same on paper, and on a phone, in digits.
PAGE, PHONE = 106, 46
PADDING = 1.4
#: Longer text wraps.
LONGEST_TEXT = 14
#: The page shows no more rows than these. The downloads have them all.
MOST_ROWS = 250


@dataclass(frozen=True)
class Part:
    """Some columns of a table, after those that tell its rows apart."""

    columns: list[Column]
    rows: list[list[str]]
    totals: list[str] | None

    @property
    def groups(self) -> list[tuple[str, int]]:
        return headings(self.columns)

    @staticmethod
    def is_long(text: str) -> bool:
        """Whether a word of it may have to break."""
        return any(len(word) > LONGEST_TEXT for word in text.split())

    def width(self, place: int) -> float:
        column = self.columns[place]
        cells = [row[place] for row in [*self.rows, *filter(None, [self.totals])]]
        widest = max(map(len, [*cells, *column.label.split(), ""]))
        return PADDING + (widest if column.decimals is not None else min(widest, LONGEST_TEXT))

    def only(self, places: list[int]) -> "Part":
        totals = [self.totals[place] for place in places] if self.totals else []
        return Part(
            [self.columns[place] for place in places],
            [[row[place] for place in places] for row in self.rows],
            totals if any(totals[1:]) else None,
        )


def layouts(table: ResultTable) -> dict[str, list[Part]]:
    """The parts for a wide screen and for a narrow one, or for any."""
    rows = replace(table, frame=table.frame.head(MOST_ROWS)).rows()
    whole = Part(table.shown, rows, table.totals())
    keys = keys_of(whole)
    if len(parts := cut(whole, keys, PHONE)) == 1:
        return {"any": parts}
    return {"wide": cut(whole, keys, PAGE), "narrow": cut(_with_one_key(whole, keys), 1, PHONE)}


def keys_of(whole: Part) -> int:
    """How many of the first columns tell the rows apart."""
    keys = len(list(takewhile(lambda c: c.decimals is None and not c.group, whole.columns)))
    return 1 if keys == len(whole.columns) else keys


def cut(whole: Part, keys: int, room: float) -> list[Part]:
    """A group of columns stays together, if it fits at all."""
    widths = [whole.width(place) for place in range(len(whole.columns))]
    room -= sum(widths[:keys])
    parts: list[list[int]] = [[]]
    for _, run in groupby(range(keys, len(widths)), lambda place: whole.columns[place].group):
        group = list(run)
        if parts[-1] and sum(widths[place] for place in parts[-1] + group) > room:
            parts.append([])
        for place in group:
            if parts[-1] and sum(widths[each] for each in [*parts[-1], place]) > room:
                parts.append([])
            parts[-1].append(place)
    return [whole.only([*range(keys), *part]) for part in parts]


def _with_one_key(whole: Part, keys: int) -> Part:
    def joined(row: list[str]) -> list[str]:
        return [", ".join(cell for cell in row[:keys] if cell not in ("", ABSENT)), *row[keys:]]

    label = ", ".join(column.label for column in whole.columns[:keys])
    return Part(
        [Column("", label, decimals=None), *whole.columns[keys:]],
        list(map(joined, whole.rows)),
        whole.totals and joined(whole.totals),
    )
