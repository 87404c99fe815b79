"""How a source is turned into an instance."""

import os
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    create_model,
)

from crewroute.model.declaring import Rule
from crewroute.model.rules import STOP_RULES, VEHICLE_RULES
from crewroute.model.traffic import periods_in
from crewroute.support.options import (
    Amount,
    Count,
    Options,
    PositiveAmount,
    PositiveCount,
    Real,
    flag,
)

MAX_SEATS = 100
MAX_GAMMA = 100
STREETS_REVISION = 2

# What holds where neither a setting nor the source says otherwise.
DEFAULT_SEATS = 3
DEFAULT_SPEED_KMH, DEFAULT_DETOUR = 30.0, 1.3
DEFAULT_TONNES, DEFAULT_METRES, DEFAULT_KERB_METRES = 7.5, 3.2, 50.0
DEFAULT_TRAVEL_SPREAD, DEFAULT_SERVICE_SPREAD = 0.2, 0.3
#: On a plane with no unit, driving a unit takes a minute.
DEFAULT_WALK_KMH, DEFAULT_WALK_UNITS = 4.0, 1 / 3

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
#: Those that also cap what a table of vehicles states.
CAPS = tuple(name for name, rule in VEHICLE_RULES.items() if rule.setting == "caps")
#: Those that give the size of the truck.
TRUCK = ("truck_weight", "truck_height")
#: As `vehicles`, it passes over a workbook's own sheet of them.
NO_VEHICLES = "none"
#: As `osrm_foot`, it asks for walks in a straight line.
NO_FOOT_SERVER = "none"
_TIME_UNITS = ("h", "min", "s")
#: What `assume` settles, and the choices for each. An order of priorities, or a zone, is free.
_ASSUMPTIONS: dict[str, tuple[str, ...]] = {
    "hidden": ("skip", "read"),
    "repeats": ("once", "each"),
    "orders": ("sum", "longest"),
    "far": ("skip", "serve"),
    "midnight": ("open", "exact"),
    "demand": ("kg", "t"),
    "vehicles.max_distance": ("m", "mi", "km"),
    "priority": (),
    "walk": ("m",),
    "zone": (),
    **dict.fromkeys(("times", "vehicles.times"), (*_TIME_UNITS, "hhmm")),
    **dict.fromkeys(CAPS, ("min",)),
    "service": _TIME_UNITS,
    **{
        prefix + (rule.column or name): _TIME_UNITS
        for prefix, rules in (("", STOP_RULES), ("vehicles.", VEHICLE_RULES))
        for name, rule in rules.items()
        if rule.unit == "minutes"
    },
}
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
    if isinstance(value, Mapping):
        value = value.items()
    items = [value] if isinstance(value, str) else value
    try:
        parted: list[Any] = [x.split("=", 1) if isinstance(x, str) else x for x in items or ()]
        pairs = dict(parted)
    except (TypeError, ValueError):
        raise ValueError("should give a field and your heading, as in demand=BRGEW") from None
    return sorted(
        (str(k).strip().lower(), "" if v is None else str(v).strip()) for k, v in pairs.items()
    )


def _assumptions(pairs: tuple[tuple[str, str], ...]) -> tuple[tuple[str, str], ...]:
    for what, how in pairs:
        if what not in _ASSUMPTIONS:
            raise ValueError(f"should settle one of {', '.join(_ASSUMPTIONS)}")
        if (choices := _ASSUMPTIONS[what]) and how not in choices:
            raise ValueError(f"should give {what} one of {', '.join(choices)}")
    return pairs


def _traffic(text: str) -> str:
    periods_in(text)
    return text


def _foot_server(address: str) -> str:
    return NO_FOOT_SERVER if address.strip().lower() == NO_FOOT_SERVER else address


Choices = Annotated[tuple[tuple[str, str], ...], BeforeValidator(_choices), PlainSerializer(dict)]
Assumptions = Annotated[Choices, AfterValidator(_assumptions)]
Names = Annotated[
    tuple[str, ...],
    BeforeValidator(lambda names: [names] if isinstance(names, str) else names or ()),
]
_Seats = Annotated[PositiveCount, Field(le=MAX_SEATS)]


class _Section(Options):
    """Some of the settings. Only all of them together are ever validated."""

    model_config = ConfigDict(defer_build=True)


