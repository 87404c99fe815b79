"""Run lns and PyVRP on the same instances, budgets and seeds, and print both sets of totals."""

import argparse
import math
import statistics
import sys
from collections import Counter
from pathlib import Path

import crewroute
from crewroute.model.results import Score
from crewroute.reading.benchmarks.builtin import names_by_class

sys.path.append(str(Path(__file__).parents[2] / "examples"))

INSTANCE_FILES = (".txt", ".vrp")


def run_lns(instance, options, seed):
    return crewroute.solve(instance, seconds=options.seconds, threads=options.threads, seed=seed)


def run_pyvrp(instance, options, seed):
    import pyvrp_search  # only here, so that lns can be measured without PyVRP

    routes = pyvrp_search.solve(instance, seed, options.seconds)
    return routes and crewroute.Plan(
        vehicles=len(routes),
        deliverymen=sum(route.crew for route in routes),
        distance=math.nan,
        routes=tuple(routes),
    )


SOLVERS = {"lns": run_lns, "pyvrp": run_pyvrp}


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folder", nargs="?", type=Path, help="a folder of further instances (.txt or .vrp)")
    add("--instances", nargs="*", default=["R1"], help="built-in names, classes, or 'all'")
    add("--seconds", type=float, default=10, help="CPU seconds for each run")
    add("--threads", type=int, default=1, help="for lns; each has the whole budget")
    add("--seeds", type=int, nargs="+", default=[1])
    add("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    add("--service", choices=["paper", "given"])
    add("--max-crew", type=int)
    options = parser.parse_args()
    if options.folder and not files_in(options.folder):
        parser.error(f"{options.folder} holds no .txt or .vrp file")
    return options


def files_in(folder):
    return sorted(path for path in folder.glob("*") if path.suffix.lower() in INSTANCE_FILES)


def sources(options):
    groups = names_by_class()
    groups["all"] = [name for names in groups.values() for name in names]
    names = [name for word in options.instances for name in groups.get(word, [word])]
    return names + (files_in(options.folder) if options.folder else [])


def checked_score(instance, plan):
    """The checker's own figures. No plan, or a broken one, counts as serving nothing."""
    verdict = plan and crewroute.check(instance, plan)
    return verdict.score if verdict else Score(instance.stops, 0, 0, 0.0)


def print_row(name, seed, scores):
    cells = (
        f"{solver:>8} {s.unserved:4.5g} {s.vehicles:6.5g} {s.deliverymen:6.5g} {s.distance:11.2f}"
        for solver, s in scores.items()
    )
    print(f"{name:<12} {seed:>4}", *cells, flush=True)


def standing(ours, theirs):
    """Who is ahead, and on which objective. Distances within 0.01 are level."""
    for objective, one, other in zip(Score._fields, ours, theirs, strict=True):
        if abs(one - other) > 0.01:
            return f"{'lns' if one < other else 'PyVRP'} ahead on {objective}"
    return "level"


def combined(scores, how):
    return Score(*map(how, zip(*scores, strict=True)))


def main():
    options = arguments()
    settings = {"service": options.service, "max_crew": options.max_crew}
    runs = {seed: [] for seed in options.seeds}
    print("instance     seed, and for each solver: unserved, vehicles, deliverymen, distance")
    for source in sources(options):
        instance = crewroute.read(source, **settings)
        for seed, rows in runs.items():
            plans = {name: SOLVERS[name](instance, options, seed) for name in options.solvers}
            rows.append({name: checked_score(instance, plan) for name, plan in plans.items()})
            print_row(instance.name, seed, rows[-1])

    totals = [
        {name: combined((row[name] for row in rows), sum) for name in options.solvers}
        for rows in runs.values()
    ]
    for seed, total in zip(runs, totals, strict=True):
        print_row("total", seed, total)
    means = {name: combined((t[name] for t in totals), statistics.fmean) for name in totals[0]}
    print_row("total", "mean", means)
    if means.keys() == SOLVERS.keys():
        tally = Counter(standing(r["lns"], r["pyvrp"]) for rows in runs.values() for r in rows)
        for outcome, count in tally.most_common():
            print(f"{outcome}: {count} runs")


if __name__ == "__main__":
    main()
