"""How each stage is steered. Prices are in mean legs of the best plan, so units do not matter."""

from typing import Any, NamedTuple


class Regime(NamedTuple):
    #: The most that the stage may take of the budget that is left.
    share: float
    hot: float
    cold: float
    #: The weight that every stop starts with.
    weight: float
    growth: float
    fade: float = 0.0
    fade_when_complete: float = 0.0
    person_price: float = 0.0
    #: The steps after which an attempt starts again from the best plan.
    patience: float = 1e18
    moves: dict[str, Any] = {}  # noqa: RUF012


SERVE = Regime(share=0.6, hot=0.5, cold=0.5, weight=3.0, growth=0.02, fade=0.0005)
FLEET = Regime(share=0.3, hot=0.5, cold=0.5, weight=3.0, growth=0.02, fade=0.0005)
PEOPLE = Regime(share=0.6, hot=0.5, cold=0.5, weight=3.0, growth=0.02, fade=0.0005, patience=30_000)
DISTANCE = Regime(share=1.0, hot=2.0, cold=0.05, weight=10.0, growth=0.05, fade_when_complete=0.001)
