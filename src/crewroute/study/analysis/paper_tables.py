"""The paper's Tables 1 and 2 for this run: alone, beside the published figures, and in words."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import pandas as pd

from crewroute.model.results import Plan
from crewroute.study.analysis import attempts, published
from crewroute.study.analysis.attempts import KINDS
from crewroute.study.analysis.criteria import in_words
from crewroute.study.analysis.standings import fleet_and_people
from crewroute.study.cases import Case
from crewroute.study.run import Run
from crewroute.study.table import Column, ResultTable, frame_of
from crewroute.support.wording import counted

H1 = [
    Column("h1_vehicles", "V", "H1", summed=True),
    Column("h1_unserved", "NA", "H1", summed=True),
    Column("h1_distance", "D", "H1", 1, summed=True),
    Column("h1_seconds", "best start, s", "H1", 3),
]
#: Where H1 fills the fleet that it is given, its vehicles are no result.
H1_FLEET = replace(H1[0], label="F")
HM = [
    Column("hm_vehicles", "V", "Hm", summed=True),
    Column("hm_deliverymen", "T", "Hm", summed=True),
    Column("hm_distance", "D", "Hm", 1, summed=True),
    Column("hm_seconds", "best start, s", "Hm", 1),
]
HM_ALL_STARTS = Column("hm_seconds_all_starts", "CPU s", "Hm", 1)
HM_COST = Column("hm_cost", "Cost", "Hm", 3, summed=True)
HM_UNSERVED = Column("hm_unserved", "NA", "Hm", summed=True)
BKY02 = [
    Column("bky02_upper", "UB", "BKY02"),
    Column("bky02_lower", "LB", "BKY02"),
    Column("bky02_seconds", "wall s", "BKY02", 1),
]
FURTHER_KEYS = [HM_ALL_STARTS.key, HM_UNSERVED.key, "bky02_cpu_seconds", "bky02_status", "hm_cost"]
KEY = (
    f"{attempts.KEY} {attempts.UNSERVED_KEY} UB and LB: the vehicles in BKY02's best plan, and its "
    "lower bound."
)
FLEET_KEY = (
    "F: the fleet that H1 is given and fills, and that Hm starts with. It is an input, and no "
    "result: for Solomon's instances, the fewest vehicles known with his own service times."
)


@lru_cache(maxsize=1)
def figures_of(run: Run) -> pd.DataFrame:
    """A row for each instance that one of the paper's methods ran on, shaped as the paper's."""
    rows = {case.name: row for case in run.study.cases if (row := _row(run, case))}
    keys = [column.key for column in H1 + HM + BKY02] + FURTHER_KEYS
    frame = frame_of(rows, keys)
    cases = [case for case in run.study.cases if case.name in rows]
    return frame.astype({key: float for key in keys if key != "bky02_status"}).assign(
        h1_given=pd.array([row.get("h1_given", True) for row in rows.values()], dtype=bool),
        subset=pd.array([case.is_subset for case in cases], dtype=bool),
        published=pd.array([published.is_published(case) for case in cases], dtype=bool),
    )


def paper_table(run: Run, *, subsets: bool) -> ResultTable:
    frame = _part(run, subsets)
    with_h1 = not subsets or frame.h1_vehicles.notna().any()
    # H1's columns lead in Table 1, and are a mere addition to Table 2.
    in_order = [*HM, *BKY02, *(H1 if with_h1 else [])] if subsets else [*H1, *HM, *BKY02]
    unserved = [HM_UNSERVED] if frame.hm_unserved.any() else []
    h1 = [H1_FLEET if frame.h1_given.all() else H1[0], *H1[1:]] if with_h1 else []
    return ResultTable(
        title="Table 2. The first stops only" if subsets else "Table 1. Whole instances",
        note=f"{_key(h1)} {attempts.COST_KEY} H1 and Hm show the best start of their first seed, "
        "with its CPU seconds. CPU s: those of all the starts, as in every other table.",
        frame=frame[[column.key for column in in_order] + FURTHER_KEYS],
        columns=[*h1, *unserved, *HM[:3], HM_COST, HM[3], HM_ALL_STARTS, *BKY02],
    )


def beside_paper(run: Run, *, subsets: bool) -> ResultTable:
    ours = _part(run, subsets)
    ours = ours[ours.published]
    theirs = published.paper().loc[ours.index]
    frame, columns = pd.DataFrame(index=ours.index), []
    for column in (HM + BKY02) if subsets else (H1 + HM + BKY02):
        frame[column.key], frame[f"paper_{column.key}"] = ours[column.key], theirs[column.key]
        if column is H1[0] and ours.h1_given.all():
            columns += [replace(H1_FLEET, group="Given")]
        elif not column.key.endswith("_seconds"):
            pair = replace(column, group=f"{column.group} {column.label}")
            columns.append(replace(pair, label="run"))
            columns.append(replace(pair, key=f"paper_{column.key}", label="paper"))
    return ResultTable(
        title=f"Table {2 if subsets else 1} beside the paper's",
        note=f"{_key(columns)} The paper's figures are as printed, errors included.",
        frame=frame,
        columns=columns,
    )


def fills_its_fleet(attempt: attempts.Attempt) -> bool:
    """Whether this is a plan of H1 whose vehicles are an input."""
    job, plan = attempt.job, attempt.plan
    return job.method == "h1" and plan is not None and plan.vehicles == job.parameters["fleet"]


def _key(columns: list[Column]) -> str:
    return f"{FLEET_KEY} {KEY}" if any(column.label == "F" for column in columns) else KEY


def _part(run: Run, subsets: bool) -> pd.DataFrame:
    frame = figures_of(run)
    return frame[frame.subset == subsets]


def _row(run: Run, case: Case) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for method in ("h1", "hm"):
        if plan := run.plan(case, method):
            row |= attempts.prefixed(method, attempts.score_figures(plan.score) | _times(plan))
    if run.plan(case, "h1"):
        row["h1_given"] = any(map(fills_its_fleet, attempts.attempts(run, case, "h1")))
    if bound := run.bound(case, "bky02"):
        row |= {
            "bky02_upper": bound.plan and bound.plan.vehicles,
            "bky02_lower": bound.lower.vehicles,
            "bky02_seconds": bound.wall_seconds,
            "bky02_cpu_seconds": bound.cpu_seconds,
            "bky02_status": bound.status,
        }
    return row


def _times(plan: Plan) -> dict[str, float]:
    seconds = [start["cpu_seconds"] for start in plan.details["starts"]]
    best = seconds[plan.details["best_start"]]
    return {"seconds": best, "seconds_all_starts": round(sum(seconds), 6)}


def paper_findings(run: Run) -> Iterator[str]:
    ours = figures_of(run)
    yield from _what_crews_add(run, ours.dropna(subset=["h1_vehicles", "hm_vehicles"]))
    with_hm = ours.dropna(subset="hm_vehicles")
    for subsets, what in KINDS.items():
        yield from _hm_totals(with_hm[with_hm.subset == subsets], what)
    yield from _proofs(ours.dropna(subset="bky02_seconds"))


def _what_crews_add(run: Run, rows: pd.DataFrame) -> Iterator[str]:
    stops = sum(case.instance.stops for case in run.study.cases if case.name in rows.index)
    if not stops:
        return
    sums = rows.sum(numeric_only=True)
    given = "the given fleets of " if rows.h1_given.all() else ""
    text = (
        f"Over {counted(len(rows), 'instance')}, lone drivers (H1) serve "
        f"{1 - sums.h1_unserved / stops:.1%} of the stops with {given}"
        f"{counted(sums.h1_vehicles, 'vehicle')}. With crews (Hm), "
        f"{counted(sums.hm_vehicles, 'vehicle')} can serve {1 - sums.hm_unserved / stops:.1%}."
    )
    theirs = published.paper().reindex(rows.index).h1_unserved
    if rows.published.all() and theirs.notna().all():
        text += f" The paper's H1 serves {1 - theirs.sum() / stops:.1%}, and its Hm all."
    yield text


def _hm_totals(rows: pd.DataFrame, what: str) -> Iterator[str]:
    for is_published in (True, False):
        ours = rows[rows.published == is_published]
        if ours.empty:
            continue
        text = (
            f"On {counted(len(ours), what)}{' of the paper' if is_published else ''}, Hm needs "
            f"{fleet_and_people(ours.hm_vehicles.sum(), ours.hm_deliverymen.sum())}"
        )
        if unserved := ours.hm_unserved.sum():
            text += f", and leaves {counted(unserved, 'stop')} unserved"
        if is_published:
            theirs = published.paper().loc[ours.index]
            saved = theirs.hm_vehicles - ours.hm_vehicles
            text += (
                f"; the paper has {theirs.hm_vehicles.sum():.0f} and "
                f"{theirs.hm_deliverymen.sum():.0f}. Its distance is "
                f"{in_words(ours.hm_distance.sum(), theirs.hm_distance.sum(), 'shorter', 'longer')}"
                f", and its fleet is smaller on {(saved > 0).sum()}, the same on "
                f"{(saved == 0).sum()} and larger on {(saved < 0).sum()}"
            )
        yield f"{text}."


def _proofs(rows: pd.DataFrame) -> Iterator[str]:
    if rows.empty:
        return
    proved = (rows.bky02_status == "optimal").sum()
    text = f"BKY02 proves the smallest fleet of {proved} of {counted(len(rows), 'instance')}"
    theirs = published.paper().reindex(rows.index)
    if rows.published.all() and theirs.bky02_lower.notna().all():
        text += f"; the paper proves {(theirs.bky02_upper == theirs.bky02_lower).sum()}"
    text += "."
    if planless := (rows.bky02_upper.isna() & rows.bky02_lower.notna()).sum():
        text += f" On {planless} it has a bound but no plan."
    if infeasible := (rows.bky02_status == "infeasible").sum():
        text += f" On {infeasible} it proves that no plan serves every stop."
    yield text
