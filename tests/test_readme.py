"""The README's loop is FGBK: it takes the steps that the library takes."""

import doctest

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kaczmarz_core as kc
from tests.shared import ROOT

EXAMPLES = doctest.DocTestParser().get_examples((ROOT / "README.md").read_text("utf-8"))
(SOURCE,) = [example.source for example in EXAMPLES if example.source.startswith("def fgbk(")]
MATRICES = {
    "wide": kc.gallery.gaussian(30, 60),
    "tall": kc.gallery.gaussian(60, 20),
    "badly scaled": kc.gallery.badly_scaled(40, 25, 10),
}


def test_the_loop_has_ten_lines_and_names_the_five_steps():
    assert len(SOURCE.splitlines()) == 10
    assert all(f"# Step {number}" in SOURCE for number in range(1, 6))


@pytest.mark.parametrize("A", MATRICES.values(), ids=MATRICES)
@pytest.mark.parametrize(("eta", "p"), [(0.05, 1), (0.15, 2), (0.6, 3), (1, 2)])
def test_the_loop_takes_the_librarys_steps(A, eta, p):
    names = {"np": np}
    exec(SOURCE, names)
    problem, x, iterates = kc.Problem(A), np.zeros(A.shape[1]), []
    for _ in range(12):
        iterates.append(x := names["fgbk"](A, problem.b, x, eta, p, steps=1))
    for steps, expected in enumerate(iterates, 1):
        run = problem.solve("fgbk", eta=eta, p=p, tol=0, max_iter=steps)
        assert_allclose(run.x, expected, rtol=0, atol=1e-11)
