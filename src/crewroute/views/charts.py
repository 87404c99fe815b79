"""Charts of a bound's history, and of the trade-off between vehicles and people."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from crewroute.model.instance import Instance
from crewroute.model.results import Bound, Plan
from crewroute.views.colours import BLUE, GREY, INK, ORANGE
from crewroute.views.style import log_seconds, new_figure, styled

#: Past this many points, their labels would run together.
MOST_LABELS = 16
#: Where the logarithmic time axis starts, in seconds.
FIRST_MOMENT = 0.01


@styled
def of_bound(bound: Bound) -> Figure:
    figure = new_figure(6.5, 4)
    axes = figure.subplots()
    axes.set(title=f"{bound.instance}: {bound.status}", xlabel="seconds", ylabel="vehicles")
    if bound.history:
        draw_history(axes, bound, BLUE)
        axes.legend()
    return figure


def draw_history(axes: Axes, bound: Bound, colour: str) -> None:
    seconds = [max(point.seconds, FIRST_MOMENT) for point in bound.history]
    lower = [point.lower for point in bound.history]
    upper = [np.nan if point.upper is None else point.upper for point in bound.history]
    for values, dashes, what in ((upper, "--", "best plan"), (lower, "-", "lower bound")):
        if not np.isnan(values).all():
            label = f"{bound.method}: {what}"
            axes.step(seconds, values, dashes, where="post", color=colour, label=label)
    axes.plot([seconds[-1], seconds[-1]], [lower[-1], upper[-1]], "o", color=colour, markersize=3)
    log_seconds(axes)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.grid(True)


@styled
def of_tradeoff(
    instance: Instance,
    frontier: Mapping[int, Plan],
    costs: Mapping[int, float],
    cheapest: int | None,
) -> Figure:
    """The people for each limit on the fleet and, if there are costs, those below it."""
    figure = new_figure(7, 6 if costs else 4)
    panels = figure.subplots(2 if costs else 1, sharex=True, squeeze=False)[:, 0]
    people = {limit: plan.deliverymen for limit, plan in frontier.items()}
    _draw(panels[0], people, BLUE, cheapest)
    aim = "cheapest plans" if instance.day.by_cost else "fewest deliverymen"
    panels[0].set(title=f"{instance.name}: the {aim} found", ylabel="deliverymen, with drivers")
    panels[0].yaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    if costs:
        _draw(panels[1], costs, GREY, cheapest)
        panels[1].set(ylabel="cost")
        panels[1].ticklabel_format(axis="y", useOffset=False, style="plain")
        panels[0].legend()
    panels[-1].set(xlabel="vehicles allowed", xlim=(min(frontier) - 0.5, max(frontier) + 0.5))
    panels[-1].xaxis.set_major_locator(MaxNLocator(MOST_LABELS, integer=True, min_n_ticks=1))
    return figure


def _draw(axes: Axes, values: Mapping[int, float], colour: str, cheapest: int | None) -> None:
    axes.plot(list(values), list(values.values()), "o-", color=colour)
    if cheapest is not None:
        y = values[cheapest]
        axes.plot(cheapest, y, "o", label="cheapest", ms=12, mfc="none", mec=ORANGE, mew=2)
    for limit, value in values.items():
        if len(values) <= MOST_LABELS or limit == cheapest:
            label = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
            axes.annotate(
                label, (limit, value), (0, 9), textcoords="offset points", ha="center", color=INK
            )
    axes.margins(y=0.2)
    axes.grid(axis="y")
