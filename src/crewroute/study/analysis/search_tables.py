"""`lns` over its seeds, beside Hm, the paper and Senarclens's list."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np
import pandas as pd

from crewroute.model.instance import Floats
from crewroute.model.results import Plan
from crewroute.study.analysis import published
from crewroute.study.analysis.attempts import (
    COST_KEY,
    KEY,
    KINDS,
    TOTALS,
    attempts,
    best_plan,
    best_score,
    compare,
    plan_figures,
    prefixed,
    score_columns,
    score_figures,
    with_own_costs,
)
from crewroute.study.analysis.standings import fleet_and_people, tally, total_cost
from crewroute.study.cases import Case
from crewroute.study.planning import Study
from crewroute.study.run import Run
from crewroute.study.table import Column, ResultTable, frame_of
from crewroute.support.wording import counted

#: The heading of each rival, by the prefix of its columns.
RIVALS = {"hm": "Hm, this run", **published.PLANS}


def searched_cases(study: Study, *, subsets: bool) -> list[Case]:
    return [case for case in study.cases_of("lns") if case.is_subset == subsets]


def search_figures(run: Run, *, subsets: bool) -> pd.DataFrame:
    rows = {case.name: _row(run, case) for case in searched_cases(run.study, subsets=subsets)}
    keys = [f"{prefix}_{total}" for prefix in ("lns", "mean", *RIVALS) for total in TOTALS]
    keys += ["lns_unserved", "seeds", *(f"{prefix}_seconds" for prefix in ("mean", *RIVALS))]
    keys += [f"{prefix}_cost" for prefix in ("lns", *RIVALS)]
    return frame_of(rows, keys).astype(float)


def search_table(run: Run, *, subsets: bool) -> ResultTable:
    frame = search_figures(run, subsets=subsets)
    unserved = Column("lns_unserved", "NA", "lns, best seed", summed=True)
    columns = [unserved] if frame.lns_unserved.any() else []
    columns += score_columns("lns, best seed", "lns_")
    columns += [replace(each, decimals=1) for each in score_columns("lns, mean", "mean_")[:3]]
    for prefix, heading in RIVALS.items():
        seconds = Column(f"{prefix}_seconds", "CPU s", heading)
        columns += [*score_columns(heading, f"{prefix}_")[:2], seconds]
    table = ResultTable(
        title=f"lns over its seeds, on the {KINDS[subsets]}s",
        note=f"{KEY} {COST_KEY} lns had {counted(frame.seeds.max(), 'seed')} an instance, of "
        f"{frame.mean_seconds.mean():.3g} CPU seconds on average. This run's Hm has those of "
        "all its starts. The published ones are as printed, and from other machines.",
        frame=frame,
        columns=columns,
    )
    return with_own_costs(table, searched_cases(run.study, subsets=subsets))


def search_findings(run: Run) -> Iterator[str]:
    for subsets, what in KINDS.items():
        frame = search_figures(run, subsets=subsets)
        if frame.empty:
            continue
        text = (
            f"On {counted(len(frame), what)}, lns needs "
            f"{fleet_and_people(frame.lns_vehicles.sum(), frame.lns_deliverymen.sum())} (best of "
            f"{counted(frame.seeds.max(), 'seed')}, {frame.mean_seconds.mean():.3g} CPU s each)"
        )
        cases = searched_cases(run.study, subsets=subsets)
        text += total_cost([best_plan(attempts(run, case, "lns")) for case in cases])
        if unserved := frame.lns_unserved.sum():
            text += f", and leaves {counted(unserved, 'stop')} unserved"
        yield " ".join([f"{text}.", *_comparisons(run, cases)])


def totals_over_time(plans: list[Plan], moments: Floats) -> Floats:
    """At each moment, the plans' summed vehicles, deliverymen and distance so far.

    A moment has no totals until every search serves as many stops as it does in the end.
    """
    totals = np.zeros((len(moments), len(TOTALS)))
    for plan in plans:
        trace = np.array(plan.details["trace"], dtype=float)
        trace = trace[trace[:, 1] == len(plan.unserved)]
        reached = np.searchsorted(trace[:, 0], moments, side="right") - 1
        totals += np.where(reached[:, np.newaxis] < 0, np.nan, trace[reached, 2:])
    return totals


def _comparisons(run: Run, cases: list[Case]) -> Iterator[str]:
    for source, name in published.PLANS.items():
        pairs = [
            (ours, theirs)
            for case in cases
            if (ours := best_score(attempts(run, case, "lns")))
            and (theirs := published.scores(case).get(source))
        ]
        if pairs:
            sums = pd.DataFrame([theirs for _, theirs in pairs]).sum()
            scope = "" if len(pairs) == len(cases) else f" on {len(pairs)} of them"
            signs = [compare(*pair, published.PRINTED_WITHIN[source]) for pair in pairs]
            yield (
                f"Against {name.replace('The', 'the')} ({sums.vehicles:.0f} and "
                f"{sums.deliverymen:.0f}{scope}) {tally(signs)}."
            )


def _row(run: Run, case: Case) -> dict[str, Any]:
    plans = run.plans(case, "lns")
    scores = published.scores(case)
    seconds = published.seconds(case) | {"mean": fmean(plan.cpu_seconds for plan in plans)}
    if hm := run.plan(case, "hm"):
        scores["hm"], seconds["hm"] = hm.score, hm.cpu_seconds
    row = prefixed("mean", {total: fmean(getattr(p, total) for p in plans) for total in TOTALS})
    for prefix, score in scores.items():
        row |= prefixed(prefix, score_figures(score))
    row |= prefixed("lns", plan_figures(best_plan(attempts(run, case, "lns"))))
    return row | {f"{key}_seconds": each for key, each in seconds.items()} | {"seeds": len(plans)}
