"""Which limit on the fleet keeps a stop out of a plan, when some route could serve it."""

from collections import Counter
from dataclasses import replace
from typing import Any

from crewroute.checker.reasons import explain_unserved, fits_one_vehicle, least_crew
from crewroute.model.instance import Instance
from crewroute.model.results import Plan, Unserved
from crewroute.support.language import N_, _, speaking, spoken
from crewroute.support.options import Options, PositiveCount
from crewroute.support.wording import first_few

NO_ROOM = N_("The search found no room for it with the vehicles and people allowed.")


class Limits(Options):
    """The parameters of a search that a plan keeps to, and that hold again when it is mended."""

    #: At most this many vehicles.
    fleet: PositiveCount | None = None
    #: At most this many people in all, drivers included.
    deliverymen: PositiveCount | None = None
    #: Whether fewer people come before fewer vehicles.
    people_first: bool = False

    def kept_by(self, plan: Plan) -> Plan:
        """The plan, recording them. Whoever added a route or a person by hand has raised them."""
        stated = self.model_dump(exclude_defaults=True)
        for key, used in (("fleet", plan.vehicles), ("deliverymen", plan.deliverymen)):
            if key in stated:
                stated[key] = max(stated[key], used)
        return replace(plan, parameters=plan.parameters | stated)


LIMITS = tuple(Limits.model_fields)


def limits_of(plan: Plan) -> dict[str, Any]:
    stated = {} if plan.method == "hm" else plan.parameters  # Hm only starts from its fleet
    return {key: stated[key] for key in LIMITS if stated.get(key)}


def with_binding_limits(instance: Instance, plan: Plan, vague: str = NO_ROOM) -> Plan:
    """In place of the `vague` detail, name the limit that binds, and what would lift it."""
    limits = _Limits(instance, plan)
    unserved = (limits.on(each.stop) if each.detail == vague else each for each in plan.unserved)
    return replace(plan, unserved=tuple(unserved))


def retold(instance: Instance, plan: Plan) -> list[str]:
    """The detail of each unserved stop, in the language that is spoken.

    A plan stores them in English. Those that can be worked out again are, in both languages.
    """
    if spoken() == "en":
        return [entry.detail for entry in plan.unserved]
    stops = [entry.stop for entry in plan.unserved if entry.stop in instance.stop_index]

    def sentences() -> list[str]:
        hopeless = explain_unserved(instance, [instance.stop_index[stop] for stop in stops], "")
        return [entry.detail for entry in (*hopeless, *map(_Limits(instance, plan).on, stops))]

    with speaking("en"):
        english = sentences()
    translated = dict(zip(english, sentences(), strict=True))
    return [_(translated.get(entry.detail, entry.detail)) for entry in plan.unserved]


class _Limits:
    def __init__(self, instance: Instance, plan: Plan) -> None:
        self._instance, self._plan, day = instance, plan, instance.day
        used = Counter(day.kind_named.get(route.vehicle or "", 0) for route in plan.routes)
        self._idle = [pool for pool in day.pools if any(used[k] < day.kinds[k].count for k in pool)]

    def on(self, stop: str) -> Unserved:
        return self._at_its_parking(stop) or Unserved(stop, "fleet", self._on_the_fleet(stop))

    def _at_its_parking(self, stop: str) -> Unserved | None:
        """A parking place is halted at once, so no further route could serve the stop."""
        instance, plan = self._instance, self._plan
        place = instance.day.parking[instance.stop_index[stop]]
        parking = instance.ids[place]
        for name, route in zip(plan.route_names, plan.routes, strict=True):
            if not place or parking not in route.stops:
                continue
            together = [instance.stop_index[each] for each in (stop, *route.served_at(parking))]
            if not fits_one_vehicle(instance, together):
                text = N_(
                    "One vehicle cannot carry all for the parking {parking}, which is halted at "
                    "once. Give some of its customers another parking, or add a larger vehicle."
                )
                return Unserved(stop, "capacity", _(text, parking=parking))
            text = N_(
                "Its parking {parking} is halted at once, by route {route}, and the search found "
                "no way to serve it too. Give it another parking, or none."
            )
            return Unserved(stop, "fleet", _(text, parking=parking, route=name))
        return None

    def _on_the_fleet(self, stop: str) -> str:
        """A route of its own would serve it, so whatever forbids that route binds."""
        instance, plan, day = self._instance, self._plan, self._instance.day
        able = self._crews(stop, self._idle)
        binding = []
        if not able:
            if not (able := self._crews(stop, day.pools)):
                return _(NO_ROOM)
            names = first_few([day.kinds[kind].id for kind in sorted(able) if day.kinds[kind].id])
            binding.append(
                _("Every vehicle that could serve it is in use") + (names and f": {names}") + "."
            )
        crew = min(able.values())
        fleet, people = (plan.parameters.get(key) for key in ("fleet", "deliverymen"))
        if plan.vehicles == fleet:
            binding.append(_("The plan uses all that --fleet {fleet} allows.", fleet=fleet))
        if isinstance(people, int) and plan.deliverymen + crew > people:
            text = N_("--deliverymen {people} leaves too few people for a further route.")
            binding.append(_(text, people=people))
        if not binding and plan.vehicles == instance.fleet:
            binding.append(_("The plan uses the paper's fleet of {fleet}.", fleet=instance.fleet))
        if not binding and "moves" in plan.parameters:
            return _("A vehicle and a crew are at hand for it: raise --moves, or --seconds.")
        if not binding:
            binding.append(_("No limit keeps it out: the method did not place it."))
        lift = _("One more vehicle, with a crew of {crew}, would serve it.", crew=crew)
        return " ".join([*binding, lift])

    def _crews(self, stop: str, pools: list[list[int]]) -> dict[int, int]:
        """For each kind that can serve the stop alone, the fewest people that it takes."""
        place = self._instance.stop_index[stop]
        crews = ((pool, least_crew(self._instance, place, pool[0])) for pool in pools)
        return {kind: crew for pool, crew in crews if crew for kind in pool}
