"""What a method has to provide. Methods work on indices; `running.py` does the rest."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, TypeVar

from crewroute.methods.monitor import Monitor
from crewroute.model.aim import Costs
from crewroute.model.instance import Instance
from crewroute.model.results import Lower, Progress, Status, StoppedBy
from crewroute.model.rules import COSTS, FEATURES
from crewroute.support.errors import InputError
from crewroute.support.options import Options

Parameters = TypeVar("Parameters", bound=Options)
Outcome = TypeVar("Outcome")
Layout = tuple[tuple[tuple[int, ...], ...], ...]


class Tour(NamedTuple):
    """A route by the instance's indices, the depot left out."""

    crew: int
    stops: tuple[int, ...]
    #: The index of its vehicle among the instance's; `None` where a start plan names none.
    kind: int | None = 0
    reloads: tuple[int, ...] = ()
    #: Each halt on foot, with its people's loops of customers.
    walks: tuple[tuple[int, Layout], ...] = ()
    #: When it leaves and rests, if its method has chosen that.
    leaves: float | None = None
    break_at: float | None = None

    def served_at(self, halt: int) -> list[int]:
        people = next((people for at, people in self.walks if at == halt), (((halt,),),))
        return [stop for loops in people for loop in loops for stop in loop]

    @property
    def customers(self) -> list[int]:
        return [stop for halt in self.stops for stop in self.served_at(halt)]


@dataclass(frozen=True)
class Baseline:
    """The old plan of a day that is planned again. Its tours may no longer hold."""

    #: Those that may change. The method returns them first, in this order, and then new ones.
    tours: Sequence[Tour]
    #: Those that take up their vehicles, crews and stops, and are not returned.
    locked: Sequence[Tour]
    #: For each stop that counts as moved in any other, the index of its tour.
    homes: Mapping[int, int]
    vehicles: int
    people: int
    #: The most stops that may be moved.
    moves: int
    #: Those of the `homes` that no other tour may serve.
    fixed: Collection[int] = ()


@dataclass(frozen=True)
class Task(Generic[Parameters]):
    """All that a method is given."""

    instance: Instance
    parameters: Parameters
    monitor: Monitor = field(default_factory=Monitor)
    #: A checked plan to go on from, for a method that `takes_start`.
    start: Sequence[Tour] | None = None
    #: The wall time that went into making `start`, which counts against a time limit.
    seconds_spent: float = 0.0
    #: Whether a method that `certifies` is to return its `proofs`.
    certify: bool = False
    #: For a method that `bounds_cost`, where the least cost is the aim.
    costs: Costs | None = None
    baseline: Baseline | None = None

    @property
    def is_a_day(self) -> bool:
        """Whether a route has more to keep to than the paper's rules."""
        on_time = getattr(self.parameters, "on_time_level", None)
        return bool(self.baseline or on_time or not self.instance.has_classic_routes)

    def complete_start(self) -> Sequence[Tour] | None:
        """The start plan, if it serves every stop."""
        served = sum(len(tour.customers) for tour in self.start or ())
        return self.start if served == self.instance.stops else None


@dataclass(frozen=True)
class Found:
    """What a heuristic returns. The stops in no tour are unserved."""

    tours: Sequence[Tour]
    stopped_by: StoppedBy
    details: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Proved:
    """What a bounding method returns. `tours`, if any, serve every stop."""

    status: Status
    lower: Lower
    tours: Sequence[Tour] | None = None
    history: Sequence[Progress] = ()
    details: dict[str, Any] = field(default_factory=dict)
    #: By objective, as a certificate holds them.
    proofs: dict[str, Any] | None = None


@dataclass(frozen=True, kw_only=True)
class Method(Generic[Parameters, Outcome]):
    """A method's module holds one of these, named `METHOD`."""

    parameters: type[Parameters]
    run: Callable[[Task[Parameters]], Outcome]
    #: Raise it whenever a change may alter the results: the workflow then solves again.
    revision: int
    #: About how many seconds one job takes.
    estimate_seconds: Callable[[Parameters], float]
    #: The memory that it may take besides the instance, for a cluster to set aside.
    megabytes: int = 0
    #: Compiles the kernels, or loads them from the cache, before any clock starts.
    prepare: Callable[[], object] | None = None
    #: The same for a task that `is_a_day`, where that needs other kernels; and for one on which
    #: people walk.
    prepare_for_a_day: Callable[[], object] | None = None
    prepare_on_foot: Callable[[], object] | None = None
    #: The features of an instance that it honours. It refuses an instance with any other.
    supports: tuple[str, ...] = ()
    #: Further features, which a bounding method takes by way of a relaxation.
    relaxes: tuple[str, ...] = ()
    #: Refuses an instance that is too large for it.
    limit_size: Callable[[Instance], None] = lambda _: None
    takes_start: bool = False
    certifies: bool = False
    bounds_cost: bool = False
    #: Whether its `fleet` is the F of the paper's protocol, which a built-in instance carries.
    takes_protocol_fleet: bool = False

    def preparations(self, task: Task[Parameters]) -> list[Callable[[], object]]:
        """A day whose halts are free to choose is also planned from door to door."""
        instance = task.instance
        if instance.walking and self.prepare_on_foot:
            others = instance.walking.reach and not (instance.parking or task.baseline)
            doors = replace(task, instance=instance.from_door_to_door()) if others else None
            return [self.prepare_on_foot, *(self.preparations(doors) if doors else ())]
        return list(filter(None, [(task.is_a_day and self.prepare_for_a_day) or self.prepare]))

    def admit(self, instance: Instance, name: str = "this method", *, advise: bool = True) -> None:
        """Refuse an instance that the method cannot take, before any work is done."""
        if lacking := [f for f in instance.features if f not in (*self.supports, *self.relaxes)]:
            rules, them = in_words(instance, lacking), "these" if lacking[1:] else "this"
            advice = f". Solve it with the method lns, or leave {them} out" if advise else ""
            raise InputError(
                f"{name} does not support what {instance.name} has: {'; '.join(rules)}{advice}"
            )
        self.limit_size(instance)


def in_words(instance: Instance, features: Iterable[str]) -> list[str]:
    """An instance's features as its user knows them, with their columns and flags."""
    vehicles = instance.vehicles or ()
    columns = {
        "demands": ", ".join(f"demand_{name}" for name in instance.further_demand or ()),
        "pickups": ", ".join(f"pickup_{name}" for name in instance.further_pickup or ()),
        "costs": ", ".join(cost for cost in COSTS if any(getattr(v, cost) for v in vehicles)),
    }
    return [FEATURES[n].words.format_map(columns) if n in FEATURES else n for n in features]
