import os

# An index out of range in a kernel then raises, and does not read stray memory.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
