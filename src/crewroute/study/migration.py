"""From a `run.json` of format 1 or 2, which lists no jobs, to a listing of what the files hold."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from crewroute.model.results import Result
from crewroute.study import steps
from crewroute.study.cases import stem_of
from crewroute.study.config import Config
from crewroute.study.jobs import digest_of
from crewroute.study.listing import BUILT_IN, JobEntry, Listing, with_finished
from crewroute.study.planning import Study
from crewroute.support.errors import InputError
from crewroute.support.options import Options

FORMATS = (1, 2)
#: The only Hm of format 1. Format 2 has the parameter, but leaves this value out of a job's name.
FROZEN = {"tabu_crews": "frozen"}


class OldManifest(Options):
    format: Literal[1, 2]
    config: Config
    #: Format 1 records none.
    revisions: dict[str, int | str] = Field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def finished_in(self, folder: Path) -> list[JobEntry]:
        """The jobs of built-in methods. A user's own have the names that they have today."""
        entries = list(_recorded_jobs(folder, self.config))
        revisions = dict(self.revisions)
        for entry in sorted(entries, key=lambda entry: entry.revision):
            revisions.setdefault(entry.method, entry.revision)
        # A result that the run itself had superseded stands for no other revision.
        return [e.kept_for_today() if e.revision == revisions[e.method] else e for e in entries]

    def migrated(self, folder: Path) -> Listing:
        own = {key: digest for key, digest in self.revisions.items() if isinstance(digest, str)}
        finished = self.finished_in(folder)
        digests = tuple(entry.instance.rpartition(".")[2] for entry in finished)
        study = Study.of(_as_meant(self.config), own, digests)
        study = replace(study, folder=folder, warnings=self.warnings)
        return Listing.of(with_finished(study, finished), finished)


def _recorded_jobs(folder: Path, config: Config) -> Iterator[JobEntry]:
    """A file records all of its job but the start plan and the time for verifying.

    Its name is a digest of those too, so they are the ones that give that name.
    """
    files = steps.result_files(folder)
    starts: dict[str, list[str | None]] = {}
    for file in files:
        starts.setdefault(file.name.partition(".")[0], [None]).append(file.stem)
    budgets = {None, *(section.verify_seconds for section in config.active.values())}
    for file in files:
        try:
            result = steps.read_result(file)
        except InputError:
            continue  # `Run.load` names a broken file, if the run has a use for it
        if not isinstance(result, Result) or result.method not in BUILT_IN:
            continue
        slug, digest = file.name.partition(".")[0], result.problem.get("digest", "")
        named = {key: each for key, each in result.parameters.items() if {key: each} != FROZEN}
        for start, budget in product(starts[slug], budgets):
            ending = digest_of(digest, result.method, result.revision, named, start, budget)
            if file.stem.endswith(ending):
                yield JobEntry(
                    file=file.relative_to(folder).as_posix(),
                    label=result.method,
                    method=result.method,
                    revision=result.revision,
                    instance=stem_of(slug, digest),
                    parameters=FROZEN | named if result.method == "hm" else named,
                    start=start,
                    verify_seconds=budget,
                )
                break


def _as_meant(config: Config) -> dict[str, Any]:
    """The config, with the keys that came later at the values that keep its meaning."""
    values = config.as_dict()
    for label, section in (values["experiment"] or values)["methods"].items():
        if section and (section["method"] or label) == "hm":
            section |= FROZEN | section
    # `problem` lists every setting that its version knew.
    known, used = config.problem.model_fields_set, _settings_in_use(config)
    if "caps" not in known and used & {"shift", "overtime"}:
        values["problem"]["caps"] = []
    if "streets_revision" not in known and used & {"streets", "osrm", "osrm_foot"}:
        values["problem"]["streets_revision"] = 1
    return values


def _settings_in_use(config: Config) -> set[str]:
    used = set(config.experiment.vary if config.experiment else ())
    for section in [config.experiment] if config.experiment else config.active.values():
        for _, settings, _ in config.listed(section.instances):
            used.update(settings.model_dump(exclude_none=True))
    return used
