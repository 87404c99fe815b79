"""The trade-off between vehicles and people, as a chart."""

from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from crewroute.model.instance import Instance
from crewroute.model.results import Plan
from crewroute.views.style import BLUE, GREY, INK, ORANGE, new_figure, styled

#: Past this many points, their labels would run together.
MOST_LABELS = 16


@styled
def chart(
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
        ring = {"ms": 12, "mfc": "none", "mec": ORANGE, "mew": 2}
        axes.plot(cheapest, values[cheapest], "o", label="cheapest", **ring)  # type: ignore[arg-type]
    for limit, value in values.items():
        if len(values) <= MOST_LABELS or limit == cheapest:
            label = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
            axes.annotate(
                label, (limit, value), (0, 9), textcoords="offset points", ha="center", color=INK
            )
    axes.margins(y=0.2)
    axes.grid(axis="y")
