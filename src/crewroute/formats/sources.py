"""From a name or a path to an instance. A file's content tells its format."""

import os
from pathlib import Path

from crewroute.formats import builtin, cordeau, json_text, solomon, travel, vrplib, vrprep
from crewroute.formats.draft import Draft, build, capacity_of
from crewroute.formats.files import MAX_FILE_BYTES, MAX_LIST_BYTES, blaming, read_bytes
from crewroute.formats.tables import stops
from crewroute.formats.tables.finding import grids_in, is_workbook
from crewroute.formats.tables.grid import Table
from crewroute.formats.text import HEAD_BYTES, decode, tidy
from crewroute.model.errors import InputError
from crewroute.model.instance import Instance, refuse_too_many_stops
from crewroute.model.settings import Settings

TABLE_SUFFIXES = (".csv", ".tsv")
NO_HEADER = "no row has the column names of a table of stops (id, x, y, demand, opens, closes, …)"


def read(source: str | os.PathLike[str], settings: Settings) -> Instance:
    """A built-in name wins over a file of that name, which `./R101` still reaches."""
    with blaming(source):
        if isinstance(source, str) and (parts := builtin.split_name(source)):
            whole = builtin.draft(parts[0])
            count = builtin.count_stops(parts[1], settings.stops)
            settings = settings.model_copy(update={"stops": count})
        else:
            whole = _read_file(Path(source), has_matrix=bool(settings.times or settings.distances))
        # What is quick to refuse comes before any matrix.
        rows = whole.rows_kept(settings.stops)
        refuse_too_many_stops(len(rows) - 1)
        capacity_of(whole, settings)
    given = travel.from_files(whole, rows, settings)
    with blaming(source):
        draft = whole.only(rows)
        return build(draft, given or travel.from_source(draft, settings), settings)


def _read_file(path: Path, *, has_matrix: bool) -> Draft:
    if not path.exists():
        raise InputError("no such file, and no built-in instance (such as R101 or R101_25)")
    name = tidy(os.fsencode(path.stem).decode(errors="replace"))
    data = read_bytes(path, _size_limit(path))
    if is_workbook(data):
        if tables := stops.find(grids_in(data)):
            return stops.parse(tables, name, has_matrix=has_matrix)
        raise InputError(NO_HEADER)

    text = decode(data)
    head = text[:HEAD_BYTES]
    for layout in (vrprep, vrplib, cordeau):
        if layout.recognises(head):
            draft: Draft = layout.parse(text, name)
            return draft
    if json_text.recognises(data):
        raise InputError("this is JSON, such as a plan or a matrix, and not an instance")
    tables = stops.find(grids_in(data))
    if _is_solomon(head, path, tables):
        return solomon.parse(text, name)
    if tables:
        return stops.parse(tables, name, has_matrix=has_matrix)
    raise InputError(f"{NO_HEADER}, and it is neither VRPLIB nor in Solomon's layout")


def _size_limit(path: Path) -> int:
    """Of the instance formats, only VRPLIB holds a matrix."""
    if path.stat().st_size <= MAX_LIST_BYTES:
        return MAX_LIST_BYTES if path.is_file() else MAX_FILE_BYTES
    with path.open("rb") as file:
        head = file.read(HEAD_BYTES).decode(errors="replace")
    return MAX_FILE_BYTES if vrplib.recognises(head) else MAX_LIST_BYTES


def _is_solomon(head: str, path: Path, tables: list[Table]) -> bool:
    """Solomon's layout is a table of a kind too, but its default service rule differs."""
    if not solomon.recognises(head):
        return False
    if not tables or solomon.has_vehicle_block(head):
        return True
    if path.suffix.lower() in TABLE_SUFFIXES:
        return False
    header = [heading for heading in tables[0].header if heading]
    if len(header) != len(solomon.COLUMNS):
        return False
    return solomon.has_own_headings(" ".join(header)) or not stops.has_windows(tables[0])
