"""An OpenStreetMap extract, which OSRM prepares once and then searches in this process."""

import hashlib
import logging
import os
import platform
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from importlib import metadata
from pathlib import Path
from typing import Any

from crewroute.files.disk import blaming
from crewroute.files.text import printable
from crewroute.model.settings import Settings
from crewroute.model.streets import Degrees
from crewroute.streets import cache, progress
from crewroute.streets.router import Profile, RefusalError, Router, Service
from crewroute.support.errors import InputError

#: What the first bytes of each kind of extract hold, by the suffix that OSRM knows it by.
KINDS = {
    ".osm.pbf": rb"^.{6}OSMHeader",
    ".osm.bz2": rb"^BZh",
    ".osm.gz": rb"^\x1f\x8b",
    ".osm": rb"<osm[\s>]",
}
#: OSRM takes a part of the map with fewer stretches of road than this for an island, and does not
#: partition it. Its default of 1,000 makes a table of a town centre take five times as long.
#: On foot the default stays, as the passages of one station or mall can be hundreds.
ISLAND_SIZE: dict[Profile, int] = {"car": 100, "foot": 1000}
#: With each, the share of the work that is done after it.
STEPS = {"extract": 0.6, "partition": 0.9, "customize": 1.0}
GRAPH = "map.osrm"
#: Preparing a smaller file is over before a notice of it could be read.
NOTICE_BYTES = 2**20
#: Lua scripts that build on OSRM's own. A change to their travel takes a new `streets_revision`.
PROFILES = Path(__file__).with_name("profiles")


@dataclass(frozen=True)
class Traveller:
    """Who travels on an extract, and the profile that tells OSRM where they may go."""

    profile: Profile
    #: One of `PROFILES`, or None for OSRM's own as it stands.
    script: str | None = None
    #: What the script reads.
    environment: dict[str, str] = field(default_factory=dict)

    @property
    def key(self) -> str:
        """For the cache: it changes with all that the graph depends on."""
        if not self.script:
            return self.profile
        scripts = [path.read_bytes() for path in sorted(PROFILES.glob("*.lua"))]
        digest = hashlib.sha256(repr([self, scripts]).encode()).hexdigest()
        return f"{digest[:12]}-{self.profile}"


def travellers(settings: Settings) -> tuple[Traveller, Traveller]:
    """The vehicle and its crew, from settings that state the truck."""
    if settings.streets_revision == 1:
        return Traveller("car"), Traveller("foot")
    size = {"TRUCK_WEIGHT": str(settings.truck_weight), "TRUCK_HEIGHT": str(settings.truck_height)}
    return Traveller("car", "truck.lua", size), Traveller("foot", "crew.lua")


class Extract:
    def __init__(self, name: str) -> None:
        self.name, self.path = name, Path(name).absolute()
        with blaming(name):
            with self.path.open("rb") as file:
                head = file.read(4096)
            kinds = (kind for kind, mark in KINDS.items() if re.search(mark, head, re.DOTALL))
            if not (kind := next(kinds, None)):
                raise InputError("this is not an OpenStreetMap extract (.osm.pbf or .osm)")
            self.kind, version = kind, _osrm_version()
            with self.path.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()[:16]
        self.key = f"{digest}-osrm{version}"

    def prepared(self, traveller: Traveller) -> Path:
        """The graph, which is made if the cache lacks it."""
        name = f"{self.key}-{traveller.key}{ISLAND_SIZE[traveller.profile]}"
        return cache.folder(name, partial(self._prepare, traveller)) / GRAPH

    def _prepare(self, traveller: Traveller, folder: Path) -> None:
        profile = traveller.profile
        title = f"Preparing {self.path.name} for {'driving' if profile == 'car' else 'walking'}"
        if self.path.stat().st_size > NOTICE_BYTES:
            logging.getLogger("crewroute").warning("%s. This is done once.", printable(title))
        source, copy = self.path, folder / f"source{self.kind}"
        if not source.name.endswith(self.kind):  # OSRM knows its kind by its name
            source = shutil.copyfile(source, copy)
        rules = _osrm_profiles() / f"{profile}.lua"
        if traveller.script:
            rules = PROFILES / traveller.script
        islands = f"--small-component-size={ISLAND_SIZE[profile]}"
        arguments: dict[str, list[str | Path]] = {
            "extract": [source, "--profile", rules, "--output", GRAPH, islands],
            "partition": [GRAPH, islands],
            "customize": [GRAPH],
        }
        with progress.bar(title) as show:
            for step, done in STEPS.items():
                _run(step, arguments[step], folder, traveller)
                show(done)
        copy.unlink(missing_ok=True)


class Graph(Router):
    """An extract, for one traveller. It is prepared and loaded when it is first asked."""

    def __init__(self, extract: Extract, traveller: Traveller) -> None:
        self.name, self._extract, self._traveller = extract.name, extract, traveller
        # A reply takes about 150 bytes for each leg.
        self.page = 1500

    @cached_property
    def _file(self) -> Path:
        return self._extract.prepared(self._traveller)

    def ask(self, service: Service, points: Degrees, **options: Any) -> Any:
        import osrm

        number = options.pop("number", None)
        parameters = getattr(osrm, f"{service.title()}Parameters")(
            coordinates=[(lon, lat) for lat, lon in points.round(6).tolist()],
            generate_hints=False,
            **options,
        )
        if number:
            parameters.number_of_results = number
        engine = _engine(self._file)
        try:
            return getattr(engine, service.title())(parameters)
        except RuntimeError as error:
            raise RefusalError(*str(error).split(" - ", 1)) from None


@lru_cache(maxsize=2)
def _engine(file: Path) -> Any:
    import osrm

    try:
        return osrm.OSRM(storage_config=os.fspath(file), algorithm="MLD", use_shared_memory=False)
    except RuntimeError as error:
        raise InputError(f"OSRM cannot load {file.parent}, so delete it: {error}") from None


def _osrm_version() -> str:
    try:
        return metadata.version("osrm-bindings")
    except metadata.PackageNotFoundError:
        how = 'run pip install ".[streets]" in the folder of crewroute'
        if sys.version_info < (3, 12):
            how = f"it needs Python 3.12 or later, and this is {platform.python_version()}; "
            how += 'with such a Python, run pip install ".[streets]" in the folder of crewroute'
        raise InputError(
            f"reading streets takes the extra crewroute[streets]: {how}. "
            "Or ask a server of your own, with --osrm URL"
        ) from None


def _osrm_profiles() -> Path:
    import osrm

    return Path(osrm.__file__).parent / "share" / "profiles"


def _run(step: str, arguments: list[str | Path], folder: Path, traveller: Traveller) -> None:
    command = [sys.executable, "-m", "osrm", step, "--verbosity=WARNING", *arguments]
    environment = {**os.environ, **traveller.environment, "LUA_PATH": f"{_osrm_profiles()}/?.lua"}
    ended = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, errors="replace"
    )
    if not ended.returncode:
        return
    said = re.sub(r"\x1b\[\d+m", "", ended.stdout + ended.stderr)
    if "no edges remaining" in said or "no snappable edges" in said:
        way = "road that the truck may stand in" if traveller.profile == "car" else "way to walk on"
        raise InputError(f"it has no {way}")
    causes = re.findall(r"(?:\[error\]|what\(\):)\s*(.+)", said)
    cause = causes[0] if causes else "it was stopped, perhaps for want of memory: cut a smaller one"
    raise InputError(f"OSRM's {step} failed on it: {cause:.300}")
