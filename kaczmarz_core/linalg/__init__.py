"""A matrix and a system made ready for solving: products, x* and singular values."""

from .engines import GRAM_BYTES
from .operator import Operator
from .spectrum import Spectrum
from .system import System

__all__ = ["GRAM_BYTES", "Operator", "Spectrum", "System"]
