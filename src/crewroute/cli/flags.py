"""The commands and their flags, as tables. `--help` needs nothing else, and so is quick."""

from pathlib import Path
from typing import Any

from crewroute import methods

#: For each flag or argument: its type (or keywords for `add_argument`), placeholder and help.
Table = dict[str, tuple[Any, str, str]]
#: The values of the flags that the user typed.
Flags = dict[str, Any]

SWITCH = {"action": "store_true"}

#: By heading, the fields of `Settings` that have a flag. Every command takes them.
INSTANCE_FLAGS: dict[str, Table] = {
    "Instance": {
        "settings": (Path, "FILE", "A YAML file with the flags of every day. Typed ones win."),
        "stops": (int, "N", "Keep the depot and the first N stops only."),
        "service": (
            str,
            "paper|given",
            "The paper's service rule, or the file's own times. Default: paper for built-in names "
            "and Solomon's layout, else given.",
        ),
        "service_rate": (float, "R", "In the paper's rule, time per unit of demand. Default: 2."),
        "max_crew": (int, "K", "Seats in the cab. Default: 3, or all that the file has times for."),
        "capacity": (float, "Q", "The capacity of each vehicle that states none."),
    },
    "A table of stops": {
        "column": (
            {"action": "append"},
            "FIELD=HEADING",
            "Say which column is which: demand=BRGEW, vehicles.capacity=PAYLD. May repeat.",
        ),
        "depot": (str, "LAT,LON|ID", "Where the depot is, or which row."),
        "day": (str, "FROM-TO", "The depot's hours, such as 7:00-17:00."),
        "unit_minutes": (float, "M", "A lone driver's service, for each unit of the load."),
        "setup": (str, "MIN", "Minutes to park, at each stop that states none."),
        "territories": (SWITCH, "", "Keep each route to one territory."),
    },
    "Vehicles (each flag fills the blanks of the table, or stands in for it)": {
        "vehicles": (str, "FILE", "A table of vehicles. Default: a workbook's sheet of that name."),
        "shift": (str, "MIN", "The most out of the depot, such as 8:00. Caps the table's too."),
        "overtime": (str, "MIN", "The most past the shift, under cost. Caps the table's too."),
        "trips": (int, "N", "The most trips in the day. Default: 1."),
        "reload": (str, "MIN", "The time at the depot between two trips."),
    },
    "On foot": {
        "walk": (
            float,
            "D",
            "Stand at one door, and serve others within a walk of D: metres, with lat and lon.",
        ),
        "carry": (float, "Q", "The most demand that a person takes to several customers at once."),
        "walk_speed": (float, "V", "Km/h (default 4); with x and y, units a minute (default 1/3)."),
    },
    "Costs": {
        "objective": (
            str,
            "ranked|cost",
            "The fewest vehicles, then people, then distance; or the least cost. Default: cost if "
            "any is given.",
        ),
        "vehicle_cost": (float, "C", "For a vehicle that is used."),
        "person_cost": (float, "C", "For each of its crew."),
        "distance_cost": (float, "C", "For a unit of distance."),
        "time_cost": (float, "C", "For a person and an hour out of the depot."),
        "overtime_cost": (float, "C", "For a person and an hour past the shift, on top of that."),
        "walk_cost": (float, "C", "For a unit of distance walked."),
    },
    "Travel": {
        "round": (
            str,
            "none|nearest|tenth",
            "How distances from coordinates are rounded; tenth cuts to one decimal. Default: none.",
        ),
        "times": (str, "FILE", "Minutes of travel: a square table, from-to rows or OSRM's reply."),
        "distances": (str, "FILE", "Distances, likewise. One matrix given alone serves as both."),
        "speed": (
            float,
            "KMH",
            "Gives the times from --distances, or from lat and lon (default 30).",
        ),
        "detour": (float, "FACTOR", "For lat and lon: road km for each straight km. Default: 1.3."),
        "time_unit": (str, "s|min|h", "The unit of --times. Default: min."),
        "distance_unit": (
            str,
            "m|km|mi",
            "The unit of --distances, or of x and y. Reports are in km.",
        ),
    },
    "Real streets, for lat and lon": {
        "streets": (
            str,
            "FILE",
            "An OpenStreetMap extract, .osm.pbf or .osm, to drive and walk on.",
        ),
        "truck_weight": (float, "T", "On an extract, the laden truck's tonnes. Default: 7.5."),
        "truck_height": (float, "M", "Its height in metres. Default: 3.2."),
        "osrm": (str, "URL", "Your own OSRM server instead, such as http://localhost:5000."),
        "osrm_foot": (
            str,
            "URL|none",
            "A second server, with the foot profile, for the walks; or none, for straight lines.",
        ),
        "kerb": (float, "M", "A vehicle reaches a door within M metres of a road. Default: 50."),
    },
}
SOURCE: Table = {"source": (str, "INSTANCE", "A built-in name (R101, R101_25) or a file.")}
PLAN: Table = {"path": (Path, "PLAN", "JSON, .sol, a route table, or stops with today's routes.")}
SHEETS: Table = {
    "sheets": (
        {"action": "append"},
        "FILE|FOLDER/",
        "Write route sheets: .html, .xlsx or .csv; or a page for each driver. May repeat.",
    ),
    "language": (str, "en|pt", "The language of the sheets. Default: en."),
}
FAULTS: Table = {"mark_faults": (SWITCH, "", "Write the sheets even if the plan breaks rules.")}
OUT: Table = {"out": (Path, "FILE", "Write the plan as JSON, or as .sol, .geojson or .gpx.")}
PLANS: Table = {
    "paths": ({"type": Path, "nargs": "+"}, "PLAN", "As for check. Changes count from the first.")
}
COMPARE: Table = {
    "out": (Path, "FILE", "Write a page with the maps and each route, as .html."),
    "language": (str, "en|pt", "The language of the page. Default: en."),
}
SEED: Table = {"seed": (int, "K", "The random seed. Default: 1.")}
BUDGET: Table = {
    "seconds": (float, "S", "CPU seconds for each thread of a search. Default: 10."),
    "iterations": (int, "N", "Iterations instead, so that a run repeats."),
    "threads": (int, "N", "Searches side by side. Default: 1."),
}
SOLVE: Table = {
    "method": (str, "|".join(methods.HEURISTICS), "How to make the plan. Default: lns."),
    "fleet": (int, "F", "At most F vehicles; for hm, the fleet that it starts with."),
    **OUT,
    "plot": (Path, "FILE", "Draw the plan as .png, .pdf or .svg."),
}
LNS: Table = {
    "deliverymen": (int, "W", "At most W people in all, drivers included."),
    "people_first": (SWITCH, "", "Within --fleet, fewer people before fewer vehicles."),
    "start": (Path, "PLAN", "A plan or a route table to go on from."),
}
REPLAN: Table = {
    "lock": (
        {"action": "append"},
        "ROUTE",
        "Keep this route as it is, less cancelled stops: a name, plate or number. May repeat.",
    ),
    "moves": (int, "N", "The most stops that may change vehicle. Default: 10."),
}
REPLAN_SEARCH: Table = {
    **BUDGET,
    "seconds": (float, "S", "CPU seconds for each thread. Default: 1."),
    **{key: LNS[key] for key in ("deliverymen", "people_first")},
    "method": (str, "lns", "No other method can plan a day again."),
}
HM: Table = {
    "tabu_seconds": (float, "S", "CPU seconds for each tabu application. Default: 60."),
    "tabu_iterations": (int, "N", "Iterations instead, so that a run repeats."),
}
PROVE: Table = {
    "prove": (SWITCH, "", "Then prove how far the plan can be from the best."),
    "prove_seconds": (float, "S", "The proof's limit, in wall time. Default: 60."),
}
CERTIFICATE: Table = {"path": (Path, "CERTIFICATE", "A file from bound --certificate.")}
BOUND: Table = {
    "method": ({"required": True}, "|".join(methods.BOUNDS), "How to prove it."),
    "seconds": (float, "S", "The limit, in wall time. Default: 60."),
    "out": (Path, "FILE", "Write the bound as JSON."),
    "certificate": (Path, "FILE", "For exact: write the proof for verify, as .json or .json.gz."),
    "plot": (Path, "FILE", "Draw the bounds over time as .png, .pdf or .svg."),
}
TRADEOFF: Table = {
    "vehicle_cost": (float, "C", "The cost of a vehicle for the day."),
    "person_cost": (float, "C", "The cost of a person, driver or not, for the day."),
    "distance_cost": (float, "C", "The cost of a unit of distance."),
    "out": (Path, "FOLDER", "Write the table, a chart and each plan."),
}

