"""The stages of a search. Each lowers one objective, and holds those before it."""

from collections.abc import Callable

from crewroute.heuristics.lns import tuning
from crewroute.heuristics.lns.tuning import Regime
from crewroute.heuristics.lns.worker import Worker
from crewroute.kernels.lns.state import Goal, Packed

PATIENCE_GROWTH = 1.2


def search(worker: Worker, start: Packed) -> None:
    setting = worker.setting
    limits = _within(worker, setting.fleet, setting.people, 0)
    worker.construct(start, limits._replace(full_crews=False) if setting.people_first else limits)
    stages = [(_fewer_vehicles, tuning.FLEET), (_fewer_people, tuning.PEOPLE)]
    if setting.people_first:
        stages.reverse()
    for tighter, regime in [(_fewer_unserved, tuning.SERVE), *stages]:
        _squeeze(worker, tighter, regime)
    _shorten(worker, tuning.DISTANCE)


def _within(worker: Worker, vehicles: int, people: int, waiting: int) -> Goal:
    full_crews = people >= vehicles * worker.setting.seats
    return Goal(vehicles, people, waiting, worker.setting.people_first, full_crews)


def _fewer_unserved(worker: Worker) -> Goal | None:
    setting, best = worker.setting, worker.best
    if not best.unserved:
        return None
    return _within(worker, setting.fleet, setting.people, best.unserved - 1)


def _fewer_vehicles(worker: Worker) -> Goal | None:
    setting, best = worker.setting, worker.best
    if best.vehicles <= setting.fewest_vehicles(best.unserved):
        return None
    people = best.deliverymen if setting.people_first else setting.people
    return _within(worker, best.vehicles - 1, people, best.unserved)


def _fewer_people(worker: Worker) -> Goal | None:
    setting, best = worker.setting, worker.best
    vehicles = setting.fleet if setting.people_first else best.vehicles
    floor = setting.fewest_vehicles(best.unserved) if setting.people_first else best.vehicles
    if best.deliverymen <= floor:
        return None
    return _within(worker, vehicles, best.deliverymen - 1, best.unserved)


def _mean_leg(worker: Worker) -> float:
    best = worker.best
    legs = int(worker.setting.servable.sum()) - best.unserved + best.vehicles
    return best.distance / legs if best.distance else 1.0


def _steered(goal: Goal, regime: Regime, leg: float, cooled: float) -> Goal:
    return goal._replace(
        temperature=leg * regime.hot * (regime.cold / regime.hot) ** cooled,
        growth=leg * regime.growth,
        fade=regime.fade,
        fade_when_complete=regime.fade_when_complete,
        person_price=leg * regime.person_price,
        **regime.moves,
    )


def _squeeze(worker: Worker, tighter: Callable[[Worker], Goal | None], regime: Regime) -> None:
    until = worker.progress + regime.share * (1 - worker.progress)
    worker.search.weights[:] = regime.weight * _mean_leg(worker)
    patience = regime.patience
    while worker.progress < until and (goal := tighter(worker)):
        goal, counts = _steered(goal, regime, _mean_leg(worker), 0.0), worker.best[:3]
        worker.restart(goal)
        give_up = worker.steps + patience
        while worker.progress < until and worker.best[:3] == counts and worker.steps < give_up:
            worker.advance(goal)
        if worker.best[:3] == counts:
            patience *= PATIENCE_GROWTH


def _shorten(worker: Worker, regime: Regime) -> None:
    began, counts = worker.progress, None
    worker.search.weights[:] = regime.weight * _mean_leg(worker)
    while (progress := worker.progress) < 1:
        best = worker.best
        goal = Goal(best.vehicles, best.deliverymen, best.unserved, worker.setting.people_first)
        goal = _steered(goal, regime, _mean_leg(worker), (progress - began) / (1 - began))
        if best[:3] != counts:
            counts = best[:3]
            worker.restart(goal)
        worker.advance(goal)
