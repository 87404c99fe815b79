"""The keys of a config that have no effect, each with a sentence that says why."""

from collections.abc import Iterator, Mapping
from typing import Any

from crewroute.study.config import as_written
from crewroute.study.planning import Study
from crewroute.study.recipes import SWITCHES, Recipe
from crewroute.support.wording import first_few, with_keys_for_flags


def warnings(study: Study, overlay: Mapping[str, Any]) -> tuple[str, ...]:
    """`overlay` holds the keys that were laid over config.yaml."""
    found = [*_of_parameters(study, overlay), *_of_settings(study), *_of_sections(study, overlay)]
    return tuple(found)


def _of_parameters(study: Study, overlay: Mapping[str, Any]) -> Iterator[str]:
    recipes: Mapping[str, Recipe]
    if experiment := study.config.experiment:
        recipes, section = experiment.methods, "experiment.methods"
        overlay = overlay.get("experiment") or {}
    else:
        recipes, section = study.config.active, "methods"
    jobs = {job.label: job for job in study.jobs.values()}
    for label, job in jobs.items():
        recipe, place = recipes[label], f"{section}.{label}"
        own_keys = (overlay.get("methods") or {}).get(label) or {}
        for key, switch in recipe.idle(job.parameters).items():
            # An overlay that sets only the switch means to replace what lies under it.
            is_replaced = switch in own_keys or getattr(recipe, "follows", None)
            if key in own_keys or (key in (recipe.model_extra or {}) and not is_replaced):
                yield (
                    f"{place}.{key} has no effect while {switch} is "
                    f"{as_written(job.parameters[switch])}. To use it, set {switch} to "
                    f"{as_written(SWITCHES[key][1])}."
                )


def _of_settings(study: Study) -> Iterator[str]:
    """A setting that bears on an instance at some level of an experiment is not idle."""
    idle: dict[str, list[str]] = {}
    for case in study.cases:
        notes = [f"{key} has no effect on {what}." for key, what in case.instance.idle.items()]
        notes += case.instance.warnings
        idle[case.name] = [note for note in idle.get(case.name, notes) if note in notes]
    for note in dict.fromkeys(note for notes in idle.values() for note in notes):
        names = [name for name, notes in idle.items() if note in notes]
        yield f"{first_few(names)}: {with_keys_for_flags(note)}"


def _of_sections(study: Study, overlay: Mapping[str, Any]) -> Iterator[str]:
    config, experiment = study.config, study.config.experiment
    if experiment and any((overlay.get("methods") or {}).values()):
        yield "methods has no effect in an experiment, which runs experiment.methods."
    seeded = any("seed" in job.parameters for job in study.jobs.values())
    if experiment and len(experiment.seeds) > 1 and not seeded:
        yield "experiment.seeds has no effect, as none of the methods takes a seed."
    lists = [experiment.instances] if experiment else [s.instances for s in config.active.values()]
    used = {entry.source for entries in lists for entry in entries}
    for group, entries in (overlay.get("instances") or {}).items():
        if entries and group not in used:
            yield f"instances.{group} has no effect, as no method lists that group."
