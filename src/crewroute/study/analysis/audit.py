"""The paper's figures, held against this run's bounds and checked plans."""

from collections.abc import Container, Iterator
from typing import Any

import pandas as pd

from crewroute.study.analysis import published
from crewroute.study.analysis.attempts import KEY, attempts, best, best_score
from crewroute.study.analysis.gaps import PROVED, best_bound, bounded_cases, objectives_proved
from crewroute.study.cases import Case
from crewroute.study.planning import Study
from crewroute.study.run import Run
from crewroute.study.table import Column, ResultTable, frame_of
from crewroute.support.wording import counted, first_few


def audited_cases(study: Study) -> list[Case]:
    return [case for case in bounded_cases(study) if published.is_published(case)]


def impossible_table(run: Run) -> ResultTable:
    rows = [(c.name, *row) for c in audited_cases(run.study) for row in _impossible(run, c)]
    frame = pd.DataFrame(rows, columns=["instance", "published", "disproved_by"])
    return ResultTable(
        title="Published figures that cannot be right",
        note="Each is ruled out by a bound or by a checked plan of this run.",
        frame=frame.set_index("instance"),
        columns=[
            Column("published", "The paper prints", decimals=None),
            Column("disproved_by", "But", decimals=None),
        ],
    )


def excess_table(run: Run) -> ResultTable:
    rows = {case.name: _excess_row(run, case) for case in audited_cases(run.study)}
    columns = [
        Column("hm_vehicles", "V", "The paper's Hm"),
        Column("hm_deliverymen", "T", "The paper's Hm"),
        Column("hm_distance", "D", "The paper's Hm", 1),
        Column("excess_vehicles", "V", "Above the best plan", summed=True),
        Column("excess_deliverymen", "T", "Above the best plan", summed=True),
        Column("excess_distance_percent", "D, %", "Above the best plan", 1),
        Column("bky02_upper", "V", "The paper's BKY02"),
        Column("bky02_excess", "above", "The paper's BKY02"),
        Column("proved", "Proved of the best", decimals=None),
    ]
    return ResultTable(
        title="How far the published plans are from the optimum",
        note=f"{KEY} The best plan is the optimum in what the last column names. A plan with more "
        "vehicles may well have fewer people or less distance.",
        frame=frame_of(rows, [column.key for column in columns]),
        columns=columns,
    )


def audit_findings(run: Run) -> Iterator[str]:
    if len(wrong := impossible_table(run).frame):
        yield (
            f"{counted(len(wrong), 'figure')} of the paper cannot be right, "
            f"on {first_few(list(wrong.index.unique()))}."
        )
    frame = excess_table(run).frame
    if len(proved := frame[frame.proved.isin(PROVED[1:])]):
        yield (
            f"On the {counted(len(proved), 'instance')} whose smallest fleet is proved, the "
            f"paper's Hm has that fleet on {(proved.excess_vehicles == 0).sum()}, and "
            f"{counted(proved.excess_vehicles.clip(lower=0).sum(), 'vehicle')} too many in all."
        )


def impossible_bky02_plans(run: Run, among: Container[str]) -> list[str]:
    """The instances on which the paper's BKY02 has fewer vehicles than a bound allows."""
    return [c.name for c in audited_cases(run.study) if c.name in among and _is_too_few(run, c)]


def _is_too_few(run: Run, case: Case) -> bool:
    return bool(_printed(case).bky02_upper < (best_bound(run, case)[1].vehicles or 0))


def _printed(case: Case) -> Any:
    return published.paper().loc[case.name]


def _impossible(run: Run, case: Case) -> Iterator[tuple[str, str]]:
    paper, leader = _printed(case), best(attempts(run, case))
    prover, lower = best_bound(run, case)
    if _is_too_few(run, case):
        yield (
            f"a BKY02 plan of {paper.bky02_upper:.0f} vehicles",
            _why_not(run, case, paper.bky02_upper),
        )
    hm = published.scores(case)[published.PAPER]
    if lower.exceeds(hm._replace(distance=hm.distance + published.PRINTED_WITHIN[published.PAPER])):
        least = ", ".join(f"{value:g}" for value in vars(lower).values() if value is not None)
        yield (
            f"an Hm plan with the totals {hm.vehicles:g}, {hm.deliverymen:g}, {paper.hm_distance}",
            f"{prover} proves that none is below {least}",
        )
    plan = leader.plan if leader else None
    if leader and plan and not plan.unserved and paper.bky02_lower > plan.vehicles:
        yield (
            f"a BKY02 bound of {paper.bky02_lower:.0f} vehicles",
            f"{leader.job.label} has a checked plan with {plan.vehicles}",
        )


def _why_not(run: Run, case: Case, vehicles: float) -> str:
    """The proof that is easiest to check that so few vehicles will not do."""
    proofs = [bound for bound in run.bounds(case) if (bound.lower.vehicles or 0) > vehicles]
    for bound in proofs:
        if len(stops := bound.details.get("clique", ())) > vehicles:
            return f"no two of these {len(stops)} stops can share a vehicle: {', '.join(stops)}"
    return f"{proofs[0].method} proves that {proofs[0].lower.vehicles} are needed"


def _excess_row(run: Run, case: Case) -> dict[str, Any]:
    paper, score = _printed(case), best_score(attempts(run, case))
    row = {str(key): value for key, value in paper.items()}
    row["proved"] = PROVED[objectives_proved(score, best_bound(run, case)[1])]
    if score is None or score.unserved:
        return row
    return row | {
        "excess_vehicles": paper.hm_vehicles - score.vehicles,
        "excess_deliverymen": paper.hm_deliverymen - score.deliverymen,
        "excess_distance_percent": 100 * (paper.hm_distance / score.distance - 1),
        "bky02_excess": paper.bky02_upper - score.vehicles,
    }
