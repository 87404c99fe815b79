"""LKH's files in which a stop has both a delivery and a pickup, put in the sections of others.

A row holds the demand, the window, the service, and two numbers whose meaning depends on `TYPE`:
the sizes of the pickup and the delivery, or the nodes between which a load travels.
"""

from crewroute.files import numbers
from crewroute.reading.benchmarks.vrplib.syntax import File
from crewroute.support.errors import InputError

SECTION = "PICKUP_AND_DELIVERY_SECTION"
AT_ONE_STOP = ("VRPSPD", "VRPSPDTW", "VRPMPD", "VRPMPDTW", "MVRPB")
#: The columns after the node's number. The first, the demand, does not count in these problems.
_COLUMNS = {
    "TIME_WINDOW_SECTION": slice(1, 3),
    "SERVICE_TIME_SECTION": slice(3, 4),
    "BACKHAUL_SECTION": slice(4, 5),
    "LINEHAUL_SECTION": slice(5, 6),
}


def translate(file: File, nodes: range) -> None:
    if SECTION not in file.sections:
        return
    if "TYPE" not in file.keywords:
        raise InputError(f"{file.place(SECTION)}: it needs a TYPE, such as VRPSPD, to be read")
    if file.keywords["TYPE"].upper() not in AT_ONE_STOP:
        return
    file.table(SECTION, nodes, 6, endless=True)  # so that a fault is named by this section
    rows = [(line, text.split()) for line, text in file.by_node(SECTION, nodes)]
    for name, columns in _COLUMNS.items():
        if name in file.sections:
            raise InputError(f"{file.place(name)}: {file.place(SECTION)} states it too")
        file.starts[name] = file.starts[SECTION]
        file.sections[name] = [
            (line, " ".join([str(node), *words[columns]]))
            for node, (line, words) in zip(nodes, rows, strict=True)
        ]
    del file.sections[SECTION], file.starts[SECTION]
    file.keywords["TYPE"] = "VRPSPDTW"
    if numbers.value_of(file.keywords.get("DISTANCE", "")) == 0:  # it says that there is no limit
        del file.keywords["DISTANCE"], file.starts["DISTANCE"]
