"""Walks as summaries that join in constant time, one after the other or side by side."""

from typing import NamedTuple

import numpy as np

from crewroute.compiled.jit import inner, inner_inline
from crewroute.search.kernels.day_state import Record
from crewroute.search.kernels.extremes import larger, smaller
from crewroute.search.kernels.foot.state import Foot


class Span(NamedTuple):
    """Begun at t, up to `latest`, they are done at max(t + busy, ends): `inf` if never."""

    busy: float
    ends: float
    latest: float
    walked: float


@inner_inline
def span_in(record: Record) -> Span:
    return Span(record.busy, record.ends, record.latest, record.walked)


@inner_inline
def store(record: Record, span: Span) -> None:
    record.busy, record.ends, record.latest, record.walked = span


@inner_inline
def service(opens: float, closes: float, minutes: float) -> Span:
    return Span(minutes, opens + minutes, closes, 0.0)


@inner_inline
def then(first: Span, length: float, pace: float, second: Span) -> Span:
    """With a walk of `length` between the two."""
    busy, arrival = first.busy + length * pace, first.ends + length * pace
    in_time = arrival <= second.latest and length < np.inf
    return Span(
        busy + second.busy,
        larger(arrival + second.busy, second.ends) if in_time else np.inf,
        smaller(first.latest, second.latest - busy),
        first.walked + length + second.walked,
    )


@inner_inline
def beside(one: Span, other: Span) -> Span:
    return Span(
        larger(one.busy, other.busy),
        larger(one.ends, other.ends),
        smaller(one.latest, other.latest),
        one.walked + other.walked,
    )


@inner_inline
def duration(span: Span) -> float:
    """With the waits that no time of setting off avoids."""
    return larger(span.busy, span.ends - span.latest)


@inner_inline
def is_as_good(one: Span, other: Span) -> bool:
    in_time = (one.busy <= other.busy) & (one.ends <= other.ends) & (one.latest >= other.latest)
    return in_time & (one.walked <= other.walked)


@inner
def offer(foot: Foot, row: int, span: Span, size: int) -> None:
    """Make the workshop's layout a mode for `row` + 1 walkers, unless another is as good."""
    shop, span = foot.workshop, Span(duration(span), span.ends, span.latest, span.walked)
    for mode in range(shop.found[row]):
        if is_as_good(span_in(shop.modes[row, mode]), span):
            return
    for mode in range(shop.found[row] - 1, -1, -1):
        if is_as_good(span, span_in(shop.modes[row, mode])):
            _drop(foot, row, mode, size)
    store(shop.modes[row, shop.found[row]], span)
    for turn in range(size):
        shop.layouts[row, shop.found[row], turn] = shop.layout[turn]
    shop.found[row] += 1
    if shop.found[row] > foot.effort.modes:
        _drop(foot, row, _least_missed(foot, row), size)


@inner
def _drop(foot: Foot, row: int, mode: int, size: int) -> None:
    shop = foot.workshop
    shop.found[row] -= 1
    shop.modes[row, mode] = shop.modes[row, shop.found[row]]
    for turn in range(size):
        shop.layouts[row, mode, turn] = shop.layouts[row, shop.found[row], turn]


@inner_inline
def _least_missed(foot: Foot, row: int) -> int:
    """The mode that another comes nearest to, in minutes. The quickest stays."""
    modes, count, quickest = foot.workshop.modes[row], foot.workshop.found[row], 0
    for mode in range(1, count):
        quickest = mode if modes[mode].busy < modes[quickest].busy else quickest
    chosen, least = 0, np.inf
    for mode in range(count):
        for other in range(count if mode != quickest else 0):
            lost, kept = modes[mode], modes[other]
            minutes = larger(kept.busy - lost.busy, kept.ends - lost.ends)
            minutes = larger(minutes, lost.latest - kept.latest)
            minutes = larger(minutes, (kept.walked - lost.walked) * foot.rules.pace)
            if other != mode and minutes <= least:
                chosen, least = mode, minutes
    return chosen
