"""The certificates in a run's folder: what each file holds, and the command that checks it."""

import os
import shlex
from functools import lru_cache
from typing import NamedTuple

from crewroute.model.results import Bound, Lower
from crewroute.study.analysis.attempts import TOTALS
from crewroute.study.jobs import Job
from crewroute.study.run import Run
from crewroute.study.steps import certificate_of
from crewroute.verifier import certificate


class Certified(NamedTuple):
    job: Job
    #: From the folder that the workflow runs in.
    file: str
    #: The part of the job's bound that passed the verifier, and that the file still holds.
    verified: Lower

    @property
    def command(self) -> str:
        return shlex.join(["crewroute", "verify", self.job.case.source, self.file])


@lru_cache(maxsize=1)
def certificates_of(run: Run) -> list[Certified]:
    found = []
    for name, bound in run.by_job.items():
        job = run.study.jobs[name]
        file = certificate_of(run.study.folder / job.file)
        if isinstance(bound, Bound) and file.exists():
            verified = _still_held(bound, certificate.read(file))
            found.append(Certified(job, os.path.relpath(file), verified))
    return found


def _still_held(bound: Bound, claim: certificate.Certificate) -> Lower:
    if not claim.is_intact or claim.problem.get("digest") != bound.problem.get("digest"):
        return Lower()
    held = {}
    for objective in TOTALS:
        value = getattr(claim.lower, objective)
        passed = objective in bound.details.get("verified", ())
        if not passed or value != getattr(bound.lower, objective):
            break
        held[objective] = value
    return Lower(**held)
