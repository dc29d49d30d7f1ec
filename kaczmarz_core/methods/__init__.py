"""The methods. Each is a rule that selects rows and a step that moves x."""

from .custom import LOOK as CUSTOM_LOOK
from .custom import NAME as CUSTOM
from .custom import STEPS, custom
from .formula import LONGEST as LONGEST_FORMULA
from .formula import FormulaError
from .formula import read as read_formula
from .formula.words import PARAMETERS as FORMULA_PARAMETERS
from .looks import Colour, Dash, Look
from .parts import Part, Score, StepKind
from .refusals import refusal
from .table import FAMILIES, FGBK_FORMULA, METHODS, Method, complete, find, find_to_run
