"""`run.json`, which lists a folder's jobs, so that it opens whatever the code has become."""

import json
from pathlib import Path

from crewroute.files import json_text
from crewroute.files.disk import blaming, read_text, write_atomically
from crewroute.study import migration
from crewroute.study.listing import JobEntry, Listing, with_finished
from crewroute.study.migration import OldManifest
from crewroute.study.planning import Study
from crewroute.support.errors import InputError

NAME = "run.json"
FORMAT = 3


def study_in(folder: Path) -> Study:
    listing = read(folder)
    with blaming(folder / NAME):
        return listing.as_study(folder)


def resumed(study: Study) -> Study:
    """The study, with the results that its folder already holds."""
    return with_finished(study, finished_in(study.folder))


def write(study: Study) -> None:
    save(Listing.of(study, finished_in(study.folder)), study.folder)


def read(folder: Path) -> Listing:
    with blaming(folder / NAME):
        stored = _as_stored(folder)
        return stored if isinstance(stored, Listing) else stored.migrated(folder)


def finished_in(folder: Path) -> list[JobEntry]:
    """The folder's finished jobs, whether or not its config asks for them."""
    if not (folder / NAME).exists():
        return []
    with blaming(folder / NAME):
        stored = _as_stored(folder)
    if isinstance(stored, OldManifest):
        return stored.finished_in(folder)
    return [entry for entry in stored.jobs + stored.spare_jobs if (folder / entry.file).exists()]


def save(listing: Listing, folder: Path) -> None:
    """With a line for each job, so that it is easy to search and to compare."""
    record = listing.model_dump(mode="json", exclude_defaults=True)
    record = {"format": FORMAT} | record | {"config": listing.config.as_dict()}
    parts = [f' "{key}": {_in_lines(value)}' for key, value in record.items()]
    write_atomically(folder / NAME, "{\n" + ",\n".join(parts) + "\n}\n")


def _in_lines(value: object) -> str:
    if isinstance(value, list):
        return "[\n" + ",\n".join(f"  {_as_json(item)}" for item in value) + "\n ]"
    if isinstance(value, dict):
        lines = (f"  {_as_json(key)}: {_as_json(item)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + "\n }"
    return _as_json(value)


def _as_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _as_stored(folder: Path) -> Listing | OldManifest:
    record = json_text.parse(read_text(folder / NAME))
    if not isinstance(record, dict):
        raise InputError("it holds no config")
    if record.get("format") in migration.FORMATS:
        return OldManifest.parse(record)
    if (number := record.get("format")) != FORMAT:
        raise InputError(f"its format is {number!r}, and this version reads formats 1 to {FORMAT}")
    return Listing.parse(record)
