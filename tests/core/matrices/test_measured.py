from dataclasses import replace

import h5py
import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose

from kaczmarz_core import InputError
from kaczmarz_core.errors import NeedsAppError
from kaczmarz_core.matrices import Limits, Measurement, read_scan
from kaczmarz_core.matrices.readers import Fault, Note
from tests import scans
from tests.scans import misfit, saved, scan_file, struct

pytestmark = pytest.mark.usefixtures("no_child")

LIMITS = Limits()


@pytest.fixture(scope="module")
def measurement():
    return read_scan(scan_file(), LIMITS)


@pytest.mark.parametrize("size", [128, 64, 43, 37])  # 1, 2, 3 and 3.46 cells to a pixel
def test_the_plate_explains_its_scan_and_its_mirror_images_do_not(measurement, size):
    scanner, sinogram = measurement.binned(size, 180, 360, LIMITS)
    A, plate = scanner.matrix(), scans.plate(size)
    assert misfit(A @ plate.ravel(), sinogram) < 1 / size
    for wrong in (plate[::-1], plate[:, ::-1], plate.T):
        assert misfit(A @ wrong.ravel(), sinogram) > 0.1


def test_the_true_shape_explains_the_helsinki_scan():
    scanner, sinogram = read_scan(scans.helsinki_file(), LIMITS).binned(128, 180, 360, LIMITS)
    A, shape = scanner.matrix(), scans.helsinki_shape(128)
    assert A.shape == (16_940, 16_384)
    assert round(misfit(A @ shape.ravel(), sinogram), 2) == 0.04
    for wrong in (shape[::-1], shape[:, ::-1], shape.T):
        assert round(misfit(A @ wrong.ravel(), sinogram), 2) >= 0.15


def test_views_are_sorted_and_taken_evenly_from_the_start_of_the_arc():
    degrees = np.random.default_rng(0).permutation(np.arange(100.0, 200))
    measurement = read_scan(scan_file(degrees), LIMITS)
    scanner, sinogram = measurement.binned(128, 5, 40, LIMITS)
    taken = [100, 110, 120, 130, 140]
    assert_allclose(np.degrees(scanner.angles), taken)
    assert_allclose(sinogram, scans.sinogram(taken) / scans.sinogram(degrees).max())


def test_binning_keeps_within_the_limits_and_the_detector(measurement):
    scanner, sinogram = measurement.binned(128, 180, 360, Limits(sparse_entries=200_000))
    A = scanner.matrix()
    assert 160_000 < A.nnz <= 200_000
    assert misfit(A @ scans.plate(scanner.size).ravel(), sinogram) < 1 / scanner.size
    assert measurement.binned(160, 180, 360, LIMITS)[0].size == 128
    with pytest.raises(NeedsAppError):
        measurement.binned(128, 180, 360, Limits(sparse_entries=100, error=NeedsAppError))


def test_version_7_3(measurement, tmp_path):
    fields, path = struct(), tmp_path / "scan.mat"
    arrays = {f"parameters/{name}": value for name, value in fields["parameters"].items()}
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in (arrays | {"sinogram": fields["sinogram"]}).items():
            if not isinstance(value, str):
                dataset = file.create_dataset(f"CtData/{name}", data=np.atleast_2d(value).T)
                dataset.attrs["MATLAB_class"] = b"double"
    header = b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM"
    found = read_scan(header + path.read_bytes()[128:], LIMITS)
    assert_allclose(found.sinogram, measurement.sinogram)
    assert found.distance == measurement.distance


def test_the_file_is_not_parsed_in_this_process(monkeypatch):
    monkeypatch.undo()  # the fixture no_child
    monkeypatch.delattr(scipy.io, "loadmat")
    assert read_scan(scan_file(), LIMITS).sinogram.shape == (60, 140)


