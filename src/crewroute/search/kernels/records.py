"""The groups of numbers that kernels change in place. Limits include the kernels' slack.

Each class declares the fields of a NumPy record, for NumPy and for the type checker alike.
"""

from collections.abc import Iterator
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    ClassVar,
    Protocol,
    Self,
    SupportsIndex,
    TypeVar,
    cast,
    get_type_hints,
    overload,
)

import numpy as np
from numpy.typing import NDArray

#: Unsigned, so that numba need not test for an index that counts from the end.
Index = Annotated[int, "unsigned"]
#: A flag takes a whole word, which keeps the fields after it aligned.
_STORED_AS: dict[object, str] = {float: "f8", int: "i8", bool: "i8", Index: "u4"}

R = TypeVar("R")


class Records(Protocol[R]):
    """An array of records. In Python, `column` gives one field of them all."""

    def __getitem__(self, index: SupportsIndex) -> R: ...
    def __setitem__(self, index: SupportsIndex, record: R) -> None: ...
    def __iter__(self) -> Iterator[R]: ...
    def __len__(self) -> int: ...
    def copy(self) -> Self: ...


class Rows(Protocol[R]):
    """Such an array with several axes."""

    @overload
    def __getitem__(self, index: tuple[SupportsIndex, ...]) -> R: ...
    @overload
    def __getitem__(self, index: SupportsIndex) -> Records[R]: ...
    def __setitem__(self, index: tuple[SupportsIndex, ...], record: R) -> None: ...


def column(records: Records[R], field: str) -> NDArray[Any]:
    return np.asarray(records)[field]


class Record:
    """Kernels read a field as an attribute, and Python reads it as an item."""

    dtype: ClassVar[np.dtype[np.void]]

    def __init_subclass__(cls) -> None:
        fields = get_type_hints(cls, include_extras=True)
        del fields["dtype"]
        cls.dtype = np.dtype([(name, _STORED_AS[hint]) for name, hint in fields.items()])

    @classmethod
    def zero(cls) -> Self:
        return cls.zeros(1)[0]

    @classmethod
    def zeros(cls, count: int) -> Records[Self]:
        return cast("Records[Self]", np.zeros(count, cls.dtype))

    @classmethod
    def rows(cls, *shape: int) -> Rows[Self]:
        return cast("Rows[Self]", np.zeros(shape, cls.dtype))

    if TYPE_CHECKING:

        def __getitem__(self, field: str) -> Any: ...
        def __setitem__(self, field: str, value: object) -> None: ...
        def item(self) -> tuple[Any, ...]: ...
        def copy(self) -> Self: ...


# A day's rules.


class StopRecord(Record):
    #: Of its first window, and of its last.
    opens: float
    closes: float
    #: When its grace begins, which `closes` includes.
    due: float
    setup: float
    release: float
    prize: float
    #: Whether all who are served there have one.
    is_optional: bool
    #: No route for this stop alone costs less.
    least_alone: float
    #: Its row in the day's windows, and how many rows it has.
    first_window: int
    windows: int
    #: Territory 0 goes with any, and level 0 is the highest priority.
    territory: int
    level: int
    #: The bits `FIRST` and `LAST`.
    position: int
    #: The kind of its old route, or −1.
    home: int


class KindRecord(Record):
    """Vehicles that can stand in for each other.

    A field is copied from the model's `Kind` by its name, unless `day_arrays` works it out.
    """

    opens: float
    closes: float
    shift: float
    reload: float
    max_distance: float
    max_stops: float
    break_minutes: float
    break_opens: float
    break_closes: float
    vehicle_cost: float
    person_cost: float
    distance_cost: float
    #: Where it sets out, reloads, and ends its day.
    start: int
    depot: int
    end: int
    seats: int
    trips: int
    #: The shift and the overtime.
    longest_day: float
    #: A day of up to so many minutes costs no more than a shorter one.
    free_minutes: float
    #: For a person and a minute: out of the depot; and, on top of that, past the shift.
    wage: float
    overtime_wage: float
    #: How much of the day's demand one trip can carry.
    size: float
    #: The minutes for a unit of distance, or 0 unless that is the same on all legs.
    pace: float
    #: Whether the summaries of its routes may be too hopeful.
    needs_timetable: bool
    #: Kinds with the same number here give a route the same summaries.
    timing_group: int


