"""A pandas DataFrame as a table. It is known by its methods, as pandas is slow to load."""

import math
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeGuard

from crewroute.files import numbers
from crewroute.files.tables.grid import Cells, Grid, NumberCell

if TYPE_CHECKING:
    from pandas import DataFrame


def is_frame(value: object) -> TypeGuard["DataFrame"]:
    return hasattr(value, "itertuples")


def grids(frame: "DataFrame") -> list[Grid]:
    """The headings are row 1, as in a file. An index that says something is the first column."""
    index = frame.index
    if any(index.names) or index.dtype.kind not in "iu" or set(index) == set(frame.columns):
        frame = frame.reset_index(
            names=[name or "id" for name in index.names], allow_duplicates=True
        )
    values = frame.astype(object).where(frame.notna(), None)

    def rows() -> Iterator[Cells]:
        yield [text_of(heading) for heading in values.columns]
        yield from ([*map(text_of, row)] for row in values.itertuples(index=False, name=None))

    return [Grid(rows=rows)]


def text_of(value: Any) -> str:
    """A value as it would be typed."""
    if type(value) is float and math.isfinite(value):
        text = numbers.spell(value)
        # A long id is no power of ten.
        return NumberCell(f"{Decimal(text):f}" if "e+" in text else text, value)
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        return NumberCell(str(value).removesuffix(".0"), float(value))
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value, None) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        clock = f"{'-' if value.days < 0 else ''}{minutes // 60:02}:{minutes % 60:02}"
        return f"{clock}:{seconds:02}" if seconds else clock
    return "|".join(map(text_of, value)) if isinstance(value, list | set) else str(value)
