"""Other people's files load with the facts that are listed for them."""

import csv
import json

import numpy as np
import pytest

import kaczmarz_core as kc
from kaczmarz_core.base.arrays import dense
from kaczmarz_core.matrices.readers import read
from tests.shared import SHARED, shared

pytestmark = pytest.mark.usefixtures("no_child")

LISTING = SHARED / "matrices.tsv"
LINES = LISTING.read_text(encoding="utf-8").splitlines() if LISTING.exists() else []
EXPECTED = SHARED / "inputs/expected.json"
INPUTS = json.loads(EXPECTED.read_text(encoding="utf-8")) if EXPECTED.exists() else {}


@pytest.mark.parametrize("file", INPUTS)
def test_systems_as_people_bring_them(file):
    expected = INPUTS[file]
    A, b = kc.load_system(shared(f"inputs/{file}"), **expected.get("options", {}))
    assert dense(A).tolist() == (expected["A"] + 1j * np.array(expected.get("A_imag", 0))).tolist()
    assert (b if b is None else b.tolist()) == expected.get("b")


@pytest.mark.parametrize(
    "facts", list(csv.DictReader(LINES, delimiter="\t")), ids=lambda f: f["file"]
)
def test_listed_facts(facts):
    A = read(shared(facts["file"]), trusted=True).A
    assert A.shape == (int(facts["rows"]), int(facts["cols"]))
    per_row = (A != 0).sum(axis=1)
    assert per_row.sum() == int(facts["nonzeros"])
    assert (per_row == 0).sum() == int(facts["zero_rows"])
    gram = A @ A.conj().T if A.shape[0] < A.shape[1] else A.conj().T @ A
    squares = np.linalg.eigvalsh(dense(gram))
    sigma = np.sqrt(squares[squares > 1e-14 * squares[-1]])
    assert len(sigma) == int(facts["rank"])
    assert sigma[-1] == pytest.approx(float(facts["sigma_max"]), rel=1e-5)
    assert sigma[0] == pytest.approx(float(facts["sigma_min_nonzero"]), rel=1e-3)


@pytest.mark.parametrize(
    "file",
    [
        "formats/well1850.rra",
        "suitesparse/MM/HB/well1033.tar.gz",
        "suitesparse/mat/Meszaros/crew1.mat",
    ],
)
def test_the_right_hand_side_comes_along(file):
    loaded = read(shared(file))
    assert loaded.b.shape == loaded.A.shape[:1]
    assert loaded.b.any()
