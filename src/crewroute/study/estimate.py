"""About how long a run will take."""

from crewroute import methods
from crewroute.study.jobs import Job, Study

START_UP_SECONDS = 2


def job_seconds(job: Job) -> float:
    method = methods.load(job.method)
    return START_UP_SECONDS + method.estimate_seconds(method.parameters.parse(job.parameters))


def forecast(study: Study, cores: int) -> str:
    left = [job for job in study.jobs.values() if not (study.folder / job.file).exists()]
    if not left:
        return f"Run {study.config.run}: all {len(study.jobs)} solving jobs are done."
    seconds = [job_seconds(job) for job in left]
    wall = max(sum(seconds) / cores, *seconds)
    return (
        f"Run {study.config.run}: {len(left)} of {len(study.jobs)} solving jobs are left. They may "
        f"take about {duration(wall)} on {cores} {'core' if cores == 1 else 'cores'} "
        f"({duration(sum(seconds))} of CPU time), less if proofs come early."
    )


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:.1f} hours"
