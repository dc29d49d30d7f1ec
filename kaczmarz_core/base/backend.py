"""Everything that the solvers use from SciPy.

Where SciPy is not installed, as in a browser, the NumPy versions in `standin` are used instead.
"""

from importlib.util import find_spec
from typing import TYPE_CHECKING

HAS_SCIPY = find_spec("scipy") is not None

__all__ = [
    "HAS_SCIPY", "LinearOperator", "block_array", "csc_array", "csr_array", "daxpy", "ddot",
    "eye_array", "get_blas_funcs", "get_lapack_funcs", "issparse", "lsqr", "norm",
    "reverse_cuthill_mckee", "save_npz", "splu", "svds", "vstack",
]  # fmt: skip

if TYPE_CHECKING or HAS_SCIPY:
    from scipy.linalg import get_blas_funcs, get_lapack_funcs, norm
    from scipy.linalg.blas import daxpy, ddot
    from scipy.sparse import csc_array, csr_array, issparse, save_npz, vstack
    from scipy.sparse.linalg import LinearOperator, lsqr
else:
    from .standin.blas import daxpy, ddot, get_blas_funcs, norm
    from .standin.lapack import get_lapack_funcs
    from .standin.lsqr import LinearOperator, lsqr
    from .standin.sparse import csc_array, csr_array, issparse, save_npz, vstack

if TYPE_CHECKING or HAS_SCIPY:  # These have no stand-in. Their callers check HAS_SCIPY.
    from scipy.sparse import block_array, eye_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee
    from scipy.sparse.linalg import splu, svds
