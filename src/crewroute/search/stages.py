"""The stages of a search. Each lowers one objective, and holds those before it."""

import math
from collections.abc import Callable
from dataclasses import replace

from crewroute.methods.budget import Budget
from crewroute.search import tuning
from crewroute.search.context import Context
from crewroute.search.incumbent import Standing
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.state import Packed
from crewroute.search.tuning import Regime, Shares
from crewroute.search.worker import Worker

NextGoal = Callable[[Context, Standing], Goal | None]


class Deadline:
    """A stage ends when it stalls, and the sooner the further it is from its goal."""

    def __init__(self, budget: Budget, shares: Shares, fewest_steps: float) -> None:
        """A lull of fewer than `fewest_steps` is no stall, however short the budget."""
        self._budget, self._fewest_steps = budget, fewest_steps
        self._stall = shares.stall * (1 - budget.progress)
        self._latest = budget.progress + shares.most * (1 - budget.progress)
        self.start_afresh()

    @property
    def has_passed(self) -> bool:
        progress = self._budget.progress
        stalled = progress >= self._end and self._budget.steps >= self._last_step
        return stalled or progress >= self._latest

    def start_afresh(self) -> None:
        self._least_excess = math.inf
        self._extend(self._stall)

    def note(self, excess: int) -> None:
        """`excess` is how many stops too many are unplaced."""
        if 0 < excess < self._least_excess:
            self._least_excess = excess
            self._extend(self._stall / min(excess, tuning.HOPELESS))

    def _extend(self, share: float) -> None:
        self._end = self._budget.progress + share
        self._last_step = self._budget.steps + self._fewest_steps


def begin(worker: Worker, start: Packed) -> None:
    worker.construct(start, first_plan(worker.context))


def serve(worker: Worker) -> None:
    squeeze(worker, fewer_unserved, tuning.SERVE)


def settle_counts(worker: Worker) -> None:
    context = worker.context
    if context.old:
        limit_upheaval(worker)
    if not context.by_cost:
        lower_counts(worker)
    elif not context.old:
        cut_fixed_costs(worker)


def finish(worker: Worker) -> None:
    """Spend the rest of the worker's budget."""
    shorten(worker)
    cool(worker, tuning.POLISH, math.inf, 1.0)


def lower_counts(worker: Worker, part: float = 1.0) -> None:
    """The vehicles and the people, in the order asked for, on that `part` of their usual budget."""
    stages = [(fewer_vehicles, tuning.FIRST_COUNT), (fewer_people, tuning.LAST_COUNT)]
    if worker.context.seats == 1:
        stages = [(fewer_vehicles, tuning.ONLY_COUNT)]
    elif worker.context.people_first:
        stages = [(fewer_people, tuning.PEOPLE_FIRST), (fewer_vehicles, tuning.LAST_COUNT)]
    for next_goal, shares in stages:
        if next_goal is fewer_people:
            slide(worker)
        squeeze(worker, next_goal, Shares(shares.stall * part, shares.most * part))


def limit_upheaval(worker: Worker) -> None:
    """The vehicles and people beyond the old plan's, and the moves. Later stages keep to them."""
    squeeze(worker, fewer_extra_vehicles, tuning.EXTRA_COUNT)
    squeeze(worker, fewer_extra_people, tuning.EXTRA_COUNT)
    squeeze(worker, fewer_moves, tuning.MOVES)
    worker.context = with_no_more_upheaval(worker.context, worker.best)


def with_no_more_upheaval(context: Context, best: Standing) -> Context:
    if not context.old:
        return context
    fleet, people = _allowed_by(context, best)
    return replace(context, fleet=fleet, people=people, moves=best.moved)


def cut_fixed_costs(worker: Worker) -> None:
    """Annealing seldom saves a whole vehicle or person, so where they cost most, rank them first.

    That may be the wrong trade, so the plan is a rival to an annealed one, and the cheaper goes on.
    """
    if worker.best.fixed_cost <= tuning.FIXED_COSTS_MATTER * worker.best.cost:
        return
    shorten(worker, 1 - tuning.RIVALS_SHARE)
    if not worker.best.fixed_cost:  # no vehicle pays
        return
    ranker = worker.apart(worker.context.ranked(worker.incumbent.best))
    ranker.construct(worker.incumbent.best.plan, first_plan(ranker.context))
    lower_counts(ranker, tuning.RANKING_PART * (worker.best.fixed_cost / worker.best.cost) ** 2)
    rival = worker.apart(worker.context)
    rival.construct(ranker.incumbent.best.plan, shorter(worker.context, worker.best))
    shorten(rival, 1 - tuning.RIVALS_SHARE)
    worker.incumbent.post(rival.incumbent.best.plan, worker.budget.seconds)


