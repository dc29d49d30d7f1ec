"""Have the C library return freed memory to the system. Only glibc needs a setting for this."""

import ctypes
import platform

from ..state.limits import MB

# The numbers of `mallopt`'s options, from malloc.h.
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -3, -8


def limit_fragmentation() -> None:
    """Make all threads share one heap, and allocate large arrays outside that heap.

    Every set-up runs on a new thread. By default glibc gives each thread its own heap, and keeps
    the memory that is freed there, so a class's server would take nearly twice the memory. The
    price is that a large array is slower to make, since its pages come new from the system.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(M_ARENA_MAX, 1)
        mallopt(M_MMAP_THRESHOLD, 2 * MB)
        mallopt(M_TRIM_THRESHOLD, 32 * MB)
