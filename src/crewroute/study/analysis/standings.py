"""Every method of a run, a researcher's own included: side by side, and job by job."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import pandas as pd

from crewroute import methods
from crewroute.model.results import Plan
from crewroute.study.analysis import published
from crewroute.study.analysis.attempts import (
    COST_KEY,
    KEY,
    KINDS,
    NO_VALID_PLAN,
    TOTALS,
    UNSERVED_KEY,
    Attempt,
    attempt_of,
    attempts,
    best,
    best_plan,
    compare,
    first_jobs,
    plan_figures,
    prefixed,
    score_columns,
    score_figures,
    tally_by_label,
    with_own_costs,
)
from crewroute.study.cases import Case
from crewroute.study.jobs import Job
from crewroute.study.planning import Study
from crewroute.study.run import Run
from crewroute.study.table import Column, ResultTable, frame_of
from crewroute.support.wording import counted, first_few

#: Keeps a published source apart from a method of the same name.
PUBLISHED = "published_"
FIGURES = ["unserved", *TOTALS, "cost"]
LOWER = [f"lower_{total}" for total in TOTALS]
JOB_KEYS = ["seed", "status", *FIGURES, *LOWER, "cpu_seconds", "wall_seconds"]


def contenders(study: Study) -> list[str]:
    """The labels whose aim is a plan that serves every stop."""
    others = {"h1", *methods.BOUNDS}
    return [label for label, job in first_jobs(study).items() if job.method not in others]


def contested_cases(study: Study, *, subsets: bool | None = None) -> list[Case]:
    ran = {case for label in contenders(study) for case in study.cases_of(label)}
    return [case for case in study.cases if case in ran and subsets in (None, case.is_subset)]


def budget(job: Job) -> str:
    values = job.parameters
    if job.method in methods.BOUNDS:
        return f"{values['seconds']:g} s of wall time"
    if job.method == "hm":
        return f"{_limit(values['tabu_iterations'], values['tabu_seconds'])} for each tabu search"
    if job.method == "lns":
        threads = f" on each of {job.threads} threads" if job.threads > 1 else ""
        return _limit(values["iterations"], values["seconds"]) + threads
    return "none" if job.method in methods.HEURISTICS else "its own"


def _limit(iterations: int | None, seconds: float) -> str:
    return f"{seconds:g} CPU s" if iterations is None else counted(iterations, "iteration")


def plans_table(run: Run, *, subsets: bool) -> ResultTable:
    cases = contested_cases(run.study, subsets=subsets)
    groups = {label: label for label in contenders(run.study)}
    groups |= {PUBLISHED + source: name for source, name in published.PLANS.items()}
    keys = [f"{prefix}_{key}" for prefix in groups for key in (*FIGURES, "fault")]
    frame = frame_of({case.name: _plans_row(run, case) for case in cases}, keys)
    columns = []
    for prefix, group in groups.items():
        extras = [
            Column(f"{prefix}_unserved", "NA", group, summed=True),
            Column(f"{prefix}_fault", "Faults", group, None),
        ]
        columns += score_columns(group, f"{prefix}_")
        columns += [column for column in extras if frame[column.key].any()]
    unserved = f" {UNSERVED_KEY}" if any(column.label == "NA" for column in columns) else ""
    table = ResultTable(
        title=f"Each method's best plan on the {KINDS[subsets]}s",
        note=f"{KEY} {COST_KEY}{unserved} The best of a method's seeds is shown. "
        f"{budgets_sentence(run.study, contenders(run.study))}",
        frame=frame[[column.key for column in columns]],
        columns=columns,
    )
    return with_own_costs(table, cases)


def budgets_sentence(study: Study, labels: list[str]) -> str:
    jobs = {label: job for label, job in first_jobs(study).items() if label in labels}
    budgets = {label: budget(job) for label, job in jobs.items()}
    lead = "The budgets differ" if len(set(budgets.values())) > 1 else "Budget"
    if len(jobs) > 1 and any(job.own for job in jobs.values()):
        lead = "The budgets may differ"
    return f"{lead}: {'; '.join(f'{label}, {text}' for label, text in budgets.items())}."


def _plans_row(run: Run, case: Case) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for source, score in published.scores(case).items():
        row |= prefixed(PUBLISHED + source, score_figures(score))
    for label in contenders(run.study):
        tried = attempts(run, case, label)
        row[f"{label}_fault"] = fault_note(tried)
        row |= prefixed(label, plan_figures(best_plan(tried)))
    return row


def fault_note(tried: list[Attempt]) -> str | None:
    faults = sum(each.result is None for each in tried)
    share = f"{faults} of {len(tried)} " if faults < len(tried) else ""
    return share + NO_VALID_PLAN if faults else None


def job_columns(frame: pd.DataFrame) -> list[Column]:
    """For rows of `Attempt.figures`."""
    return [
        Column("seed", "Seed", decimals=None),
        *([Column("unserved", "NA", "Plan")] if frame.unserved.any() else []),
        *score_columns("Plan", summed=False),
        *score_columns("Lower bound", "lower_", summed=False)[:3],
        Column("status", "Status", "Job", None),
        Column("cpu_seconds", "CPU s", "Job", 2),
    ]


@lru_cache(maxsize=1)
def runs_table(run: Run) -> ResultTable:
    rows = [
        {"instance": each.job.case.name, "method": each.job.label, "job": each.job.name}
        | {"budget": budget(each.job), "fault": each.fault or None}
        | each.figures()
        for case in run.study.cases
        for each in attempts(run, case)
    ]
    keys = ["instance", "method", *JOB_KEYS, "budget", "job", "fault"]
    frame = pd.DataFrame(rows, columns=keys).astype({"seed": "Int64"})
    table = ResultTable(
        title="Each job",
        note=f"{KEY} {UNSERVED_KEY} {COST_KEY} A bounding method's plan is the best that it "
        "holds. The CSV file also has each job's budget and name.",
        frame=frame.set_index("instance"),
        columns=[Column("method", "Method", decimals=None), *job_columns(frame)],
    )
    return with_own_costs(table, run.study.cases)


def faults_table(run: Run) -> ResultTable:
    failed = [attempt_of(run, run.study.jobs[name]) for name in run.faults]
    rows = [(a.job.case.name, a.job.label, a.figures()["seed"], a.fault) for a in failed]
    frame = pd.DataFrame(rows, columns=["instance", "method", "seed", "fault"])
    return ResultTable(
        title="What is wrong with each",
        note="None of these counts in any figure, and a total that would need one is left blank.",
        frame=frame.astype({"seed": "Int64"}).set_index("instance"),
        columns=[
            Column("method", "Method", decimals=None),
            Column("seed", "Seed", decimals=None),
            Column("fault", "Fault", decimals=None),
        ],
    )


def faults_sentence(run: Run) -> str:
    whose = first_few(tally_by_label(run.study.jobs[name] for name in run.faults))
    return f"{counted(len(run.faults), 'plan is', 'plans are')} {NO_VALID_PLAN}: {whose}."


def own_labels(study: Study) -> list[str]:
    """The contenders that are no part of the shipped study, and have no findings of their own."""
    jobs = first_jobs(study)
    return [label for label in contenders(study) if label != "lns" and jobs[label].method != "hm"]


def standing_findings(run: Run) -> Iterator[str]:
    for label in own_labels(run.study):
        cases = run.study.cases_of(label)
        leaders = {case: each for case in cases if (each := best(attempts(run, case, label)))}
        text = f"{label} has a valid plan for {len(leaders)} of {counted(len(cases), 'instance')}"
        if plans := [each.plan for each in leaders.values() if each.plan]:
            sums = pd.DataFrame([plan.score for plan in plans]).sum()
            text += f", with {fleet_and_people(sums.vehicles, sums.deliverymen)} in all"
            text += total_cost(plans)
            if sums.unserved:
                text += f", and leaves {counted(sums.unserved, 'stop')} unserved"
        signs = [
            compare(ours.rank, rival.rank)
            for case, ours in leaders.items()
            if (rival := best(a for a in attempts(run, case) if a.job.label != label))
        ]
        if signs:
            text += f". Against the best of the other methods, on their own budgets, {tally(signs)}"
        yield f"{text}."


def total_cost(plans: Sequence[Plan | None]) -> str:
    """A clause, if every plan has a cost."""
    costs = [plan.cost for plan in plans if plan and plan.cost is not None]
    return f", at a cost of {sum(costs):,.2f}" if len(costs) == len(plans) else ""


def tally(signs: list[int]) -> str:
    return (
        f"its plan is better on {signs.count(-1)}, the same on {signs.count(0)} and worse on "
        f"{signs.count(1)}"
    )


def fleet_and_people(vehicles: float, deliverymen: float) -> str:
    return (
        f"{counted(vehicles, 'vehicle')} and {counted(deliverymen, 'deliveryman', 'deliverymen')}"
    )
