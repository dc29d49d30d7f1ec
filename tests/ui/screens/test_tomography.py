import base64
import random
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest
from numpy.testing import assert_allclose
from PIL import Image

import kaczmarz_core as kc
from kaczmarz_core.matrices import Scanner, phantom
from kaczmarz_ui.compute.frames import FrameRequest
from kaczmarz_ui.forms.controls import by_name
from kaczmarz_ui.screens.tomography import files, scans, view
from kaczmarz_ui.screens.tomography.page import page
from kaczmarz_ui.screens.tomography.remarks import Kind
from kaczmarz_ui.screens.tomography.settings import Tomography
from kaczmarz_ui.state import uploads
from kaczmarz_ui.state.limits import CLASSROOM_VARIABLE
from kaczmarz_ui.state.session import Session
from tests.scans import plate, scan_file, sinogram
from tests.ui.frames import finished, trace
from tests.ui.screens.test_pictures import SHADES, encoded, large

SMALL = "pixels=16&angles=12"


def shown(link, visitor="ida", **options):
    return finished(link, "tomography", visitor=visitor, **options)


def notes(link, visitor="ida"):
    """Return the notes of a finished frame, by their kinds."""
    shown(link, visitor)
    return {note.kind: note for note in view.frame(FrameRequest(link, visitor=visitor))["notes"]}


def refusal(link, visitor="ida"):
    """Return the kind of error that a link gives."""
    with pytest.raises(kc.InputError) as raised:
        view.frame(FrameRequest(link, visitor=visitor))
    return raised.value.args[0].kind


def keep(visitor, data):
    return uploads.keep(visitor, files.read(data))


def cells(frame, name, figure):
    z = trace(frame, name, figure=figure)["z"]
    shape = [int(side) for side in z["shape"].split(",")]
    return np.frombuffer(base64.b64decode(z["bdata"]), np.uint8).reshape(shape) / 255


def x_axis(frame):
    return frame["figures"]["curves"]["layout"]["xaxis"]


@pytest.fixture(scope="module")
def measured():
    """A scan from a MATLAB file. It is read once, since that starts a child process."""
    return files.read(scan_file())


def at_angles(specimen, degrees):
    """Return the same scanner's scan of the same object, from other angles."""
    views = sinogram(degrees)
    return files.of_scan(
        replace(specimen.measurement, sinogram=views / views.max(), degrees=degrees)
    )


@pytest.fixture
def own(measured):
    return f"picture={uploads.keep('ida', measured)}"


def test_a_released_link_gives_the_released_b_and_run():
    A, truth = kc.gallery.tomography(16, 12), phantom(16).ravel()
    b = kc.Problem(A, A @ truth, seed=7, noise=0.1).b
    curve = trace(shown(f"{SMALL}&noise=0.1&seed=7&method=rk&x=iterations"), "RK")
    x = kc.solve(A, b, "rk", seed=7, max_iter=curve["x"][-1]).x
    assert curve["x"][-1] == 8 * np.count_nonzero(A.sum(axis=1))
    assert_allclose(curve["y"][-1], np.sum((x - truth) ** 2) / np.sum(truth**2))


def test_the_sinogram_stays_in_order_of_angle_and_sart_lights_one_view():
    natural, golden = (
        shown(f"{SMALL}&method=sart&step=1&order={o}") for o in ("natural", "golden")
    )
    assert_allclose(cells(golden, "Sinogram", "sinogram"), cells(natural, "Sinogram", "sinogram"))
    lit = [cells(f, "Selected", "sinogram").any(axis=0).nonzero()[0] for f in (natural, golden)]
    assert np.concatenate(lit).tolist() == [1, 7]


def test_a_fan_over_a_limited_arc():
    frame = shown(f"{SMALL}&beam=fan&arc=90&noise=0")
    b = Scanner.even(16, 12, 90, fan=True).matrix() @ phantom(16).ravel()
    assert_allclose(cells(frame, "Sinogram", "sinogram").T.ravel(), b / b.max(), atol=1 / 255)
    assert frame["figures"]["sinogram"]["layout"]["xaxis"]["ticktext"] == ["0", "30", "60"]
    assert "fan · 90°" in frame["caption"]


