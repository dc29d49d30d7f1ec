"""With KACZMARZ_KERNELS=off, a change to a method's definition changes its runs."""

import pytest
from numpy.testing import assert_allclose, assert_array_equal

import kaczmarz_core as kc
from kaczmarz_core import kernels
from kaczmarz_core.kernels import loops
from kaczmarz_core.methods import FGBK_FORMULA, selection
from tests.core.systems import make

WITH_KERNELS = [method for method in kc.METHODS.values() if method.kernel]
WITH_KERNELS += [kc.custom(FGBK_FORMULA), kc.custom("i == k % m + 1")]
STAND_INS = {method.kernel for method in WITH_KERNELS} | {loops.damped_or_clipped}


@pytest.mark.parametrize("method", WITH_KERNELS, ids=lambda method: method.title)
def test_no_way_of_running_uses_a_kernel_and_the_steps_are_the_same(method, monkeypatch):
    problem, used, call = kc.Problem(make("tall")), set(), kernels.call
    A, b = problem.A, problem.b
    monkeypatch.setattr(kernels, "call", lambda kernel, *a: used.add(kernel) or call(kernel, *a))

    def histories():
        runs = [
            problem.solve(method, max_iter=20),
            kc.solve(A, b, method, max_iter=20),
            kc.solve(A, b, method, max_iter=20, damp=0.5, bounds=(0, None)),
        ]
        cell = kc.compare({"A": A}, [method], draws=1, max_iter=20)["A", method.label]
        return [*(run.residuals for run in runs), cell.curve]

    with_kernels = histories()
    assert method.kernel in used
    used.clear()
    monkeypatch.setenv("KACZMARZ_KERNELS", "off")
    assert_allclose(histories(), with_kernels, 1e-9)
    assert not used & STAND_INS


@pytest.mark.parametrize(("setting", "seen"), [("", False), ("on", False), ("off", True)])
def test_an_edit_to_the_rule_of_fgbk_shows_only_with_kernels_off(setting, seen, monkeypatch):
    monkeypatch.setenv("KACZMARZ_KERNELS", setting)
    monkeypatch.setattr(selection, "at_least", lambda scores, _: scores.argmax(keepdims=True))
    run = kc.solve([[1, 0], [0, 1]], [2, 3], "fgbk")
    assert_array_equal(run.rows(0), [1] if seen else [0, 1])
