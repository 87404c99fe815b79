"""`run.json`: all that names a folder's jobs, so that it opens whatever the code has become."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pydantic_core import to_jsonable_python

from crewroute import methods
from crewroute.files import json_text
from crewroute.files.disk import blaming, read_text, write_atomically
from crewroute.study import released
from crewroute.study.config import Config
from crewroute.study.jobs import Revisions
from crewroute.study.planning import Study
from crewroute.support.errors import InputError
from crewroute.support.options import Options

NAME = "run.json"
FORMAT = 2


class Manifest(Options):
    format: Literal[1, 2]
    config: Config
    #: Format 1 does not record them.
    revisions: Revisions = released.REVISIONS
    warnings: tuple[str, ...] = ()


def write(study: Study) -> None:
    record = {
        "format": FORMAT,
        "revisions": study.revisions,
        "warnings": study.warnings,
        "config": _filled(study.config, _present_defaults),
    }
    write_atomically(study.folder / NAME, json.dumps(record, indent=1, ensure_ascii=False) + "\n")


def read(folder: Path) -> Manifest:
    with blaming(folder / NAME):
        record = json_text.parse(read_text(folder / NAME))
        if not isinstance(record, dict):
            raise InputError("it holds no config")
        if record.get("format") != 1:
            json_text.require_format(record.get("format"), FORMAT)
        stored = Manifest.parse(record)
        return stored.model_copy(update={"config": _with_its_streets(stored.config)})


def _with_its_streets(config: Config) -> Config:
    """`problem` lists every setting that its version knew, which dates the travel on streets."""
    if "streets_revision" in config.problem.model_fields_set or not config.is_on_streets:
        return config
    problem = config.problem.model_copy(update={"streets_revision": 1})
    return config.model_copy(update={"problem": problem})


def study_in(folder: Path) -> Study:
    """A parameter that it lacks came later, or is one that format 1 left at its default."""
    stored = read(folder)
    with blaming(folder / NAME):
        config = _filled(
            stored.config, lambda m: released.DEFAULTS.get(m, {}) | released.added_to(m)
        )
        return replace(Study.of(config, stored.revisions), folder=folder, warnings=stored.warnings)


def _filled(config: Config, defaults_of: Callable[[str], dict[str, Any]]) -> dict[str, Any]:
    """The config, with each parameter stated."""
    values = config.as_dict()
    for label, section in (values["experiment"] or values)["methods"].items():
        if section and not (section["function"] or section["plans"]):
            defaults = defaults_of(section["method"] or label)
            section |= {key: defaults[key] for key in defaults if key not in {*section, "seed"}}
    return values


def _present_defaults(name: str) -> dict[str, Any]:
    return {
        key: to_jsonable_python(field.get_default(call_default_factory=True))
        for key, field in methods.load(name).parameters.model_fields.items()
        if not field.is_required()
    }
