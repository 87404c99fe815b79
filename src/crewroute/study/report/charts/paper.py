"""The figures of the paper's study."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, MaxNLocator

from crewroute.model.results import Plan
from crewroute.study.analysis import published
from crewroute.study.analysis.attempts import attempts, best, bounding_labels
from crewroute.study.analysis.gaps import bounded_cases
from crewroute.study.analysis.paper_tables import figures_of
from crewroute.study.analysis.weights import unserved_by_weights
from crewroute.study.cases import Case
from crewroute.study.planning import Study
from crewroute.study.report.charts.chart import HALF_WIDTH, WIDTH, Chart, short
from crewroute.study.run import Run
from crewroute.views import charts, pictures
from crewroute.views import schedules as lanes
from crewroute.views.colours import BLUE, GREY, INK, ORANGE, PALE, PALETTE
from crewroute.views.maps import plotted
from crewroute.views.style import log_seconds

#: A figure with a panel or a row for each instance shows only the first so many.
MOST_PANELS, MOST_ROWS = 25, 60

Pair = tuple["pd.Series[float]", "pd.Series[float]"]


def against_paper(run: Run) -> Chart:
    ours = figures_of(run)
    ours = ours[ours.published]
    theirs = published.paper().loc[ours.index]
    titles = {
        "hm_vehicles": "Hm: vehicles",
        "hm_deliverymen": "Hm: deliverymen",
        "hm_distance": "Hm: distance",
        "h1_unserved": "H1: stops not served",
        "bky02_lower": "BKY02: lower bound",
    }
    pairs = {title: (theirs[k], ours[k]) for k, title in titles.items() if ours[k].notna().any()}
    return _dumbbells(pairs, ("the paper", "this run"), columns=3)


def h1_against_hm(run: Run) -> Chart:
    rows = figures_of(run).dropna(subset=["h1_vehicles", "hm_vehicles"]).head(MOST_ROWS)
    stops = pd.Series({case.name: case.instance.stops for case in run.study.cases})[rows.index]
    given = " (H1's are given)" if rows.h1_given.all() else ""
    pairs = {
        "Stops served": (stops - rows.h1_unserved, stops - rows.hm_unserved),
        f"Vehicles{given}": (rows.h1_vehicles, rows.hm_vehicles),
        "Deliverymen": (rows.h1_vehicles, rows.hm_deliverymen),
        "Distance": (rows.h1_distance, rows.hm_distance),
    }
    return _dumbbells(pairs, ("H1: lone drivers", "Hm: crews"), columns=2)


def h1_by_weights(run: Run) -> Chart:
    varied = unserved_by_weights(run)
    theirs, ours = (
        each.h1_unserved[varied.columns] for each in (published.paper(), figures_of(run))
    )
    names = pd.Index([*varied.columns, "mean"])
    rows = np.arange(len(names))

    def draw(axes: Axes) -> None:
        each = varied.assign(mean=varied.mean(axis=1))
        axes.plot(
            each.to_numpy().ravel(),
            np.tile(rows, len(each)),
            "|",
            color=GREY,
            ms=8,
            label="a set of weights",
        )
        ring = [*theirs, theirs.mean()]
        axes.plot(ring, rows, "o", mfc="none", mec=ORANGE, mew=1.5, ms=7.5, label="the paper")
        axes.plot([*ours, ours.mean()], rows, "o", color=BLUE, ms=4.5, label="this run")
        axes.set(title="H1: stops not served", xlim=(0, None))
        name_the_rows(axes, names)

    return Chart([draw], WIDTH, 0.7 + 0.22 * len(names), columns=1)


def height_for(rows: int) -> float:
    return 0.7 + 0.16 * rows


def name_the_rows(axes: Axes, names: "pd.Index[str]") -> None:
    axes.set_yticks(range(len(names)), map(short, names))
    axes.set_ylim(max(len(names), 1) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
    axes.grid(color=PALE)


def _dumbbells(pairs: Mapping[str, Pair], labels: tuple[str, str], columns: int) -> Chart:
    """A row for each instance, with a ring for the first series and a dot for the second."""

    def draw(axes: Axes, title: str) -> None:
        first, second = (series[pairs[title][1].notna()] for series in pairs[title])
        rows = np.arange(len(second))
        axes.hlines(rows, first, second, color=GREY, linewidth=1)
        axes.plot(first, rows, "o", mfc="white", mec=ORANGE, mew=1.5, ms=7.5, label=labels[0])
        axes.plot(second, rows, "o", color=BLUE, ms=4.5, label=labels[1])
        axes.set(title=title, xlim=(0, 1.08 * np.nanmax([*first, *second, 1])))
        name_the_rows(axes, second.index)

    height = height_for(max((second.count() for _, second in pairs.values()), default=0))
    return Chart([partial(draw, title=title) for title in pairs], WIDTH, height, columns)


def bounds_over_time(run: Run) -> Chart:
    cases = sorted(bounded_cases(run.study)[:MOST_PANELS], key=lambda case: case.instance.stops)
    longest = max(bound.wall_seconds for case in cases for bound in run.bounds(case))

    def draw(axes: Axes, case: Case) -> None:
        for label, colour in zip(bounding_labels(run.study), cycle(PALETTE)):
            if (bound := run.bound(case, label)) and bound.history:
                charts.draw_history(axes, replace(bound, method=short(label)), colour)
        if (plan := run.plan(case, "hm")) and not plan.unserved:
            axes.axhline(plan.vehicles, color=INK, linewidth=0.8, linestyle=":", label="hm")
        highest = axes.dataLim.ymax if axes.has_data() else 1
        axes.set_title(short(case.name), fontsize=9)
        axes.set(ylim=(0, 1.12 * max(highest, 1)), xlabel="wall seconds", ylabel="vehicles")
        log_seconds(axes)
        axes.xaxis.set_major_locator(FixedLocator([0.01, 1, 100, 10_000]))
        axes.set_xlim(0.7 * charts.FIRST_MOMENT, 2 * max(longest, 1))

    return Chart([partial(draw, case=case) for case in cases], HALF_WIDTH, 1.7, columns=5)


def mapped_cases(study: Study, label: str) -> list[Case]:
    cases = [case for case in study.cases_of(label) if case.instance.coordinates is not None]
    return cases[:MOST_PANELS]


def route_maps(run: Run, label: str) -> Chart:
    leaders = {case: best(attempts(run, case, label)) for case in mapped_cases(run.study, label)}
    plans = {case: leader.plan for case, leader in leaders.items() if leader and leader.plan}

    def draw(axes: Axes, case: Case) -> None:
        plan = plans[case]
        plotted.sketch(axes, case.instance, plan)
        axes.set_title(f"{short(case.name)}: V {plan.vehicles}, T {plan.deliverymen}", loc="center")

    legend = plotted.crew_legend(plans.values())
    return Chart([partial(draw, case=case) for case in plans], 2.5, 2.7, 4, legend)


def schedules(run: Run) -> Chart:
    """The first instance of Hm, under H1's plan for it where there is one."""
    case = run.study.cases_of("hm")[0]
    plans = [plan for label in ("h1", "hm") if (plan := run.plan(case, label))]

    def draw(axes: Axes, plan: Plan) -> None:
        lanes.draw(axes, case.instance, plan)
        axes.set_title(f"{case.name}, {plan.method}: {pictures.headline(plan)}")

    height = min(1.2 + 0.3 * max(plan.vehicles for plan in plans), 9)
    legend = plotted.crew_legend(plans) + lanes.legend(case.instance, plans[-1])
    panels = [partial(draw, plan=plan) for plan in plans]
    return Chart(panels, 10, height, 1, legend)
