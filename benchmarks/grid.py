"""How long a grid of 5,000 jobs takes to plan and to report on, and how large its report is.

    python benchmarks/grid.py

Snakemake plans the grid and builds the report. In between, this process does the jobs itself on
tiny budgets, which spares 5,000 starts of Python. The times are CPU seconds.
"""

import contextlib
import io
import resource
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from crewroute.study.planning import Study
from crewroute.study.run import Run

ROOT = Path(__file__).parents[1]
OVERLAY = {
    "run": "grid",
    "experiment": {
        "instances": ["C1", "C2", "R1", "R2", "RC1", "RC2"],
        "methods": {"lns": {}},
        "seeds": [1, 2, 3, 4, 5],
        "vary": {"max_crew": [1, 2, 3], "service_rate": [1, 2, 3], "lns.iterations": [10, 100]},
    },
}


def snakemake_seconds(*arguments):
    def used():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = used()
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "--configfile", "grid.yaml"]
    done = subprocess.run([*command, *arguments], capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return used() - before


def main():
    with TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name in ("Snakefile", "config.yaml", "workflow", "profiles"):
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, name)
        Path("grid.yaml").write_text(yaml.safe_dump(OVERLAY))
        study = Study.of(yaml.safe_load(Path("config.yaml").read_text()) | OVERLAY)
        print(f"{len(study.jobs):,} jobs on {len(study.cases):,} instances")
        print(f"planning: {snakemake_seconds('--dry-run'):.1f} s", flush=True)
        with contextlib.redirect_stdout(io.StringIO()):
            Run.carry_out(study)
        print(f"planning again, tables, figures and report: {snakemake_seconds():.1f} s")
        print(f"the report: {(study.folder / 'report.html').stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
