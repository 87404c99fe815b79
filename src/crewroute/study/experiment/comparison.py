"""Paired comparisons. The instance is the unit, as its seeds and settings are not independent."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from crewroute.model.instance import Floats
from crewroute.model.wording import counted
from crewroute.study.experiment.summary import BOUND, OBJECTIVES, TITLES, Outcomes
from crewroute.study.table import Column, Table

#: Past this many solvers, each is compared with the first alone.
MOST_IN_ALL_PAIRS = 6
#: Means that agree to this many decimals are equal; the rest is the noise of summing.
DECIMALS = 6
WHOLE_PLAN = "Whole plan"
FINDINGS_LISTED = 8

METHOD_NOTE = (
    "Each instance gives one pair: the means over its seeds and other settings. Better, same and "
    "worse count the instances, for B against A; a whole plan is judged by the first objective "
    "that differs. p: Wilcoxon's two-sided signed-rank test, with Holm's correction for all rows; "
    "for whole plans it is the sign test. r: the rank-biserial correlation, from −1 (B is always "
    "worse) to 1 (always better)."
)
COLUMNS = [
    Column("b", "B", decimals=None),
    Column("measure", "Measure", decimals=None),
    Column("mean_a", "A", "Mean", 2),
    Column("mean_b", "B", "Mean", 2),
    Column("difference", "B − A", "Mean", 2),
    Column("better", "better", "B is"),
    Column("same", "same", "B is"),
    Column("worse", "worse", "B is"),
    Column("p_holm", "p", "Test", 4),
    Column("effect", "r", "Test", 2),
]


class Pair(NamedTuple):
    """Two sets of runs on the same instances, and their names."""

    a: str
    b: str
    runs_a: pd.DataFrame
    runs_b: pd.DataFrame


def methods_table(outcomes: Outcomes) -> Table:
    solvers = dict(list(outcomes.runs.groupby("solver", sort=False)))
    names = list(combinations(solvers, 2))
    if len(solvers) > MOST_IN_ALL_PAIRS:
        names = names[: len(solvers) - 1]
    pairs = [Pair(str(a), str(b), solvers[a], solvers[b]) for a, b in names]
    return _table("The methods, pair by pair", pairs, outcomes.measures)


def settings_table(outcomes: Outcomes) -> Table:
    pairs = [
        Pair(f"{method}, {key} {a}", f"{key} {b}", runs_a, runs_b)
        for key in outcomes.grid.settings
        for method, runs in outcomes.runs.groupby("method", sort=False)
        for (a, runs_a), (b, runs_b) in pairwise(runs.groupby(key, sort=False))
    ]
    return _table("The settings, from each level to the next", pairs, outcomes.measures)


def findings(outcomes: Outcomes) -> Iterator[str]:
    for table in (methods_table(outcomes), settings_table(outcomes)):
        pairs = list(table.frame.groupby(["a", "b"], sort=False))
        for (a, b), rows in pairs[:FINDINGS_LISTED]:
            yield _sentence(str(a), str(b), rows)
        if len(pairs) > FINDINGS_LISTED:
            yield f"“{table.title}” has {counted(len(pairs) - FINDINGS_LISTED, 'further pair')}."


def signed_rank(gains: Floats) -> tuple[float, float]:
    """Wilcoxon's two-sided p, and the rank-biserial correlation. Ties at zero are left out."""
    # SciPy takes a second to load, and most runs test nothing.
    from scipy.stats import rankdata, wilcoxon

    gains = gains[gains != 0]
    if not len(gains):
        return 1.0, 0.0
    ranks = rankdata(np.abs(gains))
    p_value = wilcoxon(gains).pvalue if len(gains) > 1 else 1.0
    return float(p_value), float(ranks @ np.sign(gains) / ranks.sum())


def holm(p_values: Floats) -> Floats:
    """Adjusted so that the chance of any false finding among them is at most the level chosen."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def _table(title: str, pairs: list[Pair], measures: list[str]) -> Table:
    rows = [{"a": pair.a, "b": pair.b} | row for pair in pairs for row in _rows(pair, measures)]
    frame = pd.DataFrame(rows, columns=["a", *(column.key for column in COLUMNS), "p"])
    frame["p_holm"] = holm(frame.p.to_numpy(float))
    return Table(title, METHOD_NOTE, frame.set_index("a"), COLUMNS)


def _rows(pair: Pair, measures: list[str]) -> Iterator[dict[str, Any]]:
    # A bounding method may hold no plan in some runs; the instance is then left out of the pair.
    a, b = (
        runs.groupby("instance")[[*OBJECTIVES, BOUND]].mean(skipna=False)
        for runs in (pair.runs_a, pair.runs_b)
    )
    gains = (a - b).round(DECIMALS)
    gains[BOUND] *= -1
    if len(by_objective := gains[OBJECTIVES].dropna().to_numpy()):
        first_to_differ = np.argmax(by_objective != 0, axis=1)
        deciding = by_objective[np.arange(len(by_objective)), first_to_differ]
        yield {"measure": WHOLE_PLAN} | _test(np.sign(deciding))
    for measure in measures:
        if (known := gains[measure].notna()).any():
            mean_a, mean_b = a[measure][known].mean(), b[measure][known].mean()
            means = {"mean_a": mean_a, "mean_b": mean_b, "difference": mean_b - mean_a}
            yield {"measure": TITLES[measure]} | means | _test(gains[measure][known].to_numpy())


def _test(gains: Floats) -> dict[str, Any]:
    p_value, effect = signed_rank(gains)
    counts = {"better": (gains > 0).sum(), "same": (gains == 0).sum(), "worse": (gains < 0).sum()}
    return counts | {"p": p_value, "effect": effect}


def _sentence(a: str, b: str, rows: pd.DataFrame) -> str:
    first = rows.iloc[0]
    what = "plan" if first.measure == WHOLE_PLAN else "bound"
    changes = ", ".join(
        f"{str(row.measure).lower()} {row.difference:+,.2f}".replace("-", "−")
        for row in rows.dropna(subset="difference").itertuples()
    )
    p_value = "p < 0.0001" if first.p_holm < 1e-4 else f"p = {first.p_holm:.2g}"
    return (
        f"From {a} to {b}: the {what} is better on {counted(first.better, 'instance')}, the same "
        f"on {first.same} and worse on {first.worse} ({p_value}). The mean changes: {changes}."
    )
