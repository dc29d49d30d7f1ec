"""Decode an image with Pillow. On the site, the browser decodes it, in static/site/form.js."""

import io
from contextlib import suppress

import numpy as np
from PIL import ExifTags, Image, ImageOps

from kaczmarz_core.base import Array

from .pictures import flattened, on_background, reduction
from .remarks import Kind, Remark, refusal

MOST_PIXELS = 60_000_000
FORMATS = ("PNG", "JPEG", "GIF", "BMP", "WEBP", "TIFF")


def grey(data: bytes) -> Array | None:
    """Return an image's grey values, turned upright. Return None if it cannot be read."""
    try:
        with Image.open(io.BytesIO(data), formats=FORMATS) as image:
            if _pixels(image) > MOST_PIXELS:
                raise Image.DecompressionBombError
            image.load()
            has_over_8_bits = image.mode[0] in "IF"
            return _deep_grey(image) if has_over_8_bits else _grey_of_8_bits(image)
    except (Image.DecompressionBombError, MemoryError):
        words = f"The picture has over {MOST_PIXELS:,} pixels. Make it smaller and upload it again."
        raise refusal(Kind.TOO_LARGE, words) from None
    except Exception:  # Pillow can raise any kind of exception for a damaged file
        return None


def left_out(data: bytes) -> tuple[Remark, ...]:
    """Return notes on what `grey` leaves out of a readable image: fine detail, or further pages."""
    notes = []
    with suppress(Exception), Image.open(io.BytesIO(data), formats=FORMATS) as image:
        if (factor := reduction(*image.size)) > 1:
            words = f"The image was made {factor} times smaller along each side."
            notes.append(Remark(Kind.IMAGE_REDUCED, words))
        # A phone's JPEG may carry a preview as a second page.
        if image.format != "MPO" and (pages := getattr(image, "n_frames", 1)) > 1:
            words = (
                f"The file has {pages:,} pages, and only the first is read. If each page is one "
                "view, take the same row from every page, and save those rows as a sinogram."
            )
            notes.append(Remark(Kind.PAGES_UNUSED, words))
    return tuple(notes)


def _pixels(image: Image.Image) -> int:
    """Return how many pixels are unpacked at once. A TIFF's tile can be larger than its image."""
    tags = getattr(image, "tag_v2", {})
    tile = int(tags.get(ExifTags.Base.TileWidth, 0)) * int(tags.get(ExifTags.Base.TileLength, 0))
    return max(image.width * image.height, tile)


def _grey_of_8_bits(image: Image.Image) -> Array:
    """Return the grey values of an 8-bit picture, with a background behind any transparent part."""
    if not image.has_transparency_data:
        return _upright(image.getchannel("L") if image.mode == "LAB" else image.convert("L"), image)
    layers = _upright(image.convert("RGBA").convert("LA"), image)
    return flattened(layers[..., 0], layers[..., 1])


def _deep_grey(image: Image.Image) -> Array:
    """Return the grey values of a 16-bit or 32-bit picture, which Pillow would clip to 8 bits."""
    values = np.array(image, np.float32)
    shown = np.isfinite(values) & (values != image.info.get("transparency", np.nan))
    values[~shown] = 0
    values /= 65535 if "transparency" in image.info else np.abs(values).max() or 1
    if getattr(image, "tag_v2", {}).get(ExifTags.Base.PhotometricInterpretation) == 0:
        values = values.max() - values  # in this kind of TIFF, 0 means white
    values[~shown] = min(values.min(), 0)
    on_black = _upright(Image.fromarray(values), image)
    if "transparency" not in image.info:
        return on_black
    return on_background(on_black, _upright(Image.fromarray(shown).convert("L"), image) / 255)


def _upright(layer: Image.Image, source: Image.Image) -> Array:
    """Reduce a layer to the size that is kept, and turn it as the source's EXIF data say."""
    layer = layer.reduce(reduction(*layer.size))
    layer.info = {}  # the metadata that it has from the source may be damaged
    with suppress(Exception):  # damaged EXIF data do not harm the pixels
        layer.getexif()[ExifTags.Base.Orientation] = source.getexif()[ExifTags.Base.Orientation]
        layer = ImageOps.exif_transpose(layer)
    return np.asarray(layer)
