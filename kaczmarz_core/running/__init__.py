"""Runs in progress: take a method's steps, record them, and replay them."""

from .inspector import Inspector, Moment, Usage, iterates, usage
from .solver import Job, Solver, specify

__all__ = ["Inspector", "Job", "Moment", "Solver", "Usage", "iterates", "specify", "usage"]
