"""What the rules share."""

import os
import re
import sys
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path

from snakemake.common.configfile import load_configfile
from snakemake.settings.types import DeploymentMethod

from crewroute import InputError
from crewroute import methods
from crewroute.files import yaml_text
from crewroute.files.disk import blaming
from crewroute.compiled.cache import SHARED, digest_of
from crewroute.study import environment, idle_keys, manifest, steps
from crewroute.study.estimate import forecast, instant_methods, job_megabytes, job_minutes
from crewroute.study.listing import kept_revisions
from crewroute.study.planning import Study
from crewroute.support.wording import suggest

PROJECT = Path(workflow.basedir)
# A plain run uses the Python that runs Snakemake, and installs nothing.
if DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method:
    PYTHON, ENVIRONMENT = "python", str(environment.for_jobs(PROJECT))
else:
    PYTHON, ENVIRONMENT = sys.executable, str(PROJECT / environment.BASE)
# A folder of the user's own needs no copy of config.yaml.
BASE_CONFIG = "config.yaml" if Path("config.yaml").exists() else f"{workflow.basedir}/config.yaml"
LAYERS = [BASE_CONFIG, *workflow.config_settings.configfiles]
OVERLAY = workflow.config_settings.overwrite_config
KERNELS = digest_of([*SHARED.glob("*.py"), *SHARED.parent.rglob("kernels/**/*.py")])

# `--cores 8` on a smaller machine would starve the jobs whose limit is wall time. So each solving
# job takes `machine_cores`, of which there are only as many as the machine really has.
MACHINE_CORES = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
if "machine_cores" not in workflow.global_resources:
    workflow.register_resource("machine_cores", MACHINE_CORES)


@contextmanager
def refusing_bad_input():
    try:
        yield
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)


def refuse_repeated_flags():
    """Snakemake would drop all but the last without a word."""
    for flag, pattern in {"--configfile": r"--configf\w*", "--config": "--config|-C"}.items():
        if sum(bool(re.fullmatch(f"({pattern})(=.*)?", word)) for word in sys.argv) > 1:
            raise InputError(
                f"Snakemake heeds only the last {flag}. Give it once, with all that follows it "
                f"in a row: {flag} FIRST SECOND. The later one wins"
            )


def check_yaml(paths):
    """Snakemake says only that a broken file is not YAML, and follows aliases without end."""
    for path in map(Path, paths):
        if path.exists() and path.suffix != ".json":
            with blaming(path):
                yaml_text.read(path)


def refuse_mistyped_nulls():
    """Any label can be left out, so only the layers tell that `bky2: null` leaves out nothing."""
    if config.get("experiment"):
        return
    base, *overlays = (load_configfile(layer).get("methods") for layer in LAYERS)
    known = [*methods.HEURISTICS, *methods.BOUNDS, *(base or ())]
    known += [label for each in overlays if isinstance(each, dict) for label in each if each[label]]
    for label, section in config.get("methods", {}).items():
        if section is None and label not in known:
            raise InputError(f"config: methods.{label}: unknown method{suggest(label, known)}")


def announce(study):
    if workflow.is_main_process:
        asked = workflow.resource_settings.cores or workflow.resource_settings.nodes or 1
        logger.info(f"Config, each over the one before: {', '.join(Path(f).name for f in LAYERS)}.")
        logger.info(forecast(study, min(asked, workflow.global_resources["machine_cores"].value)))
        for warning in [*study.warnings, *kept_revisions(study)]:
            logger.warning(f"warning: {warning}")


def warn(study):
    """At the end too, as the first lines have scrolled away by then."""
    own, left = [job for job in study.jobs.values() if job.own], set(study.jobs_left())
    results = (steps.read_result(study.folder / job.file) for job in own if job not in left)
    faults = [each for each in results if isinstance(each, str)]
    for warning in [*study.warnings, *kept_revisions(study), *faults]:
        logger.warning(f"warning: {warning}")


def has_a_day():
    return any(not job.own and not job.case.instance.is_classic for job in study.jobs.values())


@cache
def compiled_mark():
    return f"logs/kernels.{KERNELS}.{'day.compiled' if has_a_day() else 'compiled'}"


def command_for(script):
    """Snakemake's `script:` would not quote the path of Python, which may hold a space.

    Taking `output` keeps the paths out of the rerun triggers, so a project can be moved.
    """
    return lambda wildcards, output: [PYTHON, str(PROJECT / "workflow" / "scripts" / script)]


def in_snakemakes_report(file, form, category):
    """Of a table's or a figure's files, `--report` shows that of one form."""
    return report(file, category=category) if file.suffix == form else file


def job_inputs(wildcards):
    """A result is named by a digest of all that decides it, so a finished one is never stale."""
    job = study.jobs[wildcards.job]
    is_compiled = not job.own and methods.load(job.method).prepare
    needs = [job.start and job.start.file, is_compiled and compiled_mark()]
    finished = (study.folder / job.file).exists()
    paths = [study.folder / need for need in needs if need]
    return [ancient(path) for path in paths if path.exists() or not finished]


def job_order(wildcards, output):
    """Taking `output` keeps this out of Snakemake's rerun triggers; the digest does that job."""
    return study.jobs[wildcards.job].order(study.folder).model_dump_json()


def job_threads(wildcards):
    return study.jobs[wildcards.job].threads
