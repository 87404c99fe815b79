"""The rules of a day as PyVRP states them: a row for each vehicle, whose id is its number."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from crewroute.model.rules import STOP_RULES, VEHICLE_RULES
from crewroute.model.vehicles import MAX_VEHICLES, Vehicle
from crewroute.reading.benchmarks.vrplib.syntax import File
from crewroute.support.errors import InputError

#: By the field of `Vehicle`. Each is a keyword for all vehicles, or a section with a row for each.
AMOUNTS = {name: rule.vrplib for name, rule in VEHICLE_RULES.items() if rule.vrplib}
HOMES = "VEHICLES_DEPOT_SECTION"
RELOADS = "VEHICLES_RELOAD_DEPOT_SECTION"
CLIENTS = "VEHICLES_ALLOWED_CLIENTS_SECTION"
FOR_STOPS = {name: rule.vrplib for name, rule in STOP_RULES.items() if rule.vrplib}
FOR_VEHICLES = (*(f"{name}_SECTION" for name in AMOUNTS.values()), HOMES, RELOADS, CLIENTS)
NAMES = {*FOR_VEHICLES, *AMOUNTS.values(), *FOR_STOPS.values()} - {"CAPACITY"}


def read(file: File, nodes: range, ids: tuple[str, ...], depots: list[int]) -> dict[str, Any]:
    """The fields of a `RawInstance`."""
    tables = {rule: file.table(section, nodes, 1) for rule, section in FOR_STOPS.items()}
    rules: dict[str, Any] = {rule: rows[:, 0] for rule, rows in tables.items() if rows is not None}
    if "prize" in rules:
        # To PyVRP, a stop whose prize is 0 must be served.
        rules["prize"] = np.where(rules["prize"] == 0, np.inf, rules["prize"])
        rules["implied"] = {"objective": "cost"}

    fleet = _fleet(file)
    rows: list[dict[str, Any]] = [{"id": str(k)} for k in fleet] or [{"count": math.inf}]
    _add_amounts(file, fleet, rows)
    _add_depots(file, fleet, rows, nodes, {nodes[depot]: ids[depot] for depot in depots})
    if CLIENTS in file.sections:
        allowed = defaultdict(list)
        for number, (_, clients) in zip(fleet, file.lists(CLIENTS, fleet, nodes), strict=True):
            for node in clients:
                allowed[node].append(str(number))
        everyone = {node for node in nodes if len(allowed[node]) == len(fleet)}
        everyone.update(nodes[depot] for depot in depots)
        rules["allowed"] = [None if node in everyone else allowed[node] for node in nodes]
    return rules | {"vehicle_rows": () if rows == [{"count": math.inf}] else tuple(rows)}


def _fleet(file: File) -> range:
    """Empty if nothing limits it."""
    count = file.count("VEHICLES")
    sections = [name for name in FOR_VEHICLES if name in file.sections]
    if count is None and not sections:
        return range(0)
    place = file.place(sections[0] if count is None else "VEHICLES")
    count = len(file.sections[sections[0]]) if count is None else count
    if not 1 <= count <= MAX_VEHICLES:
        raise InputError(f"{place}: there must be from 1 to {MAX_VEHICLES:,} vehicles")
    return range(1, count + 1)


def _add_amounts(file: File, fleet: range, rows: list[dict[str, Any]]) -> None:
    for key, keyword in AMOUNTS.items():
        name, table = f"{keyword}_SECTION", file.table(f"{keyword}_SECTION", fleet, 1, endless=True)
        if table is not None and keyword in file.keywords:
            raise InputError(f"{file.place(name)}: {file.place(keyword)} states it too")
        if table is not None:
            values = table[:, 0].tolist()
        elif keyword in file.keywords and key != "capacity":  # --capacity may override that one
            name, values = keyword, [file.number(keyword, endless=True)] * len(rows)
        else:
            continue
        for row, value in zip(rows, values, strict=True):
            row[key] = value + 1 if key == "trips" else value  # the file counts reloads
            try:
                Vehicle(id=row.get("id", ""), **{key: row[key]})
            except InputError as error:
                raise InputError(f"{file.place(name)}: {error}") from None
    for row in rows:
        if "vehicle_cost" in row:
            row.setdefault("distance_cost", 1.0)


def _add_depots(
    file: File, fleet: range, rows: list[dict[str, Any]], nodes: range, depots: dict[int, str]
) -> None:
    homes = [next(iter(depots))] * len(rows)
    for k, (line, listed) in enumerate(file.lists(HOMES, fleet, nodes)):
        if len(listed) != 1 or listed[0] not in depots:
            raise InputError(f"line {line}, {HOMES}: a vehicle needs one node of DEPOT_SECTION")
        homes[k], rows[k]["depot"] = listed[0], depots[listed[0]]
    for idle in sorted(depots.keys() - homes):
        raise InputError(
            f"{file.place('DEPOT_SECTION')}: the model cannot hold a depot without a vehicle, "
            f"and no {HOMES} gives one to node {idle}"
        )
    reloads = file.lists(RELOADS, fleet, nodes) or [(0, [])] * len(rows)
    for row, home, (line, listed) in zip(rows, homes, reloads, strict=True):
        if set(listed) - {home}:
            raise InputError(
                f"line {line}, {RELOADS}: the model cannot hold a reload away from the "
                f"vehicle's own depot, node {home}"
            )
        if listed:
            row.setdefault("trips", math.inf)
        elif "trips" in row:
            row["trips"] = 1  # it has nowhere to reload
