"""MATLAB files. SciPy parses versions 4 to 7, and h5py version 7.3."""

import io
import struct
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeAlias

from ....base.arrays import is_sparse
from ..common.build import flat_shape
from ..common.loaded import Loaded, as_damage
from ..common.parts import Part, choose_variable, variable
from ..common.request import Request
from . import hdf5, mat5
from .mat5 import HEADER_BYTES, Head

MARKS = {b"\0\1IM": "v5 to v7", b"\1\0MI": "v5 to v7", b"\0\2IM": "v7.3", b"\2\0MI": "v7.3"}

# Each variable's name, with its `Part` if it is an array of numbers, and otherwise its class.
Found: TypeAlias = Iterator[tuple[str, Part | str]]


def version(data: bytes) -> str | None:
    """Return the version of a MATLAB file, or None for anything else."""
    if mark := MARKS.get(data[124:HEADER_BYTES]):
        return mark
    # Version 4 has no signature: it opens with five small integers and a name.
    if len(data) <= 20:
        return None
    for order in "<>":
        kind, _, _, imaginary, length = struct.unpack_from(order + "5I", data)
        if kind < 1053 and imaginary < 2 and 1 < length < 256:
            return "v4"
    return None


def read(data: bytes, request: Request) -> Loaded:
    """Read the matrix in a MATLAB file. In the SuiteSparse collection it is Problem.A."""
    kind = version(data)
    format = f"MATLAB {kind}"
    with as_damage("MATLAB file"):
        if kind == "v7.3":
            with hdf5.variables(data, format, request) as found:
                return choose_variable(found, request)
        listing = _version_4(data) if kind == "v4" else mat5.variables(data, request)
        return choose_variable(dict(_variables(listing, format, request)), request)


def _version_4(data: bytes) -> list[tuple[Head, Callable[[], bytes]]]:
    import scipy.io

    stream: Any = io.BytesIO(data)
    return [
        (Head(name, shape, kind if kind in ("char", "sparse") else "numeric"), lambda: data)
        for name, shape, kind in scipy.io.whosmat(stream)
    ]


def _variables(
    listing: list[tuple[Head, Callable[[], bytes]]], format: str, request: Request
) -> Found:
    import scipy.io

    def fetch(head: Head, file: Callable[[], bytes]) -> Any:
        with as_damage("MATLAB file"):
            stream: Any = io.BytesIO(file())
            return scipy.io.loadmat(stream, variable_names=[head.name], spmatrix=False)[head.name]

    def fetch_admitted(head: Head, file: Callable[[], bytes]) -> Any:
        # The header does not say how many entries a sparse matrix has, so only its shape is
        # checked.
        request.admit(*flat_shape(head.shape), stored=None if head.kind == "numeric" else 0)
        return fetch(head, file)

    for head, file in listing:
        name = head.name
        if not name or name.startswith("__"):  # where MATLAB keeps its objects' contents
            continue
        if head.kind in ("struct", "cell"):
            yield from _nested(name, fetch(head, file), format)
        elif head.kind not in ("numeric", "sparse"):
            yield name, head.classname or head.kind
        elif 0 in head.shape:
            yield name, "empty"
        else:
            yield name, variable(name, head.shape, partial(fetch_admitted, head, file), format, "F")


def _nested(name: str, value: Any, format: str) -> Found:
    """Yield what is inside a struct or a cell array."""
    from scipy.io.matlab import MatlabFunction, MatlabOpaque

    if isinstance(value, MatlabOpaque):  # an object: its numbers are only references
        classname = value.item(0)[-2]
        yield name, classname.decode("latin-1") if isinstance(classname, bytes) else str(classname)
    elif isinstance(value, MatlabFunction):
        yield name, "function_handle"
    elif value.dtype.kind in "SU":
        yield name, "char"
    elif 0 in value.shape:
        yield name, "empty"
    elif is_sparse(value) or value.dtype.kind in "biufc":
        yield name, variable(name, value.shape, lambda: value, format, "F")
    elif value.dtype.names:
        for k, item in enumerate(value.ravel("F"), 1):
            owner = name if value.size == 1 else f"{name}({k})"
            for field in value.dtype.names:
                if hasattr(item[field], "dtype"):
                    yield from _nested(f"{owner}.{field}", item[field], format)
    elif value.dtype.kind == "O":
        for k, item in enumerate(value.ravel("F"), 1):
            if hasattr(item, "dtype"):
                yield from _nested(f"{name}{{{k}}}", item, format)
