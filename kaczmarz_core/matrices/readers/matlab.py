"""MATLAB files. SciPy parses versions 4 to 7, and h5py version 7.3."""

import io
import struct
import zlib
from collections.abc import Iterator
from functools import partial
from typing import Any

from ...arrays import is_sparse
from . import hdf5
from .build import flat_shape
from .loaded import Loaded, blaming, damaged
from .parts import Part, choose, variable
from .request import Request

HEADER_BYTES = 128
COMPRESSED = 15
MARKS = {b"\0\1IM": "v5 to v7", b"\1\0MI": "v5 to v7", b"\0\2IM": "v7.3", b"\2\0MI": "v7.3"}
NUMERIC = ("double", "single", "int", "uint", "logical", "sparse")


def version(data: bytes) -> str | None:
    """Return the version of a MATLAB file, or None for anything else."""
    if mark := MARKS.get(data[124:HEADER_BYTES]):
        return mark
    # Version 4 has no signature: it opens with five small integers and a name.
    for order in "<>" if len(data) > 20 else "":
        kind, _, _, imaginary, length = struct.unpack_from(order + "5I", data)
        if kind < 1053 and imaginary < 2 and 1 < length < 256:
            return "v4"
    return None


def read(data: bytes, request: Request) -> Loaded:
    """Read the matrix in a MATLAB file. In the collection's files that is Problem.A."""
    kind = version(data)
    format = f"MATLAB {kind}"
    with blaming("MATLAB file"):
        if kind == "v7.3":
            with hdf5.variables(data, format, request) as parts:
                return choose(parts, "variable", request, "Problem.A")
        if kind != "v4":
            request.admit_unpacked(_unpacked_size(data))
        return choose(dict(_variables(data, format, request)), "variable", request, "Problem.A")


def _unpacked_size(data: bytes) -> int:
    tag = struct.Struct("<2I" if data[126:HEADER_BYTES] == b"IM" else ">2I")
    at, total = HEADER_BYTES, 0
    while at < len(data):
        kind, size = tag.unpack_from(data, at)
        start, at = at + tag.size, at + tag.size + size
        if at > len(data):
            raise damaged("MATLAB file", "it ends inside a variable")
        if kind == COMPRESSED:
            _, size = tag.unpack(zlib.decompressobj().decompress(data[start : start + 1024], 8))
        total += size
    return total


def _variables(data: bytes, format: str, request: Request) -> Iterator[tuple[str, Part]]:
    import scipy.io

    stream: Any = io.BytesIO(data)

    def fetch(name: str) -> Any:
        with blaming("MATLAB file"):
            return scipy.io.loadmat(stream, variable_names=[name], spmatrix=False)[name]

    def fetch_admitted(name: str, shape: tuple[int, ...], kind: str) -> Any:
        # A logical matrix may be sparse, and the header does not say how full a sparse one is.
        request.admit(*flat_shape(shape), stored=0 if kind in ("sparse", "logical") else None)
        return fetch(name)

    for name, shape, kind in scipy.io.whosmat(stream):
        if kind in ("struct", "cell"):
            yield from _nested(name, fetch(name), format)
        elif kind.startswith(NUMERIC) and 0 not in shape and not name.startswith("__"):
            yield name, variable(name, shape, partial(fetch_admitted, name, shape, kind), format)


def _nested(name: str, value: Any, format: str) -> Iterator[tuple[str, Part]]:
    """Yield the numeric arrays inside a struct or a cell array."""
    if is_sparse(value) or value.dtype.kind in "biufc":
        if 0 not in value.shape:
            yield name, variable(name, value.shape, lambda: value, format)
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
