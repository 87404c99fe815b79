"""lns with and without recombining, on R1 and RC1 with their demands shuffled among the stops."""

import argparse
from collections import Counter
from dataclasses import replace

import numpy as np

import crewroute
from crewroute.reading.benchmarks.builtin import names_by_class
from crewroute.search import tuning

#: The stops up to which routes are recombined.
SIDES = {"with": tuning.RECOMBINED, "without": 0}


def shuffled(name, seed):
    instance = crewroute.read(name)
    order = [0, *1 + np.random.default_rng([seed, *name.encode()]).permutation(instance.stops)]
    service = np.ascontiguousarray(instance.service[:, order])
    return replace(instance, demand=instance.demand[order], service=service)


def counts(instance, side, options, seed):
    tuning.RECOMBINED = SIDES[side]
    return crewroute.solve(instance, seconds=options.seconds, seed=seed).score.counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=3)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    options = parser.parse_args()
    for group in ("R1", "RC1"):
        outcomes = Counter()
        for name in names_by_class()[group]:
            for seed in options.seeds:
                instance = shuffled(name, seed)
                one, other = (counts(instance, side, options, seed) for side in SIDES)
                if one[:2] != other[:2]:
                    # The stages before the people's are the same, but for the machine's noise.
                    outcomes["another fleet"] += 1
                else:
                    outcomes[f"{one[2] - other[2]:+} people"] += 1
        print(group, dict(sorted(outcomes.items())), flush=True)


if __name__ == "__main__":
    main()
