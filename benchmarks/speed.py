"""The speed and memory of H1, the tabu search and the command line, at 100 stops."""

import os
import statistics
import subprocess
import sys

import crewroute

ITERATIONS = 2000
INSTANCES = [crewroute.read(f"R1{number:02}") for number in range(1, 13)]


def usage_of(*arguments):
    """The CPU seconds and the peak megabytes of one command."""
    command = [sys.executable, "-m", "crewroute", *arguments]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit(f"failed: {command}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def tabu_rate(instance):
    plan = crewroute.solve(instance, "hm", tabu_iterations=ITERATIONS)
    steps = [phase["step"] for start in plan.details["starts"] for phase in start["phases"]]
    return steps.count("reduction") * ITERATIONS / plan.cpu_seconds


# These come first, as a child's peak memory starts from its parent's.
seconds = statistics.median(usage_of("--help")[0] for _ in range(5))
print(f"crewroute --help: {seconds:.2f} CPU s")
hm_job = ("solve", "R101", "--method", "hm", "--tabu-iterations", str(ITERATIONS))
usage_of(*hm_job)  # fills the cache of compiled kernels
print(f"an Hm job: {usage_of(*hm_job)[1]:.0f} MB at its peak")

starts = [start for each in INSTANCES for start in crewroute.solve(each, "h1").details["starts"]]
times = [1000 * start["cpu_seconds"] for start in starts]
print(f"one H1 start: median {statistics.median(times):.2f} ms, slowest {max(times):.2f} ms")
rates = [tabu_rate(instance) for instance in INSTANCES]
print(f"tabu iterations a second: median {statistics.median(rates):,.0f}, least {min(rates):,.0f}")
