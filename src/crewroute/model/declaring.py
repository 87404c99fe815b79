"""What the declaration of a rule says. `rules.py` has the declarations."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal, NamedTuple

Number = Literal["number", "count", "load", "minutes", "time of day", "distance", "money"]
Unit = Number | Literal["text", "load by measure", "windows", "vehicle ids"]

#: What a bound does with a feature: it refuses the day, leaves the rule out, or holds it whole.
REFUSED, DROPPED, HELD = "refused", "dropped", "held"


class Feature(NamedTuple):
    """Something that a day has beyond the paper's problem. Several rules may make up one."""

    name: str
    #: For a message, with the flag or the column that asks for it.
    words: str
    #: One of the three above, or a sentence that says how the bounds ease it.
    in_bounds: str = REFUSED


@dataclass(frozen=True, kw_only=True)
class Rule:
    unit: Unit
    #: Also the help of its flag.
    meaning: str
    #: The value that asks for nothing.
    blank: Any = None
    #: Its column, if that is not the field's own name.
    column: str = ""
    #: The column's other headings, the surest first. "|" parts their ranks.
    headings: str = ""
    #: The meanings that the words of any other heading need and then, after "+", may have.
    pattern: str = ""
    #: Whether a setting of its name fills the table's blanks, or also caps what the table states.
    setting: Literal["fills", "caps"] | None = None
    #: The keyword or section in which PyVRP's files state it.
    vrplib: str = ""
    above_zero: bool = False
    #: Whether it may be `inf`, for no limit.
    endless: bool = False
    #: It is part of that feature; or else one of its own, in these `words`.
    part_of: Feature | None = None
    words: str = ""
    in_bounds: str = REFUSED

    def feature(self, name: str) -> Feature:
        return self.part_of or Feature(name, self.words, self.in_bounds)


def of_a_vehicle(unit: Unit, meaning: str, blank: Any = None, **more: Any) -> Any:
    rule = Rule(unit=unit, meaning=meaning, blank=blank, **more)
    if blank == {}:
        return field(default_factory=dict, metadata={Rule: rule})
    return field(default=blank, metadata={Rule: rule})


def of_a_stop(unit: Unit, meaning: str, blank: Any = None, **more: Any) -> Any:
    """The field has a value for each place, or is `None` where the rule is not in use."""
    return field(
        default=None, metadata={Rule: Rule(unit=unit, meaning=meaning, blank=blank, **more)}
    )


def rules_of(*records: Any) -> dict[str, Rule]:
    return {each.name: each.metadata[Rule] for record in records for each in fields(record)}
