"""The best plan, the best bound and the gap between them, for each instance."""

from collections.abc import Iterator
from dataclasses import astuple, replace
from functools import lru_cache
from typing import Any

import pandas as pd

from crewroute import methods
from crewroute.model.results import SAME_DISTANCE, Bound, Lower, Score
from crewroute.study.analysis.attempts import (
    COST_KEY,
    KEY,
    attempts,
    best,
    best_score,
    bounding_labels,
    first_jobs,
    plan_figures,
    prefixed,
    with_own_costs,
)
from crewroute.study.analysis.certificates import certificates_of
from crewroute.study.analysis.standings import budgets_sentence, contenders, fault_note
from crewroute.study.cases import Case
from crewroute.study.planning import Study
from crewroute.study.run import Run
from crewroute.study.table import Column, ResultTable, frame_of
from crewroute.support.wording import counted

PROVED = ("nothing", "V", "V, T", "V, T, D")
VERIFIED_KEY = (
    "Verified: what is proved, passed the independent check, and stands in the certificate's file. "
)


def bounded_cases(study: Study) -> list[Case]:
    bounded = {job.case for job in study.jobs.values() if job.method in methods.BOUNDS}
    return [case for case in study.cases if case in bounded]


def best_bound(run: Run, case: Case) -> tuple[str, Lower]:
    """The highest bound of a bounded case, after its label. None is higher than "no plan"."""

    def height(bound: Bound) -> tuple[float, ...]:
        return bound.status == "infeasible", *(-1 if v is None else v for v in astuple(bound.lower))

    bounds = {each.job.label: each.bound for each in attempts(run, case) if each.bound}
    label = max(bounds, key=lambda label: height(bounds[label]))
    return label, bounds[label].lower


def objectives_proved(score: Score | None, lower: Lower) -> int:
    """How many of the three objectives, in their order, the bound proves this plan to reach."""
    if score is None or score.unserved or score.vehicles != lower.vehicles:
        return 0
    if score.deliverymen != lower.deliverymen:
        return 1
    return 3 if (lower.distance or 0) >= score.distance * (1 - SAME_DISTANCE) else 2


@lru_cache(maxsize=1)
def gap_figures(run: Run) -> pd.DataFrame:
    rows = {case.name: _gap_row(run, case) for case in bounded_cases(run.study)}
    return frame_of(rows, [*(column.key for column in GAP_COLUMNS if column != COST), COST.key])


COST = Column("cost", "Cost", "Best plan", 3, summed=True)
VERIFIED = Column("verified", "Verified", decimals=None)
GAP_COLUMNS = [
    Column("vehicles", "V", "Best plan", summed=True),
    Column("deliverymen", "T", "Best plan", summed=True),
    Column("distance", "D", "Best plan", 2, summed=True),
    COST,
    Column("plan_by", "by", "Best plan", None),
    Column("lower_vehicles", "V", "Best bound", summed=True),
    Column("lower_deliverymen", "T", "Best bound"),
    Column("lower_distance", "D", "Best bound", 2),
    Column("bound_by", "by", "Best bound", None),
    Column("gap_vehicles", "V", "Gap", summed=True),
    Column("gap_deliverymen", "T", "Gap"),
    Column("gap_distance_percent", "D, %", "Gap", 2),
    Column("proved", "Proved", decimals=None),
    VERIFIED,
]


def gap_table(run: Run) -> ResultTable:
    verifies = _verifies(run.study)
    verified_key = VERIFIED_KEY if verifies else ""
    table = ResultTable(
        title="The best plans and their proven gaps",
        note=f"{KEY} {COST_KEY} A bound on T holds for plans with the fewest vehicles, and is "
        f"given once those are proved; likewise D once T is proved. "
        f"{verified_key}{_limits(run)}",
        frame=gap_figures(run).drop(columns=[] if verifies else VERIFIED.key),
        columns=[column for column in GAP_COLUMNS if verifies or column != VERIFIED],
    )
    return with_own_costs(table, bounded_cases(run.study))


def method_gaps_table(run: Run) -> ResultTable:
    labels, rows = contenders(run.study), {}
    for case in bounded_cases(run.study):
        lower = best_bound(run, case)[1]
        row = prefixed("lower", vars(lower))
        for label in labels:
            tried = attempts(run, case, label)
            row |= prefixed(label, _gaps(best_score(tried), lower) | {"fault": fault_note(tried)})
        rows[case.name] = row
    columns = [column for column in GAP_COLUMNS if column.key.startswith("lower_")]
    for label in labels:
        columns += [
            replace(column, key=f"{label}_{column.key}", group=label)
            for column in GAP_COLUMNS
            if column.group == "Gap"
        ]
        if any(row[f"{label}_fault"] for row in rows.values()):
            columns.append(Column(f"{label}_fault", "Faults", label, None))
    return ResultTable(
        title="Each method's gap to the best bound",
        note=f"{KEY} A gap is that of the method's best plan, if it serves every stop. That in T "
        "is given only where V meets its bound, and that in D only where T does too.",
        frame=frame_of(rows, [column.key for column in columns]),
        columns=columns,
    )


