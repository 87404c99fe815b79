"""The conda environment of the workflow's jobs, under `--sdm conda`."""

from pathlib import Path

import yaml

from crewroute.files.disk import write_atomically

BASE, FILE = Path("workflow", "envs", "jobs.yaml"), Path(".snakemake", "crewroute.yaml")


def for_jobs(project: Path) -> Path:
    """Write the base environment, with the pins spelt out and the package's whole path.

    Snakemake builds from a copy elsewhere, and builds anew only when that copy's text changes.
    """
    environment = yaml.safe_load((project / BASE).read_text())
    pins = (project / "requirements.txt").read_text().splitlines()
    environment["dependencies"].append({"pip": [*pins, f"--editable {project.resolve().as_uri()}"]})
    write_atomically(FILE, yaml.safe_dump(environment, sort_keys=False))
    return FILE.resolve()