def test_the_table_compares_at_equal_passes():
    link = f"{SMALL}&method=sart&method=lsqr"
    rows, by_steps = shown(link)["rows"], shown(f"{link}&x=iterations")
    for row, name, steps in zip(rows, ("SART", "LSQR"), ([12, 60], [1, 5]), strict=True):
        expected = np.array(trace(by_steps, name)["y"])[steps]
        assert_allclose([float(cell) for cell in row["cells"][1:3]], expected, 5e-3)


def test_runs_of_unlike_length_share_a_logarithmic_axis():
    alike, unlike = (shown(f"{SMALL}&method=cyclic&method={other}") for other in ("sart", "lsqr"))
    assert "type" not in x_axis(alike)
    assert x_axis(unlike)["type"] == "log"
    assert_allclose(trace(alike, "Cyclic")["x"][-1], 8)
    assert trace(unlike, "LSQR")["x"][0] == 1
    zoomed = shown(f"{SMALL}&method=cyclic&method=lsqr", window=(0.1, 1))
    first = [np.less(trace(f, "Cyclic")["x"], 1).sum() for f in (unlike, zoomed)]
    assert first[0] < first[1]


def test_sart_has_no_size():
    assert Tomography(method=("sart", "lsqr")).sliders == ["omega"]
    assert Tomography(method=("sart", "block")).sliders == ["omega", "size"]
    rows = [shown(f"{SMALL}&method=sart&size={size}")["rows"] for size in (1, 50)]
    assert rows[0] == rows[1]
    assert rows[0][0]["cells"][0] == "SART (ω = 1)"


@pytest.mark.parametrize(
    ("link", "kinds"),
    [
        ("method=cimmino&method=sirt", [Kind.SHORT_STEPS]),
        ("method=cimmino&method=sart", []),
        ("method=gearhart_koshy", [Kind.MAY_DIVERGE]),
        ("method=gearhart_koshy&noise=0", []),
    ],
)
def test_a_note_explains_a_method_that_may_surprise(link, kinds):
    assert list(notes(f"pixels=8&angles=4&{link}")) == kinds


def test_the_methods_that_keep_negative_pixels_are_named():
    found = notes("pixels=8&angles=4&method=cgmn&method=sart&method=lsqr&nonnegative=yes")
    assert list(found) == [Kind.NOT_CLIPPED]
    assert "CGMN, LSQR" in found[Kind.NOT_CLIPPED]


def test_a_measured_scan_shows_its_picture_and_residual(own):
    frame = shown(f"{own}&pixels=32&arc=360&method=sart&order=golden&nonnegative=yes&show=truth")
    assert abs(cells(frame, "Picture", "picture") - plate(32)).mean() < 0.1
    assert frame["caption"].startswith("Measured: 60 views over 354°")
    assert frame["columns"][1].startswith("Residual")
    assert frame["figures"]["curves"]["layout"]["yaxis"]["title"]["text"] == "‖b − Ax‖ / ‖b‖"
    assert [t["name"] for t in frame["figures"]["curves"]["data"]] == ["SART"]


def test_a_measured_scan_takes_no_noise_and_can_be_cut_down(own):
    link = f"{own}&pixels=16&arc=60&angles=6&method=lsqr"
    assert shown(link)["caption"].startswith("Measured: 6 views over 60°")
    assert shown(f"{link}&noise=0.5&beam=fan")["rows"] == shown(link)["rows"]


def test_the_sidebar_shows_no_more_views_or_degrees_than_were_measured(measured):
    name = uploads.keep("ida", at_angles(measured, np.arange(0, 180, 20.0)))
    session = Session(Tomography(picture=name, angles=180, arc=360))
    controls = by_name(page(session, "ida").controls)
    assert (controls["angles"].value, controls["arc"].value) == (9, 160)
    assert "noise" not in controls


