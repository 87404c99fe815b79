"""Each job beside what came of it, and how two plans compare."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from crewroute import methods
from crewroute.model.ranking import Rank, rank
from crewroute.model.results import Bound, Plan, Score
from crewroute.study.cases import Case
from crewroute.study.jobs import Job
from crewroute.study.planning import Study
from crewroute.study.run import Run
from crewroute.study.table import Column, ResultTable

#: Distances that are closer differ only by the order of summing.
SUMMING_NOISE = 1e-9
TOTALS = ("vehicles", "deliverymen", "distance")
KEY = "V: vehicles. T: deliverymen, drivers included. D: distance."
COST_KEY = "Cost: V + 0.1 T + 0.0001 D, as in the later literature, of a plan that serves all."
OWN_COST_KEY = "Cost: by the instance's own costs, with the prizes of the stops left out."
UNSERVED_KEY = "NA: stops not served."
NO_VALID_PLAN = "broken or missing"
#: What an instance is called, by whether it is a subset.
KINDS = {False: "whole instance", True: "subset"}

Ordered = TypeVar("Ordered", Score, Rank)


@dataclass(frozen=True, eq=False)
class Attempt:
    job: Job
    #: `None` if its plan is broken or missing; `fault` then says why.
    result: Plan | Bound | None
    fault: str = ""

    @property
    def plan(self) -> Plan | None:
        return self.result.plan if isinstance(self.result, Bound) else self.result

    @cached_property
    def rank(self) -> Rank:
        """Of one that holds a plan."""
        assert self.plan is not None
        return rank(self.job.case.instance, self.plan)

    @property
    def bound(self) -> Bound | None:
        return self.result if isinstance(self.result, Bound) else None

    @property
    def status(self) -> str:
        if self.result is None:
            return NO_VALID_PLAN
        return self.result.status if isinstance(self.result, Bound) else "checked"

    def figures(self) -> dict[str, Any]:
        row: dict[str, Any] = {"seed": self.job.parameters.get("seed"), "status": self.status}
        if self.result:
            # A plan from a file may not say how long it took.
            row["cpu_seconds"] = self.result.cpu_seconds or None
            row["wall_seconds"] = self.result.wall_seconds or None
        if self.bound:
            row |= prefixed("lower", vars(self.bound.lower))
        return row | plan_figures(self.plan)


def attempt_of(run: Run, job: Job) -> Attempt:
    # Tables name the job in columns of their own.
    fault = run.faults.get(job.name, "").removeprefix(f"{job.label} on {job.case.name}: ")
    return Attempt(job, run.by_job.get(job.name), fault)


def attempts(run: Run, case: Case, label: str | None = None) -> list[Attempt]:
    """Those of one method, in the order of its seeds, or those of all."""
    return [each for each in _by_case(run)[case] if label in (None, each.job.label)]


@lru_cache(maxsize=1)
def _by_case(run: Run) -> dict[Case, list[Attempt]]:
    found: dict[Case, list[Attempt]] = {case: [] for case in run.study.cases}
    for job in run.study.jobs.values():
        found[job.case].append(attempt_of(run, job))
    return found


def first_jobs(study: Study) -> dict[str, Job]:
    """A job for each label, which shows its method and its budget."""
    jobs: dict[str, Job] = {}
    for job in study.jobs.values():
        jobs.setdefault(job.label, job)
    return jobs


def tally_by_label(jobs: Iterable[Job]) -> list[str]:
    return [f"{count:,} of {label}" for label, count in Counter(job.label for job in jobs).items()]


def bounding_labels(study: Study) -> list[str]:
    return [label for label, job in first_jobs(study).items() if job.method in methods.BOUNDS]


def compare(ours: Ordered, theirs: Ordered, within: float = SUMMING_NOISE) -> int:
    """−1 if ours is the better plan, 1 if theirs is, and 0 if they are alike.

    Scores are for the published plans, whose instances are all classic.
    """
    if ours[:-1] == theirs[:-1] and abs(ours[-1] - theirs[-1]) <= within:
        return 0
    return -1 if ours < theirs else 1


def best(candidates: Iterable[Attempt]) -> Attempt | None:
    """The first that holds the best plan, or `None` if none holds any."""
    leader = None
    for each in candidates:
        if each.plan and (leader is None or compare(each.rank, leader.rank) < 0):
            leader = each
    return leader


def best_plan(candidates: Iterable[Attempt]) -> Plan | None:
    return leader.plan if (leader := best(candidates)) else None


def best_score(candidates: Iterable[Attempt]) -> Score | None:
    return plan.score if (plan := best_plan(candidates)) else None


def plan_figures(plan: Plan | None) -> dict[str, Any]:
    if plan is None:
        return {}
    return score_figures(plan.score) | ({} if plan.cost is None else {"cost": plan.cost})


def score_figures(score: Score) -> dict[str, Any]:
    cost = score.vehicles + 0.1 * score.deliverymen + 0.0001 * score.distance
    return score._asdict() | {"cost": None if score.unserved else cost}


def score_columns(group: str, prefix: str = "", *, summed: bool = True) -> list[Column]:
    """V, T, D and the cost."""
    return [
        Column(f"{prefix}vehicles", "V", group, 0, summed),
        Column(f"{prefix}deliverymen", "T", group, 0, summed),
        Column(f"{prefix}distance", "D", group, 1, summed),
        Column(f"{prefix}cost", "Cost", group, 3, summed),
    ]


def with_own_costs(table: ResultTable, cases: Iterable[Case]) -> ResultTable:
    """Say which cost the table shows. Costs of two kinds have no total."""
    are_priced = {case.instance.day.is_priced for case in cases}
    if True not in are_priced:
        return table
    change: dict[str, Any]
    if False in are_priced:
        key = f"{COST_KEY} An instance with costs of its own shows those."
        change = {"summed": False}
    else:
        key, change = OWN_COST_KEY, {"decimals": 2}
    columns = [replace(each, **change) if each.label == "Cost" else each for each in table.columns]
    return replace(table, note=table.note.replace(COST_KEY, key), columns=columns)


def prefixed(prefix: str, figures: dict[str, Any]) -> dict[str, Any]:
    return {f"{prefix}_{key}": value for key, value in figures.items()}
