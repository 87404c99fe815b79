"""What a user can ask of `lns`."""

from typing import Annotated

from pydantic import Field

from crewroute.checker.limits import Limits
from crewroute.support.options import Amount, Count, PositiveCount

MAX_THREADS = 256


class LnsParameters(Limits):
    #: Each thread's budget in CPU seconds, unless `iterations` is given.
    seconds: Amount = 10.0
    iterations: Count | None = None
    threads: Annotated[PositiveCount, Field(le=MAX_THREADS)] = 1
    seed: Count = 1
