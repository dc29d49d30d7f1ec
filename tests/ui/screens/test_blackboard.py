"""A system in a link, and its steps in numbers, against exact arithmetic."""

import re
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import kaczmarz_core as kc
from kaczmarz_core.running import Inspector, ProblemOptions, Setup
from kaczmarz_core.studies.blackboard import work
from kaczmarz_ui.screens.explore.worked import plain, tex
from kaczmarz_ui.state import typed_system
from kaczmarz_ui.state.links import parse_query
from kaczmarz_ui.state.settings import Experiment
from tests.ui.frames import finished, trace

# The counterexample to the paper's Theorem 2.1.
LINK = "system=-1,0,0&system=1,-2,-2&system=-3,-1,-1&method=fgbk&eta=0.3&p=1"


def numbers(text):
    last = text.split("= ")[-1].removeprefix("at least ").replace("−", "-")
    return [float(Fraction(part)) for part in last.strip("()").split(", ")]


def test_each_step_is_what_fractions_give():
    A = np.array([[-1, 0], [1, -2], [-3, -1]], object)
    b, x = np.array([0, -2, -1], object), np.array([Fraction(0)] * 2)
    for k in range(3):
        r = b - A @ x
        scores = abs(r) / abs(A).sum(axis=1)
        threshold = Fraction(3, 10) * scores.max()
        xi = r * (scores >= threshold)
        d = xi @ A
        alpha = (xi @ xi) / (d @ d)
        shown = finished(f"{LINK}&step={k}")["worked"]
        cells = np.array([row["cells"] for row in shown["rows"]])
        assert [mark == "✓" for mark in cells[:, 3]] == list(scores >= threshold)
        found = [numbers(", ".join(cells[:, column])) for column in (1, 2)]
        found += [numbers(text) for _, text in shown["lines"]]
        exact = (r, scores, x, [threshold], d, [alpha], x := x + alpha * d)
        for ours, theirs in zip(found, exact, strict=True):
            assert_allclose(ours, np.array(theirs, float), 1e-4)


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("name", kc.METHODS)
def test_the_direction_times_the_length_is_the_librarys_step(name, kind):
    A = kc.gallery.gaussian(7, 4) + (1j * kc.gallery.gaussian(7, 4, 1) if kind is complex else 0)
    A[2] = 0
    values = {
        k: v for k, v in {"omega": 1.3, "size": 2}.items() if k in kc.METHODS[name].parameters
    }
    setup = Setup(A, options=ProblemOptions(seed=1))
    job = setup.start(name, max_iter=3, **values)
    run, replay = job.finish(), Inspector(job)
    for k in range(run.iterations):
        now, after = replay.at(k), replay.at(k + 1).x
        step = work(A, setup.b, kc.METHODS[name], run.parameters, now, after)
        assert_allclose(now.x + step.move.alpha * step.move.d, after, atol=1e-12)
        assert_allclose(step.scores / step.scores.max(), now.scores, atol=1e-9)
        assert_array_equal(step.rows, run.rows(k))


@pytest.mark.parametrize("name", kc.METHODS)
@pytest.mark.parametrize(
    "rows",
    ["0,0,0", "0,0,1", "1,1,1&system=1,1,2", "1e200,1,1&system=1,1e200,3", "1e-200,0,1e-200"],
)
def test_odd_systems_give_a_frame(name, rows):
    for view in ("explore", "geometry"):
        frame = finished(f"system={rows}&method={name}&step=1&p=900&max_iter=5", view)
        assert not re.search("nan|inf\\b", str(frame.get("worked")))
        assert frame["figures"], frame.get("error")


@given(
    st.lists(
        st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=13, max_size=13),
        min_size=1,
        max_size=3,
    )
)
def test_a_link_and_the_text_box_keep_every_digit(table):
    table = np.array(table + table[:1])
    rows = typed_system.rows_of(table[:, :-1], table[:, -1])
    assert Experiment.parse(str(Experiment(system=rows))).system == rows
    assert_array_equal(typed_system.load(rows).A, table[:, :-1])
    assert typed_system.typed(typed_system.written(rows)) == rows


@pytest.mark.parametrize(
    "link",
    ["system=1,2&system=1,2,3", "system=1,x&system=1,2", "system=1/0,1", "system=1e999,1",
     "system=5", "system=1,2&" * 13, "system=" + "1," * 13 + "1", "system=1," + "0" * 600 + "1"],
)  # fmt: skip
def test_one_bad_row_refuses_the_whole_system(link):
    settings, notices = Experiment().updated(parse_query(link))
    assert (settings.system, len(notices)) == ((), 1)


@pytest.mark.parametrize(
    ("value", "text", "latex"),
    [(-4 / 7, "−4/7", r"-\tfrac{4}{7}"), (0.35, "0.35", "0.35"), (2**0.5, "1.4142", "1.4142"),
     (1234.5678, "1234.6", "1234.6"), (3e-9, "3.0000×10⁻⁹", r"3 \times 10^{-9}"), (-0.0, "0", "0")],
)  # fmt: skip
def test_numbers_as_a_hand_writes_them(value, text, latex):
    assert (plain(value), tex(value)) == (text, latex)


def test_geometry_names_the_angle():
    frame = finished("system=1,0,1&system=1,1.7320508,0", "geometry")
    assert trace(frame, "Angle", figure="plane")["text"] == ["<b>60°</b>"]
