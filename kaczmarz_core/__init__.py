"""Kaczmarz methods on NumPy and SciPy. Start with `solve` or `Problem`.

The names in `__all__` are the public interface. The submodules are not.
Examples assume `import kaczmarz_core as kc` and `import numpy as np`.
"""

from .errors import InputError
from .matrices import gallery, suitesparse
from .matrices.readers import load_matrix, load_system
from .methods.custom import custom
from .methods.table import METHODS
from .problem import Problem, solve
from .result import Run, Status
from .running.solver import Solver
from .studies.contest import compare
from .sweep import Sweep

__all__ = [
    "METHODS",
    "InputError",
    "Problem",
    "Run",
    "Solver",
    "Status",
    "Sweep",
    "compare",
    "custom",
    "gallery",
    "load_matrix",
    "load_system",
    "solve",
    "suitesparse",
]