def _flags_of(rules: Mapping[str, Rule]) -> Any:
    """A base class with a setting for each of the rules that has one."""
    types: dict[str, tuple[str, Any]] = {
        "minutes": ("MIN", Annotated[Amount, BeforeValidator(_minutes)]),
        "count": ("N", Count),
        "money": ("C", Amount),
    }
    settings: dict[str, Any] = {}
    for name, rule in rules.items():
        if rule.setting:
            placeholder, kind = types[rule.unit]
            kind = Annotated[kind, Field(gt=0)] if rule.above_zero else kind
            caps = " It also caps the table's." if rule.setting == "caps" else ""
            settings[name] = kind | None, flag(placeholder, rule.meaning + caps)
    return create_model("Rules", __base__=_Section, **settings)


if TYPE_CHECKING:
    _StopRules = Options
    _VehicleRules = Options
else:
    _StopRules, _VehicleRules = _flags_of(STOP_RULES), _flags_of(VEHICLE_RULES)


class _Source(_Section):
    """The instance"""

    stops: PositiveCount | None = flag("N", "Keep the depot and the first N stops only.")
    service: ServiceRule | None = flag(
        "paper|given",
        "The paper's service rule, or the file's own times. Default: paper for built-in names and "
        "Solomon's layout, else given.",
    )
    service_rate: Amount = flag("R", "In the paper's rule, time per unit of demand.", 2.0)
    max_crew: _Seats | None = flag(
        "K", f"Seats in the cab. Default: {DEFAULT_SEATS}, or all that the file has times for."
    )
    crew_exponent: Annotated[Amount, Field(le=1)] = flag(
        "E", "A crew of k takes a lone driver's service over k to this power, from 0 to 1.", 1.0
    )
    capacity: PositiveAmount | None = flag("Q", "The capacity of each vehicle that states none.")


class _Stops(_StopRules):
    """A table of stops (a rule's flag fills the table's blanks)"""

    column: Choices = flag(
        "FIELD=HEADING", "Say which column is which: demand=BRGEW, vehicles.capacity=PAYLD.", ()
    )
    where: Choices = flag(
        "HEADING=VALUE", "Keep only such rows, and the depot. Also A|B, and HEADING!=VALUE.", ()
    )
    ignore: Names = flag("HEADING", "This column has no bearing on the plan.", ())
    assume: Assumptions = flag(
        "WHAT=HOW", "Settle another doubt, as its message offers: hidden=skip, service=s.", ()
    )
    depot: Annotated[str | None, _joined(",")] = flag(
        "LAT,LON|ID", "Where the depot is, or which row."
    )
    day: Annotated[str | None, _joined("-")] = flag(
        "FROM-TO", "The depot's hours, such as 7:00-17:00."
    )
    unit_minutes: Amount | None = flag("M", "A lone driver's service, for each unit of the load.")
    split: bool = flag("", "Part a single order that no vehicle can carry.", False)
    territories: bool = flag("", "Keep each route to one territory.", False)


class _Vehicles(_VehicleRules):
    """Vehicles and costs (a rule's flag fills the table's blanks, or stands in for the table)"""

    vehicles: FileName | None = flag(
        "FILE", "A table of vehicles. Default: a workbook's sheet of that name."
    )
    objective: Objective | None = flag(
        "ranked|cost",
        "The fewest vehicles, then people, then distance; or the least cost. Default: cost if any "
        "is given.",
    )
    #: Which of `CAPS` cap the table. All that are set do, unless a stored plan says less.
    caps: tuple[str, ...] | None = None


class _OnFoot(_Section):
    """On foot"""

    walk: Amount | None = flag(
        "D", "Stand at one door, and serve others within a walk of D: metres, with lat and lon."
    )
    carry: PositiveAmount | None = flag(
        "Q", "The most demand that a person takes to several customers at once."
    )
    walk_speed: PositiveAmount | None = flag(
        "V",
        f"Km/h (default {DEFAULT_WALK_KMH:g}); with x and y, units a minute "
        f"(default {DEFAULT_WALK_UNITS:.3g}).",
    )
    walk_cost: Amount | None = flag("C", "The cost of a unit of distance walked.")


