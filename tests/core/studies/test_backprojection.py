import numpy as np
import pytest
from numpy.testing import assert_allclose
from skimage.transform import iradon, radon

from kaczmarz_core.matrices import Limits, Scanner, phantom, read_scan
from kaczmarz_core.studies.axis import unevenness
from kaczmarz_core.studies.backprojection import filtered_back_projection
from kaczmarz_core.studies.sinogram import parallel_scan
from kaczmarz_core.studies.tomography import Rays, Scan, view_order
from tests import scans


def reconstructed(scan, size):
    return filtered_back_projection(*scan.binned(size, 360, 360, Limits()))


def distances(scanner, point):
    """Return how far each ray passes from a point, from its source and a second point on it."""
    along = np.exp(1j * np.array(scanner.angles))[:, None]
    source = -1j * along * min(scanner.distance, 1e9)
    ray = along * np.array(scanner.offsets) - source
    return ((point - source) / ray).imag * abs(ray)


def chords(scanner, centre, radius):
    return 2 * np.sqrt(np.maximum(radius**2 - distances(scanner, centre) ** 2, 0))


@pytest.mark.parametrize(("views", "arc"), [(1, 180), (7, 180), (40, 180), (40, 360), (20, 60)])
def test_it_is_scikit_images_iradon(views, arc):
    sinogram = np.random.default_rng(views).random((views, 47))
    degrees = 10 + np.arange(views) * arc / views
    scanner = Scanner(31, tuple(np.radians(degrees)), tuple(np.arange(47.0) - 23))
    theirs = iradon(sinogram.T, degrees, output_size=31, circle=False)
    # It spreads the views over 180°, however few of those degrees they cover.
    assert_allclose(
        filtered_back_projection(scanner, sinogram), theirs * min(arc / 180, 1), atol=1e-12
    )


@pytest.mark.parametrize(
    ("distance", "degrees"),
    [
        *[(np.inf, np.arange(arc)) for arc in (180, 181, 250, 360)],
        (np.inf, np.r_[0:60:0.5, 60:180]),
        *[(45, np.arange(arc)) for arc in (250, 300, 359, 360, 361, 500)],
        (45, np.arange(200, 450) % 360),
        (200, -np.arange(200)),
    ],
)
def test_a_disc_and_a_bell_have_their_density_and_place_in_any_order_of_views(distance, degrees):
    angles = np.random.default_rng(0).permutation(np.radians(degrees))
    scanner = Scanner(40, tuple(angles), tuple(np.arange(-45, 45, 0.5)), distance)
    picture = filtered_back_projection(scanner, chords(scanner, 9 + 5j, 8))
    x = np.arange(40) - 19.5
    away = abs(x - 1j * x[:, None] - (9 + 5j))
    assert_allclose(picture[away < 7], 1, atol=0.01)
    # A sharp edge leaves streaks outside. A Gaussian leaves none, and must be right everywhere.
    bell = 4 * np.sqrt(np.pi) * np.exp(-((distances(scanner, 9 + 5j) / 4) ** 2))
    assert_allclose(filtered_back_projection(scanner, bell), np.exp(-((away / 4) ** 2)), atol=0.01)


@pytest.mark.parametrize("fan", [False, True])
def test_a_limited_arc_gives_its_share_of_a_disc(fan):
    scanner = Scanner.even(41, 30, 60, fan=fan)
    picture = filtered_back_projection(scanner, chords(scanner, 0, 15))
    assert picture[20, 20] == pytest.approx(60 / 180, rel=0.01)


def test_a_measured_fan():
    scan = read_scan(scans.scan_file(np.arange(0, 360, 2.0)), Limits())
    assert scans.misfit(reconstructed(scan, 64), scans.plate(64)) < 0.06


def test_the_helsinki_scan_fits_its_shape_better_than_the_mirror_images():
    picture = reconstructed(scans.helsinki_scan(), 64)
    shape = scans.helsinki_shape(64)
    others = shape[::-1], shape[:, ::-1], shape[::-1, ::-1], shape.T
    assert scans.misfit(picture, shape) < min(scans.misfit(picture, other) for other in others)


@pytest.mark.parametrize(("first", "step", "views"), [(0, 2, 90), (30, -3, 120), (-45, 3, 61)])
@pytest.mark.parametrize("size", [48, 49])
def test_a_sinogram_of_scikit_image_comes_out_upright_and_centred(size, first, step, views):
    x = np.arange(size) - size // 2  # it turns the picture about this pixel

    def blobs(x):
        z = x - 1j * x[:, None]
        return np.exp(-(abs(z - 9 - 4j) ** 2) / 12) + np.exp(-(abs(z + 10j) ** 2) / 12) / 2

    inside = np.hypot(x, x[:, None]) < size // 2
    sinogram = radon(blobs(x) * inside, first + step * np.arange(views)).T
    assert unevenness(sinogram) < unevenness(sinogram.T) / 100

    def misfit(**wrong):
        scan = parallel_scan(sinogram, **{"first": first, "step": step} | wrong)
        return scans.misfit(reconstructed(scan, size), blobs(x - x.mean()))

    theirs = iradon(sinogram.T, first + step * np.arange(views))
    assert misfit() < 1.1 * scans.misfit(theirs, blobs(x))
    assert min(misfit(shift=0.5), misfit(step=-step), misfit(first=first + 90)) > 1.5 * misfit()


@pytest.mark.parametrize("axis", [31.5, 32, 27.5, 35])
@pytest.mark.parametrize("arc", [120, 180, 360])
def test_the_axis_is_found_unless_the_angles_are_wrong_and_can_be_shifted(axis, arc):
    scanner = Scanner(64, tuple(np.radians(np.arange(0, arc, 2))), tuple(np.arange(64) - axis))
    sinogram = chords(scanner, 6 + 5j, 15)
    sinogram += np.random.default_rng(0).normal(0, 0.2, sinogram.shape)
    assert parallel_scan(sinogram, 0, 2).off_centre == axis - 31.5
    assert parallel_scan(sinogram, 0, 2, shift=0.25).off_centre == axis - 31.25
    assert parallel_scan(sinogram, 0, 4).axis_certainty != "found"
    # Where the plain rule finds nothing, a shift counts from the middle, as in released links.
    assert parallel_scan(sinogram, 0, 4, shift=1).off_centre == 1.5
    assert parallel_scan(chords(scanner, 30, 15), 0, 2, shift=1).off_centre == 1.5


def test_with_data_from_a_finer_picture_only_clipped_sart_beats_it():
    scanner, truth = Scanner.even(64, 180), phantom(64).ravel()
    finer = Scanner(192, scanner.angles, tuple(3 * np.array(scanner.offsets)))
    sinogram = finer.matrix() @ phantom(192).ravel() / 3
    scan = Scan(Rays(scanner, view_order("golden", 180, 0)), sinogram, truth)
    x = filtered_back_projection(scanner, scan.sinogram).ravel()
    for name in ("lsqr", "sart"):
        assert scan.error(x) < scan.start(name, {}, nonnegative=False).finish().rse.min()
    assert scan.start("sart", {}, nonnegative=True).finish().rse[180] < scan.error(x.clip(0))
