"""A run as plain data: its instances, its jobs and their files. Reading it back plans nothing."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field
from pydantic_core import to_jsonable_python

from crewroute import methods
from crewroute.model.settings import Settings
from crewroute.study.cases import Case
from crewroute.study.config import Config
from crewroute.study.experiment.grid import Levels, Trial, TrialGrid
from crewroute.study.jobs import Job
from crewroute.study.planning import Study
from crewroute.study.recipes import Recipe
from crewroute.support.errors import InputError
from crewroute.support.options import Options
from crewroute.support.wording import counted

BUILT_IN = methods.HEURISTICS | methods.BOUNDS


class CaseEntry(Options):
    source: str
    #: As a result records them.
    settings: dict[str, Any]


class JobEntry(Options):
    """A `Job`, with its instance and its start plan by name."""

    file: Annotated[str, Field(pattern=r"^(plans|bounds)/[^/\\]+\.json$")]
    label: str
    method: str
    revision: int | str
    stands_for: int | str | None = None
    instance: str
    parameters: dict[str, Any]
    start: str | None = None
    earlier_start: str | None = None
    own: Recipe | None = None
    verify_seconds: float | None = None

    @staticmethod
    def of(job: Job) -> "JobEntry":
        return JobEntry(
            file=job.file.as_posix(),
            label=job.label,
            method=job.method,
            revision=job.revision,
            stands_for=job.stands_for,
            instance=job.case.stem,
            parameters=job.parameters,
            start=job.start.name if job.start else None,
            earlier_start=job.earlier_start,
            own=job.own,
            verify_seconds=job.verify_seconds,
        )

    def as_job(self, case: Case, start: Job | None) -> Job:
        same = {key: value for key, value in self if key not in ("file", "instance", "start")}
        return Job(case, file=Path(self.file), start=start, **same)

    def kept_for_today(self) -> "JobEntry":
        """Let it stand for the method's present revision, and so not be solved again."""
        if self.method not in BUILT_IN:
            return self
        present = methods.load(self.method).revision
        return self.model_copy(update={"stands_for": None if present == self.revision else present})

    @property
    def how_it_is_kept(self) -> dict[str, Any]:
        return {"stands_for": self.stands_for, "earlier_start": self.earlier_start}

    @property
    def task(self) -> str:
        """What it solves. A parameter that came after it is taken at its default."""
        parameters = self.parameters
        if self.method in BUILT_IN:
            with suppress(InputError):  # then no job of today has these parameters
                parameters = methods.load(self.method).parameters.parse(parameters).as_dict()
        revision = self.stands_for or self.revision
        parts = [self.instance, self.method, revision, parameters, self.start, self.verify_seconds]
        return json.dumps(parts, sort_keys=True)


class TrialEntry(Options):
    job: str
    label: str
    instance: str
    family: str
    solver: str
    levels: Levels

    @staticmethod
    def of(trial: Trial) -> "TrialEntry":
        return TrialEntry.parse(vars(trial) | {"job": trial.job.name, "label": trial.job.label})


