from pathlib import Path

import pytest
import yaml
from snakemake.utils import update_config

from crewroute.study import steps
from crewroute.study.run import Run

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def config():
    """config.yaml, with any overlays, by name or as keys, laid over it."""

    def lay_over(*overlays):
        values = yaml.safe_load((ROOT / "config.yaml").read_text())
        for overlay in overlays:
            if isinstance(overlay, str):
                overlay = yaml.safe_load((ROOT / f"workflow/configs/{overlay}.yaml").read_text())
            update_config(values, overlay)
        return values

    return lay_over


@pytest.fixture(scope="session")
def carry_out():
    """Do a study's jobs without Snakemake, and load the run."""

    def run(study):
        for case in study.cases:
            steps.write_instance(case.source, case.settings, study.folder / case.file)
        for job in study.jobs.values():
            steps.carry_out(job.order(study.folder))
        return Run.load(study)

    return run
