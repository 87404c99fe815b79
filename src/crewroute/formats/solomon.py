"""Solomon's text layout, which Gehring and Homberger's instances share."""

import numpy as np

from crewroute.formats import numbers
from crewroute.formats.draft import Draft
from crewroute.model.errors import InputError

COLUMNS = ("the number", "x", "y", "the demand", "the ready time", "the due date", "the service")


def parse(text: str, name: str) -> Draft:
    """Read a header, with the count of vehicles and their capacity, and then a row a place."""
    vehicles = capacity = None
    ids: list[str] = []
    rows: list[list[float]] = []
    for line, words in enumerate(map(str.split, text.splitlines()), start=1):
        if not words or (not rows and not words[0].isdecimal()):
            continue
        if len(words) == 2 and not rows and capacity is None:
            vehicles, capacity = int(words[0]), numbers.parse(words[1], line, "the capacity")
        elif len(words) == len(COLUMNS):
            ids.append(words[0])
            rows.append([numbers.parse(w, line, c) for w, c in zip(words, COLUMNS, strict=True)])
        else:
            raise InputError(
                f"line {line}: a row of Solomon's layout has {len(COLUMNS)} values, "
                f"and this has {len(words)}"
            )
    if not rows:
        raise InputError("it has no rows of stops in Solomon's layout, and no VRPLIB sections")
    table = np.array(rows)
    return Draft(
        name=name,
        ids=tuple(ids),
        capacity=capacity,
        coordinates=table[:, 1:3],
        demand=table[:, 3],
        opens=table[:, 4],
        closes=table[:, 5],
        service=table[:, 6],
        default_service="paper",
        vehicles=vehicles,
    )