class _Travel(_Section):
    """Travel"""

    round: Rounding | None = flag(
        "none|nearest|tenth",
        "How distances from coordinates are rounded; tenth cuts to one decimal. Default: none.",
    )
    times: FileName | None = flag(
        "FILE", "Minutes of travel: a square table, from-to rows or OSRM's reply."
    )
    distances: FileName | None = flag(
        "FILE", "Distances, likewise. One matrix given alone serves as both."
    )
    speed: PositiveAmount | None = flag(
        "KMH",
        f"Gives the times from --distances, or from lat and lon (default {DEFAULT_SPEED_KMH:g}).",
    )
    detour: Annotated[Real, Field(ge=1)] | None = flag(
        "FACTOR", f"For lat and lon: road km for each straight km. Default: {DEFAULT_DETOUR}."
    )
    time_unit: Literal["s", "min", "h"] | None = flag(
        "s|min|h", "The unit of --times. Default: min."
    )
    distance_unit: Literal["m", "km", "mi"] | None = flag(
        "m|km|mi", "The unit of --distances, or of x and y. Reports are in km."
    )


class _Delays(_Section):
    """Traffic and delays"""

    traffic: Annotated[Annotated[str, AfterValidator(_traffic)] | None, _joined(",")] = flag(
        "FROM-TO=F,...", "In these hours, driving takes F times as long: 7:30-9:00=1.5."
    )
    late_cost: Amount | None = flag(
        "C", "Under --objective cost, for each minute of grace that is used. Default: 1."
    )
    travel_spread: Annotated[Amount, Field(le=3)] | None = flag(
        "S",
        "How much a real leg or walk differs from the plan's: the standard deviation of their "
        f"ratio. Default: {DEFAULT_TRAVEL_SPREAD}.",
    )
    service_spread: Annotated[Amount, Field(le=3)] | None = flag(
        "S", f"The same, for a set-up, a service or a reload. Default: {DEFAULT_SERVICE_SPREAD}."
    )
    gamma: Annotated[Count, Field(le=MAX_GAMMA)] | None = flag(
        "G", "Each route holds even if any G of its legs and services run long."
    )
    deviation: Amount | None = flag("D", "Under --gamma, they take 1 + D times as long.")


class _Streets(_Section):
    """Real streets, for lat and lon"""

    streets: FileName | None = flag(
        "FILE", "An OpenStreetMap extract, .osm.pbf or .osm, to drive and walk on."
    )
    # The limits catch kilograms, centimetres and feet.
    truck_weight: Annotated[PositiveAmount, Field(le=200)] | None = flag(
        "T", f"On an extract, the laden truck's tonnes. Default: {DEFAULT_TONNES}."
    )
    truck_height: Annotated[PositiveAmount, Field(le=6)] | None = flag(
        "M", f"Its height in metres. Default: {DEFAULT_METRES}."
    )
    osrm: str | None = flag("URL", "Your own OSRM server instead, such as http://localhost:5000.")
    osrm_foot: Annotated[str, AfterValidator(_foot_server)] | None = flag(
        "URL|none",
        "A second server, with the foot profile, for the walks; or none, for straight lines.",
    )
    kerb: PositiveAmount | None = flag(
        "M",
        f"A vehicle reaches a door within M metres of a road. Default: {DEFAULT_KERB_METRES:g}.",
    )
    #: 1 is the travel of a stored result that states none: OSRM's own car and walker on an
    #: extract, and straight walks if there is no server for them.
    streets_revision: Annotated[PositiveCount, Field(le=STREETS_REVISION)] | None = None


class Settings(_Streets, _Delays, _Travel, _OnFoot, _Vehicles, _Stops, _Source):
    """The instance flags. Each base is a section of `--help`, and its docstring the heading.

    `None` leaves the choice to the source. Every result records its settings, so that `check` can
    build the same instance again.
    """

    model_config = ConfigDict(defer_build=False)

    @property
    def is_on_streets(self) -> bool:
        return bool(self.streets or self.osrm or self.osrm_foot)

    def headings(self, *, of_vehicles: bool = False) -> dict[str, str]:
        """The choices of `column` for one table, by field."""
        own = (pair for pair in self.column if pair[0].startswith("vehicles.") == of_vehicles)
        others = ("plan.", "visits.")
        return {f.removeprefix("vehicles."): text for f, text in own if not f.startswith(others)}

    def headings_of_plan(self) -> dict[str, str]:
        """Likewise, for a table with today's routes."""
        return {f.removeprefix("plan."): text for f, text in self.column if f.startswith("plan.")}

    def as_dict(self) -> dict[str, Any]:
        chosen = self.model_dump(exclude_defaults=True)
        return self.model_dump(mode="json", include={*_ALWAYS_RECORDED, *chosen})
