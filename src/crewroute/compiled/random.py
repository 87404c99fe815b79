"""Random numbers whose state is an array, so that each search owns its own stream.

The generator is SplitMix64 (Steele, Lea and Flood, 2014).
"""

import numpy as np
from numpy.typing import NDArray

from crewroute.compiled.jit import inline

Stream = NDArray[np.uint64]


def new_stream(*seeds: int) -> Stream:
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64).astype(np.uint64)


@inline
def uniform(stream: Stream) -> float:
    """A number from 0 up to, but not including, 1."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inline
def between(stream: Stream, least: int, most: int) -> int:
    """A whole number from `least` to `most`, both included."""
    return least + int(uniform(stream) * (most - least + 1))
