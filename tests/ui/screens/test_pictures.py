import io
import random
import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image

from kaczmarz_core import InputError
from kaczmarz_core.errors import NeedsAppError
from kaczmarz_ui.screens.tomography import decoding, files, pictures
from kaczmarz_ui.screens.tomography.remarks import Kind

SHADES = np.array([[0, 0.25], [0.5, 1]])
CORNER = np.array([[1.0, 0], [0, 0]])


def large(values, dtype=np.uint8):
    return Image.fromarray(np.kron(values, np.ones((160, 160))).astype(dtype))


def encoded(image, format="PNG", **options):
    data = io.BytesIO()
    image.save(data, format, **options)
    return data.getvalue()


def scanned(data, side=2):
    return pictures.square(files.read(data).A, side)


def check(data, expected):
    assert_allclose(scanned(data), expected, atol=0.04)


def refusal_of(data):
    with pytest.raises(InputError) as raised:
        files.read(data)
    return raised.value.args[0]


def art(grey, opacity):
    return Image.merge("LA", [large(np.broadcast_to(grey, (2, 2))), large(255 * opacity)])


@pytest.mark.parametrize(
    ("format", "mode"), [("PNG", "LA"), ("PNG", "RGBA"), ("GIF", "RGBA"), ("TIFF", "RGBA")]
)
@pytest.mark.parametrize(("ink", "expected"), [(0, 1 - CORNER), (255, CORNER), (90, CORNER)])
def test_art_on_a_transparent_background(format, mode, ink, expected):
    check(encoded(art(ink, CORNER).convert(mode), format), expected)


def test_colour_under_transparent_pixels_is_ignored():
    check(encoded(art(255 * (1 - CORNER), CORNER)), 1 - CORNER)
    check(encoded(art(255 * SHADES + 255 * CORNER, 1 - CORNER)), SHADES)


def test_black_at_several_opacities():
    check(encoded(art(0, SHADES)), 1 - SHADES)


def test_a_dark_round_scan_stays_on_black():
    y, x = np.mgrid[-1:1:320j, -1:1:320j]
    layers = [(x > 0) & (y > 0), x**2 + y**2 < 1]
    scan = Image.merge("LA", [Image.fromarray(np.uint8(255) * layer) for layer in layers])
    check(encoded(scan), [[0, 0], [0, np.pi / 4]])


@pytest.mark.parametrize("white", [4095, 65535])
@pytest.mark.parametrize(
    ("format", "dtype", "options"),
    [
        ("PNG", "<u2", {}),
        ("PNG", "<u2", {"transparency": 0}),
        ("TIFF", "<u2", {"compression": "tiff_lzw"}),
        ("TIFF", ">u2", {}),
        ("TIFF", "<i4", {}),
        ("TIFF", "<f4", {}),
    ],
)
def test_deep_grey_keeps_its_shades(white, format, dtype, options):
    check(encoded(large(white * SHADES, dtype), format, **options), SHADES)


def test_deep_black_art_on_a_transparent_background():
    check(encoded(large(9 * (1 - CORNER), "<u2"), transparency=9), 1 - CORNER)


def test_measured_values():
    check(encoded(large(2000 * SHADES - 1000, "<i4"), "TIFF"), SHADES)
    check(encoded(large([[np.nan, 1e-9], [2e-9, 4e-9]], "<f4"), "TIFF"), SHADES)


def test_a_deep_tiff_whose_zero_is_white():
    data = encoded(large(65535 * SHADES, "<u2"), "TIFF")
    black, white = (struct.pack("<HHIH", 262, 3, 1, value) for value in (1, 0))
    check(data.replace(black, white), 1 - SHADES)


@pytest.mark.parametrize("mode", ["L", "P", "RGB", "CMYK", "LAB"])
def test_tiff(mode):
    grey = large(255 * SHADES)
    image = Image.merge(mode, [grey] * 3) if mode == "LAB" else grey.convert(mode)
    check(encoded(image, "TIFF"), SHADES)


@pytest.mark.parametrize(("old", "new"), [(7, 3), (3, 7), (12, 4), (1, 8)])
def test_a_pixel_is_the_mean_of_what_it_covers(old, new):
    values = np.random.default_rng(0).random((old, old + 4))
    fine = np.kron(values[:, 2:-2], np.ones((new, new)))
    means = fine.reshape(new, old, new, old).mean(axis=(1, 3))
    assert_allclose(pictures.square(values, new), means / fine.max())