def test_a_scan_in_other_units_is_opened_and_converted_by_the_pages_buttons():
    degrees, session = np.arange(0, 180, 20.0), Session(Tomography(pixels=16))
    counts = 5e4 * np.exp(-0.05 * sinogram(degrees))

    def controls():
        return by_name(page(session, "ida").controls)

    def doubts():
        return scans.doubts(scans.measurement("ida", session.settings))

    file = scan_file(degrees, angles=np.radians(degrees), sinogram=counts)
    controls()["picture"].changed(("raw.mat", file))
    assert (session.settings.method, session.settings.pixels) == (("sart", "lsqr"), 128)
    assert doubts() == [scans.RADIANS, scans.INTENSITIES]
    controls()["convert radians"].pressed()
    assert doubts() == [scans.INTENSITIES]
    assert (session.settings.angles, session.settings.arc) == (9, 160)
    controls()["convert intensities"].pressed()
    assert not doubts()
    found = scans.measurement("ida", session.settings)
    assert_allclose(found.degrees, degrees)
    assert_allclose(found.sinogram, sinogram(degrees) / sinogram(degrees).max(), atol=1e-6)

    controls()["phantom"].pressed()
    controls()["beam"].changed("fan")
    s = session.settings
    assert (s.picture, s.pixels, s.angles, s.arc, s.beam) == ("phantom", 64, 60, 180, "fan")


def test_a_scan_is_its_owners(own):
    assert "figures" in shown(f"{own}&pixels=8")
    assert shown(f"{own}&pixels=8", visitor="bob").keys() == {"error", "done"}


def test_in_class_a_scan_is_binned_to_fit(measured, monkeypatch):
    monkeypatch.setenv(CLASSROOM_VARIABLE, "1")
    name = uploads.keep("ida", at_angles(measured, np.arange(360.0)))
    link = f"picture={name}&pixels=128&angles=180&arc=360&method=lsqr"
    found = notes(link)
    side = len(cells(shown(link), "Picture", "picture"))
    assert list(found) == [Kind.VIEWS_UNUSED, Kind.BINNED]
    assert "180 of the 360" in found[Kind.VIEWS_UNUSED]
    assert f"{side}²" in found[Kind.BINNED]
    _, scan = scans.find(Tomography.parse(link), FrameRequest(link, visitor="ida"))
    assert 900_000 < scan.rays.A.entries <= 1_000_000


def test_pictures_and_scans_are_kept_apart_from_matrices(measured):
    matrix = uploads.keep("joe", uploads.Source("mine", np.eye(9)))
    for count in range(1, 7):
        keep("joe", encoded(large(255 * SHADES**count)))
    nearer = files.of_scan(replace(measured.measurement, distance=300.0))
    assert uploads.keep("joe", measured) != uploads.keep("joe", nearer)
    assert list(uploads.labels("joe")) == [matrix]
    assert refusal(f"picture={matrix}", "joe") is Kind.IS_A_MATRIX


@pytest.mark.parametrize("method", kc.METHODS)
def test_random_scanners_give_valid_figures(method, measured):
    pick = random.Random(method).choice
    values = {
        "picture": pick(["phantom", uploads.keep("ida", at_angles(measured, np.arange(5.0)))]),
        "method": f"{method}&method={pick(list(kc.METHODS))}",
        "pixels": pick([8, 11]),
        "angles": pick([1, 4]),
        "arc": pick([1, 360]),
        "beam": pick(["parallel", "fan"]),
        "order": pick(["golden", "shuffled"]),
        "x": pick(["passes", "iterations", "work"]),
        "step": pick([-1, 0, 3]),
        "nonnegative": pick(["yes", "no"]),
        "fbp": pick(["yes", "no"]),
    }
    frame = shown("&".join(f"{name}={value}" for name, value in values.items()))
    assert {len(row["cells"]) for row in frame["rows"]} == {len(frame["columns"])}
    for figure in frame["figures"].values():
        assert go.Figure(figure["data"], figure["layout"]).data


@pytest.mark.parametrize("mode", ["L", "RGB", "RGBA", "P", "I;16", "1"])
def test_an_uploaded_picture_keeps_its_middle_square(mode):
    values = np.zeros((40, 80))
    values[:20, 20:] = 255
    name = keep("ida", encoded(Image.fromarray(values.astype(np.uint8)).convert(mode)))
    link = f"picture={name}&pixels=8&angles=2&method=lsqr&show=truth"
    assert_allclose(cells(shown(link), "Picture", "picture"), np.outer(np.arange(8) < 4, [1] * 8))
    assert shown(link, visitor="bob").keys() == {"error", "done"}


def test_a_scan_that_lacks_a_field_is_not_taken_for_a_plain_sinogram():
    with pytest.raises(kc.InputError, match=r"parameters\.pixelSizePost"):
        files.read(scan_file(pixelSizePost=None))
