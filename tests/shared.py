"""Other people's matrices, which are kept beside the project and not in it."""

from pathlib import Path

import pytest
import scipy.io
import scipy.sparse as sp

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"


def shared(relative):
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"needs ../shared/{relative}")
    return path


def collection_matrix(name):
    problem = scipy.io.loadmat(shared(f"suitesparse/mat/{name}.mat"))["Problem"]
    return sp.csr_array(problem["A"][0, 0]).astype(float)
