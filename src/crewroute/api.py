"""The public functions. Each takes what is convenient, and hands on what is validated."""

import datetime
import os
import warnings
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crewroute import methods
from crewroute.checker import delays
from crewroute.checker.checking import check as check
from crewroute.checker.checking import completed
from crewroute.checker.delays import Risk as Risk
from crewroute.cli import overwriting
from crewroute.editing.moves import Edit as Edit
from crewroute.editing.moves import NewRoute as NewRoute
from crewroute.editing.moves import move as move
from crewroute.editing.moves import refit as refit
from crewroute.files.tables import frames
from crewroute.learning import learned
from crewroute.learning.learned import Learned as Learned
from crewroute.learning.parameters import LearnParameters
from crewroute.methods import running
from crewroute.methods.parameters import LnsParameters, ReplanParameters
from crewroute.methods.running import Interrupted as Interrupted
from crewroute.model.instance import Instance as Instance
from crewroute.model.limits import limits_of
from crewroute.model.on_time import Sample
from crewroute.model.results import Bound as Bound
from crewroute.model.results import Plan as Plan
from crewroute.model.results import Route as Route
from crewroute.model.settings import FILES, Settings
from crewroute.model.vehicles import Vehicle as Vehicle
from crewroute.planning import frontier, proved_frontier, standing
from crewroute.reading import settings_file, sources
from crewroute.reading.doubts import DoubtError as DoubtError
from crewroute.reading.plans import plan_file, results
from crewroute.support.errors import InputError as InputError
from crewroute.support.errors import SolverError as SolverError
from crewroute.views import exports
from crewroute.views.sheets import table

if TYPE_CHECKING:
    from pandas import DataFrame

    from crewroute.proofs.mip.formulation import Formulation
    from crewroute.reading.visits import Visit


def read(source: "str | PathLike[str] | DataFrame", **settings: Any) -> Instance:
    """Read a built-in instance (`R101`, `R101_25`), a file, or a DataFrame of stops.

    The keywords are the command line's instance flags: `stops`, `service`, `max_crew`, …
    `vehicles`, `times` and `distances` may be DataFrames too. Each of the instance's `warnings`
    is also issued as one. A table that can be read in more than one way raises `DoubtError`.
    The limits in a file of `settings`, or a list of them, hold for `solve` and `replan`.
    """
    limits: dict[str, Any] = {}
    if files := settings.pop("settings", None):
        paths = [files] if isinstance(files, str | PathLike) else files
        settings, limits = settings_file.under(settings, *map(Path, paths))
    in_memory = [key for key in FILES if frames.is_frame(settings.get(key))]
    tables = {key: frames.grids(settings.pop(key)) for key in in_memory}
    if frames.is_frame(source):
        tables["stops"], source = frames.grids(source), "the DataFrame of stops"
    if not isinstance(source, str | PathLike):
        raise InputError(f"give a name, a path or a DataFrame, and not a {type(source).__name__}")
    instance = sources.read(source, Settings.parse(settings), tables)
    for text in instance.warnings:
        warnings.warn(text, stacklevel=2)
    return instance.changed(source=os.path.realpath(source), standing=limits)


def schedule(instance: Instance, plan: Plan) -> "DataFrame":
    """The route table: a row for each stop, with its times in minutes and its loads."""
    return table.as_frame(instance, plan)


def simulate(instance: Instance, plan: Plan, **sample: Any) -> Risk:
    """Play the plan on many days with random delays. The keywords are `days` and `seed`.

    The sizes of the delays are the instance's: `travel_spread` and `service_spread` of `read`.
    """
    return delays.simulate(instance, plan, Sample.parse(sample))


def solve(
    instance: Instance,
    method: str = methods.DEFAULT_HEURISTIC,
    *,
    start: Plan | None = None,
    like: Plan | None = None,
    **parameters: Any,
) -> Plan:
    """Make a checked plan. The keywords are the method's parameters.

    With `lns`, customers keep the routes that they had in the plan `like`, and `even=True` makes
    the longest day short. The two may add `allow` percent to the cost, or else to the distance.
    """
    if not isinstance(like, Plan | None):
        raise InputError("like takes a plan, such as crewroute.load gives")
    usual = standing.for_solve(instance.standing, method, parameters | {"like": like})
    lifted = {key for key in instance.standing if parameters.get(key, 0) is None}
    parameters = usual | {key: value for key, value in parameters.items() if key not in lifted}
    if wishes := standing.wishes_in(parameters, method, has_like=like is not None):
        from crewroute.planning import accepting  # numba is slow to load

        return accepting.solve(instance, LnsParameters.parse(parameters), wishes, like, start)
    return running.solve(instance, method, running.parameters_for(method, parameters), start)


