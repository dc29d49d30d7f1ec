"""Plain sinograms and filtered back projection, through the page's own controls."""

import base64
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image
from skimage.transform import iradon, radon

from kaczmarz_core import InputError
from kaczmarz_core.errors import NeedsAppError
from kaczmarz_core.matrices import Scanner, phantom, readers
from kaczmarz_ui.browser.pages import VISITOR, describe, restore_upload, save_upload
from kaczmarz_ui.screens.tomography import answers, files, scans
from kaczmarz_ui.screens.tomography.remarks import Kind
from kaczmarz_ui.screens.tomography.settings import Tomography
from kaczmarz_ui.state import uploads
from kaczmarz_ui.state.limits import BROWSER
from tests.scans import as_measured, misfit, plate, saved, written
from tests.ui.frames import finished, trace
from tests.ui.screens.test_pictures import encoded, refusal_of
from tests.ui.screens.test_tomography import cells, notes, refusal

PLATE = plate(33)
SINOGRAM = radon(PLATE, np.arange(0, 180, 4))
GREY = np.round(255 * SINOGRAM / SINOGRAM.max()).astype(np.uint8)


as_npz = partial(written, np.savez)


def use(page, name, value=None):
    return describe("tomography", page["link"], {"name": name, "value": value})


def opened(data, page=None, **decoded):
    file = {"name": "file", "data": base64.b64encode(data).decode(), **decoded}
    return use(page or {"link": "pixels=8"}, "picture", file)


def link_of(page, **changes):
    changes = [f"{key}={value}" for key, value in (changes | {"method": "lsqr"}).items()]
    return str(Tomography.parse(page["link"]).changed_by(changes))


def shown(page, **changes):
    return finished(link_of(page, **changes), "tomography", visitor=VISITOR)


def kinds(page, **changes):
    """Return the kinds of the notes about the upload."""
    return [
        note.kind for note in scans.remarks(VISITOR, Tomography.parse(link_of(page, **changes)))
    ]


def scan_of(page):
    return scans.measurement(VISITOR, Tomography.parse(page["link"]))


def picture(page):
    return cells(shown(page), "Picture", "fbp")


@pytest.mark.parametrize(
    ("data", "lie"),
    [
        (written(np.save, SINOGRAM), "columns"),
        (written(np.save, 1e300 * SINOGRAM.T), "rows"),
        (written(np.savez, theta=4 * np.arange(45), image=PLATE, sino=SINOGRAM), "columns"),
        (written(np.savetxt, SINOGRAM.T, delimiter=","), "rows"),
        (written(np.savetxt, GREY, fmt="%d"), "columns"),
        (as_npz(R=SINOGRAM, xp=np.arange(33)), "columns"),
    ],
    ids=["npy", "huge", "npz", "csv", "text", "only matrix"],
)
def test_an_array_opens_as_a_sinogram(data, lie):
    page = opened(data)
    assert Tomography.parse(page["link"]).sinogram == lie
    assert bool(page["notices"]) == data.startswith(b"PK")  # of the other variables
    assert misfit(picture(page), PLATE) < 0.1


@pytest.mark.parametrize(
    ("table", "line", "kind"),
    [
        (np.vstack([np.arange(45), SINOGRAM]), "row", Kind.LABELS_REMOVED),
        (np.vstack([4 * np.arange(45), SINOGRAM]), "row", Kind.ANGLES_READ),
        (np.c_[np.deg2rad(4 * np.arange(45)), SINOGRAM.T], "column", Kind.ANGLES_READ),
    ],
)
def test_a_line_of_angles_in_a_table_is_taken_out_with_a_notice(table, line, kind):
    page = opened(written(np.savetxt, table, fmt="%.5g", delimiter=","))
    assert kinds(page)[0] is kind
    assert f"first {line}" in page["notices"][0]
    assert misfit(picture(page), PLATE) < 0.1


