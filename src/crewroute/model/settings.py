"""How a source is turned into an instance."""

import os
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer

from crewroute.support.options import Amount, Options, PositiveAmount, PositiveCount, Real

MAX_SEATS = 100
STREETS_REVISION = 2

ServiceRule = Literal["paper", "given"]
Objective = Literal["ranked", "cost"]
Rounding = Literal["none", "nearest", "tenth"]
FileName = Annotated[
    str,
    BeforeValidator(lambda name: os.fspath(name) if isinstance(name, os.PathLike) else name),
    Field(pattern=r"^[^\x00]+$"),
]
#: The settings that name a file.
FILES = ("times", "distances", "vehicles", "streets")
#: Those that give the size of the truck.
TRUCK = ("truck_weight", "truck_height")
#: As `vehicles`, it passes over a workbook's own sheet of them.
NO_VEHICLES = "none"
#: As `osrm_foot`, it asks for walks in a straight line.
NO_FOOT_SERVER = "none"
#: Every result records these, and any other only if it is set.
_ALWAYS_RECORDED = {
    *("stops", "service", "service_rate", "max_crew", "crew_exponent", "capacity", "round"),
    *("times", "distances", "speed", "detour"),
}


def _minutes(value: object) -> object:
    """`8:30`, `8h30` and `8h` are hours and minutes."""
    match = re.fullmatch(r"(\d+)(?::|h)([0-5]\d)?", value) if isinstance(value, str) else None
    return 60 * int(match[1]) + int(match[2] or 0) if match else value


def _joined(mark: str) -> BeforeValidator:
    """Python and YAML may give a pair or a number where the command line gives text."""

    def text(value: object) -> object:
        parts = value if isinstance(value, list | tuple) else [value]
        return None if value is None else mark.join(map(str, parts))

    return BeforeValidator(text)


def _choices(value: Any) -> object:
    """From a mapping, or texts such as `demand=BRGEW`. Pairs keep the settings hashable."""
    items = (
        value.items()
        if isinstance(value, Mapping)
        else [value]
        if isinstance(value, str)
        else value
    )
    try:
        parted: list[Any] = [x.split("=", 1) if isinstance(x, str) else x for x in items or ()]
        pairs = dict(parted)
    except (TypeError, ValueError):
        raise ValueError("should give a field and your heading, as in demand=BRGEW") from None
    return sorted(
        (str(k).strip().lower(), "" if v is None else str(v).strip()) for k, v in pairs.items()
    )


def _foot_server(address: str) -> str:
    return NO_FOOT_SERVER if address.strip().lower() == NO_FOOT_SERVER else address


Minutes = Annotated[Amount, BeforeValidator(_minutes)]
Choices = Annotated[tuple[tuple[str, str], ...], BeforeValidator(_choices), PlainSerializer(dict)]


class Settings(Options):
    """The instance flags of the command line. `None` leaves the choice to the source.

    Every result records its settings, so that `check` can build the same instance again.
    """

    stops: PositiveCount | None = None
    service: ServiceRule | None = None
    service_rate: Amount = 2.0
    max_crew: Annotated[PositiveCount, Field(le=MAX_SEATS)] | None = None
    #: A crew of k takes a lone driver's time over k to this power.
    crew_exponent: Annotated[Amount, Field(le=1)] = 1.0
    capacity: PositiveAmount | None = None
    round: Rounding | None = None
    #: The files of the travel matrices. One given alone serves as both.
    times: FileName | None = None
    distances: FileName | None = None
    #: For an estimate from latitude and longitude: km/h, and road km for each straight one.
    speed: PositiveAmount | None = None
    detour: Annotated[Real, Field(ge=1)] | None = None
    #: Of the matrices' bare numbers. With a `distance_unit`, distances become km.
    time_unit: Literal["s", "min", "h"] | None = None
    distance_unit: Literal["m", "km", "mi"] | None = None
    #: An OpenStreetMap extract; or the addresses of OSRM servers, for driving and for walking.
    streets: FileName | None = None
    osrm: str | None = None
    osrm_foot: Annotated[str, AfterValidator(_foot_server)] | None = None
    #: On an extract, in tonnes and metres. The limits catch kilograms, centimetres and feet.
    truck_weight: Annotated[PositiveAmount, Field(le=200)] | None = None
    truck_height: Annotated[PositiveAmount, Field(le=6)] | None = None
    #: 1 is the travel of a stored result that states none: OSRM's own car and walker on an
    #: extract, and straight walks if there is no server for them.
    streets_revision: Annotated[PositiveCount, Field(le=STREETS_REVISION)] | None = None
    #: On streets, the most metres from a door to a road, for a vehicle to stand at that door.
    kerb: PositiveAmount | None = None

    #: For a table: the heading of each field, its depot as an id or a place, and the depot's hours.
    column: Choices = ()
    depot: Annotated[str | None, _joined(",")] = None
    day: Annotated[str | None, _joined("-")] = None
    #: A lone driver's service, for each unit of the demand.
    unit_minutes: Amount | None = None

    #: The file of the table of vehicles.
    vehicles: FileName | None = None
    objective: Objective | None = None
    territories: bool = False
    #: For each stop that states none.
    setup: Minutes | None = None
    #: For each vehicle that states none; `Vehicle` describes them.
    shift: Annotated[PositiveAmount, BeforeValidator(_minutes)] | None = None
    overtime: Minutes | None = None
    #: Which of those two also cap what the vehicles state. Both do, unless a stored plan says less.
    caps: tuple[Literal["shift", "overtime"], ...] | None = None
    trips: PositiveCount | None = None
    reload: Minutes | None = None
    vehicle_cost: Amount | None = None
    person_cost: Amount | None = None
    distance_cost: Amount | None = None
    time_cost: Amount | None = None
    overtime_cost: Amount | None = None

    #: On foot; `Walking` describes them. With latitude and longitude, in metres and km/h.
    walk: Amount | None = None
    carry: PositiveAmount | None = None
    walk_speed: PositiveAmount | None = None
    walk_cost: Amount | None = None

    @property
    def is_on_streets(self) -> bool:
        return bool(self.streets or self.osrm or self.osrm_foot)

    def headings(self, *, of_vehicles: bool = False) -> dict[str, str]:
        """The choices of `column` for one table, by field."""
        own = (pair for pair in self.column if pair[0].startswith("vehicles.") == of_vehicles)
        return {f.removeprefix("vehicles."): text for f, text in own if not f.startswith("plan.")}

    def headings_of_plan(self) -> dict[str, str]:
        """Likewise, for a table with today's routes."""
        return {f.removeprefix("plan."): text for f, text in self.column if f.startswith("plan.")}

    def as_dict(self) -> dict[str, Any]:
        chosen = self.model_dump(exclude_defaults=True)
        return self.model_dump(mode="json", include={*_ALWAYS_RECORDED, *chosen})
