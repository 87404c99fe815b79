"""The settings that a planner uses every day, in a small YAML file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from crewroute.files import yaml_text
from crewroute.files.disk import blaming
from crewroute.model.settings import FILES, NO_VEHICLES, Settings
from crewroute.support.errors import InputError
from crewroute.support.wording import suggest

#: The keys that are no `Settings`, but a firm's standing limits, budget and language.
FOR_SOLVING = ("fleet", "deliverymen", "people_first", "seconds", "threads", "language")


class _Loader(yaml.BaseLoader):
    """Keeps every value as text: YAML's own rules make 7 of the id 007, and False of NO."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        mapping = super().construct_mapping(node, deep)
        if len(mapping) < len(node.value):
            raise InputError(f"a key is repeated at or below line {node.start_mark.line + 1}")
        return mapping


def under(given: Mapping[str, Any], path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """The file's settings with those `given` laid over them, and its keys `FOR_SOLVING`."""
    with blaming(path):
        values = _read(path)
        solving = {key: values.pop(key) for key in FOR_SOLVING if key in values}
        columns = Settings.parse(values).column
    for key in values.keys() & FILES:
        if values[key] != NO_VEHICLES:
            values[key] = str(path.parent / values[key])
    columns += Settings.parse({"column": given.get("column")}).column
    return {**values, **given, **({"column": dict(columns)} if columns else {})}, solving


def _read(path: Path) -> dict[str, Any]:
    stated = yaml_text.read(path, _Loader)
    if not isinstance(stated, dict):
        raise InputError("it should have a line for each setting, such as capacity: 1500")
    values = {key.lstrip("-").replace("-", "_").lower(): value for key, value in stated.items()}
    known = [*Settings.model_fields, *FOR_SOLVING]
    for key in sorted(values.keys() - known):
        raise InputError(f"{key}: unknown key{suggest(key, known)}")
    return {key: value for key, value in values.items() if value not in ("", "null", "~")}
