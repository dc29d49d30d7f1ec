"""Small matrices of every kind that the library accepts, and ways to run on them."""

from contextlib import contextmanager

import numpy as np
import pytest
import scipy.sparse as sp

import kaczmarz_core as kc
from kaczmarz_core import kernels
from kaczmarz_core.linalg import engines


def make(kind, seed=1):
    rng = np.random.default_rng(seed)
    shape = (18, 45) if "wide" in kind else (45, 18)
    A = rng.standard_normal(shape)
    if "complex" in kind:
        A = A + 1j * rng.standard_normal(shape)
    if "deficient" in kind:
        A = A[:, :12] @ rng.standard_normal((12, shape[1]))
    if "scaled" in kind:
        A *= np.geomspace(0.1, 30, shape[0])[:, None]
    if "holes" in kind:
        A[[0, 7]] = 0
        A[:, 3] = 0
    return sp.csr_array(A * (rng.random(shape) < 0.5)) if "sparse" in kind else A


# These lead elsewhere than A⁺b on some consistent systems, and have tests of their own.
WEIGHTED = {name for name, method in kc.METHODS.items() if method.step.limit}
QUANTILES = {name for name, method in kc.METHODS.items() if method.rule.trust}
TO_LEAST_NORM = [name for name in kc.METHODS if name not in WEIGHTED | QUANTILES]

KINDS = [
    "tall",
    "wide",
    "tall complex",
    "wide complex sparse",
    "tall deficient",
    "wide holes",
    "tall sparse holes",
    "tall scaled",
]


VALUES = {"eta": 0.3, "p": 1.5, "omega": 1.3, "theta": 0.7, "size": 4, "q": 0.6, "shrink": 0.4}


def values_to_try(method, **preferred):
    """Return a value for each of a method's parameters, other than its default.

    A parameter that is not in `VALUES` gets the nearest of its tuning values.
    """
    values = {}
    for name, parameter in kc.METHODS[method].parameters.items():
        others = set(parameter.tuning) - {parameter.default}
        _, nearest = min((abs(value - parameter.default), value) for value in others)
        values[name] = (VALUES | preferred).get(name, nearest)
    return values


def with_engine(A, engine, **options):
    """Return a problem that runs on the given engine, whatever it costs."""
    problem = kc.Problem(A, **options)
    operator = problem._setup.operator
    operator.engine = operator.direct if engine is engines.Direct else engine(operator.direct)
    return problem


@contextmanager
def uncompiled():
    """Run the kernels as plain Python, as happens until Numba has loaded or where it is absent."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(kernels, "call", lambda kernel, *arguments: kernel(*arguments))
        patch.setattr(kernels, "is_compiled", lambda: False)
        yield
