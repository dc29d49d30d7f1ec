"""Load the compiled kernels in the background. Until they are ready, they run as plain Python.

Compiling holds the interpreter's lock for seconds, so a child process does it and fills a cache on
disk. A thread then imports Numba and reads that cache.
"""

import atexit
import hashlib
import logging
import os
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from time import perf_counter
from typing import Any, TypeVar

import numpy as np

from ..base.arrays import Matrix

T = TypeVar("T")

# Loading starts after this many seconds in plain kernels, which is about how long it takes.
PATIENCE = 0.4
SOURCES = Path(__file__).parent
CPU_SETTINGS = "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX"

_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}
_plain_seconds = 0.0
_loader: threading.Thread | None = None
_importing = threading.Lock()


def call(kernel: Callable[..., T], A: Matrix, *arguments: Any) -> T:
    """Run a kernel on a C-ordered or CSR matrix: compiled if that is ready, and else plain."""
    global _plain_seconds
    if compiled := _compiled.get(kernel):
        if not isinstance(A, np.ndarray):
            A = A.indptr.view(np.uint32), A.indices.view(np.uint32), A.data
        return compiled(A, *arguments)
    began = perf_counter()
    result = kernel(A, *arguments)
    _plain_seconds += perf_counter() - began
    if _plain_seconds > PATIENCE:
        load_in_background()
    return result


def switched_off() -> bool:
    """Say whether KACZMARZ_KERNELS=off is set, so that every method runs by its definition."""
    return os.environ.get("KACZMARZ_KERNELS", "").strip().lower() in {"off", "0", "no", "false"}


def is_compiled() -> bool:
    """Say whether the compiled kernels are in use."""
    return bool(_compiled)


def load_in_background() -> threading.Thread:
    """Start loading the compiled kernels, unless that has begun. Join the thread to wait for it."""
    global _loader
    if _loader is None:
        _loader = threading.Thread(target=_load, name="Loading kernels", daemon=True)
        with suppress(RuntimeError):  # a browser has no threads, and no Numba either
            _loader.start()
    return _loader


def _load() -> None:
    if os.environ.get("NUMBA_DISABLE_JIT", "0") != "0":
        return
    try:
        with _importing:
            from . import cache

            folder = _cache_folder()
        cached = folder is not None and cache.fill(folder)
        with _importing:
            from .compiled import compile_kernels

            try:
                _compiled.update(compile_kernels(str(folder) if cached else None))
            except Exception:  # the cache was deleted while it was being read
                _compiled.update(compile_kernels(None))
    except ImportError:  # no Numba, or none for this NumPy
        return
    except Exception:
        logging.getLogger(__name__).warning(
            "Numba could not compile the kernels. Results are the same, but runs are slower.",
            exc_info=True,
        )


def _processor() -> list[str]:
    """Return the facts about this processor on which Numba's machine code depends."""
    from llvmlite import binding

    facts = [binding.get_host_cpu_name(), *(os.environ.get(name, "") for name in CPU_SETTINGS)]
    with suppress(RuntimeError):  # LLVM cannot list the features of every processor
        facts.append(binding.get_host_cpu_features().flatten())
    return facts


def _cache_folder() -> Path | None:
    """Return a folder for these sources and this processor, in the first place that is writable."""
    from importlib import metadata

    from platformdirs import user_cache_path

    versions = sys.version, np.__version__, metadata.version("numba")
    digest = hashlib.sha256(f"{SOURCES} {versions} {_processor()}".encode())
    for path in [*sorted(SOURCES.glob("*.py")), SOURCES.parent / "base" / "arrays.py"]:
        digest.update(path.read_bytes() + str(path.stat().st_mtime).encode())
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("kaczmarz-lab", appauthor=False)
    folder = Path(root, "kernels", digest.hexdigest()[:16])
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return folder
    with suppress(OSError):
        private = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        atexit.register(private.cleanup)
        return Path(private.name)
    return None


def _start_afresh() -> None:
    """Let a forked child start its own loading thread, since it does not inherit that thread."""
    global _loader
    _loader = _loader if _compiled else None
    _importing.release()


# Python may crash if it ends while a thread is inside the compiler.
atexit.register(lambda: _importing.acquire(timeout=3))
# A fork waits too: a child that is forked in the middle of an import can never finish it.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_importing.acquire, after_in_parent=_importing.release, after_in_child=_start_afresh
    )
