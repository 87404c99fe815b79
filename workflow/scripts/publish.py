"""Write what a run's finished jobs show: publish.py FOLDER [tables|figures|report]…"""

import sys
from pathlib import Path

from crewroute import InputError, SolverError
from crewroute.study import manifest
from crewroute.study.report.publish import PARTS
from crewroute.study.run import Run

folder, *parts = sys.argv[1:]
try:
    run = Run.load(manifest.study_in(Path(folder)).finished_part())
    for part in parts or PARTS:
        PARTS[part](run)
except (InputError, SolverError) as error:
    print(f"error: {error}", file=sys.stderr)
    sys.exit(2)
if missing := len(run.study.unfinished):
    print(f"warning: {missing} jobs are not finished, and are left out", file=sys.stderr)
