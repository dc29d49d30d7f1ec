"""NumPy's .npy and .npz, and the .npz of `scipy.sparse.save_npz`. Pickles are never loaded."""

import io
import math
from functools import partial

import numpy as np

from ....base.arrays import Array, Matrix
from ....errors import InputError
from ..common.build import expanded, flat_shape, from_array, from_entries
from ..common.loaded import Loaded, blaming, damaged
from ..common.parts import choose, variable
from ..common.request import Request
from .archives import Members

MAGIC = b"\x93NUMPY"


def read_npy(data: bytes, request: Request) -> Loaded:
    """Read one array."""
    array = _view(data, request)
    notes = ("Took the one-dimensional array as one row.",) if array.ndim == 1 else ()
    return Loaded(from_array(array, request), None, "NumPy .npy", notes)


def read_npz(members: Members, request: Request) -> Loaded:
    """Read named arrays, or one sparse matrix."""
    files = {name.removesuffix(".npy"): contents for name, contents in members.items()}
    if {"format", "shape", "data"} <= files.keys():
        with blaming(".npz file"):
            A = _sparse({name: _view(contents()) for name, contents in files.items()}, request)
        return Loaded(A, None, "SciPy sparse .npz", ())

    def fetch(name: str) -> Array:
        return _view(files[name](), request)

    parts, objects = {}, False
    for name, contents in files.items():
        shape, _, dtype = _header(io.BytesIO(contents()))
        objects |= dtype.hasobject
        if dtype.kind in "biufc" or (dtype.hasobject and name == "A"):
            parts[name] = variable(name, shape, partial(fetch, name), "NumPy .npz")
    if objects and not any(len(part.shape or ()) > 1 for part in parts.values()):
        raise _pickled()
    return choose(parts, "variable", request)


def _header(stream: io.BytesIO) -> tuple[tuple[int, ...], bool, np.dtype[np.generic]]:
    with blaming(".npy file"):
        if np.lib.format.read_magic(stream) == (1, 0):
            return np.lib.format.read_array_header_1_0(stream)
        return np.lib.format.read_array_header_2_0(stream)


def _view(data: bytes, request: Request | None = None) -> Array:
    """Return the array that lies in `data`, allocating nothing."""
    stream = io.BytesIO(data)
    shape, fortran, dtype = _header(stream)
    if dtype.hasobject:
        raise _pickled()
    if request:
        request.admit(*flat_shape(shape))
    if len(data) - stream.tell() != math.prod(shape) * dtype.itemsize:
        raise damaged(".npy file", "its length does not match its header")
    with blaming(".npy file"):
        values = np.frombuffer(data, dtype, offset=stream.tell())
        return values.reshape(shape, order="F" if fortran else "C")


def _sparse(arrays: dict[str, Array], request: Request) -> Matrix:
    layout, v = arrays["format"].astype(str).item(), arrays["data"]
    m, n = flat_shape(tuple(arrays["shape"]))
    request.admit(m, n, stored=v.size)
    i: Array
    j: Array
    if layout == "coo":
        i, j = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
    elif layout == "csr":
        i, j = expanded(arrays["indptr"], m, v.size), arrays["indices"]
    elif layout == "csc":
        i, j = arrays["indices"], expanded(arrays["indptr"], n, v.size)
    elif layout == "bsr":
        count, height, width = v.shape
        block, down, across = np.unravel_index(np.arange(v.size), v.shape)
        i = expanded(arrays["indptr"], m // height, count).take(block) * height + down
        j, v = arrays["indices"][block].astype(np.int64) * width + across, v.ravel()
    elif layout == "dia":
        diagonal, j = np.unravel_index(np.arange(v.size), v.shape)
        i = j - arrays["offsets"][diagonal]
        inside = (i >= 0) & (i < m) & (j < n)
        i, j, v = i[inside], j[inside], v.ravel()[inside]
    else:
        raise damaged(".npz file", "its sparse format is unknown")
    return from_entries((m, n), i, j, v, request)


def _pickled() -> InputError:
    return InputError(
        "The file holds pickled Python objects, which could run code. Save an array of numbers, "
        "or use scipy.sparse.save_npz for a sparse matrix."
    )