@pytest.mark.parametrize(
    ("data", "decoded"),
    [
        (encoded(Image.fromarray(GREY)), {}),
        (encoded(Image.fromarray(SINOGRAM.astype("f") - 1e-3), "TIFF"), {}),
        (np.dstack([GREY, np.full_like(GREY, 255)]).tobytes(), {"width": 45}),
    ],
    ids=["png", "tiff", "by the browser"],
)
def test_an_image_is_a_picture_until_it_is_called_a_sinogram(data, decoded):
    page = opened(data, opened(written(np.save, SINOGRAM)), **decoded)
    truth = cells(shown(page, pixels=33, angles=2, show="truth"), "Picture", "picture")
    assert_allclose(truth, GREY[:, 6:39] / GREY[:, 6:39].max(), atol=2 / 255)
    page = use(page, "is sinogram", True)
    assert misfit(picture(page), PLATE) < 0.1
    assert "noise" in shown(use(page, "is sinogram", False), pixels=8)["caption"]


def test_each_wrong_answer_is_seen_and_can_be_mended_and_the_link_holds_them():
    page = opened(written(np.save, radon(PLATE, 90 - 8 * np.arange(45))))
    for name, value in [("step", 8), ("turn", "clockwise"), ("first", 90)]:
        assert misfit(picture(page), PLATE) > 0.25
        page = use(page, name, value)
    assert "sinogram=columns&first=90&span=360&turn=clockwise" in page["link"]
    right = picture(page)
    assert misfit(right, PLATE) < 0.1
    assert misfit(picture(use(page, "axis", 19)), PLATE) > 0.2
    turned = shown(use(page, "sinogram", "rows"))
    assert cells(turned, "Sinogram", "sinogram").shape == (45, 33)

    (name,) = page["uploads"]
    kept = save_upload(name)
    del uploads._kept[VISITOR, name]
    assert "span" not in describe("tomography", page["link"])["link"]
    restore_upload(name, kept)
    assert_allclose(picture(page), right)


def test_intensities_are_converted_and_the_answers_stay():
    page = opened(written(np.save, 900 * np.exp(-0.05 * radon(PLATE, -4 * np.arange(45)))))
    page = use(page, "turn", "clockwise")
    assert scans.INTENSITIES.brief in shown(page)["caption"]
    assert misfit(picture(use(page, "convert intensities")), PLATE) < 0.1


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"", Kind.UNREADABLE),
        (written(np.save, np.ones((4, 9, 9))), Kind.UNREADABLE),
        (written(np.save, np.ones(30)), Kind.ONE_LINE),
        (written(np.save, 1j * SINOGRAM), Kind.COMPLEX),
        (written(np.save, -SINOGRAM), Kind.NEGATIVE),
        (written(np.savez, a=SINOGRAM, c=PLATE), Kind.UNREADABLE),
        (b"%%MatrixMarket matrix coordinate real general\n9000 9000 1\n1 1 1\n", Kind.TOO_LARGE),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_sinogram_is_refused_with_the_cause(data, kind):
    page, cause = opened(data), refusal_of(data)
    assert cause.kind is kind
    assert page["notices"] == [cause]
    assert not page["uploads"]


@pytest.mark.parametrize(("side", "error"), [(2000, NeedsAppError), (9000, InputError)])
def test_the_site_offers_the_app_only_for_an_array_that_the_app_takes(side, error, monkeypatch):
    monkeypatch.setattr(files, "budget", lambda: BROWSER)
    with pytest.raises(InputError) as raised:
        files.read(
            b"%%%%MatrixMarket matrix coordinate real general\n%d %d 1\n1 1 1" % (side, side)
        )
    assert type(raised.value) is error