# Each file, with its fault and the name or number that the message must show.
FAULTS = [
    (saved(A=np.eye(3)), Fault.NO_MATRIX, "“A”"),
    (saved(words="text"), Fault.NO_MATRIX, "“words”"),
    (saved(one=struct(), two=struct()), Fault.AMBIGUOUS, "two.sinogram"),
    (scan_file()[:-50], Fault.DAMAGED, "MATLAB"),
    (scan_file(angles=None), Fault.NOT_FOUND, "parameters.angles"),
    (scan_file(pixelSizePost="0.5"), Fault.NOT_FOUND, "parameters.pixelSizePost"),
    (scan_file(sinogram=np.ones((60, 9, 9))), Fault.WRONG_SHAPE, "sinogram"),
    (scan_file(distanceSourceOrigin=np.nan), Fault.NOT_A_NUMBER, "distanceSourceOrigin"),
    (scan_file(sinogram=1j * scans.sinogram()), Fault.NOT_A_NUMBER, "sinogram"),
    (scan_file(sinogram=np.zeros((60, 9))), Fault.OUT_OF_RANGE, "sinogram"),
    (scan_file(sinogram=0.01 - scans.sinogram()), Fault.OUT_OF_RANGE, "sinogram"),
    (scan_file(sinogram=scans.sinogram().T), Fault.WRONG_SHAPE, "Transpose"),
    (scan_file(angles=[1, 2, 3]), Fault.WRONG_SHAPE, "3 angles"),
    (scan_file(angles=np.ones((6, 10))), Fault.WRONG_SHAPE, "angles"),
    (scan_file(angles=1e300 * scans.DEGREES), Fault.OUT_OF_RANGE, "720"),
    (scan_file(sinogram=np.ones((60, 2))), Fault.WRONG_SHAPE, "8"),
    (scan_file(pixelSizePost=[1, 1]), Fault.WRONG_SHAPE, "pixelSizePost"),
    (scan_file(pixelSizePost=0), Fault.OUT_OF_RANGE, "pixelSizePost"),
    (scan_file(distanceSourceDetector=80), Fault.OUT_OF_RANGE, "distanceSourceDetector"),
    (scan_file(pixelSizePost=500), Fault.OUT_OF_RANGE, "pixelSizePost"),
]


def refusal(data, limits=LIMITS):
    with pytest.raises(InputError) as caught:
        read_scan(data, limits)
    return Note.of(caught.value)


@pytest.mark.parametrize(("data", "fault", "shown"), FAULTS, ids=range(len(FAULTS)))
def test_a_refusal_names_the_fault(data, fault, shown):
    note = refusal(data)
    assert note.kind is fault
    assert shown in note


@pytest.mark.parametrize("limit", ["file_bytes", "unpacked_bytes", "dense_entries"])
def test_the_limits_on_uploads_hold(limit):
    assert refusal(scan_file(), Limits(**{limit: 5000})).kind is Fault.TOO_LARGE


def measured(sinogram, angles):
    return Measurement(sinogram / abs(sinogram).max(), angles, scans.TO_DETECTOR / scans.CELL)


@pytest.mark.parametrize(
    "radians",
    [
        np.radians(scans.DEGREES),
        np.linspace(-np.pi / 2, np.pi / 2, 3),
        np.arange(0, 3.1, 0.1),
        np.sort(np.random.default_rng(0).uniform(0, 6, 40)),
    ],
)
def test_radians_are_noticed_and_converted(radians):
    scan = measured(scans.sinogram(np.degrees(radians)), radians)
    assert (scan.may_be_radians, scan.may_be_intensities) == (True, False)
    assert_allclose(scan.from_radians().degrees, np.degrees(radians), atol=1e-4)
    assert not scan.from_radians().may_be_radians


@pytest.mark.parametrize("air", [1, 50_000])
@pytest.mark.parametrize("thickness", [0.01, 0.1])
def test_intensities_are_noticed_and_converted(air, thickness):
    scan = measured(air * np.exp(-thickness * scans.sinogram()), np.radians(scans.DEGREES))
    assert (scan.may_be_radians, scan.may_be_intensities) == (True, True)
    converted = scan.as_attenuation()
    assert_allclose(converted.sinogram, scans.sinogram() / scans.sinogram().max(), atol=1e-12)
    assert not converted.may_be_intensities


def test_a_dead_cell_stays_finite():
    counts = np.exp(-0.1 * scans.sinogram())
    counts[3, 70] = 0
    assert measured(counts, scans.DEGREES).as_attenuation().sinogram[3, 70] == 1


@pytest.mark.parametrize(("views", "arc"), [(1, 0), (2, 1), (5, 4), (13, 6), (30, 3), (9, 160)])
@pytest.mark.parametrize("noise", [0, 0.05])
@pytest.mark.parametrize("cells", [slice(None), slice(35, 105), slice(45, None)])
def test_small_honest_scans_raise_no_doubt(views, arc, noise, cells):
    sinogram = scans.sinogram(degrees := np.linspace(0, arc, views))[:, cells]
    sinogram += noise * sinogram.max() * np.random.default_rng(0).standard_normal(sinogram.shape)
    scan = measured(sinogram, degrees)
    assert (scan.may_be_radians, scan.may_be_intensities) == (False, False)


def test_the_helsinki_scan_is_doubted_only_in_other_units():
    scan = read_scan(scans.helsinki_file(), LIMITS)
    for views in (5, 13, 121):
        part = replace(scan, sinogram=scan.sinogram[:views], degrees=scan.degrees[:views])
        assert (part.may_be_radians, part.may_be_intensities) == (False, False)
    assert replace(scan, degrees=np.radians(scan.degrees)).may_be_radians
    raw = replace(scan, sinogram=np.exp(-2 * scan.sinogram))
    assert raw.may_be_intensities
    assert misfit(raw.as_attenuation().sinogram, scan.sinogram) < 0.01
