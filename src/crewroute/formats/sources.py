"""From a name or a path to an instance."""

from os import PathLike
from pathlib import Path

from crewroute.formats import builtin, solomon, vrplib
from crewroute.formats.draft import build
from crewroute.formats.files import blaming, read_text
from crewroute.model.errors import InputError
from crewroute.model.instance import Instance
from crewroute.model.settings import Settings


def read(source: str | PathLike[str], settings: Settings) -> Instance:
    """A built-in name wins over a file of that name, which `./R101` still reaches."""
    with blaming(source):
        if isinstance(source, str) and (parts := builtin.split_name(source)):
            return builtin.read(*parts, settings)
        path = Path(source)
        if not path.exists():
            raise InputError("no such file, and no built-in instance (such as R101 or R101_25)")
        text = read_text(path)
        parse = vrplib.parse if vrplib.recognises(text) else solomon.parse
        return build(parse(text, path.stem), settings)
