"""Arrays, checked input, parameters, seeds and progress: the basis of every other folder."""

from . import parameters, progress, tables
from .arrays import Array, Matrix, Rows, dense, is_sparse, nbytes
from .backend import norm, save_npz
from .inputs import as_vector
from .once import computed_once
from .parameters import Parameter
from .plurals import counted, plural
