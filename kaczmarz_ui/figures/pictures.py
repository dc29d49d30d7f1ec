"""Pictures of many cells. Each cell takes about one byte to send."""

import base64
import struct
import zlib
from typing import Any

import numpy as np

from kaczmarz_core.base import Array

from .style import translucent

LEAST_SHADE = 0.35  # so that a cell shows even if only one of its many entries is nonzero


def heat_map(shades: Array, colours: list[str]) -> dict[str, Any]:
    """Draw values from 0 to 1 on a scale in which `colours` are evenly spaced."""
    packed = np.round(255 * np.clip(shades, 0, 1)).astype(np.uint8)
    data = base64.b64encode(packed.tobytes()).decode()
    return {
        "type": "heatmap",
        "z": {"dtype": "u1", "bdata": data, "shape": ",".join(map(str, packed.shape))},
        "zmin": 0,
        "zmax": 255,
        "colorscale": [[place / (len(colours) - 1), c] for place, c in enumerate(colours)],
        "showscale": False,
    }


def picture_trace(cells: Array, colour: str, wide: int, tall: int) -> dict[str, Any]:
    """Draw cells of `tall` × `wide` entries each. The axes count from 1. Zeros are blank."""
    places = {"x0": (wide + 1) / 2, "dx": wide, "y0": (tall + 1) / 2, "dy": tall}
    return heat_map(_shades(cells), [translucent(colour, 0), colour]) | places


def picture_png(cells: Array, colour: str) -> str:
    """Return a PNG data URL with one pixel for each cell. Zeros are blank.

    The file is written here because Pillow is not available on the site.
    """
    shades = np.round(255 * _shades(cells)).astype(np.uint8)
    chunks = {  # a palette of one colour at every opacity
        b"IHDR": struct.pack(">2I5B", *shades.shape[::-1], 8, 3, 0, 0, 0),
        b"PLTE": bytes.fromhex(colour.lstrip("#")) * 256,
        b"tRNS": bytes(range(256)),
        b"IDAT": zlib.compress(np.pad(shades, ((0, 0), (1, 0))).tobytes(), 1),
        b"IEND": b"",
    }
    data = b"\x89PNG\r\n\x1a\n" + b"".join(
        len(body).to_bytes(4) + name + body + zlib.crc32(name + body).to_bytes(4)
        for name, body in chunks.items()
    )
    return f"data:image/png;base64,{base64.b64encode(data).decode()}"


def _shades(cells: Array) -> Array:
    return np.where(cells > 0, LEAST_SHADE + (1 - LEAST_SHADE) * cells / (cells.max() or 1), 0)
