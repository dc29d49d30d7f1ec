"""A selection rule written as a formula, which gives one truth value for each row.

A formula may come from a stranger's link. It is cut into tokens from a fixed list, given its shape
by Python's parser, and turned into calls from a fixed table. No part of it is ever run as code.
"""

from .program import Program
from .reading import LONGEST, Formula, FormulaError, read
from .row_order import row_order
from .typeset import latex
