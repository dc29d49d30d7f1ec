"""Runs in progress: plan them, take a method's steps, record them, and replay them."""

from .costs import passes, worst_step
from .inspector import Inspector, Moment, Usage, iterates, replayed, usage
from .job import Job
from .messages import TRENDS
from .options import NUMBER_OPTIONS, SWITCH_OPTIONS, ProblemOptions
from .setup import AGAINST, Setup
from .solver import Solver
from .spec import specify
