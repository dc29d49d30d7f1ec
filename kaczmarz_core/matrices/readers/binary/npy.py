"""NumPy's .npy and .npz, with arrays or the parts of a sparse matrix. Pickles are never loaded."""

import io
import math
import re
from functools import partial

import numpy as np

from ....base.arrays import Array, Matrix, same_entries
from ....base.inputs import as_matrix
from ....base.plurals import counted
from ....errors import InputError
from ..common.build import expanded, flat_shape, from_array, from_entries
from ..common.loaded import Loaded, as_damage, damaged, refusal
from ..common.notes import Fault, Note
from ..common.parts import Part, PartKind, choose, variable
from ..common.request import Request
from ..common.triplets import from_triplets, lie_in
from .archives import Members

MAGIC = b"\x93NUMPY"
# The parts of a sparse matrix, as SciPy and other packages name them. A_data belongs to A.
PART = re.compile(
    r"(?:(?P<owner>.+?)[_.])??(?:(?P<data>data|val(?:ue)?s?|v)|(?P<row>rows?|i)"
    r"|(?P<col>col(?:umn)?s?|j)|(?P<indices>indices|index)|(?P<shape>(?:dense_)?shape|size)"
    r"|(?P<indptr>indptr)|(?P<format>format)|(?P<coords>coords)|(?P<offsets>offsets)"
    r"|(?P<fill>fill_value)|(?P<mark>_is_array))",
    re.IGNORECASE,
)
# Together with the data, each of these sets of parts is enough to make a sparse matrix.
ENOUGH = [{"format", "shape"}, {"indices", "indptr"}, {"row", "col"}]
MAY_BE_CSC = (
    "Read the arrays as a sparse matrix in CSR form. If they are in CSC form, the result is the "
    "transpose of your matrix. To remove the doubt, save the matrix with scipy.sparse.save_npz."
)


def read_npy(data: bytes, request: Request) -> Loaded:
    """Read one array."""
    array = _view(data, request)
    notes = (Note("Took the one-dimensional array as one row."),) if array.ndim == 1 else ()
    return Loaded(from_array(array, request), None, "NumPy .npy", notes, order="C")


def read_npz(members: Members, request: Request) -> Loaded:
    """Read named arrays.

    The arrays that make up a sparse matrix count as one variable, unless the caller names one.
    """
    files = {name.removesuffix(".npy"): contents for name, contents in members.items()}
    parts, objects = {}, False
    for owner, names in _sparse_parts(files).items():
        if "format" in names or {request.variable, owner}.isdisjoint(files):
            load = partial(_sparse, {role: files.pop(name) for role, name in names.items()})
            parts[owner] = Part(owner, None, load)
    if len(parts) == 1 and not files:
        return parts.popitem()[1].load(request)

    def fetch(name: str) -> Array:
        return _view(files[name](), request)

    for name, contents in files.items():
        shape, _, dtype = _header(io.BytesIO(contents()))
        objects |= dtype.hasobject
        if dtype.kind in "biufc" or (dtype.hasobject and name == "A"):
            parts[name] = variable(name, shape, partial(fetch, name), "NumPy .npz", "C")
    if objects and not any(part.shape is None or len(part.shape) > 1 for part in parts.values()):
        raise _pickled()
    return choose(parts, PartKind.VARIABLE, request)


def _sparse_parts(files: Members) -> dict[str, dict[str, str]]:
    """Return, for each sparse matrix, the names of its parts by role."""
    found: dict[str, dict[str, str]] = {}
    for part in filter(None, map(PART.fullmatch, files)):
        found.setdefault(part["owner"] or "A", {})[str(part.lastgroup)] = part[0]
    return {owner: names for owner, names in found.items() if _make_a_matrix(names, files)}


