"""Keep a run's finished jobs, or put them back: store.py store|restore RUN"""

import sys

from crewroute import InputError
from crewroute.study.store import restore, store

action, run = sys.argv[1:]
try:
    print(*{"store": store, "restore": restore}[action](run), sep="\n")
except InputError as error:
    print(f"error: {error}", file=sys.stderr)
    sys.exit(2)