def test_a_readers_cause_is_passed_on_without_options_that_the_page_lacks():
    with_nan = written(np.save, np.nan * SINOGRAM)
    with pytest.raises(InputError) as raised:
        readers.read(with_nan)
    assert readers.Note.of(raised.value).statement in refusal_of(with_nan)
    assert refusal_of(written(np.savez, a=SINOGRAM, c=PLATE)).endswith(files.SAVE_NUMBERS)


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (2, 8), (3, 3), (9, 400)])
def test_odd_sinograms_and_answers_give_a_figure_or_a_reason(shape):
    for shade, changes in [(0, {}), (9, {"shift": 1000}), (9, {"span": 720}), (9, {"span": 1})]:
        page = opened(encoded(Image.fromarray(np.full(shape, shade, np.uint8))))
        page = use(page, "is sinogram", True)
        for lie in ("rows", "columns"):
            frame = shown(page, sinogram=lie, pixels=8, angles=4, **changes)
            if "fbp" not in frame.get("figures", ()):
                link = link_of(page, sinogram=lie, **changes)
                assert refusal(link, VISITOR) in {Kind.TOO_FEW_CELLS, Kind.AXIS_OFF_DETECTOR}


@pytest.mark.parametrize("nonnegative", ["no", "yes"])
def test_back_projection_stands_beside_the_runs_in_any_order(nonnegative):
    link = f"pixels=17&angles=12&noise=0&method=lsqr&order=shuffled&nonnegative={nonnegative}"
    without, frame = (finished(link + more, "tomography") for more in ("", "&fbp=yes"))
    assert list(without["figures"]) == ["picture", "sinogram", "curves"]
    assert frame["rows"][:-1] == without["rows"]

    truth = phantom(17)
    sinogram = (Scanner.even(17, 12).matrix() @ truth.ravel()).reshape(12, -1)
    x = iradon(sinogram.T, output_size=17, circle=False)
    x = np.maximum(x, 0) if nonnegative == "yes" else x
    rse = np.sum((x - truth) ** 2) / np.sum(truth**2)
    assert_allclose(cells(frame, "Picture", "fbp"), np.clip(x, 0, 1), atol=1 / 255)
    assert_allclose(trace(frame, "FBP")["y"], rse)
    assert_allclose([float(cell) for cell in frame["rows"][-1]["cells"][1:]], rse, 5e-3)
    passes = np.argmax(np.less(trace(frame, "LSQR")["y"], rse))
    assert f"LSQR beats FBP's RSE after {passes} passes" in frame["notes"][0]


def test_without_a_true_picture_its_level_is_the_residual():
    frame = shown(opened(written(np.save, SINOGRAM)), nonnegative="no", order="shuffled")
    x = iradon(np.pad(SINOGRAM, ((16, 16), (0, 0))), output_size=33, circle=False)
    A = Scanner(33, tuple(np.radians(np.arange(0, 180, 4))), tuple(range(-16, 17))).matrix()
    residual = np.linalg.norm(A @ x.ravel() - SINOGRAM.T.ravel()) / np.linalg.norm(SINOGRAM)
    assert_allclose(trace(frame, "FBP")["y"], residual, 1e-4)


@pytest.mark.parametrize(
    ("save", "degrees", "unit"),
    [
        (saved, np.arange(0, 360, 6), "degrees"),
        (as_npz, np.arange(0, 360, 6), "radians"),
        (as_npz, np.arange(90, -90, -4), "degrees"),
        (as_npz, np.arange(60) * 111.246 % 180, "degrees"),
        (as_npz, np.r_[0:90:2, 90:180:6], "radians"),
    ],
    ids=["whole turn", "in radians", "falling", "golden", "uneven"],
)
def test_the_files_own_angles_are_used(save, degrees, unit):
    theta = np.radians(degrees) if unit == "radians" else degrees
    page = opened(save(sinogram=radon(PLATE, degrees), theta=theta, dark=np.ones(7)))
    assert misfit(picture(page), PLATE) < 0.12
    assert_allclose(scan_of(page).degrees, np.sort(degrees), atol=1e-3)
    assert f"from {degrees.min():.4g}° to {degrees.max():.4g}°" in str(page["sidebar"])
    assert kinds(page) == [Kind.ANGLES_READ, Kind.VARIABLES_UNUSED]
    assert all(word in page["notices"][0] for word in ("“theta”", unit, "“dark”"))
    following = opened(written(np.save, SINOGRAM), page)
    assert_allclose(scan_of(following).degrees, np.arange(0, 180, 4))
    assert kinds(following) == [Kind.ANGLES_ASSUMED]


