import csv
import math
import pickle
import shutil
import subprocess
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse.linalg import aslinearoperator

import kaczmarz_core as kc
from kaczmarz_core.base.parameters import ETA
from tests.shared import ROOT

MATRICES = {"tall": kc.gallery.gaussian(60, 12), "design": kc.gallery.bibd(8, 4)}
MINE = kc.custom("d >= eta * mean(d)", label="Above the mean")
METHODS = ["fgbk", ("rk", {"omega": 1.2}), MINE]
AWKWARD = "[a]_b & 100% #1 {x} \\y ^~ <ü|中> η"


def test_each_draw_is_the_librarys_run_and_the_profile_follows_its_definition():
    table = kc.compare(MATRICES, METHODS, draws=3, seed=4, eta=0.3, max_iter=200)
    costs = {}
    for name, A in MATRICES.items():
        plan = (("fgbk", {"eta": 0.3}), METHODS[1], (MINE, {"eta": 0.3}))
        for label, (method, values) in zip(table.methods, plan, strict=True):
            runs = [
                kc.Problem(A, seed=s).solve(method, seed=s, max_iter=200, **values)
                for s in (4, 5, 6)
            ]
            assert table[name, label].iterations.tolist() == [run.iterations for run in runs]
            works = [run.work[-1] if run.status == "converged" else math.inf for run in runs]
            costs[name, label] = sorted(works)[1]
    assert math.inf in costs.values()
    assert "failed (iteration limit" in repr(table)
    taus, shares = table.profile("work")
    for label, own in zip(table.methods, shares, strict=True):
        ratios = [costs[a, label] / min(costs[a, m] for m in table.methods) for a in MATRICES]
        assert own.tolist() == [sum(r <= tau for r in ratios) / 2 for tau in taus]


def test_tuning_finds_the_least_work_on_the_first_draw():
    table = kc.compare(MATRICES, [MINE], draws=2, tuned=True)
    for name, A in MATRICES.items():
        works = [kc.Problem(A).solve(MINE, eta=eta).work[-1] for eta in ETA.tuning]
        assert table[name, MINE.label].work[0] == min(works)
    assert "tuned" in table.to_latex()


def test_a_bad_matrix_or_rule_does_not_lose_the_rest():
    bad = {"missing": lambda: kc.load_matrix("nowhere.csv"), "nan": [[math.nan]]}
    given = {"own b": (np.eye(2), np.array([1.0, 2]))}
    table = kc.compare(bad | given, ["gbk", kc.custom(lambda s: [99])], draws=1)
    assert set(table.errors) == {"missing", "nan", ("own b", "Your rule")}
    assert table["own b", "GBK"].converged
    assert table.profile()[1].tolist() == [[1], [0]]
    statuses = [row["status"][:5] for row in csv.DictReader(table.to_csv().splitlines())]
    assert statuses == ["error"] * 4 + ["conve", "error"]
    assert "nowhere.csv" in table._repr_html_()


@pytest.mark.parametrize(
    "slip",
    [{"methods": "fgbk"}, {"methods": []}, {"matrices": [np.eye(2)]}, {"draws": 0}, {"etta": 1},
     {"eta": 7}, {"noise": -1}, {"against": "x"}, {"methods": [lambda s: 0]}],
)  # fmt: skip
def test_slips_are_refused_at_once(slip):
    with pytest.raises(kc.InputError):
        kc.compare(**{"matrices": MATRICES, "methods": ["fgbk"]} | slip)


def assert_same_on(executor, methods):
    here, there = (kc.compare(MATRICES, methods, draws=2, executor=e) for e in (None, executor))
    for quantity in ("iterations", "work"):
        assert_array_equal(there.medians(quantity), here.medians(quantity))


@pytest.mark.slow
def test_processes_give_the_same_table():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert_same_on(pool, METHODS)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_table():
    distributed = pytest.importorskip("distributed")
    local = {"n_workers": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**local) as cluster, distributed.Client(cluster) as client:
        assert_same_on(client.get_executor(), [*METHODS, kc.custom(lambda s: abs(s.r).argmax())])


def test_latex_is_escaped_and_compiles(tmp_path):
    text = kc.compare({AWKWARD: np.eye(2)}, ["fgbk", kc.custom("d < 0")], draws=2).to_latex()
    assert text.isascii()
    assert r"{[a]\_b \& 100\% \#1" in text
    if not shutil.which("pdflatex"):
        return
    (tmp_path / "t.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{text}\end{{document}}"
    )
    subprocess.run(
        ["pdflatex", "-halt-on-error", "-interaction=batchmode", "t.tex"], cwd=tmp_path, check=True
    )


def test_a_used_problem_is_pickled_whole():
    problem = kc.Problem(MATRICES["tall"], seed=2, corrupt=0.1, nonzeros=3)
    run = problem.solve("quantile", against="x_true", max_iter=50)
    copy, method = pickle.loads(pickle.dumps((problem, kc.METHODS["quantile"])))
    assert_array_equal(copy.solve(method, against="x_true", max_iter=50).rse, run.rse)
    assert f"{run.iterations}" in run._repr_html_()
    assert "η = 0.5" in problem.sweep([0.5], [2], max_iter=5)._repr_html_()


@pytest.mark.parametrize("name", kc.METHODS)
def test_a_callback_gets_each_iterate_and_changes_nothing(name):
    problem, xs = kc.Problem(MATRICES["tall"]), []
    run, plain = (problem.solve(name, max_iter=70, callback=f) for f in (xs.append, None))
    errors = [np.sum((x - problem.x_star) ** 2) / np.sum(problem.x_star**2) for x in xs]
    assert_allclose(errors, plain.rse[1:], 1e-5, 1e-25)
    assert_array_equal(run.x, xs[-1])


def test_a_callback_can_stop_a_run():
    def stop(x):
        raise StopIteration

    run = kc.solve(MATRICES["tall"], np.ones(60), "rk", callback=stop)
    assert (run.status, run.iterations) == ("cancelled", 1)


@pytest.mark.parametrize(
    ("A", "b", "advice"),
    [
        (aslinearoperator(np.eye(2)), [1, 2], "need its rows"),
        ("A.mtx", [1, 2], "load_system"),
        (Path("A.mtx"), [1, 2], "load_system"),
        ({"__header__": b"", "M": np.eye(2)}, [1, 2], "values: 'M'"),
        (np.eye(2), np.ones((2, 3)), "one at a time"),
    ],
)
def test_the_wrong_kind_of_input_says_what_to_use(A, b, advice):
    for call in (kc.solve, kc.Problem):
        with pytest.raises(kc.InputError, match=advice):
            call(A, b)


@pytest.mark.slow
def test_the_example_notebook_runs():
    nbclient, nbformat = map(pytest.importorskip, ("nbclient", "nbformat"))
    book = nbclient.execute(nbformat.read(ROOT / "docs" / "example.ipynb", 4))
    kinds = [
        kind
        for cell in book.cells
        for out in cell.get("outputs", ())
        for kind in out.get("data", ())
    ]
    assert kinds.count("text/html") >= 3
    assert "application/vnd.plotly.v1+json" in kinds
