"""`crewroute check`."""

from pathlib import Path
from typing import Annotated

import typer

from crewroute.cli.flags import Flags, Source, read_instance

RULE_BROKEN = 1


def check(
    source: Source,
    flags: Flags,
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan, as solve wrote it.")],
) -> None:
    """Test a plan against every rule. The instance flags default to those in the plan."""
    from crewroute.cli import summary
    from crewroute.formats import results
    from crewroute.formats.files import blaming
    from crewroute.model import checker
    from crewroute.model.settings import Settings

    plan = results.read_plan(plan_file)
    recorded = {key: value for key, value in plan.problem.items() if key != "digest"}
    with blaming(plan_file):
        Settings.parse(recorded, lambda key: f"problem.{key}")
    instance = read_instance(source, recorded | flags)
    verdict = checker.check(instance, plan)

    summary.print_instance(instance)
    if plan.problem.get("digest", instance.digest) != instance.digest:
        summary.warn(f"the plan was made for {plan.instance}, with other data or settings")
    for violation in verdict.violations:
        print(f"broken: {violation.message}")
    print(f"{'valid' if verdict.ok else 'not valid'}: {summary.totals(verdict.score)}")
    if not verdict.ok:
        raise typer.Exit(RULE_BROKEN)
    if verdict.score.unserved:
        summary.warn(f"not served: {', '.join(entry.stop for entry in plan.unserved)}")
