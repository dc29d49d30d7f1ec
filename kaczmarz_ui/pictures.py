"""Pictures that visitors upload to be scanned."""

import io

import numpy as np
from PIL import Image, ImageOps

from kaczmarz_core import InputError
from kaczmarz_core.arrays import Array

from . import uploads

KEPT_SIDE = 320
MOST_PIXELS = 60_000_000
MOST_MEGABYTES = 30
FORMATS = ("PNG", "JPEG", "GIF", "BMP", "WEBP")


def keep(visitor: str, data: bytes) -> str:
    """Store the middle square of a picture in grey, and return its name in links."""
    try:
        with Image.open(io.BytesIO(data), formats=FORMATS) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            image = ImageOps.fit(_grey(ImageOps.exif_transpose(opened)), (KEPT_SIDE, KEPT_SIDE))
    except Image.DecompressionBombError:
        raise InputError(f"The picture has over {MOST_PIXELS:,} pixels. Scale it down.") from None
    except (OSError, ValueError, SyntaxError):
        raise InputError(f"That is not a whole picture. Use {', '.join(FORMATS)}.") from None
    grey = np.maximum(np.asarray(image, float), 0)
    return uploads.keep(visitor, uploads.Source("Uploaded picture", grey / (grey.max() or 1)))


def find(visitor: str, name: str, side: int) -> Array:
    """Return a visitor's picture at a given size, with values from 0 to 1."""
    kept = uploads.find(visitor, name).A
    if not isinstance(kept, np.ndarray) or kept.dtype.kind != "f":
        raise InputError("That upload is not a picture. Upload one in the sidebar.")
    image = Image.fromarray(np.clip(kept, 0, 1).astype(np.float32))
    return np.asarray(image.resize((side, side), Image.Resampling.BOX), float)


def _grey(image: Image.Image) -> Image.Image:
    """Convert to floats. What is transparent stops no ray, so it becomes black."""
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "black"), image.convert("RGBA"))
    return image.convert("F")
