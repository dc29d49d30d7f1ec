"""Plain loops over many steps, which Numba compiles where it is installed."""

from . import loops
from .loading import call, is_compiled, load_in_background, switched_off
