"""The goal that is one step better than a plan, or `None` where a plain bound rules one out."""

from crewroute.heuristics.lns.setting import Setting
from crewroute.kernels.lns.goal import Goal
from crewroute.model.results import Score


def first_plan(setting: Setting) -> Goal:
    goal = _within(setting, setting.fleet, setting.people, 0)
    return goal._replace(full_crews=False) if setting.people_first else goal


def fewer_unserved(setting: Setting, best: Score) -> Goal | None:
    if not best.unserved:
        return None
    return _within(setting, setting.fleet, setting.people, best.unserved - 1)


def fewer_vehicles(setting: Setting, best: Score) -> Goal | None:
    if best.vehicles <= setting.fewest_vehicles(best.unserved):
        return None
    people = best.deliverymen if setting.people_first else setting.people
    return _within(setting, best.vehicles - 1, people, best.unserved)


def fewer_people(setting: Setting, best: Score) -> Goal | None:
    drivers = setting.fewest_vehicles(best.unserved) if setting.people_first else best.vehicles
    if best.deliverymen <= drivers:
        return None
    vehicles = setting.fleet if setting.people_first else best.vehicles
    return _within(setting, vehicles, best.deliverymen - 1, best.unserved)


def shorter(setting: Setting, best: Score) -> Goal:
    return Goal(best.vehicles, best.deliverymen, best.unserved, setting.people_first)


def _within(setting: Setting, vehicles: int, people: int, waiting: int) -> Goal:
    full_crews = people >= vehicles * setting.seats
    return Goal(vehicles, people, waiting, setting.people_first, full_crews)
