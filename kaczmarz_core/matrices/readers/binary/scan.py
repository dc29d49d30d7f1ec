"""A CT scan in a MATLAB file: a struct with a sinogram, and a struct of parameters beside it."""

from dataclasses import replace

import numpy as np

from ....base.arrays import Array, dense
from ....errors import InputError
from ..common.loaded import AmbiguousError, Loaded, prefixed, refusal
from ..common.notes import Fault, listed
from ..common.request import Request
from . import matlab

LENGTHS = ("distanceSourceOrigin", "distanceSourceDetector", "pixelSizePost")
EXPECTED = (
    "A scan is a struct with the fields sinogram and parameters, as in the Helsinki Tomography "
    "Challenge 2022. To open a matrix, use the Matrices page."
)


def read(data: bytes, request: Request) -> Loaded:
    """Return the sinogram as A, and as b the `LENGTHS` followed by the angles."""
    names = _names(data, request)
    scans = [name.removesuffix("sinogram") for name in names if name.split(".")[-1] == "sinogram"]
    if not scans:
        held = f"only {listed(names)}" if names else "and no other numbers either"
        raise refusal(Fault.NO_MATRIX, f"The file has no sinogram, {held}. {EXPECTED}")
    if len(scans) > 1:
        several = listed(scan + "sinogram" for scan in scans)
        raise refusal(
            Fault.AMBIGUOUS, f"The file has several scans: {several}. Save one of them alone."
        )

    def field(name: str) -> Array:
        if scans[0] + name not in names:
            raise refusal(Fault.NOT_FOUND, f"The scan has no numbers under {name}. {EXPECTED}")
        try:
            values = dense(matlab.read(data, replace(request, variable=scans[0] + name)).A)
        except InputError as error:
            raise prefixed(f"The scan's {name} cannot be used.", error) from None
        if np.iscomplexobj(values):
            raise refusal(Fault.NOT_A_NUMBER, f"The scan's {name} is complex. Save real numbers.")
        return values

    sinogram, angles = field("sinogram"), field("parameters.angles")
    if min(angles.shape) > 1:
        raise refusal(
            Fault.WRONG_SHAPE, "The scan's angles are a matrix. Give them as one row, in degrees."
        )
    lengths = [field(f"parameters.{name}").ravel() for name in LENGTHS]
    for name, values in zip(LENGTHS, lengths, strict=True):
        if len(values) > 1:
            raise refusal(
                Fault.WRONG_SHAPE,
                f"The scan's {name} has {len(values):,} numbers. Give one number.",
            )
    return Loaded(sinogram, np.concatenate([*lengths, angles.ravel()]), "CT scan")


def _names(data: bytes, request: Request) -> list[str]:
    """Return the names of the file's arrays.

    When the reader is asked for a name that does not exist, it offers all the names as choices.
    """
    try:
        matlab.read(data, replace(request, variable=""))
    except AmbiguousError as question:
        return list(question.choices)
    return []
