"""One method on one instance, named by a digest of all that decides its result."""

import hashlib
import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from crewroute import methods
from crewroute.study import own
from crewroute.study.cases import Case
from crewroute.study.recipes import Recipe
from crewroute.study.steps import Order

#: The digests of a user's own methods, by label; of a folder of plans, by `label/instance`.
OwnRevisions = dict[str, str]


@dataclass(frozen=True, eq=False)
class Job:
    case: Case
    #: The name of its section of the config, by which the tables know it.
    label: str
    #: The built-in method's name, or the label of a user's own.
    method: str
    #: For a user's own method, a digest of its file.
    revision: int | str
    parameters: dict[str, Any]
    #: Its result, within the run's folder.
    file: Path
    start: "Job | None" = None
    own: Recipe | None = None
    verify_seconds: float | None = None
    #: For a result that is kept from another revision, the one in whose place it stands.
    stands_for: int | str | None = None
    #: For a result that is kept though its `start` has been solved again, the plan that it had.
    earlier_start: str | None = None

    @staticmethod
    def of(
        case: Case,
        label: str,
        recipe: Recipe,
        parameters: dict[str, Any],
        own_revisions: OwnRevisions,
        start: "Job | None" = None,
    ) -> "Job":
        """The job, unless the method refuses the instance. `own_revisions` gains what it lacks."""
        name = recipe.method or label
        if recipe.is_own:
            key = f"{label}/{case.name}" if recipe.plans else label
            if key not in own_revisions:
                own_revisions[key] = _own_revision(recipe, case, parameters)
            where = Recipe(function=recipe.function, plans=recipe.plans)
            job = Job(case, label, name, own_revisions[key], parameters, Path(), own=where)
            return job.starting_from(None)
        method = methods.load(name)
        method.admit(case.instance, name)
        # F decides the result, and the instance's digest leaves it out.
        if method.takes_protocol_fleet and parameters["fleet"] is None:
            parameters = parameters | {"fleet": case.instance.fleet}
        verify = getattr(recipe, "verify_seconds", None) if case.instance.is_classic else None
        job = Job(case, label, name, method.revision, parameters, Path(), verify_seconds=verify)
        return job.starting_from(start)

    def starting_from(self, start: "Job | None") -> "Job":
        """The job with that start plan, and the file that is named after it all."""
        digest = digest_of(
            self.case.instance.digest + self.case.spreads,
            self.method,
            self.revision,
            self.parameters,
            start.name if start else None,
            self.verify_seconds,
        )
        folder = "bounds" if self.method in methods.BOUNDS else "plans"
        file = Path(folder, f"{self.case.slug}.{self.method}.{digest}.json")
        return replace(self, start=start, file=file)

    @property
    def name(self) -> str:
        return self.file.stem

    @property
    def threads(self) -> int:
        asked = self.parameters.get("threads")
        return max(asked, 1) if isinstance(asked, int) else 1

    def order(self, folder: Path) -> Order:
        return Order(
            source=self.case.source,
            settings=self.case.settings,
            digest=self.case.instance.digest,
            method=self.method,
            revision=self.revision,
            own=self.own,
            parameters=self.parameters,
            start_file=folder / self.start.file if self.start else None,
            result_file=folder / self.file,
            verify_seconds=self.verify_seconds,
            interrupted_file=folder / "logs" / self.file.with_suffix(".interrupted.json"),
        )


def digest_of(
    instance_digest: str,
    method: str,
    revision: int | str,
    parameters: dict[str, Any],
    start: str | None,
    verify_seconds: float | None,
) -> str:
    decisive: list[object] = [instance_digest, method, revision, parameters, start]
    if verify_seconds is not None:
        decisive.append(verify_seconds)
    return hashlib.sha256(json.dumps(decisive, sort_keys=True).encode()).hexdigest()[:10]


def _own_revision(recipe: Recipe, case: Case, parameters: dict[str, Any]) -> str:
    if recipe.function:
        return own.load_function(recipe.function, parameters).revision
    return own.digest_of(own.plan_files(str(recipe.plans), case.instance))
