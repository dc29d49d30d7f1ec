"""The methods. Each is a rule that selects rows and a step that moves the state."""

from .custom import NAME as CUSTOM
from .custom import STEPS, custom
from .formula import LONGEST as LONGEST_FORMULA
from .formula import FormulaError
from .parts import Part
from .table import FAMILIES, METHODS, Method, complete, find

__all__ = [
    "CUSTOM",
    "FAMILIES",
    "LONGEST_FORMULA",
    "METHODS",
    "STEPS",
    "FormulaError",
    "Method",
    "Part",
    "complete",
    "custom",
    "find",
]
