"""Write one instance as a VRPLIB file: instance.py SOURCE SETTINGS FILE"""

import sys
from pathlib import Path

from crewroute.files.disk import write_atomically
from crewroute.model.settings import Settings
from crewroute.reading import sources
from crewroute.reading.benchmarks import vrplib

source, settings, file = sys.argv[1:]
instance = sources.read(source, Settings.model_validate_json(settings))
write_atomically(Path(file), vrplib.compose(instance))
print(f"wrote {instance!r}, digest {instance.digest}", *instance.notes, sep="\n")
for warning in instance.warnings:
    print(f"warning: {warning}")
if caveat := vrplib.caveat_of(instance):
    print(f"warning: {file}: {caveat}")
