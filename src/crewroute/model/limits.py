"""The limits on a plan's fleet and people, which it records among its parameters."""

from dataclasses import replace
from typing import Any

from crewroute.model.results import Plan
from crewroute.support.options import Options, PositiveCount, flag


class Limits(Options):
    """The parameters of a search that a plan keeps to, and that hold again when it is mended."""

    fleet: PositiveCount | None = flag(
        "F", "At most F vehicles; for hm, the fleet that it starts with."
    )
    deliverymen: PositiveCount | None = flag("W", "At most W people in all, drivers included.")
    people_first: bool = flag("", "Within --fleet, fewer people before fewer vehicles.", False)

    def kept_by(self, plan: Plan) -> Plan:
        """The plan, recording them."""
        return replace(plan, parameters=plan.parameters | self.model_dump(exclude_defaults=True))


LIMITS = tuple(Limits.model_fields)


def limits_of(plan: Plan) -> dict[str, Any]:
    stated = {} if plan.method == "hm" else plan.parameters  # Hm only starts from its fleet
    limits = {key: stated[key] for key in LIMITS if stated.get(key)}
    # Whoever added a route or a person by hand has raised them.
    for key, used in (("fleet", plan.vehicles), ("deliverymen", plan.deliverymen)):
        if isinstance(limits.get(key), int):
            limits[key] = max(limits[key], used)
    return limits