#: Each command's usage, purpose and flags by heading. The module of its name has a `run`, which
#: gets the instance flags as `flags`, and the others that were typed as keywords.
COMMANDS: dict[str, tuple[str, str, dict[str, Table]]] = {
    "solve": (
        "INSTANCE",
        "Make a plan: routes, and a crew for each.",
        {
            "Arguments": SOURCE,
            "Plan": SOLVE | SHEETS | SEED,
            "lns": BUDGET | LNS,
            "hm": HM,
            "Proof": PROVE,
        },
    ),
    "check": (
        "INSTANCE PLAN",
        "Test a plan against every rule. The instance flags default to those in the plan.",
        {"Arguments": SOURCE | PLAN, "Output": OUT | SHEETS | FAULTS},
    ),
    "compare": (
        "INSTANCE PLAN PLAN...",
        "Set plans side by side, such as today's routes and a new plan, with any rules they break.",
        {"Arguments": SOURCE | PLANS, "Output": COMPARE},
    ),
    "replan": (
        "INSTANCE PLAN",
        "Mend a plan for the day as it now stands, and move few stops to other vehicles.",
        {
            "Arguments": SOURCE | PLAN,
            "What may change": REPLAN,
            "Plan": {key: SOLVE[key] for key in ("fleet", "out", "plot")} | SHEETS | SEED,
            "Search": REPLAN_SEARCH,
        },
    ),
    "bound": (
        "INSTANCE --method METHOD",
        "Prove a lower bound: what no plan that serves every stop can beat.",
        {"Arguments": SOURCE, "Bound": BOUND},
    ),
    "verify": (
        "INSTANCE CERTIFICATE",
        "Check the proof of a bound, with no solver. The instance flags default to its own.",
        {"Arguments": SOURCE | CERTIFICATE},
    ),
    "tradeoff": (
        "INSTANCE",
        "For each limit on the fleet, find the fewest deliverymen. Costs mark the cheapest.",
        {"Arguments": SOURCE, "Trade-off": TRADEOFF, "The search for each fleet": BUDGET | SEED},
    ),
}


def instance_flags(command: str) -> dict[str, Table]:
    """Without those to which the command gives a meaning of its own."""
    own = {key for table in COMMANDS[command][-1].values() for key in table}
    return {
        heading: {key: flag for key, flag in table.items() if key not in own}
        for heading, table in INSTANCE_FLAGS.items()
    }
