"""A verdict holds under the settings that it was reached with, so its line states them.

A plan or a certificate brings its own settings, which whoever checks it may never have typed.
"""

import shlex
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from crewroute.files import numbers
from crewroute.model.instance import Instance
from crewroute.model.settings import CAPS, DEFAULT_SEATS, Settings
from crewroute.reading import sources
from crewroute.reading.benchmarks import builtin
from crewroute.support.errors import InputError
from crewroute.support.wording import as_flag


def qualified(verdict: str, source: str, instance: Instance) -> str:
    """The verdict, and then each setting of `instance` that is not `source`'s own."""
    own = _own_settings(source)
    settings = instance.settings.model_dump(exclude_none=True)
    stated = [
        words
        for key, value in settings.items()
        if key != "caps" and value != own[key]
        for words in _spelled(key, value)
    ]
    uncapped = [key for key in CAPS if key in settings and key not in settings["caps"]]
    if uncapped and instance.day.names_vehicles:
        stated.append(f"but no cap on the vehicles' own {' and '.join(uncapped)}")
    return f"{verdict} (with {' '.join(stated)})" if stated else verdict


def _own_settings(source: str) -> dict[str, object]:
    """Those that it has with no flag. A table that cannot be read so has the usual ones."""
    parts = builtin.split_name(source)
    own = Settings(service="given", max_crew=DEFAULT_SEATS).model_dump()
    if parts or Path(source).is_file():  # a pipe cannot be read again
        with suppress(InputError):
            bare = sources.read(source, Settings(stops=1))  # spares the matrices
            own = bare.settings.model_dump()
            own["capacity"] = None if bare.vehicles else bare.capacity
    return own | {"stops": parts and parts[1]}


def _spelled(key: str, value: object) -> Iterator[str]:
    name = as_flag(key) if Settings.model_fields[key].description else key
    if isinstance(value, dict):
        yield from (f"{name} {shlex.quote('='.join(pair))}" for pair in value.items())
    elif value is True:
        yield name
    else:
        text = numbers.spell(value) if isinstance(value, float) else str(value)
        yield f"{name} {shlex.quote(text)}"
