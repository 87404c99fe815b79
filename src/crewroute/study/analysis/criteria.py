"""When a figure of this run agrees with the paper's, and how each kind of figure is written."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

#: A total agrees within this fraction, and an instance's fleet within this many vehicles.
TOTALS_APART, VEHICLES_APART = 0.03, 1
#: Hm's time is a whole number of tabu searches of this length, whatever the machine.
TABU_SECONDS = 60


class Count(NamedTuple):
    some: int
    of: int


class Apart(NamedTuple):
    """How many fleets are near the paper's, and how many of the others are larger."""

    some: int
    of: int
    larger: int


@dataclass(frozen=True)
class Criterion:
    text: str
    spell: Callable[[Any], str]
    #: These three take this run's figure, then the paper's.
    is_met: Callable[[Any, Any], bool]
    difference: Callable[[Any, Any], str] = lambda ours, theirs: ""
    is_better: Callable[[Any, Any], bool] = lambda ours, theirs: ours < theirs


def is_near(ours: float, theirs: float) -> bool:
    return abs(ours - theirs) <= TOTALS_APART * theirs


def in_words(ours: float, theirs: float, less: str = "fewer", more: str = "more") -> str:
    if ours == theirs:
        return "the same"
    return f"{abs(ours / theirs - 1):.1%} {less if ours < theirs else more}"


def _signed(number: float, decimals: int = 0) -> str:
    decimals = 0 if isinstance(number, int) else decimals
    return f"{number:+.{decimals}f}".replace("-", "−") if round(number, decimals) else "0"


_NEAR = f"within {TOTALS_APART:.0%}"
TOTAL = Criterion(
    _NEAR,
    "{:,.0f}".format,
    is_near,
    lambda ours, theirs: "" if ours == theirs else f" ({in_words(ours, theirs)})",
)
DISTANCE = replace(
    TOTAL, difference=lambda ours, theirs: f" ({in_words(ours, theirs, 'shorter', 'longer')})"
)
EQUAL = Criterion("equal", "{:,.0f}".format, lambda ours, theirs: ours == theirs)
CHANGE = Criterion(
    f"ratio {_NEAR}",
    lambda percent: f"{_signed(percent, 1)}%",
    lambda ours, theirs: is_near(100 + ours, 100 + theirs),
)
POINTS = Criterion(
    f"within {100 * TOTALS_APART:g} points",
    lambda points: f"{_signed(points, 1)} points",
    lambda ours, theirs: abs(ours - theirs) <= 100 * TOTALS_APART,
)
UNSERVED = replace(POINTS, text=f"within {100 * TOTALS_APART:g} stops", spell="{:.1f}".format)
COUNT = Criterion(
    "within one",
    lambda count: f"{count.some} of {count.of}",
    lambda ours, theirs: abs(ours.some - theirs.some) <= 1,
    is_better=lambda ours, theirs: ours.some > theirs.some,
)
EVERY = replace(COUNT, text="all", is_met=lambda ours, _: ours.some == ours.of)
FLEETS = replace(EVERY, is_better=lambda ours, _: not ours.larger)
RANGE = Criterion(
    "ends within one",
    lambda ends: " to ".join(map(_signed, ends)),
    lambda ours, theirs: all(
        abs(a - b) <= VEHICLES_APART for a, b in zip(ours, theirs, strict=True)
    ),
)
UNDER_A_SECOND = Criterion("under 1 s", "{:.2g} s".format, lambda ours, _: ours < 1)
TABU_TIME = Criterion(
    f"within {TABU_SECONDS} s",
    lambda seconds: f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s",
    lambda ours, theirs: abs(ours - theirs) <= TABU_SECONDS,
)
