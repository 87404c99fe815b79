"""Each reading of Hm's tabu search beside the paper, and where it misses the paper's figures."""

from collections.abc import Iterator

import pandas as pd

from crewroute.study.analysis import published
from crewroute.study.analysis.attempts import (
    KEY,
    KINDS,
    TOTALS,
    first_jobs,
    prefixed,
    score_columns,
)
from crewroute.study.analysis.criteria import TOTALS_APART, VEHICLES_APART, in_words, is_near
from crewroute.study.cases import Case
from crewroute.study.planning import Study
from crewroute.study.run import Run
from crewroute.study.table import ResultTable, frame_of
from crewroute.support.wording import counted

#: What each value of `tabu_crews` makes of the missing figure.
READINGS = {
    "full": "tests its moves with full crews, then cuts each crew to the least that is feasible",
    "frozen": "keeps each route's crew as it is",
}


def readings(study: Study) -> dict[str, str]:
    """For each label that runs Hm, what its tabu search does."""
    return {
        label: READINGS[job.parameters["tabu_crews"]]
        for label, job in first_jobs(study).items()
        if job.method == "hm"
    }


def compared_cases(study: Study, *, subsets: bool) -> list[Case]:
    ran = {case for label in readings(study) for case in study.cases_of(label)}
    cases = (case for case in study.cases if case in ran and case.is_subset == subsets)
    return list(filter(published.is_published, cases))


def readings_table(run: Run, *, subsets: bool) -> ResultTable:
    groups = {published.PAPER: published.PLANS[published.PAPER]} | {
        label: label for label in readings(run.study)
    }
    columns = [c for key, group in groups.items() for c in score_columns(group, f"{key}_")[:3]]
    rows: dict[str, dict[str, float]] = {}
    for case in compared_cases(run.study, subsets=subsets):
        scores = published.scores(case)
        scores |= {key: plan.score for key in readings(run.study) if (plan := run.plan(case, key))}
        row = rows[case.name] = {}
        for name, score in scores.items():
            row |= prefixed(name, score._asdict())
    return ResultTable(
        title=f"The readings of Hm on the {KINDS[subsets]}s",
        note=f"{KEY} Each reading shows its first seed.",
        frame=frame_of(rows, [column.key for column in columns]),
        columns=columns,
    )


def reading_findings(run: Run) -> Iterator[str]:
    for label in readings(run.study):
        for subsets, what in KINDS.items():
            frame = readings_table(run, subsets=subsets).frame.dropna(subset=f"{label}_vehicles")
            if len(frame):
                ours, theirs = (_totals_of(frame, key) for key in (label, published.PAPER))
                yield (
                    f"{label}, on {counted(len(frame), what)}: {_fleets(ours, theirs)} "
                    f"{_totals(ours.sum(), theirs.sum())}"
                )


def _totals_of(frame: pd.DataFrame, prefix: str) -> pd.DataFrame:
    return pd.DataFrame({total: frame[f"{prefix}_{total}"] for total in TOTALS})


def _fleets(ours: pd.DataFrame, theirs: pd.DataFrame) -> str:
    excess = ours.vehicles - theirs.vehicles
    over = ", ".join(
        f"{name} ({ours.vehicles[name]:.0f} against {theirs.vehicles[name]:.0f})"
        for name in excess.index[excess > VEHICLES_APART]
    )
    return (
        f"the fleet is the paper's on {(excess == 0).sum()}, smaller on {(excess < 0).sum()} and "
        f"larger on {(excess > 0).sum()}. It is more than one vehicle over on {over or 'none'}."
    )


def _totals(ours: "pd.Series[float]", theirs: "pd.Series[float]") -> str:
    parts: dict[bool, list[str]] = {True: [], False: []}
    for total in TOTALS:
        words = ("shorter", "longer") if total == "distance" else ("fewer", "more")
        parts[is_near(ours[total], theirs[total])].append(
            f"{total} ({ours[total]:,.0f} against {theirs[total]:,.0f}, "
            f"{in_words(ours[total], theirs[total], *words)})"
        )
    return " ".join(
        f"{'Within' if near else 'Not within'} {TOTALS_APART:.0%} of the paper's total: "
        f"{', '.join(texts)}."
        for near, texts in parts.items()
        if texts
    )
