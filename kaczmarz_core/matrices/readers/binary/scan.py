"""A CT scan in a MATLAB file: a struct with a sinogram, and a struct of parameters beside it."""

from dataclasses import replace

import numpy as np

from ....base.arrays import Array, dense
from ....errors import InputError
from ..common.loaded import AmbiguousError, Loaded, reworded
from ..common.notes import Note, listed
from ..common.request import Request
from . import matlab

LENGTHS = ("distanceSourceOrigin", "distanceSourceDetector", "pixelSizePost")
EXPECTED = (
    "A scan is a struct with the fields sinogram and parameters, as in the Helsinki Tomography "
    "Challenge 2022. A matrix goes on the Matrices page."
)


def read(data: bytes, request: Request) -> Loaded:
    """Return the sinogram as A, and as b the `LENGTHS` followed by the angles."""
    names = _names(data, request)
    scans = [name.removesuffix("sinogram") for name in names if name.split(".")[-1] == "sinogram"]
    if not scans:
        held = f"only {listed(names)}" if names else "nor any other numbers"
        raise InputError(f"The file has no sinogram, {held}. {EXPECTED}")
    if len(scans) > 1:
        several = listed(scan + "sinogram" for scan in scans)
        raise InputError(f"The file has several scans: {several}. Save one of them alone.")

    def field(name: str) -> Array:
        if scans[0] + name not in names:
            raise InputError(f"The scan has no numbers under {name}. {EXPECTED}")
        try:
            values = dense(matlab.read(data, replace(request, variable=scans[0] + name)).A)
        except InputError as error:
            raise reworded(error, Note(f"The scan's {name} cannot be used. {error}")) from None
        if np.iscomplexobj(values):
            raise InputError(f"The scan's {name} is complex. Save real numbers.")
        return values

    sinogram, angles = field("sinogram"), field("parameters.angles")
    if min(angles.shape) > 1:
        raise InputError("The scan's angles are a matrix. Give one row, in degrees.")
    lengths = [field(f"parameters.{name}").ravel() for name in LENGTHS]
    for name, values in zip(LENGTHS, lengths, strict=True):
        if len(values) > 1:
            raise InputError(f"The scan's {name} has {len(values):,} numbers. Give one.")
    return Loaded(sinogram, np.concatenate([*lengths, angles.ravel()]), "CT scan")


def _names(data: bytes, request: Request) -> list[str]:
    """Return the names of the file's arrays, which are offered to one who asks for none of them."""
    try:
        matlab.read(data, replace(request, variable=""))
    except AmbiguousError as question:
        return list(question.choices)
    return []
