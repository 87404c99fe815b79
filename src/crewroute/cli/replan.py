"""`crewroute replan`."""

from functools import partial
from pathlib import Path
from typing import Any

from crewroute.cli import inputs, summary
from crewroute.cli.flags import Flags
from crewroute.cli.outputs import Outputs
from crewroute.files.disk import blaming
from crewroute.methods.parameters import ReplanParameters
from crewroute.model.instance import Instance
from crewroute.model.limits import limits_of
from crewroute.model.results import Plan
from crewroute.planning import changes, replan
from crewroute.planning.carrying_over import carry_over
from crewroute.reading.plans import plan_file
from crewroute.support.errors import InputError
from crewroute.support.wording import as_flag, counted


def run(source: str, flags: Flags, path: Path, method: str = replan.NAME, **values: Any) -> None:
    if method != replan.NAME:
        raise InputError(f"only the method {replan.NAME} can plan a day again")
    file = plan_file.read(path)
    flags = inputs.over(inputs.recorded_flags(file.problem, path, source), flags)
    outputs, lock = Outputs(values, source, flags), values.pop("lock", [])
    inputs.refuse_two_budgets(values)
    instance = inputs.instance(source, flags)
    listing = file.listing(instance)
    for note in listing.notes:
        summary.say(f"{path}: {note}")
    for warning in listing.warnings:
        summary.warn(f"{path}: {warning}")
    old, instance = listing.plan, listing.annotated(instance)
    parameters = ReplanParameters.parse({**limits_of(old), **values}, as_flag)
    with blaming(path):
        carry_over(instance, old, lock, parameters.fleet)  # so that a refusal names the file
    work = partial(replan.replan, instance, old, parameters, lock)
    outputs.produce(instance, "replan", work, partial(_print_changes, old))


def _print_changes(old: Plan, instance: Instance, plan: Plan) -> None:
    summary.print_plan(instance, plan)
    people = counted(sum(route.crew for route in old.routes), "deliveryman", "deliverymen")
    dropped = sum(len(change.get("left_out", ())) for change in plan.details["changes"])
    summary.say(
        f"Changes from the old plan's {counted(len(old.routes), 'vehicle')} and {people}: "
        f"{counted(plan.details['moved'], 'stop')} moved, of {plan.parameters['moves']} allowed."
        + (
            f" {counted(dropped, 'planned stop is', 'planned stops are')} dropped."
            if dropped
            else ""
        )
    )
    for change in plan.details["changes"]:
        summary.say(f"  {changes.in_words(change)}")
    if price := plan.details.get("limit"):
        summary.warn(f"{price} Raise --moves to allow it.")
