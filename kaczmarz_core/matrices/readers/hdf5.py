"""The variables of a MATLAB v7.3 file, which is HDF5. Nothing outside the file is ever opened."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Array, Matrix
from ...errors import InputError
from .build import flat_shape, from_compressed
from .loaded import blaming
from .parts import Part, variable
from .request import Request

MOST_LEVELS = 4


@contextmanager
def variables(data: bytes, format: str, request: Request) -> Iterator[dict[str, Part]]:
    """Open the file, and give its numeric variables and struct fields by name."""
    import h5py

    def walk(group: Any, prefix: str, level: int) -> Iterator[tuple[str, Part]]:
        for key, node in _children(group).items():
            name = prefix + key
            if key.startswith("#") or node.attrs.get("MATLAB_empty", 0):
                continue
            if "MATLAB_sparse" in node.attrs:
                shape = int(node.attrs["MATLAB_sparse"]), len(_children(node)["jc"]) - 1
                yield name, variable(name, shape, partial(_sparse, node, shape, request), format)
            elif isinstance(node, h5py.Group) and level < MOST_LEVELS:
                yield from walk(node, f"{name}.", level + 1)
            elif isinstance(node, h5py.Dataset) and _is_numeric(node):
                yield name, variable(name, node.shape[::-1], partial(_dense, node, request), format)

    with h5py.File(io.BytesIO(data), "r") as file:
        yield dict(walk(file, "", 0))


def _children(group: Any) -> dict[str, Any]:
    import h5py

    # A soft link can lead through an external one, so only hard links are followed.
    own = [key for key in group if isinstance(group.get(key, getlink=True), h5py.HardLink)]
    children = {key: group[key] for key in own}
    for node in children.values():
        if isinstance(node, h5py.Dataset) and (node.is_virtual or node.external):
            raise InputError("The file keeps its data in other files. Save it again from MATLAB.")
    return children


def _is_numeric(dataset: Any) -> bool:
    if dataset.attrs.get("MATLAB_class") in (b"char", "char"):
        return False
    numbers = dataset.dtype.kind in "biufc" or dataset.dtype.names == ("real", "imag")
    return numbers and "MATLAB_object_decode" not in dataset.attrs


def _dense(dataset: Any, request: Request) -> Array:
    request.admit(*flat_shape(dataset.shape[::-1]))
    return _values(dataset, request).T


def _sparse(group: Any, shape: tuple[int, int], request: Request) -> Matrix:
    datasets = _children(group)
    request.admit(*shape, stored=datasets["data"].size if "data" in datasets else 0)
    request.admit_unpacked(sum(dataset.nbytes for dataset in datasets.values()))
    pointers, i, v = (
        _values(datasets[key], request) if key in datasets else np.zeros(0, int)
        for key in ("jc", "ir", "data")
    )
    return from_compressed(shape, pointers, i, v, request)


def _values(dataset: Any, request: Request) -> Array:
    chunk = math.prod(dataset.chunks or ()) * dataset.dtype.itemsize
    request.admit_unpacked(max(dataset.nbytes, chunk))
    with blaming("MATLAB file"):
        values = np.asarray(dataset[()])
        return values["real"] + 1j * values["imag"] if values.dtype.names else values
