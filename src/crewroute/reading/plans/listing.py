"""A plan as a person or another program lists it: routes and crews, with no totals to trust."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from crewroute.checker.checking import STATED_DISTANCE_TOLERANCE, Verdict
from crewroute.checker.reasons import LEFT_OUT, explain_unserved
from crewroute.files import json_text, numbers
from crewroute.model.instance import Instance
from crewroute.model.limits import limits_of
from crewroute.model.results import Plan, Route
from crewroute.model.settings import Settings
from crewroute.reading.plans import mended
from crewroute.sentences.unserved import worded
from crewroute.support.errors import InputError

#: Starts the remark in which a route table or a solution file records the instance's settings.
SETTINGS_LABEL = "settings:"
WITHOUT_SETTINGS = "delete them, and give flags"


@dataclass(frozen=True)
class Listing:
    plan: Plan
    route_names: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    #: What a solution file gives as its cost, which need not be a distance.
    cost: float | None = None
    #: What a table says of single stops in columns that the instance lacks, by heading and stop.
    stop_columns: dict[str, dict[str, str | float]] = field(default_factory=dict)
    #: How its columns were understood.
    notes: tuple[str, ...] = ()

    def annotated(self, instance: Instance) -> Instance:
        """With those columns among its own, so that new sheets keep them."""
        if not self.stop_columns:
            return instance
        columns, quantities = dict(instance.display.columns), dict(instance.display.quantities)
        for heading, of_stop in self.stop_columns.items():
            values = [of_stop.get(stop, "") for stop in instance.ids]
            texts = [each if isinstance(each, str) else numbers.spell(each) for each in values]
            columns[heading] = tuple(texts)
            quantities[heading] = {
                text: value
                for text, value in zip(texts, values, strict=True)
                if not isinstance(value, str)
            }
        display = replace(instance.display, columns=columns, quantities=quantities)
        return instance.changed(display=display)

    def misstates_cost(self, instance: Instance, verdict: Verdict) -> bool:
        """Solvers that count in whole numbers state it in tenths, hundredths or thousandths."""
        if self.cost is None:
            return False
        found = verdict.score.distance if verdict.cost is None else verdict.cost
        # In thousandths, it is a sum of legs that were each rounded.
        rounding = sum(
            (len(each.visits) + len(each.trips))
            * max(instance.day.kinds[each.kind].distance_cost, 1)
            for each in verdict.schedules
        )
        slack = {1: STATED_DISTANCE_TOLERANCE, 10: 0.5, 100: 0.5, 1000: 0.5 + rounding / 2}
        # A file whose costs are whole hundredths may have a solution in whole units.
        units = slack | ({0.01: slack[1]} if instance.day.is_priced else {})
        return all(abs(self.cost - scale * found) > most for scale, most in units.items())


def assemble(instance: Instance, routes: Sequence[Route], unserved: Sequence[str]) -> Plan:
    """Ids that the instance lacks are kept, for the checker to name."""
    index = instance.stop_index
    known = explain_unserved(instance, [index[s] for s in unserved if s in index], LEFT_OUT)
    unknown = (worded(instance, s, "fleet", LEFT_OUT) for s in unserved if s not in index)
    return Plan(
        instance=instance.name,
        problem=instance.problem,
        vehicles=len(routes),
        deliverymen=sum(route.crew for route in routes),
        distance=math.nan,
        routes=tuple(routes),
        unserved=(*known, *unknown),
    )


def settings_remark(instance: Instance, plan: Plan) -> str:
    """One line from which `check` can build the same instance again, and the plan's limits."""
    defaults = Settings().as_dict()
    chosen = {key: value for key, value in instance.problem.items() if value != defaults.get(key)}
    level = {"on_time": plan.on_time} if plan.on_time else {}
    past = {mended.KEY: plan.so_far.at} if plan.so_far else {}
    return f"{SETTINGS_LABEL} {json.dumps(limits_of(plan) | level | past | chosen)}"


def problem_in(remarks: Sequence[str]) -> dict[str, Any]:
    """What the first `settings_remark` among `remarks` records."""
    for remark in remarks:
        if remark.lower().startswith(f"{SETTINGS_LABEL} {{"):
            try:
                problem = dict(json_text.parse(remark[len(SETTINGS_LABEL) :]))
            except InputError:
                raise InputError(f"its settings are damaged: {WITHOUT_SETTINGS}") from None
            # Lowering them is not enough: the ids and paths among the values have lost their case.
            if any(key != key.lower() for key in problem):
                raise InputError(f"its settings were put in capitals: {WITHOUT_SETTINGS}")
            return problem
    return {}
