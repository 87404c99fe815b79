"""YAML, with one clear message when it is not, or when its aliases make it endless."""

from pathlib import Path
from typing import Any

import yaml

from crewroute.files.disk import MEGABYTE, read_text
from crewroute.support.errors import InputError

#: Of a file, and of its values with every alias written out.
MAX_BYTES = MEGABYTE
MAX_DEPTH = 50


def read(path: Path, loader: type[yaml.BaseLoader | yaml.SafeLoader] = yaml.SafeLoader) -> Any:
    text = read_text(path, MAX_BYTES)
    try:
        _refuse_endless(text)
        return yaml.load(text, loader)
    except (yaml.YAMLError, RecursionError) as error:
        mark, cause = getattr(error, "problem_mark", None), getattr(error, "problem", "unreadable")
        raise InputError(f"{f'line {mark.line + 1}: ' if mark else ''}not YAML: {cause}") from None


def _refuse_endless(text: str) -> None:
    """Aliases of aliases multiply, so a few lines can stand for gigabytes."""
    size, size_of = 0, dict[str | None, int]()
    #: For each list or mapping that is open: its anchor, and the size before it.
    opened: list[tuple[str | None, int]] = []
    for event in yaml.parse(text, yaml.BaseLoader):
        line = f"line {event.start_mark.line + 1}"  # type: ignore[union-attr]
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, size))
            size += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = opened.pop()
            size_of[anchor] = size - before
        elif isinstance(event, yaml.ScalarEvent):
            size_of[event.anchor] = len(event.value) + 1
            size += size_of[event.anchor]
        elif isinstance(event, yaml.AliasEvent):
            if any(event.anchor == anchor for anchor, _ in opened):
                raise InputError(f"{line}: the alias *{event.anchor} stands within itself")
            size += size_of.get(event.anchor, 0)  # the loader names one that is unknown
        if size > MAX_BYTES:
            limit = f"{MAX_BYTES // MEGABYTE} MB"
            raise InputError(
                f"{line}: with its aliases written out, it passes the limit of {limit}"
            )
        if len(opened) > MAX_DEPTH:
            raise InputError(f"{line}: it is nested too deeply: the limit is {MAX_DEPTH} levels")
