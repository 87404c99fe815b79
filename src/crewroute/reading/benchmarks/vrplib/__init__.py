"""VRPLIB files. A stop's id is its node number less one, as in that format's solution files.

Three sections of our own keep what the standard ones cannot: `CREW_SERVICE_TIME_SECTION`, with a
column for each crew size; `TRAVEL_TIME_SECTION`, where time differs from distance; and
`NODE_ID_SECTION`, for other ids. A day's further rules are in `pyvrp_rules` and `own_rules`.
"""

from crewroute.reading.benchmarks.vrplib.reading import parse, recognises
from crewroute.reading.benchmarks.vrplib.writing import caveat_of, compose

__all__ = ["caveat_of", "compose", "parse", "recognises"]
