"""Pictures that visitors upload to be scanned."""

import io
import re
from contextlib import suppress

import numpy as np
from PIL import ExifTags, Image, ImageOps

from kaczmarz_core import InputError
from kaczmarz_core.base import Array

from ...state import uploads

KEPT_SIDE = 320
MOST_PIXELS = 60_000_000
MOST_MEGABYTES = 30
FORMATS = ("PNG", "JPEG", "GIF", "BMP", "WEBP", "TIFF")
NOT_READ = {
    rb"....ftyp(.{4}){0,8}?avi[fs]": "an AVIF picture",
    rb"....ftyp(hei[cmsx]|hev[cmsx]|m[is]f1)": "a HEIC picture, as iPhones take",
    rb"....ftypcrx |FUJIFILMCCD|IIRO|IIU\0": "a camera's raw file",
    rb"....ftyp": "a video",
    rb"\xff\x0a|....JXL ": "a JPEG XL picture",
    rb"\xff\x4f\xff\x51|....jP  ": "a JPEG 2000 picture",
    rb".{128}DICM": "a DICOM file",
    rb"8BPS": "a Photoshop file",
    rb"%PDF": "a PDF document",
    rb".{0,3}\s*(<[?!].*)?<svg": "an SVG drawing",
    rb"II[*+]\0|MM\0[*+]": "a TIFF that is not whole, or of a rare kind such as 64-bit",
}
TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
DARK = 0.1  # of white


def keep(visitor: str, data: bytes) -> str:
    """Store the middle square of a picture in grey, and return its name in links."""
    try:
        with Image.open(io.BytesIO(data), formats=FORMATS) as image:
            if _pixels(image) > MOST_PIXELS:
                raise Image.DecompressionBombError
            image.load()
            grey = _deep(image) if image.mode[0] in "IF" else _shallow(image)
    except (Image.DecompressionBombError, MemoryError):
        raise InputError(f"The picture has over {MOST_PIXELS:,} pixels. Scale it down.") from None
    except Exception:  # on bad bytes, Pillow can raise any
        raise _refusal(data) from None
    return uploads.keep(visitor, uploads.Specimen("Uploaded picture", grey / (grey.max() or 1)))


def find(visitor: str, name: str, side: int) -> Array:
    """Return a visitor's picture at a given size, with values from 0 to 1."""
    kept = uploads.find(visitor, name)
    if not isinstance(kept, uploads.Specimen):
        raise InputError("That upload is not a picture. Upload one in the sidebar.")
    image = Image.fromarray(np.asarray(kept.A, np.float32))
    return np.asarray(image.resize((side, side), Image.Resampling.BOX), float)


def _refusal(data: bytes) -> InputError:
    for start, kind in NOT_READ.items():
        if re.match(start, data[:1000], re.DOTALL):
            return InputError(f"That is {kind}. Save it as JPEG or PNG, or upload a screenshot.")
    return InputError(
        f"That is not a whole picture, nor a scan. Use {', '.join(FORMATS)}, or a scan's .mat file."
    )


def _pixels(image: Image.Image) -> int:
    """Return how many pixels are unpacked at once. A TIFF's tiles can be larger than it is."""
    tags = getattr(image, "tag_v2", {})
    tile = int(tags.get(ExifTags.Base.TileWidth, 0)) * int(tags.get(ExifTags.Base.TileLength, 0))
    return max(image.width * image.height, tile)


def _shallow(image: Image.Image) -> Array:
    """Return the grey square of an 8-bit picture. What is transparent stops no ray: it is black."""
    if not image.has_transparency_data:
        return _square(image.getchannel("L") if image.mode == "LAB" else image, image)
    colours = image.convert("RGBA")
    on_black = Image.alpha_composite(Image.new("RGBA", image.size, "black"), colours)
    return _backed(_square(on_black, image) / 255, _square(colours.getchannel("A"), image) / 255)


def _deep(image: Image.Image) -> Array:
    """Return the grey square of a 16-bit or 32-bit picture, which Pillow would clip to 8 bits."""
    values = np.array(image, np.float32)
    shown = np.isfinite(values) & (values != image.info.get("transparency", np.nan))
    values[~shown] = 0
    values /= 65535 if "transparency" in image.info else np.abs(values).max() or 1
    if getattr(image, "tag_v2", {}).get(ExifTags.Base.PhotometricInterpretation) == 0:
        values = values.max() - values  # 0 is white
    values -= min(values.min(), 0)  # as in Hounsfield units, where air is -1000
    values[~shown] = 0
    grey = _square(Image.fromarray(values), image)
    if "transparency" not in image.info:
        return grey
    return _backed(grey, _square(Image.fromarray(shown), image) / 255)


def _backed(on_black: Array, opacity: Array) -> Array:
    """Put dark line art on white, since black would hide it. Anything else stays on black."""
    dark = on_black <= DARK * opacity
    mostly_dark = opacity[dark].sum() > opacity.sum() / 2
    # A round scan is dark too, but only its corners, 21% of the square, are transparent.
    if mostly_dark and (opacity.mean() < 0.75 or not on_black.any()):
        return on_black + np.maximum(1 - opacity, 0)
    return on_black


def _square(layer: Image.Image, source: Image.Image) -> Array:
    """Return a layer's middle square, upright if the source's EXIF data say how."""
    turn = None
    with suppress(Exception):  # damaged EXIF data do not harm the pixels
        turn = TURNS.get(source.getexif().get(ExifTags.Base.Orientation, 1))
    layer = (layer if turn is None else layer.transpose(turn)).convert("F")
    return np.maximum(np.asarray(ImageOps.fit(layer, (KEPT_SIDE, KEPT_SIDE)), float), 0)
