"""`crewroute formulate`."""

from pathlib import Path

from crewroute.cli import inputs, summary
from crewroute.cli.flags import Flags
from crewroute.files.disk import require_writable
from crewroute.proofs.mip.formulation import format_of, formulate


def run(source: str, flags: Flags, out: Path, model: str = "crews") -> None:
    format_of(out)
    require_writable(out)
    instance = inputs.instance(source, flags)
    summary.print_instance(instance)
    made = formulate(instance, model)
    made.save(out)
    summary.say(f"{model}: {made.nvariables():,} variables and {made.nconstraints():,} constraints")
    summary.say(f"  minimises {made.aim}")
