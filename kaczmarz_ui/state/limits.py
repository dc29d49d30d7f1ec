"""How much the app will take on, for one person or for a class."""

import math
import os
from dataclasses import dataclass

from kaczmarz_core.linalg import GRAM_BYTES
from kaczmarz_core.matrices import Limits

CLASSROOM_VARIABLE = "KACZMARZ_CLASSROOM"
MB = 1 << 20


@dataclass(frozen=True)
class Budget:
    """What one visitor may ask for, and the memory that all share."""

    shared: bool
    matrices: Limits
    seconds: float  # of computing, for one run or one sweep
    setup_seconds: float
    gram_bytes: int
    cache_bytes: int
    upload_bytes: int
    seats: int = 120  # browsers, if it is shared


ALONE = Budget(
    shared=False,
    matrices=Limits(file_bytes=1000 * MB, sparse_entries=30_000_000),
    seconds=math.inf,
    setup_seconds=math.inf,
    gram_bytes=GRAM_BYTES,
    cache_bytes=1500 * MB,
    upload_bytes=1500 * MB,
)
CLASSROOM = Budget(
    shared=True,
    matrices=Limits(
        20 * MB, 80 * MB, side=100_000, dense_entries=2_000_000, sparse_entries=1_000_000
    ),
    seconds=20,
    setup_seconds=120,
    gram_bytes=32 * MB,
    cache_bytes=500 * MB,
    upload_bytes=200 * MB,
)


def budget() -> Budget:
    """Return the limits in force."""
    return CLASSROOM if os.environ.get(CLASSROOM_VARIABLE, "0") not in {"", "0"} else ALONE