@lru_cache(maxsize=1)
def fleet_bounds_table(run: Run) -> ResultTable:
    """What each method proves of the fleet: in the end, how soon, and in the shortest limit."""
    limits = _seconds(run.study)
    shortest = min(limits.values())
    rows: dict[str, dict[str, Any]] = {}
    for case in bounded_cases(run.study):
        row = rows[case.name] = {}
        for label in limits:
            if bound := run.bound(case, label):
                reached = (p.seconds for p in bound.history if p.lower == bound.lower.vehicles)
                row[f"{label}_lower"] = bound.lower.vehicles
                row[f"{label}_seconds"] = next(reached, None)
                row[f"{label}_lower_early"] = _lower_after(bound, shortest)
    columns = [Column("vehicles", "V", "Best plan")]
    for label, limit in limits.items():
        group = f"{label}, {limit:g} s"
        if limit > shortest:
            columns += [Column(f"{label}_lower_early", f"at {shortest:g} s", group)]
        columns += [
            Column(f"{label}_lower", "LB", group),
            Column(f"{label}_seconds", "s", group, 1),
        ]
    note = (
        "V: vehicles. LB: the lower bound on them. s: the wall seconds after which it stood, "
        "those of a start plan from another job aside."
    )
    if max(limits.values()) > shortest:
        note += f" The limits differ, so “at {shortest:g} s” gives the bound after the shortest."
    frame = frame_of(rows, [column.key for column in columns]).astype(float)
    return ResultTable(
        title="Bounds on the fleet, by method and time limit",
        note=note,
        frame=frame.assign(vehicles=gap_figures(run).vehicles),
        columns=columns,
    )


def gap_findings(run: Run) -> Iterator[str]:
    if not set(bounding_labels(run.study)) - {"bky02"}:
        return
    frame = gap_figures(run)
    fleet, people, whole = (frame.proved.isin(PROVED[count:]).sum() for count in (1, 2, 3))
    text = (
        f"Of {counted(len(frame), 'instance')}, the best plan is proved to have the fewest "
        f"vehicles on {fleet}, the fewest deliverymen too on {people}, and to be optimal on "
        f"{whole}."
    )
    if _verifies(run.study):
        fleet, whole = (frame.verified.isin(PROVED[count:]).sum() for count in (1, 3))
        text += (
            f" A separate program has verified the certificates of the fleet on {fleet}, and of "
            f"all three objectives on {whole}."
        )
    if (widest := frame.gap_vehicles.max()) > 0:
        text += f" The widest gap is {counted(widest, 'vehicle')}."
    yield f"{text} {_limits(run)}"
    yield from _what_tightening_adds(run)


def _what_tightening_adds(run: Run) -> Iterator[str]:
    plain, tight = "bky02", "bky02-tight"
    pairs = [
        (first, second)
        for case in run.study.cases
        if (first := run.bound(case, plain)) and (second := run.bound(case, tight))
        if first.lower.vehicles and second.lower.vehicles
    ]
    if not pairs:
        return
    limits = {label: _seconds(run.study)[label] for label in (plain, tight)}
    equal = min(limits.values())
    sides = {plain: [first for first, _ in pairs], tight: [second for _, second in pairs]}
    sums = {label: sum(_lower_after(b, equal) or 0 for b in side) for label, side in sides.items()}
    text = (
        f"Over {counted(len(pairs), 'instance')}, at an equal {equal:g} s, the bounds on the fleet "
        f"sum to {sums[plain]} with {plain} and to {sums[tight]} with {tight}."
    )
    for label, limit in limits.items():
        if limit > equal:
            final = sum(bound.lower.vehicles or 0 for bound in sides[label])
            text += f" In its whole {limit:g} s, {label} reaches {final}."
    if start := first_jobs(run.study)[tight].start:
        text += (
            f" The time of the plan of {start.label}, which {tight} starts from, is not counted."
        )
    yield text


def _seconds(study: Study) -> dict[str, float]:
    jobs = first_jobs(study)
    return {label: jobs[label].parameters["seconds"] for label in bounding_labels(study)}


def _lower_after(bound: Bound, seconds: float) -> int | None:
    if bound.parameters["seconds"] <= seconds or bound.wall_seconds <= seconds:
        return bound.lower.vehicles
    return max((point.lower for point in bound.history if point.seconds <= seconds), default=None)


def _limits(run: Run) -> str:
    return budgets_sentence(run.study, bounding_labels(run.study))


def _verifies(study: Study) -> bool:
    return any(job.verify_seconds is not None for job in study.jobs.values())


def _gap_row(run: Run, case: Case) -> dict[str, Any]:
    leader, score = best(attempts(run, case)), best_score(attempts(run, case))
    prover, lower = best_bound(run, case)
    row = prefixed("lower", vars(lower))
    row |= {"bound_by": prover, "proved": PROVED[objectives_proved(score, lower)]}
    held = (each.verified for each in certificates_of(run) if each.job.case is case)
    row["verified"] = PROVED[max((objectives_proved(score, each) for each in held), default=0)]
    if lower.vehicles is None:
        return row | {"proved": "no plan exists"}
    if leader is None or score is None or score.unserved:
        return row
    return row | plan_figures(leader.plan) | {"plan_by": leader.job.label} | _gaps(score, lower)


def _gaps(score: Score | None, lower: Lower) -> dict[str, Any]:
    if score is None or score.unserved or lower.vehicles is None:
        return {}
    gaps: dict[str, Any] = {"gap_vehicles": score.vehicles - lower.vehicles}
    reached = objectives_proved(score, lower)
    if reached >= 1 and lower.deliverymen is not None:
        gaps["gap_deliverymen"] = score.deliverymen - lower.deliverymen
    if reached >= 2 and lower.distance is not None:
        excess = round(1 - lower.distance / score.distance, 8) if score.distance else 0
        gaps["gap_distance_percent"] = 100 * abs(excess)
    return gaps
