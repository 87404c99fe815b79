"""The measures of a load: which column of the stops goes with which capacity of the vehicles."""

from collections.abc import Iterable
from typing import NamedTuple

from crewroute.files.tables.columns import words_of
from crewroute.reading.planner import vocabulary

_HEADS = {"demand", "demanda", "pickup", "coleta", "capacity", "capacidade"}


class Measure(NamedTuple):
    """What a heading says of its measure. Both are blank for a plain `demand` or `capacity`."""

    #: The NAME of `demand_NAME`, as it is spelt.
    name: str
    #: Weight, volume, pallets or cases, whatever the spelling.
    family: str

    @property
    def label(self) -> str:
        return self.name or self.family

    def among(self, others: Iterable[tuple[int, "Measure"]]) -> int | None:
        """The column that has this measure's name, or else the first of its family."""
        ranked = [
            (other.label != self.label, position, column)
            for position, (column, other) in enumerate(others)
            if (self.name and other.name == self.name)
            or (self.family and other.family == self.family)
        ]
        return min(ranked)[2] if ranked else None


def measure_of(heading: str) -> Measure:
    head, *rest = words_of(heading) or [""]
    unit, meant = vocabulary.unit(heading), vocabulary.meanings(heading)
    family = unit[0] if unit else next((name for name in vocabulary.UNITS if name in meant), "")
    rest = [word for word in rest if word not in ("de", "em", "in", "total", "max", "maxima")]
    is_spelt_out = heading.lower().startswith(f"{head}_")
    if len(rest) > is_spelt_out and rest[-1] in vocabulary.UNIT_OF:
        rest.pop()
    name = "_".join(rest) if head in _HEADS else ""
    # `capacity_frozen_kg` is for a part of the load, and not for any weight.
    return Measure(name, "" if is_spelt_out and not vocabulary.is_understood(name) else family)
