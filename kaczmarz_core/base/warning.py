"""Warnings that point at the caller's own line."""

import inspect
import warnings


def warn(message: str) -> None:
    """Give a `UserWarning` that points at the line of the user's code which called the library."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("kaczmarz_core."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
