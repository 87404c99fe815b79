"""The CPU time of a step of lns over that of another commit: classic, and with every rule.

    python benchmarks/step.py [COMMIT] [--seeds N]

The time between steps counts too. Both versions stay loaded and take turns, so that other load on
the machine hits them alike.
"""

import argparse
import os
import statistics
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parents[1]
#: Built-in instances by their names, and the days of `day_scaling.py` by their stops.
GROUPS = {
    "classic": ["R101", "R104", "R108", "C101", "RC104", "R204", "RC201"],
    "every rule": ["100", "300"],
}
STEPS = 20_000
SERVER = f"""
import sys, crewroute
from day_scaling import distributors_day, microseconds_a_step
for line in sys.stdin:
    name, seed = line.split()
    instance = distributors_day(int(name)) if name.isdigit() else crewroute.read(name)
    microseconds, plan = microseconds_a_step(instance, {STEPS}, int(seed))
    print(microseconds, plan.distance, flush=True)
"""


def server(source):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    path = os.pathsep.join([str(source), str(ROOT / "benchmarks")])
    environment = os.environ | {"PYTHONPATH": path}
    return subprocess.Popen([sys.executable, "-c", SERVER], env=environment, **pipes)


def ask(process, name, seed):
    print(name, seed, file=process.stdin, flush=True)
    microseconds, distance = process.stdout.readline().split()
    return float(microseconds), distance


def compare(ours, theirs, group, seeds):
    ratios, same = [], 0
    print(f"{group:10}  µs now  µs then  median ratio")
    for name in GROUPS[group]:
        runs = [(*ask(ours, name, seed), *ask(theirs, name, seed)) for seed in range(seeds)]
        same += sum(one == other for _, one, _, other in runs)
        now, then = ([run[column] for run in runs] for column in (0, 2))
        ratios.append(statistics.median(a / b for a, b in zip(now, then, strict=True)))
        print(f"{name:10} {min(now):7.2f} {min(then):8.2f} {ratios[-1]:13.3f}", flush=True)
    print(f"geometric mean {statistics.geometric_mean(ratios):.3f}")
    print(f"the distances are equal in {same} of {seeds * len(ratios)} runs\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("commit", nargs="?", default="96f6189")
    parser.add_argument("--seeds", type=int, default=9)
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", options.commit, "src"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        with server(ROOT / "src") as ours, server(Path(folder, "src")) as theirs:
            for group in GROUPS:
                compare(ours, theirs, group, options.seeds)


if __name__ == "__main__":
    main()
