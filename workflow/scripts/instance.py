"""Write one instance as a VRPLIB file: instance.py SOURCE SETTINGS FILE"""

import sys
from pathlib import Path

from crewroute.model.settings import Settings
from crewroute.study.steps import write_instance

source, settings, file = sys.argv[1:]
write_instance(source, Settings.model_validate_json(settings), Path(file))
