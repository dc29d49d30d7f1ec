"""Pictures of many cells, sent as about one byte each."""

import base64
import io
from typing import Any

import numpy as np
from PIL import Image

from kaczmarz_core.base import Array

from .style import translucent

LEAST_SHADE = 0.35  # one small entry in a cell of thousands must still show


def heat_map(shades: Array, colours: list[str]) -> dict[str, Any]:
    """Draw shades from 0 to 1, on an even scale of colours."""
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
    """Draw cells of `tall` × `wide` entries, counted from 1, with zeros blank."""
    places = {"x0": (wide + 1) / 2, "dx": wide, "y0": (tall + 1) / 2, "dy": tall}
    return heat_map(_shades(cells), [translucent(colour, 0), colour]) | places


def picture_png(cells: Array, colour: str) -> str:
    """Draw cells with zeros blank, a pixel each, as a data URL."""
    image, data = Image.new("RGBA", cells.shape[::-1], colour), io.BytesIO()
    image.putalpha(Image.fromarray(np.round(255 * _shades(cells)).astype(np.uint8)))
    image.save(data, "PNG", compress_level=1)
    return f"data:image/png;base64,{base64.b64encode(data.getvalue()).decode()}"


def _shades(cells: Array) -> Array:
    return np.where(cells > 0, LEAST_SHADE + (1 - LEAST_SHADE) * cells / (cells.max() or 1), 0)
