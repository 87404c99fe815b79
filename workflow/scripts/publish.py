"""Write what a finished run shows: publish.py tables|figures|report CONFIG"""

import json
import sys

from crewroute import InputError, SolverError
from crewroute.study.jobs import Study
from crewroute.study.run import Run
from crewroute.views import publish

what, config = sys.argv[1:]
write = {
    "tables": publish.write_tables,
    "figures": publish.write_figures,
    "report": publish.write_report,
}[what]
try:
    write(Run.load(Study.of(json.loads(config))))
except (InputError, SolverError) as error:
    sys.exit(f"error: {error}")
