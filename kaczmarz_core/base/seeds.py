"""Independent random streams from one seed.

With a single stream, a Gaussian x would repeat the first row of a Gaussian A that has
the same seed, and one projection would solve the system.
"""

from enum import IntEnum

import numpy as np

from .parameters import SEED


class Stream(IntEnum):
    """What the numbers are for. Never change the values: saved links depend on them."""

    MATRIX = 1
    SOLUTION = 2
    NOISE = 3
    METHOD = 4
    PROBE = 5
    SUPPORT = 6
    CORRUPTION = 7


def generator(seed: int, stream: Stream) -> np.random.Generator:
    """Return a new generator for one use of a seed."""
    return np.random.default_rng([int(stream), int(SEED.check(seed))])
