"""Write a result in the format that its file's name asks for."""

from pathlib import Path

from crewroute.formats import results, solution
from crewroute.formats.files import write_atomically
from crewroute.model.checker import check
from crewroute.model.errors import InputError
from crewroute.model.instance import Instance
from crewroute.model.results import Bound, Plan
from crewroute.views import sheets

SOLUTION_SUFFIX = ".sol"


def write(result: Plan | Bound, path: Path, instance: Instance | None) -> None:
    """A plan as a VRPLIB solution or as route sheets, by the suffix. Anything else is JSON."""
    suffix = path.suffix.lower()
    if isinstance(result, Bound) or suffix not in (SOLUTION_SUFFIX, *sheets.WRITERS):
        results.write(result, path)
    elif instance is None:
        raise InputError(f"{path}: a {suffix} file needs the plan's instance too")
    elif broken := check(instance, result).violations:
        raise InputError(f"{path}: the plan breaks a rule: {broken[0].message}")
    elif suffix == SOLUTION_SUFFIX:
        write_atomically(path, solution.compose(instance, result))
    else:
        write_atomically(path, sheets.render(instance, result, suffix))
