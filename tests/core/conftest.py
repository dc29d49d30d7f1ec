"""Whatever these tests do with compiled kernels, they also do without them."""

import tracemalloc
from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_equal

from kaczmarz_core import kernels
from tests.core.systems import uncompiled

# How many steps are repeated in one test, for each way of calling a kernel.
CHECKED_STEPS, CHECKED_IN_KERNEL_TESTS = 300, 2_000


@pytest.fixture(autouse=True)
def compiled_calls_are_repeated_uncompiled(monkeypatch, request):
    """Repeat each call of a compiled kernel as plain Python, which must give the very same bits."""
    call, steps = kernels.call, Counter()
    most = CHECKED_IN_KERNEL_TESTS if request.path.parent.name == "kernels" else CHECKED_STEPS

    def checked_call(kernel, A, *arguments):
        way = kernel, type(A), *map(is_in_use, arguments)
        if not kernels.is_compiled() or steps[way] >= most or tracemalloc.is_tracing():
            return call(kernel, A, *arguments)
        copies = [value.copy() if isinstance(value, np.ndarray) else value for value in arguments]
        plain, compiled = kernel(A, *copies), call(kernel, A, *arguments)
        assert_equal(plain, compiled, f"returned by {kernel.__name__}")
        for copy, value in zip(copies, arguments, strict=True):
            # An array of chosen rows ends in scratch space. Other rows would change the numbers.
            if isinstance(value, np.ndarray) and value.dtype == float:
                assert np.array_equal(copy, value, equal_nan=True), f"written by {kernel.__name__}"
        steps[way] += compiled[0] if isinstance(compiled, tuple) else len(arguments[0])
        return compiled

    monkeypatch.setattr(kernels, "call", checked_call)


def is_in_use(argument):
    """A kernel takes another path where an array is empty, or a number such as damp is zero."""
    return bool(argument.size if isinstance(argument, np.ndarray) else argument)


@pytest.fixture(params=["compiled", "uncompiled"])
def both_ways(request):
    """Run a whole test with Numba's kernels, and again as a process does before they load."""
    if request.param == "compiled":
        pytest.importorskip("numba")
        assert kernels.is_compiled()
        yield
    else:
        with uncompiled():
            yield