def _make_a_matrix(names: dict[str, str], files: Members) -> bool:
    """Say whether arrays with these roles are a sparse matrix."""
    if "data" not in names:
        return False
    if any(names.keys() >= roles for roles in ENOUGH):
        return True
    if not (table := names.get("coords") or names.get("indices")):
        return False
    # The package `sparse`, PyTorch and TensorFlow keep the rows and columns in one array.
    places, _, kind = _header(io.BytesIO(files[table]()))
    values, _, _ = _header(io.BytesIO(files[names["data"]]()))
    return kind.kind in "iu" and len(places) == 2 and len(values) == 1 and values[0] in places


def _rows_and_columns(table: Array, count: int) -> Array:
    """Return the positions of `count` entries as a 2×count array, whichever way round they came."""
    table = table if table.shape[1] == count else table.T
    if len(table) != 2:
        raise refusal(
            Fault.WRONG_SHAPE,
            f"The sparse array has {counted(len(table), 'dimension')}. Save a two-dimensional "
            "array.",
        )
    return table


def _header(stream: io.BytesIO) -> tuple[tuple[int, ...], bool, np.dtype[np.generic]]:
    with as_damage(".npy file"):
        if np.lib.format.read_magic(stream) == (1, 0):
            return np.lib.format.read_array_header_1_0(stream)
        return np.lib.format.read_array_header_2_0(stream)


def _view(data: bytes, request: Request | None = None) -> Array:
    """Return the array in `data` as a view of those bytes, with no copy."""
    stream = io.BytesIO(data)
    shape, fortran, dtype = _header(stream)
    if dtype.hasobject:
        raise _pickled()
    if request:
        request.admit(*flat_shape(shape))
    if len(data) - stream.tell() != math.prod(shape) * dtype.itemsize:
        raise damaged(".npy file", "its length does not match its header")
    with as_damage(".npy file"):
        values = np.frombuffer(data, dtype, offset=stream.tell())
        return values.reshape(shape, order="F" if fortran else "C")


def _sparse(files: Members, request: Request) -> Loaded:
    with as_damage(".npz file"):
        arrays = {role: _view(contents()) for role, contents in files.items()}
        if "format" in arrays and "shape" in arrays:
            A = _assembled(arrays["format"].astype(str).item(), arrays, request)
            return Loaded(A, None, "SciPy sparse .npz")
        if "fill" in arrays and arrays["fill"].any():
            raise refusal(
                Fault.UNSUPPORTED,
                "The sparse array's fill_value is not 0. Save it as a dense array.",
            )
        listed = "indptr" not in arrays and not arrays.keys() >= {"row", "col"}
        if listed:
            places = arrays["coords" if "coords" in arrays else "indices"]
            arrays["row"], arrays["col"] = _rows_and_columns(places, len(arrays["data"]))
        shape = flat_shape(tuple(arrays["shape"])) if "shape" in arrays else None
        if "indptr" not in arrays:
            request.admit(1, 1, stored=max(array.size for array in arrays.values()))
            table = np.c_[arrays["row"], arrays["col"], arrays["data"]]
            from_zero = listed or (shape and lie_in(table + 1, np.array(shape)))
            origin = 0 if from_zero else None
            A, notes = from_triplets(table, request, origin, shape)
            return Loaded(A, None, "COO parts in .npz", tuple(notes))
        count = len(arrays["indptr"]) - 1
        notes = []
        if not shape:
            notes.append(
                Note("The file gives no shape, so A ends at the last column with an entry.")
            )
        m, n = arrays["shape"] = np.array(shape or (count, arrays["indices"].max() + 1), int)
        layout = "csc" if n == count != m else "csr"
        A = _assembled(layout, arrays, request)
    if not shape or (m == n and not same_entries(A, as_matrix(A.T))):
        notes.append(Note(MAY_BE_CSC, doubtful=True))
    return Loaded(A, None, f"{layout.upper()} parts in .npz", tuple(notes))


def _assembled(layout: str, arrays: dict[str, Array], request: Request) -> Matrix:
    (m, n), v = flat_shape(tuple(arrays["shape"])), arrays["data"]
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
    return refusal(
        Fault.UNSUPPORTED,
        "The file holds pickled Python objects, which are not read because they could run code. "
        "Save an array of numbers, or use scipy.sparse.save_npz for a sparse matrix.",
    )
