"""A matrix and a system, prepared for solving: products, x* and singular values."""

from .bounded import as_bounds
from .engines import GRAM_BYTES
from .operator import Operator
from .spectrum import Spectrum
from .system import System