def squeeze(worker: Worker, next_goal: NextGoal, shares: Shares) -> None:
    """Set a goal one better than the best plan, and search until no stop too many is unplaced."""
    budget, patience = worker.budget, float(worker.patience)
    stops, usual = worker.context.stops, tuning.SQUEEZE
    if next_goal is fewer_people and worker.context.day is None and stops <= tuning.SHORT_PLAN:
        usual, patience = tuning.LAST_PEOPLE, max(patience, tuning.PEOPLE_PATIENCE)
    deadline = Deadline(budget, shares.for_stops(stops), tuning.SHORTEST_STALL * stops**2)
    while not deadline.has_passed:
        best = worker.best
        if not (aim := next_goal(worker.context, best)):
            return
        regime = worker.adopt(tuning.CROWDED if _is_crowded(worker) else usual)
        goal = regime.steer(aim, worker.scale)
        worker.restart(goal)
        give_up = budget.steps + patience
        while (
            worker.best.counts == best.counts and budget.steps < give_up and not deadline.has_passed
        ):
            worker.advance(goal, tuning.SQUEEZE_BATCH)
            deadline.note(worker.missed - goal.unplaced)
            # Another thread's gain in a later count is no progress here, and no cause to restart.
            latest = worker.best
            if not worker.has_found(latest) and next_goal(worker.context, latest) == aim:
                best = latest
        if worker.best.counts == best.counts:
            patience *= tuning.PATIENCE_GROWTH
        else:
            deadline.start_afresh()


def slide(worker: Worker) -> None:
    """Send many people home before a long plan is made complete again.

    With full vehicles, placing the last few stops takes far longer than saving a person does. So
    a few may wait for as long as people can be saved, and are then placed only once.
    """
    context, budget, best = worker.context, worker.budget, worker.best
    aim = fewer_people(context, best)
    is_plain = context.day is None and not (context.people_first or best.unserved)
    is_full = best.vehicles <= context.fewest_vehicles(0)
    if not (aim and is_plain and is_full and context.stops >= tuning.LONG_PLAN):
        return
    turn, end = (budget.progress + share * (1 - budget.progress) for share in tuning.SLIDE_SHARES)
    # The weights stay as the fleet's stage has learnt them.
    worker.adopt(tuning.SQUEEZE)
    goal = tuning.SLIDING.steer(aim, worker.scale)
    worker.restart(goal)
    lull, last_gain = tuning.SLIDE_LULL * context.stops, budget.steps
    while (
        goal.people > best.vehicles and budget.steps < last_gain + lull and budget.progress < turn
    ):
        worker.advance(goal, tuning.SLIDE_BATCH)
        if worker.missed <= tuning.WAITING_SHARE * context.stops:
            goal, last_gain = goal._replace(people=goal.people - 1), budget.steps
            worker.tighten(goal)
    _land(worker, tuning.LANDING.steer(goal, worker.scale), 2 * lull, end)


def _land(worker: Worker, goal: Goal, lull: float, until: float) -> None:
    """Place the stops that wait. After each `lull` of steps, one more person may come back.

    Little room is left in any vehicle, so the large stops are made to displace small ones.
    """
    budget, demand = worker.budget, worker.context.problem.demand
    if demand.any():
        worker.search.weights[:] *= (demand / demand.mean()) ** 2
    least, last_gain = math.inf, budget.steps
    while goal.people < worker.best.deliverymen and budget.progress < until:
        worker.advance(goal, tuning.SQUEEZE_BATCH)
        if worker.missed < least:
            least, last_gain = worker.missed, budget.steps
        elif budget.steps >= last_gain + lull:
            goal, last_gain = goal._replace(people=goal.people + 1), budget.steps


def shorten(worker: Worker, leaves: float = tuning.POLISH_SHARE) -> None:
    """Anneal again and again from the best plan, more slowly each time.

    It `leaves` that share of what is left of the budget.
    """
    budget, stops = worker.budget, worker.context.stops
    until = 1 - leaves * (1 - budget.progress)
    steps = max(tuning.COOLING * stops**3, tuning.SHORTEST_COOLING)
    lures = True
    while budget.progress < until:
        cool(worker, usual_regime(worker), steps, until, lures=lures)
        # Raised prizes hinder the choice between two optional stops.
        steps, lures = steps * tuning.COOLING_GROWTH, not lures


