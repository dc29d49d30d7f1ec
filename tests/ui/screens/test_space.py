"""Geometry with three unknowns: what is drawn, and what is said of it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kaczmarz_core as kc
from kaczmarz_ui.screens.geometry.page import page
from kaczmarz_ui.screens.geometry.presets import PRESETS, Planes
from kaczmarz_ui.screens.geometry.settings import START, Geometry
from kaczmarz_ui.state.links import parse_query
from kaczmarz_ui.state.session import Session
from tests.ui.frames import finished, trace


def link(rows):
    return "&".join(f"system={row}" for row in rows.split())


def points(frame, name):
    space, found = frame["figures"]["space"]["space"], trace(frame, name, figure="space")
    inside = np.array([found[axis] for axis in "xyz"], float).T
    return space["centre"] + space["half"] * inside[~np.isnan(inside[:, 0])]


def words(frame):
    return [note["text"] for note in frame["figures"]["space"]["layout"]["annotations"]]


@pytest.mark.parametrize("seed", range(8))
def test_a_block_step_lands_on_the_line_and_an_averaged_step_does_not(seed):
    rng = np.random.default_rng(seed)
    A, b, x = rng.normal(size=(3, 3)), rng.normal(size=3), rng.normal(size=3)
    rows = " ".join(",".join(map(str, row)) for row in np.column_stack([A, b]))
    own = f"{link(rows)}&start={':'.join(map(str, x))}&method=custom&rule=i <= 2"
    block, average = (finished(f"{own}&move={move}", "geometry") for move in ("block", "average"))
    inverse, r = np.linalg.pinv(A[:2]), (b - A @ x)[:2]
    assert_allclose(points(block, "Step"), [x, x + inverse @ r])
    assert words(block) == ["Solution: a point", "The step lands on the common line."]
    d = r @ A[:2]
    after = x + (r @ r) / (d @ d) * d
    gap = inverse @ (b - A @ after)[:2]
    assert_allclose(points(average, "Miss"), [after, after + gap])
    assert float(words(average)[1].split()[-1][:-1]) == pytest.approx(np.linalg.norm(gap), 5e-3)
    assert_allclose(points(block, "x*"), [np.linalg.solve(A, b)])
    for name, own_rows in [("Common line", [0, 1]), *((f"Plane {i + 1}", [i]) for i in range(3))]:
        assert_allclose(points(block, name) @ A[own_rows].T - b[own_rows], 0, atol=1e-9)


@pytest.mark.parametrize(
    ("rows", "verdict", "star"),
    [
        ("1,1,1,3", "Solution: a plane", (1, 1, 1)),
        ("1,1,1,3 2,2,2,6 1,1,1,3", "Solution: a plane", (1, 1, 1)),
        ("0,0,1,1 0,0,1,3", "No solution", (0, 0, 2)),
        ("0,0,0,0", "Solution: all of space", (0, 0, 0)),
        ("0,0,0,1", "No solution", (0, 0, 0)),
        ("0,0,0,0 1,0,0,1 0,1,0,2", "Solution: a line", (1, 2, 0)),
        ("1e200,0,0,1e200 0,1e200,0,2e200 0,0,1e200,0", "Solution: a point", (1, 2, 0)),
        ("1e-9,0,0,1e-9 0,1e9,0,2e9 0,0,1,0", "Solution: a point", (1, 2, 0)),
        ("1,0,0,1e-200 0,1,1,2e-200", "Solution: a line", (1e-200, 1e-200, 1e-200)),
        ("1,0,0,1e200 0,1,1,2e200", "Solution: a line", (1e200, 1e200, 1e200)),
        ("1,0,0,0 1,1e-9,0,1 0,0,1,0", "Solution: a point", (0, 1e9, 0)),
        (" ".join(f"1,{n},{n * n},{1 + n}" for n in range(12)), "Solution: a point", (1, 1, 0)),
    ],
)
def test_odd_systems_are_drawn_and_named(rows, verdict, star):
    for method in ("fgbk", "block", "cyclic", "sart"):
        frame = finished(f"{link(rows)}&start=0:0&method={method}", "geometry")
        assert words(frame)[0] == verdict
        assert_allclose(points(frame, "x*"), [star], atol=1e-6 * max(star))
    for axis in (t for t in frame["figures"]["space"]["data"] if t["name"] == "Axis"):
        assert len(set(axis["text"])) == len(axis["text"]) > 2


def test_the_numbers_on_the_box_are_coordinates():
    frame = finished(f"{link('1,0,0,70 0,1,0,-3 0,0,1,0.5')}&start=69:-3:1", "geometry")
    space = frame["figures"]["space"]["space"]
    for axis in (t for t in frame["figures"]["space"]["data"] if t["name"] == "Axis"):
        *numbers, name = axis["text"]
        i = ["x₁", "x₂", "x₃"].index(name)
        at = space["centre"][i] + space["half"] * np.array(axis["xyz"[i]][: len(numbers)])
        assert_allclose([float(n.replace("−", "-")) for n in numbers], at, atol=1e-12)


def test_the_star_is_where_the_run_ends_and_a_start_fits_either_kind_of_system():
    frame = finished(f"{link('1,0,0,1 1,1,0,3')}&start=4:5:6&method=gbk&step=-1", "geometry")
    assert_allclose([points(frame, "x*")[0], points(frame, "GBK")[-1]], [(1, 2, 6)] * 2)
    assert Geometry.parse("system=1,1,1,1&start=4:5").x0 == (4, 5, 0)
    assert Geometry.parse("system=1,1,1&start=4:5:6").x0 == (4, 5)


@pytest.mark.parametrize(
    "bad", ["viewpoint=1", "viewpoint=0:91", "viewpoint=0:0:0", "start=1:2:3:4"]
)
def test_a_bad_viewpoint_or_start_is_named(bad):
    settings, notices = Geometry().updated(parse_query(bad))
    assert (settings, len(notices)) == (Geometry(), 1)


def test_presets_are_what_they_say_and_the_box_takes_only_what_can_be_drawn():
    session, verdicts = Session(Geometry()), []
    for name in (name for name, preset in PRESETS.items() if isinstance(preset, Planes)):
        page(session, "").sidebar[0].changed(name)
        assert page(session, "").sidebar[0].value == name
        assert Geometry.parse(str(session.settings)) == session.settings
        verdicts.append(words(finished(str(session.settings), "geometry"))[0].split()[-1])
    assert verdicts == ["point", "line", "solution", "point"]
    menu, box = page(session, "").sidebar[:2]
    with pytest.raises(kc.InputError, match="two or three unknowns"):
        box.changed("1 2 3 4 | 5")
    box.changed("x + y + z = 1")
    assert session.settings.system == ("1,1,1,1",)
    menu.changed("five")
    assert (session.settings.unknowns, session.settings.start) == (2, START)


@pytest.mark.parametrize(
    ("rows", "start", "nearest"),
    [("1,1,2 2,2,4", "3:0", [2.5, -0.5]), ("1,1,0,2 0,0,1,1", "3:0:0", [2.5, -0.5, 1])],
)
def test_among_many_solutions_the_star_and_the_axis_are_the_nearest(rows, start, nearest):
    frame = finished(f"{link(rows)}&start={start}&method=cyclic", "geometry")
    if len(nearest) == 3:
        assert_allclose(points(frame, "x*"), [nearest])
    else:
        star = trace(frame, "x*", figure="plane")
        assert_allclose([star["x"][0], star["y"][0]], nearest)
    assert "nearest solution" in frame["figures"]["curves"]["layout"]["yaxis"]["title"]["text"]
    assert "A⁺b" not in str(frame["columns"])
