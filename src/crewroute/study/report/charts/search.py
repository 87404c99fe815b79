"""The methods' plans against the best, and against the time spent on them."""

from functools import partial
from itertools import cycle
from statistics import fmean

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from crewroute.model.results import Plan, Score
from crewroute.study.analysis import published
from crewroute.study.analysis.attempts import TOTALS, attempts, best_plan
from crewroute.study.analysis.search_tables import searched_cases, totals_over_time
from crewroute.study.analysis.standings import contenders, contested_cases
from crewroute.study.cases import Case
from crewroute.study.report.charts.chart import MARKERS, WIDTH, Chart, short
from crewroute.study.report.charts.paper import MOST_ROWS, height_for, name_the_rows
from crewroute.study.run import Run
from crewroute.views.colours import BLUE, GREY, INK, PALETTE
from crewroute.views.style import log_seconds

FIRST_MOMENT = 0.003
IN_PERCENT = ("distance", "cost")

Marks = dict[str, dict[str, str]]


def _marks(run: Run) -> Marks:
    """A method looks the same in both figures, and published plans are grey."""
    labels = sorted(contenders(run.study), key=lambda label: label != "lns")
    looks = [*zip(labels, cycle(MARKERS), cycle(PALETTE))]
    looks += zip(published.PLANS.values(), "x+", (INK, GREY), strict=True)
    return {name: {"marker": marker, "color": colour} for name, marker, colour in looks}


def against_best(run: Run) -> Chart:
    cases = contested_cases(run.study)[:MOST_ROWS]
    names = pd.Index([case.name for case in cases])
    labels, marks = contenders(run.study), _marks(run)
    leaders = _frame([best_plan(attempts(run, case)) for case in cases])
    found = {key: _frame([best_plan(attempts(run, c, key)) for c in cases]) for key in labels}

    def draw(axes: Axes, total: str) -> None:
        for number, (label, scores) in enumerate(found.items()):
            excess = scores[total] - leaders[total]
            if total in IN_PERCENT:
                excess = 100 * excess / leaders[total].where(leaders[total] > 0)
            # Set a little apart, so that equal values hide nothing.
            rows = np.arange(len(cases)) + 0.7 * ((number + 0.5) / len(labels) - 0.5)
            axes.plot(excess, rows, ls="", ms=4, label=short(label), **marks[label])  # type: ignore[arg-type]
        axes.axvline(0, color=GREY, linewidth=0.8, zorder=1)
        axes.update_datalim([(-0.5, 0), (1, 0)])
        axes.autoscale_view()
        unit = "percent" if total in IN_PERCENT else "number"
        axes.set(title=total.capitalize(), xlabel=f"{unit} above the best plan")
        name_the_rows(axes, names)

    height = 0.2 + height_for(len(cases)) * (1.25 if len(labels) > 2 else 1)
    totals = [*TOTALS, "cost"] if leaders.cost.notna().any() else TOTALS
    return Chart([partial(draw, total=total) for total in totals], WIDTH, height, len(totals))


def _frame(plans: list[Plan | None]) -> pd.DataFrame:
    """Only plans that serve every stop compare."""
    rows = [p.score._asdict() | {"cost": p.cost} if p and not p.unserved else {} for p in plans]
    return pd.DataFrame(rows, columns=[*TOTALS, "cost"], dtype=float)


def quality_against_time(run: Run) -> Chart:
    """Totals over the whole instances or, in a run without any, over the subsets."""
    cases = searched_cases(run.study, subsets=not searched_cases(run.study, subsets=False))
    by_case = [run.plans(case, "lns") for case in cases]
    longest = max(plan.cpu_seconds for plans in by_case for plan in plans)
    moments = np.geomspace(FIRST_MOMENT, max(longest * 1.01, 2 * FIRST_MOMENT), 300)
    lines = [totals_over_time(list(plans), moments) for plans in zip(*by_case, strict=False)]
    rivals, marks = _rivals(run, cases), _marks(run)

    def draw(axes: Axes, total: str) -> None:
        for totals in lines:
            line, label = totals[:, TOTALS.index(total)], "lns, by seed"
            axes.step(moments, line, where="post", color=BLUE, alpha=0.7, lw=1.1, label=label)
        for name, runs in rivals.items():
            point = fmean(time for time, _ in runs), sum(getattr(s, total) for _, s in runs)
            label = name if name in published.PLANS.values() else short(name)
            axes.plot(*point, ls="", mew=1.5, label=label, **marks[name])  # type: ignore[arg-type]
        axes.set(title=total.capitalize(), xlabel="CPU seconds an instance")
        log_seconds(axes)
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
        axes.grid(True)

    return Chart([partial(draw, total=total) for total in TOTALS], WIDTH, 2.8)


def _rivals(run: Run, cases: list[Case]) -> dict[str, list[tuple[float, Score]]]:
    """The time and score on each case, of those that have a timed and complete plan for all."""
    rivals = {
        label: [(plan.cpu_seconds, plan.score) for case in cases if (plan := run.plan(case, label))]
        for label in contenders(run.study)
        if label != "lns"
    }
    for case in cases:
        for source, score in published.scores(case).items():
            seconds = published.seconds(case)[source]
            rivals.setdefault(published.PLANS[source], []).append((seconds, score))
    return {
        name: runs
        for name, runs in rivals.items()
        if len(runs) == len(cases) and all(time and not score.unserved for time, score in runs)
    }