# A plan. A classic search has the classic fields alone.


class ClassicVisit(Record):
    #: Of its service.
    earliest_end: float
    #: The last that keeps the rest of the route in time.
    latest_arrival: float
    route: Index
    #: In its path or among the unplaced, as of the last step kept.
    position: Index


class VisitRecord(ClassicVisit):
    # The route up to this stop, as in a `Head`.
    duration: float
    latest_start: float
    trip_duration: float
    trip_latest_start: float
    length: float
    # The route from this stop on, and when the goods for the rest of its trip are ready.
    duration_on: float
    earliest_return: float
    length_on: float
    ready_on: float
    #: Under delays, as `road.margins` has them.
    variance: float
    safely_parked: float
    #: 1 if the vehicle goes back to the depot before it.
    reloads: int


class ClassicRoute(Record):
    size: int
    #: 0 for a vehicle that is not in use.
    crew: int
    load: float
    cost: float
    #: No leg can be delayed by more than this.
    slack: float
    #: The position before the string that this step removed.
    cut: int
    #: Whether the journal holds it.
    touched: bool
    #: The last scan that covered it.
    scanned: int


class RouteRecord(ClassicRoute):
    length: float
    #: Without any waiting.
    duration: float
    #: What its work leaves of the longest day.
    spare_minutes: float
    #: The parts of its cost that are for waiting, and that only the timetable shows.
    idle_cost: float
    unseen_cost: float
    kind: int
    trips: int
    territory: int
    customers: int
    #: Its customers that another vehicle had in the old plan.
    moved: int


class Leg(Record):
    """Of a route that is being timed, with the work at its end."""

    origin: int
    destination: int
    #: The stop that is served, or 0 for a reload, which waits until the goods are `ready`.
    stop: int
    setup: float
    work: float
    ready: float
    #: By a survey: its clock's time and waits as it begins, when its work may begin, and the
    #: `room` and `comfort` that it alone leaves.
    begins: float
    waited: float
    parked: float
    room: float
    comfort: float
    #: If it had the break: how much later the route might best leave, and about how long it took.
    delay: float
    promise: float


class Rehearsal(Record):
    """How a route is played under the rules of the road, and how the last play went."""

    legs: int
    #: Whether no route is played for now, and the summaries are taken at their word.
    is_put_off: bool
    #: Whether an unsafe stop only has a price, and whether each change of pace is followed.
    is_lenient: bool
    is_exact: bool
    #: Whether the first timing that holds will do, and the longest delay that is then of interest.
    guesses: bool
    horizon: float
    #: Whether it may leave later so as to miss a window, and take the next.
    may_jump: bool
    #: By how much it leaves too late for some limit, and how many stops it has come to.
    excess: float
    position: int
    #: How much later it may leave; until its cost changes slope; until it takes a later window.
    room: float
    bend: float
    jump: float
    #: About how much later it may leave with no stop unsafe, or later than it is.
    comfort: float
    #: Its last clock, and the worst.
    returns: float
    waited: float
    pace: float
    worst_return: float
    #: By how much the day is too long, and by how much its return is unsafe.
    overrun: float
    #: What delays add to the day.
    tail: float
    shortfall: float
    late: float
    unsafe: float
    break_at: float
    can_be_stated: bool


class Timing(Record):
    """The best play so far."""

    score: float
    cost: float
    minutes: float
    leaves: float
    #: `nan` with no break; and the leg that has it.
    break_at: float
    turn: int
    #: If there is none, the position to blame.
    fault: int


class Totals(Record):
    unplaced: int
    vehicles: int
    people: int
    cost: float


class DayTotals(Record):
    distance: float
    #: Of vehicles and people as such.
    fixed_cost: float
    lost_prizes: float
    moved: int


class StepCounts(Record):
    #: The routes from here on have never been used.
    slots: int
    #: The routes and the stops in the journal.
    touched: int
    saved: int
    loose: int
    #: The first loose stops, which were unplaced before this step.
    recalled: int
    scans: int
