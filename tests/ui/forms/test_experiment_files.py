"""The files that Explore's Share dialog offers."""

import csv

from numpy.testing import assert_allclose

import kaczmarz_core as kc
from tests.ui.forms.visit import Visit
from tests.ui.frames import finished

A = kc.gallery.bibd(10, 5)


def files_of(visit):
    finished(str(visit.settings), visitor=visit.visitor)  # as the figure does, before the dialog
    return visit.files


def histories(visit):
    return list(csv.DictReader(files_of(visit)["histories"].make().splitlines()))


def test_damping_and_bounds_that_are_set_in_the_sidebar_reach_the_csv():
    visit = Visit("explore", "matrix=bibd_10_5&method=rk&max_iter=50")
    rows = histories(visit.set("damp", 0.5).set("nonnegative", True))
    against = visit.controls["against"]
    assert against.options[against.value] == "damped x ≥ 0"
    assert "against" not in str(visit.settings)
    run = kc.Problem(A, damp=0.5, nonnegative=True).solve("rk", bounds=(0, None), max_iter=50)
    assert_allclose([float(row["rse"]) for row in rows], run.rse)
    assert_allclose([float(row["damped_residual"]) for row in rows], run.residuals)


def test_a_pin_at_the_sliders_values_is_in_the_csv_once():
    rows = histories(Visit("explore", "matrix=bibd_10_5&method=fgbk&pin=fgbk:0.15:2"))
    assert len(rows) == len(kc.Problem(A).solve("fgbk", eta=0.15, p=2).rse)


def test_when_every_method_is_refused_only_the_settings_can_be_saved():
    visit = Visit("explore", "matrix=bibd_8_4&method=lsqr")
    assert list(files_of(visit)) == ["histories", "script", "saved", "course page"]
    assert list(files_of(visit.set("nonnegative", True))) == ["saved"]
