"""About how long a run will take, and what a job should ask of a cluster."""

import math
from collections.abc import Sequence

from crewroute import methods
from crewroute.model.results import Bound
from crewroute.study import steps
from crewroute.study.jobs import Job
from crewroute.study.planning import Study
from crewroute.study.store import STORE
from crewroute.support.wording import counted

START_UP_SECONDS = 2
INSTANT_SECONDS = START_UP_SECONDS + 1
#: What a user's function is taken to need, unless it has an option `seconds`.
UNKNOWN_SECONDS = 60
#: More than this, for one method in all, is too much for a cluster's shared front machine.
MOST_INSTANT_SECONDS = 900
#: A node may have to compile the kernels, and its files may be slow.
SPARE_MINUTES = 5
BASE_MEGABYTES = 600
#: The most that a method holds for each pair of places, with three seats.
BYTES_A_PAIR = 100
#: A forecast is one figure, and not a range, if its ends differ by no more than this share.
NEAR_ENOUGH = 0.25


def job_seconds(job: Job) -> float:
    """The wall time, given a core for each thread."""
    if job.own:
        stated = job.parameters.get("seconds", UNKNOWN_SECONDS if job.own.function else 0)
        return START_UP_SECONDS + (stated if isinstance(stated, int | float) else UNKNOWN_SECONDS)
    method = methods.load(job.method)
    solving = method.estimate_seconds(method.parameters.parse(job.parameters))
    return START_UP_SECONDS + solving + (job.verify_seconds or 0)


def instant_methods(study: Study) -> list[str]:
    """The methods whose every job takes less time than a cluster needs to start one."""
    seconds: dict[str, list[float]] = {}
    for job in study.jobs.values():
        seconds.setdefault(job.method, []).append(job_seconds(job) * job.threads)
    quick = (method for method, each in seconds.items() if max(each) < INSTANT_SECONDS)
    return [method for method in quick if sum(seconds[method]) < MOST_INSTANT_SECONDS]


def job_minutes(job: Job, attempt: int) -> int:
    """Twice the estimate, and far more on a retry: Hm's tabu applications have no fixed count."""
    return (math.ceil(2 * job_seconds(job) / 60) + SPARE_MINUTES) * attempt**2


def job_megabytes(job: Job, attempt: int) -> int:
    matrices = math.ceil(BYTES_A_PAIR * job.case.instance.distance.size / 2**20)
    further = 0 if job.own else methods.load(job.method).megabytes
    return (BASE_MEGABYTES + matrices + further) * attempt


def forecast(study: Study, cores: int) -> str:
    left = study.jobs_left()
    if not left:
        return f"Run {study.config.run}: all {len(study.jobs)} solving jobs are done."
    least, most = zip(*map(_likely_seconds, left), strict=True)
    (wall, cpu), (most_wall, most_cpu) = (_totals(left, each, cores) for each in (least, most))
    text = f"Run {study.config.run}: {len(left)} of {len(study.jobs)} solving jobs are left."
    if most_wall <= wall * (1 + NEAR_ENOUGH):
        return (
            f"{text} They may take about {duration(most_wall)} on {counted(cores, 'core')} "
            f"({duration(most_cpu)} of CPU time)."
        )
    return (
        f"{text} On {counted(cores, 'core')} they may take from {duration(wall)}, if the proofs "
        f"come at once, to {duration(most_wall)}, if each runs to its limit "
        f"({duration(cpu)} to {duration(most_cpu)} of CPU time)."
    )


def _totals(jobs: list[Job], seconds: Sequence[float], cores: int) -> tuple[float, float]:
    """The wall time and the CPU time."""
    cpu = [each * job.threads for job, each in zip(jobs, seconds, strict=True)]
    alone = (each / min(job.threads, cores) for job, each in zip(jobs, cpu, strict=True))
    return max(sum(cpu) / cores, *alone), sum(cpu)


def _likely_seconds(job: Job) -> tuple[float, float]:
    """The least and the most. A proof ends when it is found, which the stored run may foretell."""
    most = job_seconds(job)
    if job.own or job.method not in methods.BOUNDS:
        return most, most
    if not (stored := _stored_twin(job)):
        return START_UP_SECONDS, most
    limit = job.parameters["seconds"]
    checking = min(stored.details.get("verify_seconds", 0), job.verify_seconds or 0)
    seconds = START_UP_SECONDS + min(stored.wall_seconds, limit) + checking
    is_open = stored.status == "time_limit" and stored.wall_seconds < limit
    return seconds, most if is_open else seconds


def _stored_twin(job: Job) -> Bound | None:
    for file in sorted(STORE.glob(f"bounds/{job.case.slug}.{job.method}.*.json")):
        result = steps.read_result(file)
        if isinstance(result, Bound) and result.problem.get("digest") == job.case.instance.digest:
            return result
    return None


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:.1f} hours"
