"""What a command costs besides its search.

    python benchmarks/starting.py start                   CPU seconds until the search begins
    python benchmarks/starting.py memory [--stops 10000]  the peak, for a table with lat and lon

Run it from the project's folder, and twice if it had to compile.
"""

import argparse
import resource
import statistics
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

EXAMPLE = ["examples/distributor.csv", "--settings", "examples/distributor.yaml"]
#: The command, which ends as it comes to read the clock of its search.
UNTIL_THE_SEARCH = """
import os, sys, time
from crewroute.cli.app import program

def clock(spent=time.process_time):
    if sys._getframe(1).f_globals["__name__"] == "crewroute.methods.running":
        print(spent(), flush=True)
        os._exit(0)
    return spent()

time.process_time = clock
program()
"""


def start(_):
    command = [sys.executable, "-c", UNTIL_THE_SEARCH, "solve", *EXAMPLE]
    seconds = [float(subprocess.check_output(command).split()[-1]) for _ in range(9)]
    print(f"median {statistics.median(seconds):.2f} CPU s, at most {max(seconds):.2f}")


def town(stops):
    rng = np.random.default_rng(1)
    opens = rng.choice([480, 600, 840], stops)
    lat, lon = rng.uniform([[-21.3], [-47.9]], [[-21.1], [-47.7]], (2, stops + 1)).round(5)
    columns = {
        "id": ["depot", *(f"C{number}" for number in range(stops))],
        "lat": lat,
        "lon": lon,
        "demand": [0, *rng.integers(1, 40, stops)],
        "service": [0, *rng.integers(5, 20, stops)],
        "opens": [400, *opens],
        "closes": [1200, *opens + 240],
    }
    return pd.DataFrame(columns)


def memory(options):
    with TemporaryDirectory() as folder:
        town(options.stops).to_csv(table := Path(folder, "town.csv"), index=False)
        command = [sys.executable, "-m", "crewroute", "solve", table, "--capacity", "400"]
        subprocess.run([*command, "--seconds", "1"], check=True, stdout=subprocess.DEVNULL)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    megabytes = used.ru_maxrss / 1024  # kB on Linux
    print(f"{megabytes:.0f} MB, {used.ru_utime + used.ru_stime:.1f} CPU s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("measure", choices=["start", "memory"])
    parser.add_argument("--stops", type=int, default=10_000)
    options = parser.parse_args()
    {"start": start, "memory": memory}[options.measure](options)
