"""Limits on size, time and memory: for one person, for a class, and in a browser.

Call `budget` at the place where a limit is used. At import time, the command may not yet have
chosen which limits apply.
"""

import math
import os
import sys
from dataclasses import dataclass, replace

from kaczmarz_core.errors import NeedsAppError
from kaczmarz_core.linalg import GRAM_BYTES
from kaczmarz_core.matrices import Limits

CLASSROOM_VARIABLE = "KACZMARZ_CLASSROOM"
IN_BROWSER = sys.platform == "emscripten"  # as on the site, where Python has no threads
MB = 1 << 20


@dataclass(frozen=True)
class Budget:
    """The most that one visitor may ask for, and the memory that all visitors share."""

    shared: bool  # whether many visitors use one server
    matrices: Limits
    seconds: float  # of computing, for one run or one sweep
    step_flops: float  # for one step, as `worst_step` estimates them
    setup_seconds: float
    gram_bytes: int
    cache_bytes: int
    upload_bytes: int
    svd_side: int = 1500  # singular vectors are found if the shorter side of A is at most this
    caption_flops: float = math.inf  # for the singular values, when only a caption wants them
    seats: int = 255  # the most browsers that a shared server admits
    large_stages: int = 2  # factorisations of 100 MB or more that may run at once
    history_lines: int = 2_000_000  # with more than this, a CSV of histories is thinned
    export_bytes: int = 1000 * MB  # for the runs that one course page has under way


ALONE = Budget(
    shared=False,
    matrices=Limits(file_bytes=1000 * MB, sparse_entries=30_000_000),
    seconds=math.inf,
    step_flops=math.inf,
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
    step_flops=1.2e9,
    setup_seconds=120,
    gram_bytes=32 * MB,
    cache_bytes=500 * MB,
    upload_bytes=200 * MB,
    svd_side=600,
    large_stages=1,
    history_lines=120_000,
    export_bytes=100 * MB,
)
BROWSER = replace(
    ALONE,
    matrices=replace(
        CLASSROOM.matrices, advice="Choose a smaller one, or run the app.", error=NeedsAppError
    ),
    gram_bytes=32 * MB,
    cache_bytes=24 * MB,  # without SciPy, a sparse matrix takes up to 4 times its reported size
    upload_bytes=100 * MB,
    svd_side=400,
    caption_flops=3e8,
)


def budget() -> Budget:
    """Return the limits in force."""
    if IN_BROWSER:
        return BROWSER
    return CLASSROOM if os.environ.get(CLASSROOM_VARIABLE, "0") not in {"", "0"} else ALONE
