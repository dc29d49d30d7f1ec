"""A selection rule written as a formula, which gives one truth value for each row.

A formula may come from a stranger's link, so no part of it is ever run as code. It is split into
tokens from a fixed list, Python's parser arranges the tokens as a tree, and each node of the tree
becomes a call from a fixed table.
"""

from .program import Program
from .reading import LONGEST, Formula, FormulaError, read
from .row_order import row_order
from .typeset import latex
