"""One method on one instance, named by a digest of all that decides its result."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from crewroute import methods
from crewroute.study.cases import Case
from crewroute.study.steps import Order


@dataclass(frozen=True, eq=False)
class Job:
    case: Case
    method: str
    parameters: dict[str, Any]
    start: "Job | None" = None

    @staticmethod
    def of(
        case: Case, method: str, parameters: dict[str, Any], start: "Job | None" = None
    ) -> "Job":
        """The job, unless the method refuses the instance."""
        methods.load(method).admit(case.instance)
        # F is data of a built-in instance that its VRPLIB file does not carry.
        if methods.load(method).takes_protocol_fleet and parameters["fleet"] is None:
            parameters = parameters | {"fleet": case.instance.fleet}
        return Job(case, method, parameters, start)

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
    def threads(self) -> int:
        return int(self.parameters.get("threads", 1))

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
