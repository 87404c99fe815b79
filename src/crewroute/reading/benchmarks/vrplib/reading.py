"""What a VRPLIB file means. Whatever the model cannot hold is refused by name."""

import re
from dataclasses import replace
from typing import Any
from urllib.parse import unquote

import numpy as np

from crewroute.files.faults import Faults
from crewroute.files.text import quoted, tidy
from crewroute.model.geometry import Grain
from crewroute.model.instance import Floats, refuse_too_many_stops
from crewroute.reading.benchmarks import validation
from crewroute.reading.benchmarks.vrplib import lkh, own_rules, pyvrp_rules
from crewroute.reading.benchmarks.vrplib.syntax import File, split
from crewroute.reading.raw import RawInstance
from crewroute.support.errors import InputError

SECTIONS = {
    "id": "NODE_ID_SECTION",
    "demand": "DEMAND_SECTION",
    "closes": "TIME_WINDOW_SECTION",
    "service": "SERVICE_TIME_SECTION",
    "crews": "CREW_SERVICE_TIME_SECTION",
    "points": "NODE_COORD_SECTION",
    "display": "DISPLAY_DATA_SECTION",
    "time": "TRAVEL_TIME_SECTION",
    **pyvrp_rules.FOR_STOPS,
}
#: The demand, in a file that has pickups too.
LINEHAUL = "LINEHAUL_SECTION"
UNDERSTOOD = {
    *(LINEHAUL, *pyvrp_rules.NAMES, *own_rules.NAMES),
    *("NAME", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME", "SCALE", "NO_LIMIT"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION", "DEPOT_SECTION"),
    *SECTIONS.values(),
}
REMARKS = re.compile(r"COMMENT|NODE_COORD_TYPE|DISPLAY_DATA_TYPE|BEST_\w+|OPTIM\w+|AUTHOR|SOURCE")
#: Why the keywords and sections of other problems are refused, by a part of their name.
REFUSALS = {
    "PICKUP": "the model cannot hold loads that go from one stop to another",
    "GROUP": "the model cannot hold groups of which only one stop is served",
    "DISTANCE": (
        "programs differ on whether this limit counts the service: "
        "name it VEHICLES_MAX_DURATION if it does, or else VEHICLES_MAX_DISTANCE"
    ),
}
TYPES = ("VRPTW", "CVRPTW", "ACVRPTW", "VRP", "CVRP", "ACVRP", "TSPTW", "TSP", "ATSP", "DAY")
UNROUNDED = "EUC_2D is left unrounded. TSPLIB rounds it to whole numbers, as --round nearest does."

_DAY_TYPE = re.compile("((HF|FSM|MD|MT|PC|SD)-?)*C?VRP(SPD)?(TW)?(-?RT?)?")
_TRIANGLE = re.compile("(LOWER|UPPER)(_DIAG)?_(ROW|COL)")
_SIGN = re.compile(
    r"(^|[\r\n])[ \t]*(DIMENSION[ \t]*:?[ \t]*\d|[A-Z_]+_SECTION[ \t:]*[\r\n])", re.I
)


def recognises(head: str) -> bool:
    return _SIGN.search(head) is not None


def parse(text: str, name: str) -> RawInstance:
    file = split(text)
    nodes = _nodes(file)
    depots = _depots(file, nodes)
    lkh.translate(file, nodes)
    _refuse_other_problems(file)
    size = len(nodes)
    sections = SECTIONS | ({"demand": LINEHAUL} if LINEHAUL in file.sections else {})
    demand = file.table(sections["demand"], nodes, 1)
    windows = file.table(SECTIONS["closes"], nodes, 2, endless=True)
    points = file.table(SECTIONS["points"], nodes, 2)
    time = file.table(SECTIONS["time"], nodes, size, endless=True)
    closes = np.full(size, np.inf) if windows is None else windows[:, 1]
    capacity, no_limit = file.number("CAPACITY", endless=True), file.number("NO_LIMIT")
    if no_limit is not None:
        closes = np.where(closes == no_limit, np.inf, closes)
        capacity = np.inf if capacity == no_limit else capacity
    raw = RawInstance(
        name=tidy(file.keywords.get("NAME", "")) or name,
        ids=_ids(file, nodes),
        depot=depots[0],
        capacity=capacity,
        demand=np.zeros(size) if demand is None else demand[:, 0],
        opens=np.zeros(size) if windows is None else windows[:, 0],
        closes=closes,
        service=_service(file, nodes, depots),
        coordinates=file.table(SECTIONS["display"], nodes, 2) if points is None else points,
        grain=_grain(file),
        unrounded=UNROUNDED * (file.keywords.get("EDGE_WEIGHT_TYPE", "").upper() == "EUC_2D"),
        distance=_edge_weights(file, size),
        time=time,
        vehicles=file.count("VEHICLES"),
    )
    raw = replace(raw, **_rules(file, nodes, raw.ids, depots))

    def locate(row: int, column: str) -> str:
        section = sections.get(column or "id", SECTIONS["crews"])
        if not re.match("(id|demand|closes|service(_.*)?|)$", column) and own_rules.STOPS in lines:
            section = own_rules.STOPS
        if section not in file.sections:
            return file.place("SERVICE_TIME")
        return f"line {lines[section][row][0]}"

    by_node = (*sections.values(), own_rules.STOPS)
    lines = {name: file.by_node(name, nodes) for name in by_node if name in file.sections}
    return validation.checked(raw, locate)


