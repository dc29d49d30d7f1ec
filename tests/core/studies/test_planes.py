"""Planes in space, against pinv and whole numbers."""

from itertools import combinations, product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import ConvexHull

from kaczmarz_core.studies import planes


def rank(M):
    """The size of the largest minor that is not zero. Small whole numbers make it exact."""
    for size in range(4, 0, -1):
        choices = product(combinations(range(len(M)), size), combinations(range(M.shape[1]), size))
        if any(round(np.linalg.det(M[np.ix_(rows, columns)])) for rows, columns in choices):
            return size
    return 0


def area(corners):
    return np.linalg.norm(np.cross(corners, np.roll(corners, 1, axis=0)).sum(axis=0)) / 2


def test_what_planes_have_in_common_whatever_the_scale_of_their_rows():
    rng, seen = np.random.default_rng(0), set()
    for _ in range(300):
        m, inner = rng.integers(1, 6), rng.integers(1, 4)
        A = rng.integers(-2, 3, (m, inner)) @ rng.integers(-2, 3, (inner, 3))
        b = A @ rng.integers(-3, 4, 3) + (rng.random(m) < 0.2)
        scales, size = 10.0 ** rng.integers(-150, 150, m), 10.0 ** rng.integers(-100, 100)
        found = planes.intersection(*planes.normalised(A * scales[:, None], b * scales * size))
        wanted = 3 - rank(A) if rank(A) == rank(np.column_stack([A, b])) else None
        assert (found and found.dimension) == wanted
        seen.add(wanted)
        if found:
            x = rng.normal(size=3)
            nearest = x + np.linalg.pinv(A, 1e-10) @ (b - A @ x)
            assert_allclose(found.nearest(size * x) / size, nearest, atol=1e-9)
    assert seen == {None, 0, 1, 2, 3}


@pytest.mark.parametrize("seed", range(20))
def test_a_polygon_is_where_the_plane_cuts_the_cube_and_its_pieces_tile_it(seed):
    rng = np.random.default_rng(seed)
    A, b = planes.normalised(rng.normal(size=(4, 3)), rng.uniform(-0.3, 0.3, 4))
    cuts = []
    for p, q in combinations(np.array(list(product((-1, 1), repeat=3))), 2):
        if (p != q).sum() == 1 and 0 <= (t := (b[0] - A[0] @ p) / (A[0] @ (q - p))) <= 1:
            cuts.append(p + t * (q - p))
    corners = planes.polygon(A[0], b[0])
    assert sorted(corners.round(9).tolist()) == sorted(np.round(cuts, 9).tolist())
    whole = ConvexHull(corners[:, :2]).volume / abs(A[0, 2])
    pieces = planes.pieces(corners, A, b)
    assert [area(corners), sum(map(area, pieces))] == pytest.approx([whole, whole])
    for heights in (piece @ A.T - b for piece in pieces):
        assert ((heights > -1e-9).all(axis=0) | (heights < 1e-9).all(axis=0)).all()


@pytest.mark.parametrize(
    ("rows", "ends"),
    [
        ([(1, -1, 0, 0), (0, 1, -1, 0)], [(-1, -1, -1), (1, 1, 1)]),
        ([(0, 0, 2, 1), (1, 1, 0, 1)], [(0, 1, 0.5), (1, 0, 0.5)]),
        ([(0, 0, 1, 0), (1, 1, 0, 3)], []),
    ],
)
def test_a_chord_ends_on_the_cube(rows, ends):
    rows = np.array(rows, float)
    line = planes.intersection(*planes.normalised(rows[:, :3], rows[:, 3]))
    assert sorted(map(tuple, planes.chord(line).round(9).tolist())) == ends
