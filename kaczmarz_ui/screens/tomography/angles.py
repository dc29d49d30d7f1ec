"""Read the angles that come with a plain sinogram, as another variable or as a line of labels."""

import math
import re
from dataclasses import replace

import numpy as np

from kaczmarz_core.base import Array
from kaczmarz_core.studies.axis import unevenness

from ...state.uploads import Specimen
from .remarks import Kind, Remark
from .settings import SPAN

# The names that people give to a variable that holds the angles.
NAME = re.compile(
    r"(.*[._ ])?(thetas?|angles?|phi|deg(rees)?|rad(ians)?)([_ ]?(deg|rad)\w*)?", re.I
)
ROUNDING = 0.01  # labels count as a half or a whole turn if their range is within this share of it
MOST_RADIANS = 6.3  # a little over 2π


def in_degrees(angles: Array, name: str = "") -> tuple[Array, str]:
    """Return angles in degrees, and the unit that they were given in.

    The unit is taken from their name. If the name does not say, small angles are radians.
    """
    name = name.lower()
    if "rad" in name or ("deg" not in name and abs(angles).max() < MOST_RADIANS):
        return np.degrees(angles), "radians"
    return angles, "degrees"


def span(degrees: Array) -> float:
    """Return the mean step between views, times the number of views."""
    return float(np.ptp(degrees) * len(degrees) / (len(degrees) - 1))


def are_angles(labels: Array, views: Array) -> bool:
    """Say whether evenly spaced labels, one for each row of `views`, are those views' angles."""
    degrees, _ = in_degrees(labels)
    arcs = span(degrees), np.ptp(degrees)
    half_or_whole_turn = any(
        math.isclose(arc, turn, rel_tol=ROUNDING) for arc in arcs for turn in (180, 360)
    )
    return half_or_whole_turn and unevenness(views) <= unevenness(views.T)


def given_to(sinogram: Specimen, angles: Array, name: str) -> Specimen:
    """Give a sinogram these angles if they fit it. Add a note that says whether they were used."""
    degrees, unit = in_degrees(angles.real.ravel().astype(float), name)
    if len(degrees) not in sinogram.A.shape:
        rows, columns = sinogram.A.shape
        note = Remark(
            Kind.ANGLES_UNUSED,
            f"The angles in {name} are not used. There are {len(degrees):,} of them, but the "
            f"sinogram has {rows:,} rows and {columns:,} columns.",
        )
    elif not SPAN.low <= span(degrees) <= SPAN.high:
        note = Remark(
            Kind.ANGLES_UNUSED,
            f"The angles in {name} are not used. They cover {span(degrees):.4g}°, but the range "
            f"must be from {SPAN.low:g}° to {SPAN.high:g}°.",
        )
    else:
        sinogram = replace(sinogram, degrees=degrees, identity=degrees.tobytes())
        note = Remark(Kind.ANGLES_READ, f"The angles were taken from {name}, and read as {unit}.")
    return replace(sinogram, notes=(*sinogram.notes, note))
