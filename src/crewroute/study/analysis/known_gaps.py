"""Each method's gap to the researcher's own list of best known values."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from crewroute.study import best_known
from crewroute.study.analysis.attempts import attempts, best, plan_figures
from crewroute.study.analysis.standings import contenders
from crewroute.study.planning import Study
from crewroute.study.run import Run
from crewroute.study.table import Column, ResultTable, frame_of
from crewroute.support.wording import counted


def applies(study: Study) -> bool:
    return study.config.best_known is not None


@lru_cache(maxsize=1)
def known_gaps_table(run: Run) -> ResultTable:
    file = Path(run.study.config.best_known or "")
    measure, values = best_known.read(file, run.study.cases)
    labels = contenders(run.study)
    rows = {case.name: {"best_known": value} for case, value in values.items()}
    for case, value in values.items():
        for label in labels:
            leader = best(attempts(run, case, label))
            if not leader or any(leader.rank.missed):
                continue
            if (ours := plan_figures(leader.plan)[measure]) is not None:
                gap = 100 * (ours / value - 1)
                rows[case.name] |= {f"{label}_{measure}": ours, f"{label}_gap_percent": gap}
    columns = [Column("best_known", "Best known", decimals=2)]
    for label in labels:
        columns += [
            Column(f"{label}_{measure}", measure.capitalize(), label, 2),
            Column(f"{label}_gap_percent", "Gap, %", label, 2),
        ]
    return ResultTable(
        title="Gaps to the best known values",
        note=f"The values are those of {file.name}. A gap is in the {measure} of a method's best "
        "plan, if that serves every required stop. Below 0, the plan beats the list.",
        frame=frame_of(rows, [column.key for column in columns]).astype(float),
        columns=columns,
    )


def known_gap_findings(run: Run) -> Iterator[str]:
    if not applies(run.study):
        return
    frame = known_gaps_table(run).frame
    for label in contenders(run.study):
        if len(gaps := frame[f"{label}_gap_percent"].dropna()):
            yield (
                f"The mean gap of {label} to the best known values is {gaps.mean():z.2f}%, on "
                f"{counted(len(gaps), 'instance')} of the {len(run.study.cases_of(label))} that "
                "it ran on."
            )
