"""A made-up day on a grid of streets, and plans for it that are written by hand."""

from dataclasses import replace

from formats.spreadsheets import as_csv, saved

import crewroute
from crewroute import Route
from crewroute.checker.checking import completed
from crewroute.reading.plans.listing import assemble

KINDS = ("Bar", "Padaria", "Mercadinho São João Batista do Jardim", "Café", "Empório")
VEHICLES = """id,capacity,capacity_kg,shift,break,break_opens,break_closes,trips,reload,vehicle_cost
ABC-1D23,400,9000,700,30,11:00,13:00,2,20,300
van,90,,,,,,,,100"""
HOSTILE = '<script>document.title="x"</script>' + "W" * 60


def _rows(every_rule):
    further = ["demand_kg", "pickup", "setup", "priority"] * every_rule
    yield [
        "id",
        "name",
        "address",
        "order no",
        "lat",
        "lon",
        "demand",
        "window",
        "service",
        *further,
    ]
    yield ["depot", "Depósito", "Rodovia do Exemplo, km 9", "", -21.16, -47.85, "", "07:00-20:00"]
    for k in range(1, 67):
        row, column = divmod(k, 9)
        place = [-21.17 - row / 400, -47.84 + (8 - column if row % 2 else column) / 900]
        name = HOSTILE if k == 65 else f"{KINDS[k % 5]} {k}"
        window = {3: "09:30-12:00", 20: "08:00-09:00 / 10:00-18:00" if every_rule else ""}.get(
            k, ""
        )
        load = 999 if k == 66 else 1 + k % 7
        rules = [12.5 * load, k % 3, 1, "AB"[k % 2]] * every_rule
        yield [
            f"C{k}",
            name,
            f"Rua das Aroeiras, {7 * k}",
            4700 + k,
            *place,
            load,
            window,
            6,
            *rules,
        ]


def ids(first, last):
    return tuple(f"C{k}" for k in range(first, last + 1))


def classic(folder):
    """A route of 60 stops, a short one, and a stop that is too large."""
    day = crewroute.read(saved(folder / "long.csv", as_csv(_rows(False))), capacity=400)
    north = Route(2, ids(1, 60), name="North 2", columns={"driver": "Ana", "plate": "ABC-1D23"})
    return day, completed(day, assemble(day, [north, Route(1, ids(61, 65))], ["C66"]))


def with_every_rule(folder):
    """The same customers, with two trips, a break, two measures, empties and a halt on foot."""
    vehicles = saved(folder / "fleet.csv", VEHICLES)
    stops = saved(folder / "long.csv", as_csv(_rows(True)))
    day = crewroute.read(stops, vehicles=vehicles, walk=400, carry=12)
    walks = {"C5": ((("C5",), ("C4",)), (("C6", "C7"),))}
    halts = (*ids(1, 3), "C5", *ids(8, 60))
    north = Route(2, halts, "ABC-1D23", (37,), walks=walks)
    north = replace(north, name="North 2", columns={"driver": "Ana"})
    return day, completed(day, assemble(day, [north, Route(1, ids(61, 65), "van")], ["C66"]))
