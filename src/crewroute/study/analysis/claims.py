"""The paper's claims: as printed, as its own tables give them, and as this run finds them.

One function measures a claim, and is applied to both sets of tables.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import pandas as pd

from crewroute.study.analysis import criteria, protocol, published
from crewroute.study.analysis.criteria import Count, Criterion
from crewroute.study.analysis.paper_tables import figures_of
from crewroute.study.run import Run
from crewroute.study.table import Column, ResultTable

HOLDS, FAILS, NOT_TESTED = "holds", "fails", "not tested"

Rows = pd.DataFrame
#: The instances that a claim is about, as a pattern for their names.
WHOLE, SUBSETS, ALL = r"R\d+", r"R\d+_\d+", r".*"


@dataclass(frozen=True)
class Claim:
    text: str
    #: The methods that a row needs results of.
    methods: tuple[str, ...]
    instances: str
    measure: Callable[[Rows], Any]
    criterion: Criterion
    #: The figure in the paper's text; `None` where only its tables give one.
    printed: Any = None

    def rows(self, frame: Rows) -> Rows:
        about = frame[frame.index.str.fullmatch(self.instances)]
        return about.dropna(subset=[f"{method}_seconds" for method in self.methods])


def _total(key: str) -> Callable[[Rows], float]:
    return lambda rows: rows[key].sum()


def _change(before: str, after: str) -> Callable[[Rows], float]:
    return lambda rows: 100 * (rows[after].sum() / rows[before].sum() - 1)


def _count(test: Callable[[Rows], "pd.Series[bool]"]) -> Callable[[Rows], Count]:
    return lambda rows: Count(test(rows).sum(), len(rows))


def _more_served(rows: Rows) -> float:
    # These instances have 100 stops, so a stop is a percentage point.
    return float((rows.h1_unserved - rows.hm_unserved).mean())


def _near_the_papers_fleet(rows: Rows) -> "pd.Series[bool]":
    theirs = published.paper().hm_vehicles[rows.index]
    return (rows.hm_vehicles - theirs).abs() <= criteria.VEHICLES_APART


def _proved(rows: Rows) -> "pd.Series[bool]":
    return rows.bky02_upper == rows.bky02_lower


def _excess_range(rows: Rows) -> tuple[float, float] | None:
    excess = (rows.bky02_upper - rows.hm_vehicles).dropna()
    return (excess.min(), excess.max()) if len(excess) else None


H1, HM, MODEL = ("h1",), ("hm",), ("bky02",)
_distance_change = _change("h1_distance", "hm_distance")
# fmt: off
CLAIMS = [
    Claim("Instances on which Hm serves every stop", HM, ALL,
          _count(lambda rows: rows.hm_unserved == 0), criteria.EVERY),
    Claim("Hm's fleets within one vehicle of the paper's", HM, ALL,
          _count(_near_the_papers_fleet), criteria.EVERY),
    *(
        Claim(f"Hm's {total}, Table {number}", HM, instances, _total(f"hm_{total}"), criterion)
        for number, instances in ((1, WHOLE), (2, SUBSETS))
        for total, criterion in (
            ("vehicles", criteria.TOTAL),
            ("deliverymen", criteria.TOTAL),
            ("distance", criteria.DISTANCE),
        )
    ),
    Claim("Hm's vehicles on R101 are the optimum", HM, "R101",
          _total("hm_vehicles"), criteria.EQUAL),
    Claim("Stops served, from H1 to Hm", H1 + HM, WHOLE, _more_served, criteria.POINTS, 45),
    Claim("Vehicles, from H1's given fleet to Hm", H1 + HM, WHOLE,
          _change("h1_vehicles", "hm_vehicles"), criteria.CHANGE, 12.6),
    Claim("Deliverymen, from H1 to Hm", H1 + HM, WHOLE,
          _change("h1_vehicles", "hm_deliverymen"), criteria.CHANGE, 184),
    Claim("Distance, from H1 to Hm (section 5.1)", H1 + HM, WHOLE,
          _distance_change, criteria.CHANGE, -5.6),
    Claim("Distance, from H1 to Hm (section 6)", H1 + HM, WHOLE,
          _distance_change, criteria.CHANGE, 5.6),
    Claim("Hm needs no more than the given fleet", H1 + HM, WHOLE,
          _count(lambda rows: rows.hm_vehicles <= rows.h1_vehicles), criteria.COUNT, Count(5, 12)),
    Claim("H1's longest time", H1, WHOLE,
          lambda rows: rows.h1_seconds.max(), criteria.UNDER_A_SECOND),
    Claim("Hm's mean time", HM, WHOLE,
          lambda rows: rows.hm_seconds.mean(), criteria.TABU_TIME, 240),
    Claim("Fleets that BKY02 proves, Table 1", MODEL, WHOLE,
          _count(_proved), criteria.COUNT, Count(1, 5)),
    Claim("Fleets that BKY02 proves, Table 2", MODEL, SUBSETS,
          _count(_proved), criteria.COUNT, Count(4, 10)),
    Claim("BKY02's vehicles less Hm's, R102–R105", HM + MODEL, "R10[2-5]",
          _excess_range, criteria.RANGE, (1, 12)),
    Claim("BKY02's vehicles less Hm's, Table 2", HM + MODEL, SUBSETS,
          _excess_range, criteria.RANGE, (-2, 4)),
    Claim("BKY02's vehicles equal Hm's, 25 stops", HM + MODEL, r".*_25",
          _count(lambda rows: rows.bky02_upper == rows.hm_vehicles), criteria.COUNT, Count(4, 5)),
    Claim("Hm needs no more vehicles than BKY02", HM + MODEL, ALL,
          _count(lambda rows: ~(rows.hm_vehicles > rows.bky02_upper)), criteria.COUNT,
          Count(12, 15)),
]
# fmt: on
COLUMNS = [
    Column("printed", "The paper", decimals=None),
    Column("recomputed", "Its tables", decimals=None),
    Column("this_run", "This run", decimals=None),
    Column("verdict", "Verdict", decimals=None),
    Column("criterion", "Holds if", decimals=None),
    Column("remark", "Remark", decimals=None),
]


@lru_cache(maxsize=1)
def claims_table(run: Run) -> ResultTable:
    ours = figures_of(run)
    departing = protocol.departing_methods(run)
    rows = [_row(claim, ours[ours.published], departing) for claim in CLAIMS]
    names = pd.Index([claim.text for claim in CLAIMS], name="claim")
    frame = pd.DataFrame(rows, names, [*(column.key for column in COLUMNS), "self_consistent"])
    return ResultTable(
        title="The paper's claims",
        note="A claim fails if the figures differ, even for the better. It is tested only on all "
        "of its instances, with the paper's settings and budgets. The criteria are this "
        "project's. The paper's “about 45%” more stops are percentage points. A change "
        "compares the sums over R101 to R112, as a ratio. Where BKY02 has no "
        "plan, Hm counts as needing no more vehicles, and the instance is left out of the ranges.",
        frame=frame,
        columns=[c for c in COLUMNS if frame[c.key].notna().any() or c.key == "this_run"],
    )


def headline(run: Run) -> tuple[str, str]:
    """Whether the paper is reproduced, and the counts that say so."""
    frame = claims_table(run).frame
    holds, fails, untested = ((frame.verdict == each).sum() for each in (HOLDS, FAILS, NOT_TESTED))
    if untested:
        answer = "This run is no full test of the paper"
    elif holds and fails:
        answer = "The paper is reproduced in part"
    else:
        answer = "The paper is not reproduced" if fails else "The paper is reproduced"
    counts = f"Of {len(frame)} claims from its text and tables, "
    counts += f"{holds} {'holds' if holds == 1 else 'hold'}, "
    counts += f"{fails} {'fails' if fails == 1 else 'fail'} and "
    counts += f"{untested} {'is' if untested == 1 else 'are'} not tested."
    if inconsistent := (~frame.self_consistent).sum():
        counts += f" On the paper's own tables, {inconsistent} fail."
    return answer, counts


def _row(claim: Claim, figures: Rows, departing: set[str]) -> dict[str, Any]:
    criterion, ours = claim.criterion, claim.rows(figures)
    theirs = claim.rows(published.paper().assign(hm_unserved=0))
    recomputed = claim.measure(theirs)
    printed = recomputed if claim.printed is None else claim.printed
    row: dict[str, Any] = {
        "printed": criterion.spell(printed),
        "recomputed": criterion.spell(recomputed),
        "verdict": NOT_TESTED,
        "criterion": criterion.text,
        "self_consistent": bool(criterion.is_met(recomputed, printed)),
    }
    if ours.empty:
        return row | {"remark": "not run"}
    found = claim.measure(ours)
    row["this_run"] = "no plan" if found is None else criterion.spell(found)
    if len(ours) < len(theirs):
        there = criterion.spell(claim.measure(theirs.loc[ours.index]))
        return row | {"remark": f"{len(ours)} of {len(theirs)} instances; the paper there: {there}"}
    agrees = found is not None and criterion.is_met(found, printed)
    row["this_run"] += criterion.difference(found, printed)
    if departing & set(claim.methods):
        return row | {"remark": f"off the protocol; would {'hold' if agrees else 'fail'}"}
    return row | {"verdict": HOLDS if agrees else FAILS}
