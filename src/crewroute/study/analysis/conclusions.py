"""The paper's conclusions, each with its verdict on this run's figures."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import pandas as pd

from crewroute.study.analysis import claims, protocol, published
from crewroute.study.analysis.claims import ALL, H1, HM, MODEL, NOT_TESTED, WHOLE, Rows, Subject
from crewroute.study.analysis.criteria import CHANGE, COUNT
from crewroute.study.analysis.paper_tables import figures_of
from crewroute.study.run import Run
from crewroute.study.table import Column, ResultTable

HOLDS, FAILS = "holds", "fails"
#: Of each whole instance.
STOPS = 100


@dataclass(frozen=True)
class Conclusion(Subject):
    criterion: str
    #: Whether a set of tables bears it out, and their figures in words.
    judge: Callable[[Rows], tuple[bool, str]]


def _crews_serve_more(rows: Rows) -> tuple[bool, str]:
    alone, crews = STOPS - rows.h1_unserved.mean(), STOPS - rows.hm_unserved.mean()
    holds = (rows.hm_unserved == 0).all() and (rows.h1_unserved > 0).all()
    return bool(holds), f"from {alone:.1f}% of the stops to {crews:.1f}%"


def _at_little_cost(rows: Rows) -> tuple[bool, str]:
    rows = rows.assign(h1_served=STOPS - rows.h1_unserved, hm_served=STOPS - rows.hm_unserved)
    stops, vehicles, distance = (
        claims.change(f"h1_{key}", f"hm_{key}")(rows) for key in ("served", "vehicles", "distance")
    )
    spell = CHANGE.spell
    words = f"stops {spell(stops)}, vehicles {spell(vehicles)}, distance {spell(distance)}"
    return max(vehicles, distance) < stops, words


def _as_good_as_the_model(rows: Rows) -> tuple[bool, str]:
    ours = claims.no_more_than_the_model(rows)
    theirs = claims.no_more_than_the_model(published.paper().loc[rows.index])
    return ours.some >= theirs.some, f"no more vehicles on {COUNT.spell(ours)}"


def _too_hard_for_the_model(rows: Rows) -> tuple[bool, str]:
    proved = claims.fleets_proved(rows)
    return 2 * proved.some < proved.of, f"{COUNT.spell(proved)} fleets proved"


# fmt: off
CONCLUSIONS = [
    Conclusion("Extra deliverymen serve the stops that lone drivers cannot", H1 + HM, WHOLE,
               "on each instance, Hm serves all and H1 does not", _crews_serve_more),
    Conclusion("They do so with few more vehicles and little more distance", H1 + HM, WHOLE,
               "both grow less than the stops served", _at_little_cost),
    Conclusion("Hm's fleets are mostly as small as those of an hour of BKY02", HM + MODEL, ALL,
               "as often as in the paper", _as_good_as_the_model),
    Conclusion("100 stops are mostly too many for BKY02 to solve in an hour", MODEL, WHOLE,
               "it proves fewer than half", _too_hard_for_the_model),
]
# fmt: on
COLUMNS = [
    Column("recomputed", "The paper's tables", decimals=None),
    *(column for column in claims.COLUMNS if column.key in ("this_run", "verdict")),
    Column("criterion", "Holds if", decimals=None),
    Column("remark", "Remark", decimals=None),
]


@lru_cache(maxsize=1)
def conclusions_table(run: Run) -> ResultTable:
    ours, departing = figures_of(run), protocol.departing_methods(run)
    rows = [_row(each, ours[ours.published], departing) for each in CONCLUSIONS]
    names = pd.Index([each.text for each in CONCLUSIONS], name="conclusion")
    frame = pd.DataFrame(rows, names, [column.key for column in COLUMNS])
    return ResultTable(
        title="The paper's conclusions",
        note="They are those of its abstract and of sections 5.1 and 6. The wording and the "
        "criteria are this project's.",
        frame=frame,
        columns=[column for column in COLUMNS if frame[column.key].notna().any()],
    )


def headline(run: Run) -> str:
    verdicts = conclusions_table(run).frame.verdict
    holding, failing = (verdicts == HOLDS).sum(), (verdicts == FAILS).sum()
    if holding == len(verdicts):
        return "The paper's conclusions hold"
    if not failing:
        return "This run is no full test of the paper"
    verb = "fails" if failing == 1 else "fail"
    return f"Of the paper's {len(verdicts)} conclusions, {failing} {verb}"


def _row(conclusion: Conclusion, figures: Rows, departing: set[str]) -> dict[str, str]:
    ours, theirs = conclusion.rows(figures), conclusion.papers_rows()
    row = {"recomputed": conclusion.judge(theirs)[1], "criterion": conclusion.criterion}
    row["verdict"] = NOT_TESTED
    if ours.empty:
        return row | {"remark": "not run"}
    holds, row["this_run"] = conclusion.judge(ours)
    if len(ours) < len(theirs):
        return row | {"remark": f"{len(ours)} of {len(theirs)} instances"}
    if departing & set(conclusion.methods):
        return row | {"remark": f"off the protocol; would {'hold' if holds else 'fail'}"}
    return row | {"verdict": HOLDS if holds else FAILS}