def test_a_large_photograph_is_reduced():
    data = encoded(large(255 * SHADES).resize((2400, 1800), Image.Resampling.NEAREST), "BMP")
    picture = files.read(data)
    assert picture.A.shape == (600, 800)
    assert [note.kind for note in picture.notes] == [Kind.IMAGE_REDUCED]
    assert_allclose(pictures.square(picture.A, 2), SHADES, atol=0.04)


def exif(orientation):
    tags = Image.Exif()
    tags.update({274: orientation, 271: "A camera", 282: 72.0})
    return tags.tobytes()


@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP", "TIFF"])
@pytest.mark.parametrize(
    ("orientation", "expected"),
    [
        *[(1, SHADES), (2, SHADES[:, ::-1]), (3, SHADES[::-1, ::-1]), (4, SHADES[::-1])],
        *[(5, SHADES.T), (6, SHADES.T[:, ::-1]), (7, SHADES.T[::-1, ::-1]), (8, SHADES.T[::-1])],
    ],
)
def test_a_photograph_is_turned_upright(format, orientation, expected):
    check(encoded(large(255 * SHADES), format, exif=exif(orientation)), expected)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP"])
def test_damaged_exif_data_do_not_cost_the_picture(format):
    image = large(255 * SHADES)
    check(encoded(image, format, exif=b"Exif\0\0not a TIFF header"), SHADES)
    text_for_a_number = exif(3).replace(b"\x01\x0f\0\2", b"\x01\x1b\0\2")
    check(encoded(image, format, exif=text_for_a_number), SHADES[::-1, ::-1])


@pytest.mark.parametrize(
    ("data", "format"),
    [
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "HEIC"),
        (b"\0\0\0\x18ftypmif1\0\0\0\0mif1heic", "HEIC"),
        (b"\0\0\0\x18ftypmif1\0\0\0\0mif1avif", "AVIF"),
        (b"\0\0\0\x14ftypqt  \0\0\0\0qt  ", "video"),
        (b"\0\0\0\x0cJXL \r\n\x87\n", "JPEG XL"),
        (b'<?xml version="1.0"?>\n<svg/>', "SVG"),
        (bytes(128) + b"DICM", "DICOM"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_cannot_be_read_is_named(data, format):
    assert refusal_of(data).kind is Kind.UNSUPPORTED_FORMAT
    assert format in refusal_of(data)


@pytest.mark.parametrize(("format", "length"), [("TIFF", 500), ("PNG", 45)])
def test_an_image_that_is_cut_short_is_refused(format, length):
    assert refusal_of(encoded(large(SHADES), format)[:length]).kind is Kind.DAMAGED_IMAGE


def test_only_the_app_reads_a_tiff(monkeypatch):
    monkeypatch.setattr(files, "IN_BROWSER", True)
    with pytest.raises(NeedsAppError):
        files.read(encoded(large(SHADES), "TIFF"))
    with pytest.raises(InputError) as raised:
        files.read(b"%PDF-1.7")
    assert not isinstance(raised.value, NeedsAppError)


def test_a_small_tiff_with_huge_tiles():
    data = encoded(large(SHADES), "TIFF", tiffinfo={40000: 16384, 40001: 16384})
    for spare, tile_side in [(40000, 322), (40001, 323)]:  # Pillow writes no tiles
        data = data.replace(struct.pack("<HH", spare, 3), struct.pack("<HH", tile_side, 3))
    assert refusal_of(data).kind is Kind.TOO_LARGE


@pytest.mark.filterwarnings("ignore::UserWarning", "ignore::PIL.Image.DecompressionBombWarning")
@pytest.mark.parametrize("format", decoding.FORMATS)
def test_a_damaged_file_gives_a_picture_or_a_message(format):
    whole = encoded(large(255 * SHADES).resize((8, 8)), format, exif=exif(6))
    rng, refused = random.Random(format), 0
    for _ in range(60):
        data = bytearray(whole)
        data[rng.randrange(min(len(data), 150))] ^= 1 << rng.randrange(8)
        try:
            found = scanned(bytes(data))
        except InputError:
            refused += 1
        else:
            assert ((found >= 0) & (found <= 1)).all()
    assert refused < 60