def _nodes(file: File) -> range:
    size = file.count("DIMENSION")
    if not size:
        raise InputError("it needs a DIMENSION of 1 or more")
    refuse_too_many_stops(size - 1)
    first_rows = (rows[0] for name in SECTIONS.values() if (rows := file.sections.get(name)))
    from_zero = any(content.split()[0] == "0" for _, content in first_rows)
    return range(size) if from_zero else range(1, size + 1)


def _depots(file: File, nodes: range) -> list[int]:
    if "DEPOT_SECTION" not in file.sections:
        return [0]
    listed = dict.fromkeys(node for node in file.stream("DEPOT_SECTION").tolist() if node != -1)
    for node in listed:
        if node not in nodes:
            raise InputError(f"{file.place('DEPOT_SECTION')}: there is no node {node:g}")
    return [nodes.index(node) for node in listed] or [0]


def _refuse_other_problems(file: File) -> None:
    faults = Faults()
    for name in file.starts:
        if name not in UNDERSTOOD and not REMARKS.fullmatch(name):
            causes = (cause for part, cause in REFUSALS.items() if part in name)
            faults.add(f"{file.place(name)}: {next(causes, 'this name is unknown')}")
    faults.refuse()
    if "DEMAND_SECTION" in file.sections and LINEHAUL in file.sections:
        raise InputError(f"{file.place(LINEHAUL)}: {file.place('DEMAND_SECTION')} states it too")
    kind = file.keywords.get("TYPE", "").upper().partition(" ")[0]
    # The same letters name other problems too, such as split deliveries, so the sections decide.
    is_day = _DAY_TYPE.fullmatch(kind) and file.starts.keys() & (
        pyvrp_rules.NAMES | own_rules.NAMES
    )
    if kind and kind not in TYPES and not is_day:
        raise InputError(f"{file.place('TYPE')}: the model cannot hold the problem {quoted(kind)}")


def _rules(file: File, nodes: range, ids: tuple[str, ...], depots: list[int]) -> dict[str, Any]:
    if file.starts.keys() & own_rules.NAMES:
        return own_rules.read(file, nodes)
    if file.starts.keys() & pyvrp_rules.NAMES or len(depots) > 1:
        return pyvrp_rules.read(file, nodes, ids, depots)
    return {}


def _ids(file: File, nodes: range) -> tuple[str, ...]:
    if SECTIONS["id"] not in file.sections:
        return tuple(map(str, range(len(nodes))))
    return tuple(
        unquote(text.strip().strip('"')) for _, text in file.by_node(SECTIONS["id"], nodes)
    )


def _service(file: File, nodes: range, depots: list[int]) -> Floats:
    alone = file.table(SECTIONS["service"], nodes, 1)
    by_crew = file.table(SECTIONS["crews"], nodes, None)
    if by_crew is not None:
        if alone is not None and not np.array_equal(alone, by_crew[:, :1]):
            raise InputError(
                f"{file.place(SECTIONS['crews'])}: "
                f"its times for a lone driver differ from those of {SECTIONS['service']}"
            )
        return by_crew.T
    if alone is not None:
        return alone[:, 0]
    return np.where(np.isin(range(len(nodes)), depots), 0.0, file.number("SERVICE_TIME") or 0.0)


def _grain(file: File) -> Grain | None:
    scale = file.number("SCALE")
    if scale is not None and scale <= 0:
        raise InputError(f"{file.place('SCALE')}: it must be above 0")
    kind = file.keywords.get("EDGE_WEIGHT_TYPE", "EUC_2D").upper()
    if kind in ("FLOOR_2D", "CEIL_2D"):
        return Grain("down" if kind == "FLOOR_2D" else "up", scale or 1)
    if kind in ("EUC_2D", "EXACT_2D", "EXPLICIT") or "EDGE_WEIGHT_SECTION" in file.sections:
        return None
    raise InputError(
        f"{file.place('EDGE_WEIGHT_TYPE')}: {quoted(kind)} cannot be read; "
        "use EUC_2D, EXACT_2D, FLOOR_2D, CEIL_2D or EXPLICIT"
    )


def _edge_weights(file: File, size: int) -> Floats | None:
    section = "EDGE_WEIGHT_SECTION"
    if section not in file.sections:
        if file.keywords.get("EDGE_WEIGHT_TYPE", "").upper() == "EXPLICIT":
            raise InputError(f"{file.place('EDGE_WEIGHT_TYPE')}: EXPLICIT needs an {section}")
        return None
    layout = file.keywords.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX").upper()
    if layout == "FULL_MATRIX":
        given = np.ones((size, size), dtype=bool)
    elif _TRIANGLE.fullmatch(layout):
        lower = np.tri(size, k=0 if "DIAG" in layout else -1, dtype=bool)
        # One triangle, column by column, is the other one row by row.
        given = lower if ("LOWER" in layout) == ("ROW" in layout) else lower.T
    else:
        raise InputError(f"{file.place('EDGE_WEIGHT_FORMAT')}: {quoted(layout)} is unknown")
    values = file.stream(section)
    if len(values) != given.sum():
        raise InputError(
            f"{file.place(section)}: a {layout} of {size} nodes has {given.sum()} values, "
            f"and this has {len(values)}"
        )
    matrix = np.empty((size, size))
    matrix.T[given] = values  # the mirror image, where the file gives only a triangle
    matrix[given] = values
    np.fill_diagonal(matrix, 0)  # TSPLIB often holds a large number there
    return matrix
