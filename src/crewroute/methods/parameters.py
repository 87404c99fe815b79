"""What a user can ask of a search or a proof. The flags come from here, so it imports little."""

from typing import Annotated

from pydantic import Field

from crewroute.model.limits import Limits
from crewroute.support.options import Amount, Count, Options, PositiveAmount, PositiveCount, flag

MAX_THREADS = 256


class LnsParameters(Limits):
    seconds: Amount = flag("S", "CPU seconds for each thread of a search.", 10.0)
    iterations: Count | None = flag("N", "Iterations instead, so that a run repeats.")
    threads: Annotated[PositiveCount, Field(le=MAX_THREADS)] = flag(
        "N", "Searches side by side.", 1
    )
    seed: Count = flag("K", "The random seed.", 1)


class ReplanParameters(LnsParameters):
    moves: Count = flag("N", "The most stops that may change vehicle.", 10)
    # A dispatcher is waiting, and little has changed.
    seconds: Amount = flag("S", "CPU seconds for each thread.", 1.0)


class TabuBudget(Options):
    tabu_seconds: Amount = flag("S", "CPU seconds for each tabu application.", 60)
    tabu_iterations: Count | None = flag("N", "Iterations instead, so that a run repeats.")


class TimeLimit(Options):
    seconds: PositiveAmount = flag("S", "The limit, in wall time, with all set-up.", 60)