class Listing(Options):
    format: Literal[3] = 3
    warnings: tuple[str, ...] = ()
    config: Config
    instances: dict[str, CaseEntry]
    #: Each comes after the job of its start plan.
    jobs: tuple[JobEntry, ...]
    #: The folder's finished jobs that the config does not ask for.
    spare_jobs: tuple[JobEntry, ...] = ()
    #: These three are an experiment's `TrialGrid`.
    trials: tuple[TrialEntry, ...] = ()
    varied_settings: tuple[str, ...] = ()
    varied_parameters: tuple[str, ...] = ()

    @staticmethod
    def of(study: Study, finished: Iterable[JobEntry]) -> "Listing":
        grid = study.grid or TrialGrid([], [], [])
        jobs = tuple(map(JobEntry.of, study.jobs.values()))
        listed = {entry.file for entry in jobs}
        return Listing(
            warnings=study.warnings,
            config=_with_every_parameter(study.config),
            instances={
                case.stem: CaseEntry(source=case.source, settings=case.settings.as_dict())
                for case in study.cases
            },
            jobs=jobs,
            spare_jobs=tuple(entry for entry in finished if entry.file not in listed),
            trials=tuple(map(TrialEntry.of, grid.trials)),
            varied_settings=tuple(grid.settings),
            varied_parameters=tuple(grid.parameters),
        )

    def including(self, entries: Iterable[JobEntry]) -> "Listing":
        """The same run, with the jobs that have come from another folder."""
        new = {entry.file: entry for entry in entries}
        jobs = []
        for entry in self.jobs:
            twin = new.pop(entry.file, entry)
            jobs.append(entry.model_copy(update=twin.how_it_is_kept))
        spare = {entry.file: entry for entry in self.spare_jobs} | new
        return self.model_copy(update={"jobs": tuple(jobs), "spare_jobs": tuple(spare.values())})

    def as_study(self, folder: Path) -> Study:
        cases = {
            stem: Case.as_stored(stem, entry.source, Settings.parse(entry.settings))
            for stem, entry in self.instances.items()
        }
        jobs: dict[str, Job] = {}
        trials = []
        try:
            for entry in self.jobs:
                job = entry.as_job(
                    cases[entry.instance], jobs[entry.start] if entry.start else None
                )
                jobs[job.name] = job
            for each in self.trials:
                job = replace(jobs[each.job], label=each.label)
                trials.append(Trial(job, each.instance, each.family, each.solver, each.levels))
        except KeyError as error:
            raise InputError(f"it refers to {error.args[0]}, which it does not list") from None
        factors = list(self.varied_settings), list(self.varied_parameters)
        grid = TrialGrid(trials, *factors) if trials else None
        return Study(self.config, folder, list(cases.values()), jobs, grid, warnings=self.warnings)


def with_finished(study: Study, finished: Iterable[JobEntry]) -> Study:
    """The study, with each job that is already done under another name pointed at that file."""
    # Of several results for one task, that of the latest revision comes last, and wins.
    others = [entry for entry in finished if not entry.own]
    by_task = {entry.task: entry for entry in sorted(others, key=lambda entry: entry.revision)}
    if not by_task:
        return study
    found: dict[str, Job] = {}
    for name, planned in study.jobs.items():
        job = planned.starting_from(found[planned.start.name]) if planned.start else planned
        is_done = (study.folder / job.file).exists()
        if not is_done and (entry := by_task.get(JobEntry.of(job).task)):
            job = replace(
                job, file=Path(entry.file), revision=entry.revision, **entry.how_it_is_kept
            )
        found[name] = job
    grid = study.grid
    if grid:
        trials = [
            replace(trial, job=replace(found[trial.job.name], label=trial.job.label))
            for trial in grid.trials
        ]
        grid = replace(grid, trials=trials)
    return replace(study, jobs={job.name: job for job in found.values()}, grid=grid)


def kept_revisions(study: Study) -> Iterator[str]:
    """A sentence for each method that has results of another revision than the present one."""
    kept = Counter(
        (j.method, j.revision, j.stands_for) for j in study.jobs.values() if j.stands_for
    )
    for (method, revision, present), count in kept.items():
        yield (
            f"{method} is at revision {present}, and this run keeps {counted(count, 'stored job')} "
            f"of revision {revision}. To solve one again, delete its file; run.json lists them."
        )


def _with_every_parameter(config: Config) -> Config:
    values = config.as_dict()
    for label, section in (values["experiment"] or values)["methods"].items():
        if not section or section["function"] or section["plans"]:
            continue
        for key, field in methods.load(section["method"] or label).parameters.model_fields.items():
            if key != "seed" and not field.is_required():
                default = field.get_default(call_default_factory=True)
                section.setdefault(key, to_jsonable_python(default))
    return Config.parse(values)
