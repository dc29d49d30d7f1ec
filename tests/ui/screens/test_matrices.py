from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

import kaczmarz_core as kc
from kaczmarz_core.linalg import spectrum
from kaczmarz_core.linalg.operator import Operator
from kaczmarz_core.studies.portrait import portrait
from kaczmarz_ui.state import uploads
from kaczmarz_ui.state.limits import ALONE
from kaczmarz_ui.state.uploads import Source
from tests.core.systems import make
from tests.mirror import MATRICES, B
from tests.ui.frames import finished, trace


@pytest.mark.parametrize("form", [np.asarray, sp.csr_array])
def test_the_portrait_keeps_each_cells_largest_entry(form):
    A = make("tall holes complex")
    picture = portrait(Operator(form(A)), 5, 6)
    assert_allclose(picture.cells, np.abs(A).reshape(5, 9, 6, 3).max(axis=(1, 3)))
    assert_allclose(picture.row_norms, np.linalg.norm(A, axis=1))


def test_the_page_gives_zero_rows_rank_and_singular_values():
    A = make("tall holes")
    frame = finished(f"matrix={uploads.keep('ann', Source('mine', A))}", "matrices", visitor="ann")
    assert "2 zero rows: 1, 8." in frame["notes"][0]
    assert "mine · 45 × 18" in frame["caption"]
    assert "rank 17" in frame["caption"]
    assert_allclose(trace(frame, "Singular values", "y2", "sizes")["y"], np.linalg.svd(A).S[:17])


def test_estimates_are_labelled(monkeypatch):
    monkeypatch.setattr(spectrum, "GRAM_SIDE", 0)
    monkeypatch.setattr(spectrum, "QR_FLOPS", 0)
    frame = finished("matrix=gaussian_301_203", "matrices")
    assert "(estimate)" in frame["caption"]
    assert "Estimates" in frame["notes"][0]


@pytest.mark.parametrize("view", ["explore", "tune", "matrices"])
@pytest.mark.parametrize("A", [np.zeros((2, 3)), np.eye(1), 1j * np.eye(3), 1e200 * np.eye(2)])
def test_odd_uploads_are_drawn_and_only_for_their_owner(view, A):
    link = f"matrix={uploads.keep('ann', Source('mine', A))}&step=0"
    assert finished(link, view, visitor="ann")["figures"]
    assert "another browser" in finished(link, view, visitor="bob")["error"]


def test_uploads_are_bounded(monkeypatch):
    monkeypatch.setattr(uploads, "_kept", {})
    monkeypatch.setattr(uploads, "budget", lambda: replace(ALONE, upload_bytes=8000))
    for count in range(8):
        uploads.keep("ann", Source(str(count), np.ones((10, 10))))
    assert [label[0] for label in uploads.labels("ann").values()] == list("34567")
    uploads.keep("bob", Source("large", np.ones((80, 10))))
    assert [label[0] for label in uploads.labels("ann").values()] == list("67")


def test_uploads_of_one_title_are_told_apart():
    names = [uploads.keep("dee", Source("A.csv", np.eye(2) * n)) for n in (1, 2, 1, 3)]
    assert names[0] == names[2]
    assert [uploads.labels("dee")[name] for name in names] == [
        f"A.csv{number}, 2×2" for number in ("", " (2)", "", " (3)")
    ]


def test_a_b_that_came_with_the_matrix_is_offered():
    assert "came with this matrix" in finished("matrix=Lab/model1")["notes"][0]
    run = kc.Problem(MATRICES["Lab/model1"], B).solve("lsqr")
    assert_allclose(
        trace(finished("matrix=Lab/model1&b=given&method=lsqr"), "LSQR")["y"], run.rse, 1e-6, 1e-20
    )