def replan(
    instance: Instance,
    plan: Plan,
    *,
    lock: Iterable[str | int] | str | int = (),
    at: str | float | datetime.time | None = None,
    visits: "str | PathLike[str] | DataFrame | Mapping[str, Any] | Iterable[Visit] | None" = None,
    behind: Mapping[str, float] | Mapping[int, float] | None = None,
    broken: Iterable[str | int] | str | int = (),
    **parameters: Any,
) -> Plan:
    """Mend `plan` for the day as it now stands, with at most `moves` stops in another vehicle.

    `lock` names the routes to keep as they are. The other keywords are those of `lns`. The new
    plan's `details` list its `changes`; a `limit` there is also issued as a warning.

    With `at`, such as "11:00", only what is left of the day is mended. `visits` is a table of what
    has been done, or the time of leaving by id; `behind` has minutes by route; and `broken` names
    the routes whose vehicles go no further. `details` then also say who will be `late`.
    """
    from crewroute.planning import replan as replanning  # numba is slow to load
    from crewroute.planning.during import mending, reports

    defaults = limits_of(plan) | standing.for_replan(instance.standing)
    asked = ReplanParameters.parse(defaults | parameters)
    locked = [lock] if isinstance(lock, str | int) else [*lock]
    if report := reports.report_of(instance, plan, at, visits, behind or (), broken):
        new = mending.mend(instance, plan, report, asked, locked)
    else:
        new = replanning.replan(instance, plan, asked, locked)
    for text in filter(None, (*new.details.get("notes", ()), new.details.get("limit"))):
        warnings.warn(text, stacklevel=2)
    return new


def bound(
    instance: Instance, method: str, *, start: Plan | None = None, **parameters: Any
) -> Bound:
    """Prove a lower bound. The keywords are the method's parameters."""
    return running.bound(instance, method, running.parameters_for(method, parameters), start)


def formulate(instance: Instance, model: str = "crews") -> "Formulation":
    """A Pyomo model of a classic instance: `crews`, the whole problem, or the paper's `bky02`.

    `crews` minimises the instance's costs or, with none, 1 for a vehicle, 0.1 for a person and
    0.0001 for a unit of distance. Once it is solved, its `to_plan()` gives the checked plan.
    """
    from crewroute.proofs.mip import formulation  # Pyomo is slow to load

    return formulation.formulate(instance, model)


def tradeoff(
    instance: Instance,
    *,
    prove: bool = False,
    prove_seconds: float | None = None,
    **parameters: Any,
) -> dict[int, Plan]:
    """For each limit on the fleet, the plan with the fewest deliverymen, or the cheapest.

    The keywords are for each search: `seconds` or `iterations`, `threads`, `seed` and `on_time`.
    With `prove`, each plan's `details["proof"]` has the `status` and the `lower` of its row.
    """
    search = standing.for_tradeoff(instance.standing) | parameters
    budget = {} if prove_seconds is None else {"seconds": prove_seconds}
    if prove := prove or bool(budget):
        proved_frontier.admit(instance, search, budget)
    best_plans, interrupted = frontier.sweep(instance, search)
    if prove and not interrupted:
        best_plans, _, interrupted = proved_frontier.prove(instance, best_plans, budget)
    if interrupted:
        raise Interrupted(best_plans[min(best_plans)])
    return best_plans


def learn(visits: "str | PathLike[str] | DataFrame", **parameters: Any) -> Learned:
    """Fit the times of service and travel to a tracker's records, with a row for each visit.

    The keywords are `crew`, `crew_exponent`, `detour`, `column` and `assume`. The result's
    `settings` are keywords for `read`, and `save` writes them as `.yaml`, or their picture.
    """
    return learned.learn(visits, LearnParameters.parse(parameters))


def save(
    result: Plan | Bound | Learned,
    path: str | PathLike[str],
    instance: Instance | None = None,
    *,
    language: str | None = None,
    mark_faults: bool = False,
) -> None:
    """Write JSON or, with the `instance`, what the suffix asks for.

    That is a solution (`.sol`), map data (`.geojson`, `.gpx`), route sheets (`.html`, `.xlsx`,
    `.csv`) or a picture (`.png`, `.pdf`, `.svg`). A folder gets a page for each route. Sheets are
    in the `language`, `en` or `pt`; with `mark_faults`, a plan that breaks rules gets them too.
    """
    if isinstance(result, Learned):
        overwriting.refuse([Path(path)], [("visits", result.source)])
        exports.write_learned(result, Path(path))
        return
    if instance:
        overwriting.refuse(
            [Path(path)], overwriting.inputs_in(instance.source, dict(instance.settings))
        )
    usual = instance.standing.get("language", "en") if instance else "en"
    how = exports.SheetOptions(language or usual, mark_faults)
    if not exports.names_a_folder(path):
        exports.write(result, Path(path), instance, how)
    elif warning := exports.write_each_route(result, Path(path), instance, how):
        warnings.warn(warning, stacklevel=2)


def load(path: str | PathLike[str], instance: Instance | None = None) -> Plan | Bound:
    """Read JSON or, with its `instance`, a plan from a `.sol` file or a route table."""
    if instance is None:
        return results.read(Path(path))
    file = plan_file.read(Path(path))
    if file.result:
        return file.result
    plan = file.listing(instance).plan
    return completed(instance, plan)
