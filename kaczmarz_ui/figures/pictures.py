"""Heat maps of many cells, sent as one byte each."""

import base64
from typing import Any

import numpy as np

from kaczmarz_core.arrays import Array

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


def picture_trace(
    cells: Array, colour: str, across: tuple[int, int], down: tuple[int, int]
) -> dict[str, Any]:
    """Draw cells with zeros blank. Each direction is (its first number, numbers in a cell)."""
    shades = np.where(cells > 0, LEAST_SHADE + (1 - LEAST_SHADE) * cells / (cells.max() or 1), 0)
    (left, wide), (top, tall) = across, down
    places = {"x0": left + (wide - 1) / 2, "dx": wide, "y0": top + (tall - 1) / 2, "dy": tall}
    return heat_map(shades, [translucent(colour, 0), colour]) | places
