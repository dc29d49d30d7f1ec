"""The experiments of Xiao, Yin and Zheng, arXiv:2210.05128, recomputed."""

from .claims import verdicts
from .published import CONTENDERS
from .study import LABELS, TABLES, TOL, Case, Column, recompute
