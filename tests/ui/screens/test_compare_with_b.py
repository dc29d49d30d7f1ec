"""Compare says which b a matrix is raced on, and its files agree."""

import csv
import io

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import kaczmarz_core as kc
from kaczmarz_ui.forms.controls import by_name
from kaczmarz_ui.screens.compare import files
from kaczmarz_ui.screens.compare.page import page
from kaczmarz_ui.screens.compare.settings import Compare
from kaczmarz_ui.state import uploads
from kaczmarz_ui.state.session import Session
from kaczmarz_ui.state.uploads import Source
from tests.ui.frames import finished
from tests.ui.screens.test_compare import run_script

A = kc.gallery.gaussian(12, 4)
B = A @ np.array([1.0, 0, 50, 2])


def link(title="mine.csv"):
    name = uploads.keep("cora", Source(title, A, B))
    return name, f"matrix={name}&matrix=gaussian_20_5&method=cyclic&draws=3"


def test_the_title_and_the_note_say_which_b_is_used():
    _, query = link()
    for b, title, note, system in (
        ("given", "mine.csv, 12×4 with b", "every draw starts from the b", (A, B)),
        ("random", "mine.csv, 12×4 with random b", "is not used", A),
    ):
        assert note in finished(f"{query}&b={b}", "compare", visitor="cora")["notes"][0]
        table = files.finished(Compare.parse(f"{query}&b={b}"), "cora")
        expected = kc.compare({"A": system}, ["cyclic"], draws=3)["A", "Cyclic"]
        assert_array_equal(table[title, "Cyclic"].iterations, expected.iterations)


@pytest.mark.parametrize("more", ["", "&nonnegative=yes", "&nonzeros=2&against=x_true&damp=0.1"])
def test_the_script_races_each_matrix_on_the_same_b_as_the_page(more, tmp_path, monkeypatch):
    name, query = link()
    settings = Compare.parse(f"{query}&b=given&max_iter=500{more}")
    monkeypatch.setattr(kc, "load_system", lambda path: (A, B))
    made = run_script(files.script(settings, "cora"), tmp_path, monkeypatch)
    ours = files.finished(settings, "cora")
    tables = made["table"], made.get("other_table", made["table"])
    for table, key, title in zip(tables, (name, "gaussian_20_5"), ours.matrices, strict=True):
        assert_array_equal(table[key, "Cyclic"].rse, ours[title, "Cyclic"].rse)


def test_a_files_name_cannot_run_in_a_spreadsheet():
    _, query = link("=1+1.csv")
    rows = csv.DictReader(io.StringIO(files.finished(Compare.parse(query), "cora").to_csv()))
    assert next(rows)["matrix"].startswith("'=1+1.csv")


def test_an_upload_that_is_added_brings_its_b_and_an_empty_menu_has_no_files():
    (name, _), session = link(), Session(Compare(matrix=("bibd_6_3",)))
    controls = by_name(page(session, "cora").controls)
    assert "b" not in controls
    controls["matrix"].changed(["bibd_6_3", name])
    shown = page(session, "cora")
    assert by_name(shown.controls)["b"].value
    assert list(by_name(shown.files())) == ["csv", "latex", "script"]
    by_name(shown.controls)["matrix"].changed([])
    assert by_name(page(session, "cora").files()) == {}
