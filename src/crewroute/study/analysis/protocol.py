"""Where a run departs from the paper's protocol."""

from collections.abc import Iterator
from typing import Any

from crewroute import methods
from crewroute.study.analysis import published
from crewroute.study.analysis.attempts import first_jobs, tally_by_label
from crewroute.study.config import as_written
from crewroute.study.jobs import Job
from crewroute.study.planning import Study
from crewroute.study.run import Run
from crewroute.study.store import FAIR_SHARE, was_starved
from crewroute.support.wording import first_few

PROBLEM = {"service": "paper", "service_rate": 2, "max_crew": 3, "crew_exponent": 1}
#: The protocol's parameters are each method's defaults, but for these.
PARAMETERS: dict[str, dict[str, Any]] = {"h1": {}, "hm": {}, "bky02": {"seconds": 3600}}
#: Any value of these is true to the paper.
LEFT_OPEN = ("seed", "tabu_crews")


def departures(run: Run) -> list[str]:
    """A sentence for each. Further methods and seeds add to the protocol, and do not depart."""
    study = run.study
    found = list(_of_problem(study))
    for method in PARAMETERS:
        if method not in study.methods:
            found.append(f"{method} did not run.")
        else:
            found += [*_of_parameters(study, method), *_of_instances(study, method)]
    if study.unfinished:
        jobs = first_few(tally_by_label(study.unfinished))
        found.append(f"The run is not finished. These jobs are missing: {jobs}.")
    return found + starved_jobs(run)


def departing_methods(run: Run) -> set[str]:
    """Those of the paper's methods that ran with other settings, or short of their time."""
    starved = {job.label for job in _starved(run)}
    ran = PARAMETERS.keys() & set(run.study.methods)
    return {method for method in ran if method in starved or any(_of_parameters(run.study, method))}


def starved_jobs(run: Run) -> list[str]:
    """A sentence, if there are any."""
    names = [f"{job.label} on {job.case.name}" for job in _starved(run)]
    text = f"These jobs ran out of wall time with less than {FAIR_SHARE:.0%} of a core"
    return [f"{text}: {first_few(names)}."] if names else []


def _starved(run: Run) -> list[Job]:
    return [run.study.jobs[name] for name, each in run.by_job.items() if was_starved(each)]


def _of_problem(study: Study) -> Iterator[str]:
    for key, value in study.config.problem.model_dump(exclude_defaults=True).items():
        if value != PROBLEM.get(key):
            usual = f", not {PROBLEM[key]}" if key in PROBLEM else ""
            yield f"problem.{key} is {as_written(value)}{usual}."
    named = set(published.paper().index)
    if changed := [
        c.name for c in study.cases if c.name in named and not published.is_published(c)
    ]:
        yield f"The data of {first_few(changed)} differ from the paper's."


def _of_parameters(study: Study, method: str) -> Iterator[str]:
    protocol = methods.load(method).parameters.parse(PARAMETERS[method]).as_dict()
    parameters = first_jobs(study)[method].parameters
    if "fleet" in parameters:  # the job has its instance's own where the config has none
        stated = study.config.active[method].model_extra or {}
        parameters = parameters | {"fleet": stated.get("fleet")}
    for key, value in parameters.items():
        if key not in LEFT_OPEN and value != protocol.get(key, value):
            usual = "which the protocol leaves unset"
            if protocol[key] is not None:
                usual = f"not {as_written(protocol[key])}"
            yield f"{method}.{key} is {as_written(value)}, {usual}."


def _of_instances(study: Study, method: str) -> Iterator[str]:
    protocol = list(published.paper()[f"{method}_seconds"].dropna().index)
    ran = [case.name for case in study.cases_of(method)]
    if missing := [name for name in protocol if name not in ran]:
        yield f"{method} did not run on {first_few(missing)}."
    if further := [name for name in ran if name not in protocol]:
        yield f"{method} also ran on {first_few(further)}."