def usual_regime(worker: Worker) -> Regime:
    if _is_crowded(worker):
        return tuning.SHORTEN_CROWDED
    usual = tuning.CHEAPEN if worker.context.by_cost else tuning.SHORTEN
    return usual.for_stops(worker.context.stops)


def cool(
    worker: Worker, regime: Regime, steps: float, until: float, *, lures: bool = False
) -> None:
    """Go from hot to cold in `steps` steps, or by the time that the progress reaches `until`."""
    budget = worker.budget
    began, first_step, counts = budget.progress, budget.steps, None
    regime = worker.adopt(regime)
    while (progress := budget.progress) < until and budget.steps - first_step < steps:
        cooled = max((budget.steps - first_step) / steps, (progress - began) / (until - began))
        best = worker.best
        goal = regime.steer(shorter(worker.context, best), worker.scale, cooled)
        if best.counts != counts:
            counts = best.counts
            worker.restart(goal)
        worker.raise_prizes(regime.lure_when(cooled) if lures else 1.0)
        worker.advance(goal, steps / tuning.TEMPERATURES)


def _is_crowded(worker: Worker) -> bool:
    few = max(tuning.FEW_UNSERVED, tuning.FEW_UNSERVED_SHARE * worker.context.stops)
    return worker.best.vehicles > 0 and worker.best.unserved > few


# The goal that is one step better than a plan, or `None` where a plain bound rules one out.


def first_plan(context: Context) -> Goal:
    goal = _within(context, context.fleet, context.people, 0)
    return goal._replace(full_crews=False) if context.people_first else goal


def fewer_unserved(context: Context, best: Standing) -> Goal | None:
    if not best.unserved:
        return None
    return _within(context, context.fleet, context.people, best.unserved - 1)


def fewer_vehicles(context: Context, best: Standing) -> Goal | None:
    if best.vehicles <= context.fewest_vehicles(best.unserved):
        return None
    people = best.deliverymen if context.people_first else context.people
    return _within(context, best.vehicles - 1, people, best.unserved)


def fewer_people(context: Context, best: Standing) -> Goal | None:
    drivers = context.fewest_vehicles(best.unserved) if context.people_first else best.vehicles
    if best.deliverymen <= drivers:
        return None
    vehicles = context.fleet if context.people_first else best.vehicles
    return _within(context, vehicles, best.deliverymen - 1, best.unserved)


def fewer_extra_vehicles(context: Context, best: Standing) -> Goal | None:
    if not context.old or best.vehicles <= context.old.vehicles:
        return None
    if context.people_first:
        context = replace(context, order="ranked")
    return fewer_vehicles(context, best)


def fewer_extra_people(context: Context, best: Standing) -> Goal | None:
    if not context.old or best.deliverymen <= max(context.old.people, 1):
        return None
    return _within(context, _allowed_by(context, best)[0], best.deliverymen - 1, best.unserved)


def fewer_moves(context: Context, best: Standing) -> Goal | None:
    if not best.moved:
        return None
    goal = _within(context, *_allowed_by(context, best), best.unserved)
    return goal._replace(moved=best.moved - 1)


def _allowed_by(context: Context, best: Standing) -> tuple[int, int]:
    """The most vehicles and people that are no further beyond the old plan's than `best`'s."""
    old_vehicles, old_people = context.old or (0, 0)
    vehicles, people = max(best.vehicles, old_vehicles), max(best.deliverymen, old_people)
    return min(vehicles, context.fleet), min(people, context.people)


def shorter(context: Context, best: Standing) -> Goal:
    if context.by_cost:
        return _within(context, context.fleet, context.people, best.unserved)
    goal = _within(context, best.vehicles, best.deliverymen, best.unserved)
    return goal._replace(full_crews=False)


def _within(context: Context, vehicles: int, people: int, unplaced: int) -> Goal:
    full_crews = people >= vehicles * context.seats and not context.by_cost
    goal = Goal(vehicles, people, unplaced, context.people_first, context.by_cost, full_crews)
    return goal._replace(moved=context.moves, move_price=context.move_price)
