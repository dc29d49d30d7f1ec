"""The methods. Each is a rule that selects rows and a step that moves the state."""

from .parts import Part
from .table import FAMILIES, METHODS, Method, complete, find

__all__ = ["FAMILIES", "METHODS", "Method", "Part", "complete", "find"]
