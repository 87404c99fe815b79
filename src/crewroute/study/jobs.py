"""From a config to the instances and jobs of a run, each named by a digest of what decides it."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from crewroute import methods
from crewroute.formats import builtin, sources
from crewroute.formats.files import blaming
from crewroute.model.errors import InputError
from crewroute.model.instance import Instance
from crewroute.model.settings import Settings
from crewroute.study.config import Config, Entry
from crewroute.study.steps import Order

RESULTS = Path("results")


@dataclass(frozen=True, eq=False)
class Case:
    """An instance of the study, and where it came from."""

    source: str
    instance: Instance

    @property
    def name(self) -> str:
        return self.instance.name

    @property
    def settings(self) -> Settings:
        return self.instance.settings

    @property
    def is_subset(self) -> bool:
        is_built_in = builtin.split_name(self.source) is not None
        return is_built_in and self.instance.stops < builtin.STOPS

    @cached_property
    def slug(self) -> str:
        """The name, made safe for a path and a shell."""
        safe = re.sub(r"[^A-Za-z0-9_]+", "-", self.name).strip("-")[:60]
        if safe == self.name:
            return safe
        return f"{safe or 'instance'}-{hashlib.sha256(self.name.encode()).hexdigest()[:4]}"

    @property
    def stem(self) -> str:
        return f"{self.slug}.{self.instance.digest[:10]}"

    @property
    def file(self) -> Path:
        return Path("instances", f"{self.stem}.vrp")


@dataclass(frozen=True, eq=False)
class Job:
    """One method on one instance."""

    case: Case
    method: str
    parameters: dict[str, Any]
    start: "Job | None" = None

    @cached_property
    def name(self) -> str:
        decisive = [
            self.case.instance.digest,
            self.method,
            methods.load(self.method).revision,
            self.parameters,
            self.start and self.start.name,
        ]
        digest = hashlib.sha256(json.dumps(decisive, sort_keys=True).encode()).hexdigest()
        return f"{self.case.slug}.{self.method}.{digest[:10]}"

    @property
    def file(self) -> Path:
        return Path("plans" if self.method in methods.HEURISTICS else "bounds", f"{self.name}.json")

    def order(self, folder: Path) -> Order:
        return Order(
            name=self.case.name,
            settings=self.case.settings,
            method=self.method,
            parameters=self.parameters,
            instance_file=folder / self.case.file,
            start_file=folder / self.start.file if self.start else None,
            result_file=folder / self.file,
            interrupted_file=folder / "logs" / self.file.with_suffix(".interrupted.json"),
        )


@dataclass(frozen=True)
class Study:
    """A validated config, with every instance read and every job listed."""

    config: Config
    cases: list[Case]
    jobs: dict[str, Job]

    @staticmethod
    def of(values: Mapping[str, Any]) -> "Study":
        with blaming("config"):
            planner = _Planner(Config.checked(values))
            jobs = {job.name: job for job in planner.jobs()}
            if not jobs:
                raise InputError("methods: no method has an instance to run on")
        used = {job.case for job in jobs.values()}
        return Study(planner.config, [case for case in planner.cases() if case in used], jobs)

    @property
    def folder(self) -> Path:
        return RESULTS / self.config.run

    @cached_property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(job.method for job in self.jobs.values()))

    def cases_of(self, method: str) -> list[Case]:
        used = {job.case for job in self.jobs.values() if job.method == method}
        return [case for case in self.cases if case in used]


class _Planner:
    """Reads each source once, however many groups and methods name it."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self._by_source: dict[tuple[str, Settings], Case] = {}
        self._by_name: dict[str, Case] = {}
        self._groups = {
            group: [case for entry in entries for case in self._read(entry, f"instances.{group}")]
            for group, entries in config.instances.items()
        }
        self._parameters = {
            name: section.parameter_sets(name) for name, section in config.active.items()
        }

    def cases(self) -> list[Case]:
        return list(self._by_name.values())

    def jobs(self) -> Iterator[Job]:
        for method, section in self.config.active.items():
            for entry in section.instances:
                cases = (
                    None if entry.model_fields_set - {"source"} else self._groups.get(entry.source)
                )
                if cases is None:
                    cases = self._read(entry, f"methods.{method}.instances")
                for case in cases:
                    start = None
                    if first := section.start_from:
                        yield (start := _job(case, first, self._parameters[first][0]))
                    for parameters in self._parameters[method]:
                        yield _job(case, method, parameters, start)

    def _read(self, entry: Entry, place: str) -> list[Case]:
        settings = entry.settings_over(self.config.problem)
        names = builtin.names_by_class().get(entry.source, [entry.source])
        with blaming(place):
            return [self._case(name, settings) for name in names]

    def _case(self, source: str, settings: Settings) -> Case:
        if (source, settings) not in self._by_source:
            case = Case(source, sources.read(source, settings))
            known = self._by_name.setdefault(case.name, case)
            if known.instance.digest != case.instance.digest:
                raise InputError(f"{source}: another instance of this run is named {case.name}")
            self._by_source[source, settings] = known
        return self._by_source[source, settings]


def _job(case: Case, method: str, parameters: dict[str, Any], start: Job | None = None) -> Job:
    with blaming(f"methods.{method}"):
        methods.load(method).admit(case.instance)
    # F is data of a built-in instance that its VRPLIB file does not carry.
    if methods.load(method).takes_protocol_fleet and parameters["fleet"] is None:
        parameters = parameters | {"fleet": case.instance.fleet}
    return Job(case, method, parameters, start)
