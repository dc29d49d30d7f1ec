"""The experiments of Xiao, Yin and Zheng, arXiv:2210.05128, recomputed."""

from .claims import verdicts
from .published import CONTENDERS, ENTRANTS, FGBK, Entrant
from .study import TABLES, TOL, Case, Column, recompute
