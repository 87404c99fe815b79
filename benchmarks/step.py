"""The CPU time of a step of lns on classic instances, over that of an earlier commit.

    python benchmarks/step.py [COMMIT] [--steps-alone]

The time between steps counts too, and so recombining routes does, unless it is switched off.
Both versions stay loaded and take turns, so that other load on the machine hits them alike.
"""

import argparse
import os
import statistics
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parents[1]
INSTANCES = ["R101", "R104", "R108", "C101", "RC104", "R204", "RC201"]
STEPS = 20_000
SERVER = f"""
import sys, crewroute
for line in sys.stdin:
    name, seed = line.split()
    plan = crewroute.solve(crewroute.read(name), iterations={STEPS}, seed=int(seed))
    print(plan.cpu_seconds, plan.distance, flush=True)
"""
STEPS_ALONE = "from crewroute.search import tuning; tuning.RECOMBINED = 0"


def server(source, first=""):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    environment = os.environ | {"PYTHONPATH": str(source)}
    return subprocess.Popen([sys.executable, "-c", first + SERVER], env=environment, **pipes)


def ask(process, name, seed):
    print(name, seed, file=process.stdin, flush=True)
    seconds, distance = process.stdout.readline().split()
    return 1e6 * float(seconds) / STEPS, distance


def compare(ours, theirs, seeds):
    ratios, same = [], 0
    print("instance  µs now  µs then  median ratio")
    for name in INSTANCES:
        runs = [(*ask(ours, name, seed), *ask(theirs, name, seed)) for seed in range(seeds)]
        same += sum(one == other for _, one, _, other in runs)
        now, then = ([run[column] for run in runs] for column in (0, 2))
        ratios.append(statistics.median(a / b for a, b in zip(now, then, strict=True)))
        print(f"{name:8} {min(now):7.2f} {min(then):8.2f} {ratios[-1]:13.3f}", flush=True)
    print(f"geometric mean {statistics.geometric_mean(ratios):.3f}")
    print(f"the distances are equal in {same} of {seeds * len(INSTANCES)} runs")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("commit", nargs="?", default="a219a50")
    parser.add_argument("--seeds", type=int, default=9)
    parser.add_argument("--steps-alone", action="store_true", help="recombine no routes")
    options = parser.parse_args()
    first = STEPS_ALONE if options.steps_alone else ""
    with TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", options.commit, "src"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        with server(ROOT / "src", first) as ours, server(Path(folder, "src")) as theirs:
            compare(ours, theirs, options.seeds)


if __name__ == "__main__":
    main()
