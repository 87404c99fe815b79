"""What a search holds on a day with walks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewroute.compiled.jit import Flags, Ints
from crewroute.model.instance import Floats
from crewroute.search.kernels.day_state import Record, Records, fields

#: The bit of `Place.reloads` which says that the stop joins the halt after the gap, on foot.
JOINS = 4
#: What comes before a customer in a layout, which lists 4 × its index in the group + this.
SAME_LOOP, NEW_LOOP, NEW_PERSON = range(3)

#: Of a place. A customer is served from `stand`, or 0 if it is in no halt; `next` is the halt's
#: following customer. A place that is stood at has a `first` customer, and `size` of them. At a
#: door they include its own. `was` is the stand before this step, if the change is `logged`.
HALT = np.dtype(fields("", "stand next first size was logged stale"))
#: Walks that are begun at t, up to `latest`, are done at max(t + busy, ends).
_SPAN = "busy ends latest walked"
SPAN = np.dtype(fields(_SPAN))
#: In `listing`: some customers' walks, the `load` of the loop under way, and their layout.
WAY = np.dtype(fields(f"load {_SPAN}", "code length next"))
#: In `greedy`: a customer or the vehicle on one person's walk, and the window chosen there.
CALL = np.dtype(fields("opens closes service load", "place member"))
#: A route up to some halt: a `Head`, the walking beyond the least, and how it came about.
LABEL = np.dtype(fields("leaves busy last trip_busy trip_last walked", "parent mode"))
TIMES = np.dtype(fields("opens closes service"))
#: `fault` is where the last route that was priced ran out of modes, and `chosen` its best label.
COUNTS = np.dtype(fields("", "logged ways fault chosen"))


class Effort(NamedTuple):
    """How thoroughly walks are laid out."""

    #: All ways are listed for this many customers; and for so many, if a parking has no others.
    listed: int
    listed_if_whole: int
    #: The most modes of a halt for one crew, and the most labels of a route at one halt.
    modes: int
    labels: int
    #: How often `greedy` moves each customer to its best place again.
    passes: int


class Rules(NamedTuple):
    """What all threads share."""

    walks: Floats
    #: The minutes for a unit of distance.
    pace: float
    reach: float
    carry: float
    #: What the search pays for a unit walked.
    price: float
    #: No halt begins before this.
    dawn: float
    #: Whether the length of a day matters, and not only its end.
    hours_count: bool
    #: The most customers of a halt at a door.
    largest: int
    #: Each place's own data, as the day's arrays have it for a stop that is in no halt.
    stops: Records
    service: Floats
    goods: Floats
    may_serve: Flags
    #: By place: its parking or 0; whether it is one; whether it may join a halt; whether it must.
    parking: Ints
    is_parking: Flags
    may_join: Flags
    must_join: Flags
    #: The customers of place p are those from `starts[p]` up to `starts[p + 1]`.
    customers: Ints
    starts: Ints
    #: Random bits for each place as a customer and as a stand, which give a group its key.
    bits: NDArray[np.uint64]


class Workshop(NamedTuple):
    """Room for laying out one group."""

    members: Ints
    #: By the number of walkers less one: the modes found, their count, and their layouts.
    modes: Records
    found: Ints
    layouts: Ints
    #: The layout that is being offered.
    layout: Ints
    ways: Records
    #: The first way in each of `listing`'s lists.
    lists: Ints
    #: By person: the calls, their count, and the walks up to each and from each on.
    calls: Records
    lengths: Ints
    heads: Records
    tails: Records
    order: Ints
    keys: Floats


class Foot(NamedTuple):
    rules: Rules
    effort: Effort
    halts: Records
    #: The customers whose stand this step has changed.
    log: Ints
    counts: Record
    #: By place and walkers less one: the modes of the halt there, their count, its least walking.
    modes: Records
    found: Ints
    least_walked: Floats
    #: The same for groups that were met before, each in the slot that its key gives it.
    known_keys: NDArray[np.uint64]
    known_modes: Records
    known_found: Ints
    workshop: Workshop
    #: By position in the route that is being priced.
    labels: Records
    label_counts: Ints
    times: Records
