"""The CPU time to prepare an extract, and then to find the travel of 1,000 customers on it.

.venv-streets/bin/python benchmarks/streets.py results/helsinki/Helsinki.osm.pbf

The customers stand at random points of its streets. Preparing takes no time if it is in the cache.
"""

import os
import sys
import time
import warnings

import osmium
import pandas as pd

import crewroute

CUSTOMERS = 1000
STREETS = ("primary", "secondary", "tertiary", "unclassified", "residential", "pedestrian")


def street_points(extract: str) -> pd.DataFrame:
    is_street = osmium.filter.TagFilter(*(("highway", kind) for kind in STREETS))
    ways = osmium.FileProcessor(extract).with_locations().with_filter(is_street)
    nodes = (node for way in ways if way.is_way() for node in way.nodes)
    points = {(node.ref, node.lat, node.lon) for node in nodes if node.location.valid()}
    return pd.DataFrame(sorted(points), columns=["id", "lat", "lon"])


def seconds_of_osrm_tools() -> float:
    times = os.times()
    return times.children_user + times.children_system


extract = sys.argv[1]
table = street_points(extract).sample(CUSTOMERS, random_state=1).assign(demand=1)
depot = f"{table.lat.median()},{table.lon.median()}"
warnings.simplefilter("ignore")
for walk in (0, 150):
    flags = {"streets": extract, "depot": depot, "capacity": 100, "walk": walk}
    before = seconds_of_osrm_tools()
    crewroute.read(table.head(CUSTOMERS // 10), **flags)
    preparing, began = seconds_of_osrm_tools() - before, time.process_time()
    instance = crewroute.read(table, **flags)
    print(
        f"--walk {walk}: prepared in {preparing:.1f} CPU s; {instance.stops} customers in "
        f"{time.process_time() - began:.1f} CPU s, {len(instance.display.misplaced)} with no kerb"
    )
