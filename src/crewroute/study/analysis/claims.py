"""The paper's figures: as printed, as its own tables give them, and as this run finds them.

One function measures a claim, and is applied to both sets of tables.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import pandas as pd

from crewroute.study.analysis import audit, criteria, protocol, published
from crewroute.study.analysis.criteria import Apart, Count, Criterion
from crewroute.study.analysis.paper_tables import figures_of
from crewroute.study.run import Run
from crewroute.study.table import Column, ResultTable
from crewroute.support.wording import counted

MATCHES, BETTER, WORSE, ERROR = "matches", "better", "worse", "error in the paper"
NOT_TESTED = "not tested"
#: A restated figure mostly sets two methods against each other, so neither way is the better.
DIFFERS = "differs"
FIGURE, SPEED, RESTATED = "figure", "speed", "restated"
#: The heading of each kind of claim that the tally leaves out.
UNCOUNTED = {
    SPEED: "Speed, on another machine: not counted",
    RESTATED: "What follows from the rows above, or is a conclusion: not counted again",
}

Rows = pd.DataFrame
#: The instances that a claim is about, as a pattern for their names.
WHOLE, SUBSETS, ALL = r"R\d+", r"R\d+_\d+", r".*"


@dataclass(frozen=True)
class Subject:
    """Something that the paper says, and the rows of a table that bear on it."""

    text: str
    #: The methods that a row needs results of.
    methods: tuple[str, ...]
    instances: str

    def rows(self, frame: Rows) -> Rows:
        about = frame[frame.index.str.fullmatch(self.instances)]
        return about.dropna(subset=[f"{method}_seconds" for method in self.methods])

    def papers_rows(self) -> Rows:
        return self.rows(published.paper().assign(hm_unserved=0))


@dataclass(frozen=True)
class Claim(Subject):
    measure: Callable[[Rows], Any]
    criterion: Criterion
    #: The figure in the paper's text; `None` where only its tables give one.
    printed: Any = None
    #: Whether it sums the paper's plans of BKY02, which a bound may rule out.
    rests_on_bky02_plans: bool = False


def _total(key: str) -> Callable[[Rows], float | None]:
    return lambda rows: rows[key].sum() if rows[key].notna().all() else None


def change(before: str, after: str) -> Callable[[Rows], float]:
    return lambda rows: 100 * (rows[after].sum() / rows[before].sum() - 1)


def _count(test: Callable[[Rows], "pd.Series[bool]"]) -> Callable[[Rows], Count]:
    return lambda rows: Count(test(rows).sum(), len(rows))


def _more_served(rows: Rows) -> float:
    # These instances have 100 stops, so a stop is a percentage point.
    return float((rows.h1_unserved - rows.hm_unserved).mean())


def _fleets_apart(rows: Rows) -> Apart:
    excess = rows.hm_vehicles - published.paper().hm_vehicles[rows.index]
    near, over = excess.abs() <= criteria.VEHICLES_APART, excess > criteria.VEHICLES_APART
    return Apart(near.sum(), len(rows), over.sum())


fleets_proved = _count(lambda rows: rows.bky02_upper == rows.bky02_lower)
no_more_than_the_model = _count(lambda rows: ~(rows.hm_vehicles > rows.bky02_upper))


def _excess_range(rows: Rows) -> tuple[float, float] | None:
    excess = (rows.bky02_upper - rows.hm_vehicles).dropna()
    return (excess.min(), excess.max()) if len(excess) else None


H1, HM, MODEL = ("h1",), ("hm",), ("bky02",)
# fmt: off
FIGURES = [
    *(
        Claim(f"Hm's {total}, Table {number}", HM, instances, _total(f"hm_{total}"), criterion)
        for number, instances in ((1, WHOLE), (2, SUBSETS))
        for total, criterion in (
            ("vehicles", criteria.TOTAL),
            ("deliverymen", criteria.TOTAL),
            ("distance", criteria.DISTANCE),
        )
    ),
    Claim("Hm's fleets within one vehicle of the paper's", HM, ALL, _fleets_apart, criteria.FLEETS),
    Claim("Hm's vehicles on R101 are the optimum", HM, "R101",
          _total("hm_vehicles"), criteria.EQUAL),
    Claim("H1's stops unserved, of 100", H1, WHOLE,
          lambda rows: rows.h1_unserved.mean(), criteria.UNSERVED),
    Claim("Fleets that BKY02 proves, Table 2", MODEL, SUBSETS,
          fleets_proved, criteria.COUNT, Count(4, 10)),
    Claim("BKY02's vehicles, Table 1", MODEL, WHOLE,
          _total("bky02_upper"), criteria.TOTAL, rests_on_bky02_plans=True),
    Claim("BKY02's vehicles, Table 2", MODEL, SUBSETS,
          _total("bky02_upper"), criteria.TOTAL, rests_on_bky02_plans=True),
    Claim("Vehicles, from H1's given fleet to Hm", H1 + HM, WHOLE,
          change("h1_vehicles", "hm_vehicles"), criteria.CHANGE, 12.6),
    Claim("Distance, from H1 to Hm (section 5.1)", H1 + HM, WHOLE,
          change("h1_distance", "hm_distance"), criteria.CHANGE, -5.6),
]
SPEEDS = [
    Claim("H1's longest time", H1, WHOLE,
          lambda rows: rows.h1_seconds.max(), criteria.UNDER_A_SECOND),
    Claim("Hm's best start, mean time", HM, WHOLE,
          lambda rows: rows.hm_seconds.mean(), criteria.TABU_TIME, 240),
]
RESTATEMENTS = [
    Claim("Instances on which Hm serves every stop", HM, ALL,
          _count(lambda rows: rows.hm_unserved == 0), criteria.EVERY),
    Claim("Stops served, from H1 to Hm", H1 + HM, WHOLE, _more_served, criteria.POINTS, 45),
    Claim("Deliverymen, from H1 to Hm", H1 + HM, WHOLE,
          change("h1_vehicles", "hm_deliverymen"), criteria.CHANGE, 184),
    Claim("Distance, from H1 to Hm (section 6)", H1 + HM, WHOLE,
          change("h1_distance", "hm_distance"), criteria.CHANGE, 5.6),
    Claim("Hm needs no more than the given fleet", H1 + HM, WHOLE,
          _count(lambda rows: rows.hm_vehicles <= rows.h1_vehicles), criteria.COUNT, Count(5, 12)),
    Claim("Fleets that BKY02 proves, Table 1", MODEL, WHOLE,
          fleets_proved, criteria.COUNT, Count(1, 5)),
    Claim("BKY02's vehicles less Hm's, R102–R105", HM + MODEL, "R10[2-5]",
          _excess_range, criteria.RANGE, (1, 12)),
    Claim("BKY02's vehicles less Hm's, Table 2", HM + MODEL, SUBSETS,
          _excess_range, criteria.RANGE, (-2, 4)),
    Claim("BKY02's vehicles equal Hm's, 25 stops", HM + MODEL, r".*_25",
          _count(lambda rows: rows.bky02_upper == rows.hm_vehicles), criteria.COUNT, Count(4, 5)),
    Claim("Hm needs no more vehicles than BKY02", HM + MODEL, ALL,
          no_more_than_the_model, criteria.COUNT, Count(12, 15)),
]
# fmt: on
CLAIMS = {FIGURE: FIGURES, SPEED: SPEEDS, RESTATED: RESTATEMENTS}
COLUMNS = [
    Column("printed", "The paper", decimals=None),
    Column("recomputed", "Its tables", decimals=None),
    Column("this_run", "This run", decimals=None),
    Column("verdict", "Verdict", decimals=None),
    Column("criterion", "Matches if", decimals=None),
    Column("remark", "Remark", decimals=None),
]


@lru_cache(maxsize=1)
def claims_table(run: Run) -> ResultTable:
    rows = {claim.text: _row(run, claim, kind) for kind, each in CLAIMS.items() for claim in each}
    keys = [*(column.key for column in COLUMNS), "self_consistent", "kind"]
    frame = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="claim"), keys)
    return ResultTable(
        title="The paper's figures",
        note="A figure that does not match is better if this run has fewer vehicles, people or "
        "stops unserved, less distance or time, or more proofs. It is an error in the paper if the "
        "paper's own tables, or a bound of this run, rule it out. It is tested only on all of its "
        "instances, with the paper's settings and budgets. Speed and restated figures are not "
        "counted. The criteria are this project's. The paper's “about 45%” more stops are "
        "percentage points. A change compares the sums over R101 to R112, as a ratio. Where BKY02 "
        "has no plan, Hm counts as needing no more vehicles, and the ranges leave it out.",
        frame=frame,
        columns=[c for c in COLUMNS if frame[c.key].notna().any() or c.key == "this_run"],
    )


def tally(run: Run) -> str:
    frame = claims_table(run).frame
    marks = frame.verdict[frame.kind == FIGURE]
    words = {
        MATCHES: ("matches", "match"),
        BETTER: ("is better in this run", "are better in this run"),
        WORSE: ("is worse", "are worse"),
        ERROR: ("is an error in the paper", "are errors in the paper"),
    }
    if (marks == NOT_TESTED).any():
        words[NOT_TESTED] = ("is not tested", "are not tested")
    *first, last = (counted((marks == mark).sum(), *verbs) for mark, verbs in words.items())
    return f"Of {len(marks)} figures from its text and tables, {', '.join(first)} and {last}."


def _row(run: Run, claim: Claim, kind: str) -> dict[str, Any]:
    criterion, theirs = claim.criterion, claim.papers_rows()
    recomputed = claim.measure(theirs)
    printed = recomputed if claim.printed is None else claim.printed
    row: dict[str, Any] = {
        "printed": criterion.spell(printed),
        "recomputed": criterion.spell(recomputed),
        "criterion": criterion.text,
        "self_consistent": bool(criterion.is_met(recomputed, printed)),
        "kind": kind,
    }
    row |= _of_this_run(run, claim, printed, is_marked=kind != RESTATED)
    if not row["self_consistent"]:
        return row | {"verdict": ERROR, "remark": None}
    if claim.rests_on_bky02_plans and (wrong := audit.impossible_bky02_plans(run, theirs.index)):
        return row | {"verdict": ERROR, "remark": f"no such plan exists for {', '.join(wrong)}"}
    return row


def _of_this_run(run: Run, claim: Claim, printed: Any, *, is_marked: bool) -> dict[str, str]:
    figures, criterion = figures_of(run), claim.criterion
    ours, theirs = claim.rows(figures[figures.published]), claim.papers_rows()
    if ours.empty:
        return {"verdict": NOT_TESTED, "remark": "not run"}
    found = claim.measure(ours)
    row = {"this_run": "no plan" if found is None else criterion.spell(found)}
    if len(ours) < len(theirs):
        there = criterion.spell(claim.measure(theirs.loc[ours.index]))
        remark = f"{len(ours)} of {len(theirs)} instances; the paper there: {there}"
        return row | {"verdict": NOT_TESTED, "remark": remark}
    if found is not None:
        row["this_run"] += criterion.difference(found, printed)
    if found is not None and criterion.is_met(found, printed):
        mark = MATCHES
    elif not is_marked:
        mark = DIFFERS
    else:
        mark = BETTER if found is not None and criterion.is_better(found, printed) else WORSE
    if protocol.departing_methods(run) & set(claim.methods):
        return row | {"verdict": NOT_TESTED, "remark": f"off the protocol; as it ran: {mark}"}
    return row | {"verdict": mark}
