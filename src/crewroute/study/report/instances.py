"""What the report shows of each instance: every method's figures, and the plans themselves."""

import math
from dataclasses import dataclass, field
from itertools import zip_longest

import pandas as pd

from crewroute.model.instance import Instance
from crewroute.model.results import Plan
from crewroute.study.analysis import gaps, published
from crewroute.study.analysis.attempts import (
    COST_KEY,
    KEY,
    UNSERVED_KEY,
    Attempt,
    attempt_of,
    best,
    score_figures,
    with_own_costs,
)
from crewroute.study.analysis.certificates import Certified, certificates_of
from crewroute.study.analysis.paper_tables import fills_its_fleet
from crewroute.study.analysis.standings import JOB_KEYS, budget, job_columns
from crewroute.study.run import Run
from crewroute.study.table import Column, ResultTable
from crewroute.views import pictures, schedules
from crewroute.views.maps import page as maps
from crewroute.views.sheets.content import RouteSheet, Sheets
from crewroute.views.sheets.lines import Cell, Line
from crewroute.views.sheets.spelling import in_a_table
from crewroute.views.sheets.table import as_csv

#: These keep the report small: the views, and the stops of all the plans that they draw.
MOST_VIEWS, MOST_STOPS_DRAWN = 100, 12_000
#: What is proved of the best plan, by the words of the table of gaps.
PROOFS = dict(
    zip(
        gaps.PROVED,
        (
            "Its fleet is not proved to be the smallest.",
            "It is proved to have the fewest vehicles.",
            "It is proved to have the fewest vehicles, and then the fewest deliverymen.",
            "It is proved optimal.",
        ),
        strict=True,
    )
)


@dataclass(frozen=True)
class Drawing:
    """A plan, and all who found it."""

    by: list[str]
    file: str
    instance: Instance
    plan: Plan

    @property
    def headline(self) -> str:
        return pictures.headline(self.plan)

    @property
    def sheets(self) -> Sheets:
        return Sheets.of(self.instance, self.plan)

    @property
    def as_csv(self) -> bytes:
        return as_csv(self.instance, self.plan)

    def map(self, *, numbered: bool = True) -> str | None:
        return maps.sketch(self.instance, self.plan, numbered=numbered)

    def time(self, minutes: Cell) -> str:
        return in_a_table(minutes, "time", clock=self.instance.display.clock)

    def windows(self, line: Line) -> list[str]:
        ends = ((opens, closes if closes < math.inf else None) for opens, closes in line.windows)
        return [f"{self.time(opens)}–{self.time(closes)}" for opens, closes in ends]

    def day(self, sheets: Sheets) -> tuple[float, float]:
        start = min(kind.opens for kind in self.instance.day.kinds)
        return start, max((route.schedule.returns for route in sheets.routes), default=start)

    def timelines(self, sheets: Sheets) -> list[tuple[RouteSheet, str]]:
        day = self.day(sheets)
        return [(route, schedules.timeline(route.schedule, *day)) for route in sheets.routes]


@dataclass(frozen=True)
class InstanceView:
    name: str
    anchor: str
    table: ResultTable
    faults: list[tuple[str, str]]
    #: The best plan first.
    plans: list[Drawing]
    proof: str
    certificates: list[Certified]
    drawn: list[Drawing] = field(default_factory=list)


def views_of(run: Run) -> list[InstanceView]:
    grouped: dict[str, dict[str, list[Attempt]]] = {}
    for instance, method, attempt in _named_attempts(run):
        grouped.setdefault(instance, {}).setdefault(method, []).append(attempt)
    views = [
        _view(run, name, f"instance-{number}", by_method)
        for number, (name, by_method) in enumerate(list(grouped.items())[:MOST_VIEWS], start=1)
    ]
    # An experiment has too many plans to draw more than the best.
    _choose_drawings(views, most=1 if run.study.grid else None)
    return views


def _named_attempts(run: Run) -> list[tuple[str, str, Attempt]]:
    if not (grid := run.study.grid):
        order = {case: number for number, case in enumerate(run.study.cases)}
        jobs = sorted(run.study.jobs.values(), key=lambda job: order[job.case])
        return [(job.case.name, job.label, attempt_of(run, job)) for job in jobs]
    return [
        (
            trial.instance,
            ", ".join([trial.solver, *(f"{key} {trial.levels[key]}" for key in grid.settings)]),
            attempt_of(run, trial.job),
        )
        for trial in grid.trials
    ]


def _view(run: Run, name: str, anchor: str, by_method: dict[str, list[Attempt]]) -> InstanceView:
    leaders = {method: best(tried) or tried[0] for method, tried in by_method.items()}
    rows = [a.figures() | {"method": key, "budget": budget(a.job)} for key, a in leaders.items()]
    case, proof = next(iter(leaders.values())).job.case, ""
    if not run.study.grid:
        proof = PROOFS.get(gaps.gap_figures(run).proved.get(name, ""), "")
        for source, score in published.scores(case).items():
            origin = {"method": published.PLANS[source], "status": "published"}
            rows.append(score_figures(score) | origin)
    frame = pd.DataFrame(rows, columns=["method", *JOB_KEYS, "budget"]).astype({"seed": "Int64"})
    note = f"{KEY} {UNSERVED_KEY} {COST_KEY} The best of a method's seeds is shown."
    if any(map(fills_its_fleet, leaders.values())):
        note += " H1's V is the fleet that it was given."
    table = ResultTable(
        title=f"Each method on {name}",
        note=note,
        frame=frame.set_index("method"),
        columns=[*job_columns(frame), Column("budget", "Budget", "Job", None)],
    )
    table = with_own_costs(table, (each.job.case for each in leaders.values()))
    faults = [(key, a.fault) for key, tried in by_method.items() for a in tried if a.fault]
    certificates = [each for each in certificates_of(run) if each.job.case is case]
    return InstanceView(
        name, anchor, table, list(dict.fromkeys(faults)), _drawings(leaders), proof, certificates
    )


def _drawings(leaders: dict[str, Attempt]) -> list[Drawing]:
    first = best(leaders.values())
    found: dict[object, Drawing] = {}
    for method, each in sorted(leaders.items(), key=lambda item: item[1] is not first):
        if plan := each.plan:
            drawing = Drawing([], each.job.file.as_posix(), each.job.case.instance, plan)
            found.setdefault((each.job.case, frozenset(plan.routes)), drawing).by.append(method)
    return list(found.values())


def _choose_drawings(views: list[InstanceView], most: int | None) -> None:
    """Every instance's best plan comes before any second one."""
    room = MOST_STOPS_DRAWN
    for turn in zip_longest(*(view.plans[:most] for view in views)):
        for view, drawing in zip(views, turn, strict=True):
            if drawing and drawing.instance.stops <= room:
                room -= drawing.instance.stops
                view.drawn.append(drawing)
