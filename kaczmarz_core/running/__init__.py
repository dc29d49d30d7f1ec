"""Runs in progress: take a method's steps, record them, and replay them."""

from .costs import passes
from .inspector import Inspector, Moment, Usage, iterates, usage
from .setup import AGAINST, Setup
from .solver import Job, Solver, specify

__all__ = [
    "AGAINST",
    "Inspector",
    "Job",
    "Moment",
    "Setup",
    "Solver",
    "Usage",
    "iterates",
    "passes",
    "specify",
    "usage",
]
