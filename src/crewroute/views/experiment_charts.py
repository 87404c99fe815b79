"""What one factor of an experiment does to each measure."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from crewroute.study.experiment.summary import TITLES, Outcomes
from crewroute.views.paper_charts import WIDTH
from crewroute.views.style import PALETTE, new_figure, styled

MARKERS = "osD^vPX"
#: These levels have no order, so no line joins them.
UNORDERED = ("method", "class")
#: Longer labels, all told, are slanted.
LEVEL_CHARACTERS = 24


@styled
def by_factor(outcomes: Outcomes, factor: str) -> Figure:
    """The mean of an instance at each level, with a bar over the range of the seeds' means."""
    runs = outcomes.runs[outcomes.runs[factor] != ""]
    measures = [measure for measure in outcomes.measures if runs[measure].notna().any()]
    levels = pd.Index(runs[factor].unique())
    lines = list(runs.groupby(_line_names(runs, factor, outcomes.grid.factors), sort=False))

    figure = new_figure(WIDTH, 3.6)
    panels = figure.subplots(1, max(len(measures), 1), squeeze=False)[0]
    for number, ((name, line), colour, marker) in enumerate(
        zip(lines, cycle(PALETTE), cycle(MARKERS))
    ):
        by_seed = line.groupby([factor, "seed"], sort=False)[measures].mean(skipna=False)
        by_level = by_seed.groupby(level=factor, sort=False)
        mean, least, most = by_level.mean(), by_level.min(), by_level.max()
        # Set a little apart, so that equal values hide nothing.
        x = levels.get_indexer(mean.index) + 0.05 * (number - (len(lines) - 1) / 2)
        style = "none" if factor in UNORDERED else "-"
        for axes, measure in zip(panels, measures, strict=False):
            axes.plot(x, mean[measure], color=colour, marker=marker, ms=4.5, ls=style, label=name)
            axes.vlines(x, least[measure], most[measure], color=colour)

    slant = {"rotation": 30, "ha": "right"} if len("".join(levels)) > LEVEL_CHARACTERS else {}
    for axes, measure in zip(panels, measures, strict=False):
        axes.set(title=TITLES[measure], xlabel=factor, xlim=(-0.4, len(levels) - 0.6))
        axes.set_xticks(np.arange(len(levels)), list(levels), **slant)
        axes.set_ylim(0, 1.08 * max(axes.dataLim.ymax, 1))
        axes.grid(axis="y")
    if len(lines) > 1:
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    return figure


def _line_names(runs: pd.DataFrame, factor: str, factors: list[str]) -> "pd.Series[str]":
    """A line for each method, and for the levels of as many other factors as stay readable."""
    apart: list[str] = []
    for other in factors:
        if other == factor or runs[other].nunique() == 1:
            continue
        if other == "method" or len(runs[[*apart, other]].drop_duplicates()) <= len(PALETTE):
            apart.append(other)

    def name(row: tuple[str, ...]) -> str:
        pairs = ((key, level) for key, level in zip(apart, row, strict=True) if level)
        return ", ".join(level if key in UNORDERED else f"{key} {level}" for key, level in pairs)

    rows = zip(*(runs[key] for key in apart), strict=True) if apart else [()] * len(runs)
    return pd.Series([name(row) for row in rows], runs.index)
