"""The public interface: input, errors, the run record, streaming and threads."""

import itertools
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose, assert_array_equal

import kaczmarz_core as kc
from kaczmarz_core import history
from kaczmarz_core.base import progress
from kaczmarz_core.linalg import engines, pseudoinverse
from kaczmarz_core.linalg.operator import Operator
from tests.core.systems import KINDS, make
from tests.shared import ROOT

every_method = pytest.mark.parametrize("method", kc.METHODS)
GOOD = {"A": np.eye(2), "b": [1, 2]}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"A": [[1, 2], [np.nan, 4]]}, r"A\[1, 0\] is NaN"),
        ({"A": sp.csr_array([[1, 2], [0, np.inf]])}, r"A\[1, 1\] is NaN or infinite"),
        ({"A": [1, 2]}, "two-dimensional"),
        ({"A": np.ones((2, 2, 2))}, "two-dimensional"),
        ({"A": np.ones((2, 0))}, "empty"),
        ({"A": [[1, 2], [3]]}, "differ in length"),
        ({"A": [["1", "2"], ["3", "4"]]}, "must hold numbers"),
        ({"A": [[1, None], [3, 4]]}, r"A\[0, 1\]"),
        ({"A": np.ma.array(np.eye(2), mask=np.eye(2))}, "masked"),
        ({"A": np.diag([1e-200, 1])}, "differ in size"),
        ({"A": 1e-200 * np.eye(2), "b": [1e200, 1]}, "overflow"),
        ({"b": [1, 2, 3]}, "2 rows"),
        ({"b": np.eye(2)}, "shape"),
        ({"b": [1, np.inf]}, r"b\[1\]"),
        ({"x0": [1]}, "2 columns"),
        ({"x0": [np.nan, 1]}, r"x0\[0\]"),
        ({"method": "FGBK"}, "Did you mean fgbk"),
        ({"method": None}, "Unknown method"),
        *[({"eta": eta}, r"eta \(η\).*\(0, 1\]") for eta in (0, -1, 1.01, np.nan, "0.5", 1j, True)],
        *[({"p": p}, r"p must be.*\[1, ∞\)") for p in (0.99, np.inf, np.nan, None, 10**400)],
        ({"method": "rk", "omega": 2}, "omega"),
        ({"method": "grk", "theta": 1.1}, "theta"),
        ({"method": "block", "size": 2.5}, "whole number"),
        ({"method": "fdbk", "eta": 0.1}, "no parameter 'eta'"),
        ({"tol": -1}, "tol"),
        ({"max_iter": -1}, "max_iter"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_input_names_its_cause(change, words):
    options = GOOD | change
    A, b = options.pop("A"), options.pop("b")
    with pytest.raises(kc.InputError, match=words):
        kc.solve(A, b, **options)
    with pytest.raises(ValueError, match=words):
        kc.Problem(A, b).solve(**options)


@pytest.mark.parametrize(
    "form",
    [
        *(sp.csr_array, sp.csc_matrix, sp.coo_array, sp.lil_matrix, sp.dok_array, sp.bsr_array),
        *(sp.dia_array, np.asfortranarray, np.ndarray.tolist),
        lambda A: np.repeat(A, 2, axis=1)[:, ::2],
        lambda A: A.astype(">f8"),
        lambda A: sp.csr_matrix(A).todense(),
        lambda A: [[Fraction(entry) for entry in row] for row in A],
    ],
)
def test_every_form_of_a_matrix_gives_the_same_run(form):
    A = make("wide holes")
    expected = kc.Problem(A)
    assert_allclose(kc.Problem(form(A), expected.b[:, None]).solve().x, expected.solve().x, 0, 1e-9)


def test_duplicate_entries_are_summed_without_wrapping():
    A = sp.coo_array((np.array([100, 100, 0], np.int8), ([0, 0, 1], [0, 0, 1])))
    assert_array_equal(kc.Problem(A).A.toarray(), [[200, 0], [0, 0]])


@every_method
def test_inputs_are_never_modified(method):
    unsorted = sp.csr_array(([1.0, 0, 2, 3], [2, 1, 0, 0], [0, 3, 4]), shape=(2, 3))
    for A in (unsorted, np.array([[2.0, 0, 1], [3, 0, 0]])):
        b, x0 = np.ones(2), np.ones(3)
        before = pickle.dumps((A, b, x0))
        kc.solve(A, b, method, x0=x0)
        kc.Problem(A, b, noise=0.1).solve(method, x0=x0)
        assert pickle.dumps((A, b, x0)) == before


def test_a_problem_does_not_follow_later_changes_to_its_input():
    A, b = np.eye(2), np.ones(2)
    problem = kc.Problem(A, b)
    A[0, 0] = b[1] = 7
    assert_allclose(problem.solve().x, [1, 1])


def test_noise_has_the_stated_size():
    clean, noisy = kc.Problem(make("tall")).b, kc.Problem(make("tall"), noise=0.05).b
    assert_allclose(np.linalg.norm(noisy - clean), 0.05 * np.linalg.norm(clean))


@pytest.mark.parametrize(
    ("method", "kind"),
    sorted(
        {
            *itertools.product(kc.METHODS, ["tall sparse holes", "wide complex sparse"]),
            *itertools.product(["fgbk", "gbk", "rk", "rabk"], KINDS[:-1]),
        }
    ),
)
def test_solve_stops_at_the_first_small_residual_without_x_star(method, kind, monkeypatch):
    A = make(kind)
    b = kc.Problem(A).b
    monkeypatch.delattr(pseudoinverse.Pseudoinverse, "__call__")
    quick = {"q": 1, "shrink": 0.1}
    own = {name: value for name, value in quick.items() if name in kc.METHODS[method].parameters}
    run = kc.solve(A, b, method, tol=1e-3, **own)
    assert run.rse is None
    assert run.status is kc.Status.CONVERGED
    assert_allclose(run.residuals[-1], np.linalg.norm(b - A @ run.x) / np.linalg.norm(b))
    assert run.residuals[-1] < 1e-3 <= run.residuals[:-1].min()


def test_a_one_off_solve_forms_the_gram_matrix_only_when_it_pays(monkeypatch):
    formed, form = [], engines.gram.form
    monkeypatch.setattr(engines.gram, "form", lambda A: formed.append(A) or form(A))
    problem = kc.Problem(kc.gallery.bibd(13, 6))
    kc.solve(problem.A, problem.b, tol=0.5)
    assert not formed
    run = kc.solve(problem.A, problem.b)
    assert len(formed) == 1
    assert_allclose(run.residuals, problem.solve(tol=0, max_iter=run.iterations).residuals, 1e-5)


@pytest.mark.parametrize(
    ("A", "name"),
    [
        (kc.gallery.bibd(14, 7), "Gram"),
        (kc.gallery.gaussian(200, 900), "Gram"),
        (kc.gallery.gaussian(8000, 20), "direct"),
        (kc.gallery.sparse_random(40_000, 4000, 1e-3), "direct"),
        (sp.kron(sp.eye_array(7000), np.ones((1, 30))), "sparse Gram"),
    ],
)
def test_the_engine_suits_the_matrix(A, name):
    assert Operator(A).engine.name == name


@every_method
def test_a_run_in_pieces_is_the_same_run(method):
    problem = kc.Problem(make("tall"))
    whole, solver = problem.solve(method, max_iter=200), problem.start(method, max_iter=200)
    early = solver.advance(steps=2)
    assert (early.status, early.iterations) == ("running", 2)
    while (run := solver.advance(steps=7)).status == "running":
        pass
    assert early.iterations == len(early.block_sizes) == 2
    assert (run.status, run.iterations) == (whole.status, whole.iterations)
    assert_allclose(run.rse, whole.rse, 1e-8)
    assert all(np.array_equal(run.rows(k), whole.rows(k)) for k in range(run.iterations))
    assert (np.diff(run.times) > 0).all()


def test_a_run_can_be_cancelled_from_another_thread():
    solver = kc.Problem(make("tall"), noise=0.1).start(max_iter=10**9)
    pieces = iter(solver)
    assert next(pieces).status == "running"
    with ThreadPoolExecutor() as pool:
        rest = pool.submit(solver.advance)
        solver.cancel()
    run = rest.result()
    assert run.status == "cancelled"
    assert len(run.rse) == run.iterations + 1 > 1
    assert [piece.status for piece in pieces] == ["cancelled"]


def test_set_up_can_be_watched_and_abandoned():
    problem = kc.Problem(kc.gallery.gaussian(200, 900))

    def abandon(stage, fraction):
        raise InterruptedError(stage)

    with pytest.raises(InterruptedError, match="Finding"), progress.listening(abandon):
        problem.solve()
    assert problem.solve().status == "converged"


def test_threads_share_one_new_problem():
    A = kc.gallery.bibd(12, 6)
    jobs = [(name, {}) for name in kc.METHODS] + [
        ("fgbk", {"p": 1 + k / 9}) for k in range(140)
    ]  # more than are cached
    shared, alone = kc.Problem(A), kc.Problem(A)
    with ThreadPoolExecutor(8) as pool:
        runs = list(pool.map(lambda job: shared.solve(job[0], max_iter=40, **job[1]), jobs))
    for (name, parameters), run in zip(jobs, runs, strict=True):
        assert_array_equal(run.rse, alone.solve(name, max_iter=40, **parameters).rse)


@pytest.mark.parametrize("eta", [1, 0.05, 1e-300], ids=["numbers", "bits", "all"])
def test_rows_survive_each_way_of_packing(eta, monkeypatch):
    problem = kc.Problem(kc.gallery.gaussian(100, 60))
    expected = problem.solve(eta=eta, max_iter=40)
    monkeypatch.setattr(history, "PENDING_ROWS", 10)
    run = pickle.loads(pickle.dumps(problem.solve(eta=eta, max_iter=40)))
    uses = [(k, row) for k in range(40) for row in expected.rows(k)]
    assert [(k, row) for k in range(40) for row in run.rows(k)] == uses
    assert [use for chunk in run._row_log.pairs() for use in zip(*chunk, strict=True)] == uses
    for k in (-1, 40):
        with pytest.raises(IndexError, match="no step"):
            run.rows(k)


def test_history_does_not_grow_with_the_number_of_columns():
    run = kc.Problem(kc.gallery.gaussian(30, 5000)).solve("rk", tol=0, max_iter=500)
    assert len(pickle.dumps(run)) < 8 * 5000 + 100 * run.iterations + 5000


def test_work_counts_the_published_flops():
    m, n = 45, 18
    dense, sparse = kc.Problem(make("tall")), kc.Problem(make("tall sparse"))
    assert dense.solve("cyclic", max_iter=5).work.tolist() == [k * (4 * n + 2) for k in range(6)]
    run = sparse.solve("fgbk", max_iter=1)
    rows, A = run.rows(0), sparse.A
    assert run.work[1] == 2 * A.nnz + 4 * m + 2 * A[rows].nnz + 2 * len(rows) + 4 * n
    assert dense.solve("lsqr", max_iter=1).work[1] == 4 * m * n + 5 * m + 9 * n
    assert kc.Problem(make("tall complex")).solve("rk", max_iter=1).work[1] == 4 * (4 * n + 2)


@every_method
def test_the_table_describes_each_method(method):
    entry = kc.METHODS[method]
    assert entry.name == method
    assert all((entry.title, entry.source, entry.formula))
    assert all(p.check(p.default) == p.default and p.help for p in entry.parameters.values())


def test_the_core_imports_no_user_interface_and_no_network():
    code = "import sys, kaczmarz_core; print({'streamlit', 'plotly', 'ssgetpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"


@pytest.mark.parametrize("name", ["art", "ART", "Kaczmarz", "kaczmarz"])
def test_other_names_of_the_classical_method(name):
    assert kc.solve([[2, 1], [1, 3]], [4, 7], name).method == "cyclic"


@pytest.mark.parametrize(
    ("name", "meant"), [("kaczmartz", "cyclic"), ("Randomized Kaczmarz", "rk"), ("SART", "sart")]
)
def test_a_near_name_suggests_the_method_that_was_meant(name, meant):
    with pytest.raises(kc.InputError, match=rf"Did you mean {meant}\?"):
        kc.solve([[1]], [1], name)


@pytest.mark.parametrize("method", ["fgbk", "rk"])
def test_start_takes_the_callback_of_solve(method):
    problem, whole, pieces = kc.Problem(kc.gallery.gaussian(30, 8)), [], []
    run = problem.solve(method, callback=whole.append)
    solver = problem.start(method, callback=pieces.append)
    assert solver.advance(steps=3).iterations == len(pieces) == 3
    assert list(solver)[-1].iterations == run.iterations == len(pieces)
    assert np.array_equal(pieces, whole)

    def stop(x):
        raise StopIteration

    stopped = problem.start(method, callback=stop).advance()
    assert (stopped.status, stopped.iterations) == ("cancelled", 1)
    with pytest.raises(kc.InputError, match="callback must be"):
        problem.start(method, callback=3)
