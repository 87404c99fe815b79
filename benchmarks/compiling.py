"""What the two hooks into numba's internals save: in compiling the classic search, and in a step.

    python benchmarks/compiling.py

Each side compiles into an empty cache. Run it again before raising the cap on numba.
"""

import os
import subprocess
import sys
from tempfile import TemporaryDirectory

SIDES = {
    "with both": "",
    "without pipeline.py": """
from crewroute.compiled import jit
del jit._INNER["pipeline_class"]
""",
    "without reference.py": """
from numba import extending, types
from crewroute.compiled import reference
@extending.intrinsic
def itself(typing, holder):
    return holder(holder), lambda context, builder, signature, arguments: arguments[0]
reference.by_reference = itself
types.BaseNamedTuple.type_of = lambda self, field: self[self.fields.index(field)]
""",
}
MEASURE = """
import logging, time, crewroute
logging.disable()
instance, began = crewroute.read("R104"), time.process_time()
crewroute.solve(instance, iterations=1)
compiling = time.process_time() - began
seconds = min(crewroute.solve(instance, iterations=20_000).cpu_seconds for _ in range(9))
print(f"{compiling:.0f} CPU s to compile, {1e6 * seconds / 20_000:.1f} µs a step")
"""


def main():
    for side, change in SIDES.items():
        print(side, end=": ", flush=True)
        with TemporaryDirectory() as folder:
            environment = os.environ | {"NUMBA_CACHE_DIR": folder}
            subprocess.run([sys.executable, "-c", change + MEASURE], env=environment, check=True)


if __name__ == "__main__":
    main()
