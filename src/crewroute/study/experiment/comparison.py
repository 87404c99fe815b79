"""Paired comparisons. The instance is the unit, as its seeds and settings are not independent."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from crewroute.model.instance import Floats
from crewroute.study.experiment.summary import BOUND, TITLES, Outcomes
from crewroute.study.table import Column, ResultTable
from crewroute.support.wording import counted, first_few

#: Past this many solvers, each is compared with the first alone.
MOST_IN_ALL_PAIRS = 6
PAIRS_LISTED = 8
#: Past this many differences, the normal curve stands in for the exact distribution.
MOST_EXACT = 200
#: Means that agree to this many decimals are equal; the rest is the noise of summing.
DECIMALS = 6
WHOLE_PLAN = "Whole plan"
LAST_OBJECTIVES = ["distance", "rank_distance", "rank_cost"]

NOTE = (
    "Each instance gives one pair: its means over the seeds, and over the other settings at which "
    "both sides have a figure. The counts are of instances. A whole plan is judged by the first "
    "objective that differs, and any plan is better than none. p: Wilcoxon's two-sided signed-rank "
    "test, or for whole plans the sign test, with Holm's correction over the rows of that measure. "
    "r: the rank-biserial correlation, from −1 (B is always worse) to 1 (always better)."
)
UNSERVED_NOTE = " Some plans leave stops unserved, which lowers their other figures."
COLUMNS = [
    Column("a", "A", decimals=None),
    Column("b", "B", decimals=None),
    Column("measure", "Measure", decimals=None),
    Column("mean_a", "A", "Mean of an instance", 2),
    Column("mean_b", "B", "Mean of an instance", 2),
    Column("difference", "B − A", "Mean of an instance", 2),
    Column("better", "better", "B is"),
    Column("same", "same", "B is"),
    Column("worse", "worse", "B is"),
    Column("unknown", "unknown", "B is"),
    Column("p_holm", "p", "Test", 4),
    Column("effect", "r", "Test", 2),
]


class Pair(NamedTuple):
    scope: str
    a: str
    b: str
    runs_a: pd.DataFrame
    runs_b: pd.DataFrame
    #: The columns in which a run of one side matches runs of the other, the instance aside.
    matched_on: list[str]
    #: Of two methods, the higher bound is better. Of two settings, that which needs fewer vehicles.
    higher_bound_is_better: bool


@lru_cache(maxsize=1)
def methods_table(outcomes: Outcomes) -> ResultTable:
    solvers = list(outcomes.runs.solver.unique())
    names = list(combinations(solvers, 2))
    if len(solvers) > MOST_IN_ALL_PAIRS:
        names = names[: len(solvers) - 1]
    settings = outcomes.grid.settings
    pairs = [
        Pair(scope, a, b, runs[runs.solver == a], runs[runs.solver == b], settings, True)
        for scope, runs in _scopes(outcomes)
        for a, b in names
    ]
    return _table("The methods, pair by pair", pairs, outcomes, " The higher bound is the better.")


@lru_cache(maxsize=1)
def settings_table(outcomes: Outcomes) -> ResultTable:
    pairs, settings = [], outcomes.grid.settings
    for scope, scoped in _scopes(outcomes):
        for key in settings:
            matched_on = ["solver", *(other for other in settings if other != key)]
            for method, runs in scoped.groupby("method", sort=False):
                for (a, runs_a), (b, runs_b) in pairwise(runs.groupby(key, sort=False)):
                    names = f"{scope}, with {method}", f"{key} {a}", f"{key} {b}"
                    pairs.append(Pair(*names, runs_a, runs_b, matched_on, False))
    title = "The settings, from each level to the next"
    return _table(title, pairs, outcomes, " The lower bound is the better here.")


def _scopes(outcomes: Outcomes) -> Iterator[tuple[str, pd.DataFrame]]:
    yield "all instances", outcomes.runs
    if "class" in outcomes.grid.factors:
        for family, runs in outcomes.runs.groupby("class", sort=False):
            yield f"class {family}", runs


def _table(title: str, pairs: list[Pair], outcomes: Outcomes, of_bounds: str) -> ResultTable:
    rows = [
        {"scope": pair.scope, "a": pair.a, "b": pair.b} | row
        for pair in pairs
        for row in _rows(pair, outcomes)
    ]
    frame = pd.DataFrame(rows, columns=["scope", *(column.key for column in COLUMNS), "p"])
    frame["p_holm"] = frame.groupby("measure").p.transform(lambda p: holm(p.to_numpy(float)))
    columns = [column for column in COLUMNS if column.key != "unknown" or frame.unknown.any()]
    note = NOTE + (UNSERVED_NOTE if "unserved" in outcomes.measures else "")
    note += of_bounds if BOUND in outcomes.measures else ""
    return ResultTable(title, note, frame.set_index("scope"), columns)


def _rows(pair: Pair, outcomes: Outcomes) -> Iterator[dict[str, Any]]:
    figures = list(dict.fromkeys([*outcomes.order, *outcomes.measures, "vehicles", BOUND]))
    a, b = (
        runs.groupby(["instance", *pair.matched_on])[figures].mean(skipna=False)
        for runs in (pair.runs_a, pair.runs_b)
    )
    plans_a, plans_b = (side.vehicles.groupby("instance").count() for side in (a, b))
    shared = a.notna() & b.notna()
    a, b = (side[shared].groupby("instance").mean() for side in (a, b))
    gains = (a - b).round(DECIMALS)
    if pair.higher_bound_is_better:
        gains[BOUND] *= -1

    if plans_a.any() and plans_b.any():
        # Plans that were made for different objectives have no order.
        compares = gains.filter(LAST_OBJECTIVES).filter(outcomes.order).notna().any(axis=1)
        ranks = gains[outcomes.order].fillna(0).where(compares, axis=0)
        in_order = np.column_stack([plans_b - plans_a, ranks])
        # The first figure that differs decides.
        deciding = in_order[np.arange(len(in_order)), np.argmax(in_order != 0, axis=1)]
        yield {"measure": WHOLE_PLAN} | _test(np.sign(deciding))
    for measure in outcomes.measures:
        if gains[measure].notna().any():
            mean_a, mean_b = a[measure].mean(), b[measure].mean()
            means = {"mean_a": mean_a, "mean_b": mean_b, "difference": mean_b - mean_a}
            yield {"measure": TITLES[measure]} | means | _test(gains[measure].to_numpy())


def _test(gains: Floats) -> dict[str, Any]:
    unknown = np.isnan(gains)
    p_value, effect = signed_rank(gains[~unknown])
    counts = {"better": (gains > 0).sum(), "same": (gains == 0).sum(), "worse": (gains < 0).sum()}
    return counts | {"unknown": unknown.sum(), "p": p_value, "effect": effect}


def findings(outcomes: Outcomes) -> Iterator[str]:
    for table in (methods_table(outcomes), settings_table(outcomes)):
        pairs = list(table.frame.groupby(["scope", "a", "b"], sort=False))
        for (scope, a, b), rows in pairs[:PAIRS_LISTED]:
            yield f"{str(scope)[0].upper()}{str(scope)[1:]}: from {a} to {b}, {_change(rows)}"
        if len(pairs) > PAIRS_LISTED:
            yield f"“{table.title}” has {counted(len(pairs) - PAIRS_LISTED, 'further pair')}."
    runs = outcomes.runs
    for solver, bounds in runs[runs.status != ""].groupby("solver", sort=False):
        ends = [f"{count} as {status}" for status, count in bounds.status.value_counts().items()]
        yield f"The runs of {solver} end: {first_few(ends)}."


def _change(rows: pd.DataFrame) -> str:
    first = rows.iloc[0]
    p_value = "p < 0.0001" if first.p_holm < 1e-4 else f"p = {first.p_holm:.2g}"
    unknown = f", with {first.unknown} unknown" if first.unknown else ""
    text = (
        f"the {'plan' if first.measure == WHOLE_PLAN else 'bound'} is better on "
        f"{counted(first.better, 'instance')}, the same on {first.same} and worse on "
        f"{first.worse}{unknown} (adjusted {p_value})."
    )
    changes = ", ".join(
        f"{str(row.measure).lower()} {row.difference:+z,.2f}".replace("-", "−")
        for row in rows.dropna(subset="difference").itertuples()
    )
    return f"{text} The mean change in an instance: {changes}." if changes else text


def signed_rank(gains: Floats) -> tuple[float, float]:
    """Wilcoxon's two-sided p, and the rank-biserial correlation. Zeros are left out.

    On gains of ±1 alone, this is the sign test. With ties, SciPy's is either slow or inexact.
    """
    gains = gains[gains != 0]
    if not len(gains):
        return 1.0, 0.0
    # Tied ranks end in a half, so doubled they are whole.
    ranks = (2 * pd.Series(np.abs(gains)).rank()).to_numpy(np.int64)
    balance, total = int(ranks @ np.sign(gains)), int(ranks.sum())
    if len(gains) > MOST_EXACT:
        return math.erfc(abs(balance) / math.sqrt(2 * (ranks @ ranks))), balance / total
    # The chance of each sum of the ranks on one side, up to the smaller sum that was seen.
    chances = np.zeros((total - abs(balance)) // 2 + 1)
    chances[0] = 1
    for rank in ranks:
        chances[rank:] += chances[:-rank].copy()
        chances /= 2
    return min(1.0, 2 * float(chances.sum())), balance / total


def holm(p_values: Floats) -> Floats:
    """Adjusted so that the chance of any false finding among them is at most the level chosen."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)
