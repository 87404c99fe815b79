"""A bound's history: both bounds on the fleet, over time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from crewroute.model.results import Bound
from crewroute.views.style import log_seconds

#: Where the logarithmic time axis starts, in seconds.
FIRST_MOMENT = 0.01


def draw_history(axes: Axes, bound: Bound, colour: str) -> None:
    seconds = [max(point.seconds, FIRST_MOMENT) for point in bound.history]
    lower = [point.lower for point in bound.history]
    upper = [np.nan if point.upper is None else point.upper for point in bound.history]
    for values, dashes, what in ((upper, "--", "best plan"), (lower, "-", "lower bound")):
        if not np.isnan(values).all():
            label = f"{bound.method}: {what}"
            axes.step(seconds, values, dashes, where="post", color=colour, label=label)
    axes.plot(seconds[-1:] * 2, lower[-1:] + upper[-1:], "o", color=colour, markersize=3)
    log_seconds(axes)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.grid(True)
