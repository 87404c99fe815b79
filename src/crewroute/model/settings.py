"""How a source is turned into an instance."""

from typing import Annotated, Literal

from pydantic import Field

from crewroute.model.validation import Amount, Options, PositiveAmount, PositiveCount

MAX_SEATS = 100

ServiceRule = Literal["paper", "given"]
Rounding = Literal["none", "nearest", "tenth"]


class Settings(Options):
    """The instance flags of the command line. `None` leaves the choice to the source.

    Every result records its settings, so that `check` can build the same instance again.
    """

    stops: PositiveCount | None = None
    service: ServiceRule | None = None
    service_rate: Amount = 2.0
    max_crew: Annotated[PositiveCount, Field(le=MAX_SEATS)] | None = None
    capacity: PositiveAmount | None = None
    round: Rounding | None = None
