"""The app. Nothing here is public but `plot`, the `kaczmarz-lab` command and the links."""

import os
from typing import TYPE_CHECKING, Any

# After each product OpenBLAS keeps its threads spinning for tens of milliseconds, on the cores
# that the browser needs for drawing. This must be set before NumPy is imported.
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "17")

if TYPE_CHECKING:
    from .figures.plotting import plot

__all__ = ["plot"]


def __getattr__(name: str) -> Any:
    """Import `plot` on first use. The command must set its limits before the app is imported."""
    if name != "plot":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .figures.plotting import plot

    return plot