def test_angles_in_a_line_of_labels_are_used():
    degrees = np.arange(0, 360, 6)
    page = opened(written(np.savetxt, np.vstack([degrees, radon(PLATE, degrees)])))
    assert misfit(picture(page), PLATE) < 0.1


@pytest.mark.parametrize("angles", [20 * np.arange(7), 20 * np.arange(45)], ids=["few", "wide"])
def test_angles_that_do_not_fit_are_said_to_be_unused(angles):
    page = opened(as_npz(sino=SINOGRAM, angles=angles))
    assert kinds(page) == [Kind.ANGLES_UNUSED, Kind.ANGLES_ASSUMED]


def axis_of(page):
    """Return the axis's certainty and its cell from 1, after checking that the sidebar says so."""
    scan = scan_of(page)
    assert answers.about_the_axis(scan) in str(page["sidebar"])
    return scan.axis_certainty, scan.axis_cell + 1


def test_the_axis_is_found_through_drift_and_can_be_set_and_found_again():
    views = np.pad(SINOGRAM.T, ((0, 0), (2, 13)))
    page = opened(written(np.save, as_measured(np.random.default_rng(0), views, 0.02, 0.003)))
    assert axis_of(page) == ("found", 19)
    assert "cell 19 of 48" in answers.about_the_axis(scan_of(page))
    page = use(page, "axis", 25)
    assert axis_of(page) == ("given", 25)
    assert axis_of(use(page, "find axis")) == ("found", 19)


def test_an_axis_that_is_assumed_is_said_to_be():
    page = opened(written(np.save, np.random.default_rng(0).random((30, 40))))
    assert axis_of(page)[0] == "assumed"
    assert "axis assumed" in shown(page, pixels=8)["caption"]


def test_pages_and_views_that_are_left_out_are_named():
    first, *rest = (Image.fromarray(GREY) for _ in range(3))
    stack = opened(encoded(first, "TIFF", save_all=True, append_images=rest))
    assert "3 pages" in stack["notices"][0]
    assert kinds(stack) == [Kind.PAGES_UNUSED, Kind.CROPPED]
    as_sinogram = link_of(use(stack, "is sinogram", True), angles=9, pixels=8)
    found = notes(as_sinogram, VISITOR)
    assert Kind.PAGES_UNUSED in found
    assert "9 of the 45" in found[Kind.VIEWS_UNUSED]


def test_one_slice_of_a_stack_opens():
    assert misfit(picture(opened(written(np.save, SINOGRAM.T[:, None]))), PLATE) < 0.1


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_tiff_that_cannot_be_read_is_not_to_be_saved_as_jpeg_if_it_is_a_sinogram():
    assert "sinogram as a 32-bit TIFF or as .npy" in refusal_of(b"II*\0broken")


@pytest.mark.parametrize("angles", [2, 4, 8, 30])
@pytest.mark.parametrize("noise", [0.03, 0.3])
def test_the_note_on_back_projection_agrees_with_the_curves(angles, noise):
    link = f"pixels=16&angles={angles}&noise={noise}&method=lsqr&method=cyclic&fbp=yes"
    frame = finished(link, "tomography")
    (note,), level = notes(link).values(), trace(frame, "FBP")["y"][0]
    assert "after 0 passes" not in note
    assert (note.kind is Kind.FBP_WORSE_THAN_BLANK) == (level >= 1)
    curves = [trace(frame, name)["y"] for name in ("LSQR", "Cyclic")]
    assert note.count("ends worse") == sum(level < 1 and min(y) < level < y[-1] for y in curves)
