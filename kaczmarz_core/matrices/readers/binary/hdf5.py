"""The variables of a MATLAB v7.3 file, which is HDF5. Nothing outside the file is ever opened."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from ....base.arrays import Array, Matrix
from ..common.build import flat_shape, from_compressed
from ..common.loaded import as_damage, damaged, refusal
from ..common.notes import Fault
from ..common.parts import Part, variable
from ..common.request import Request
from ..common.unpacking import inflated

MOST_LEVELS = 4
OLD_OBJECT = 2  # an object whose fields are stored as a struct's are
DEFLATE, SHUFFLE, CHECKSUM = 1, 2, 3
CHUNK_OVERHEAD = 4096  # bytes that HDF5 takes for each chunk that it reads, however small


@contextmanager
def variables(data: bytes, format: str, request: Request) -> Iterator[dict[str, Part | str]]:
    """Open the file, and give its variables and struct fields by name.

    Each value is a `Part` for an array of numbers, and the name of the MATLAB class otherwise.
    """
    try:
        import h5py
    except ImportError:
        raise refusal(
            Fault.UNSUPPORTED,
            "A MATLAB v7.3 file needs the package h5py, which is not installed. Install it, or "
            "save the file again in MATLAB with the option -v7.",
        ) from None

    def walk(group: Any, prefix: str, level: int) -> Iterator[tuple[str, Part | str]]:
        for key, node in _children(group).items():
            name = prefix + key
            if key.startswith("#"):
                continue
            if node.attrs.get("MATLAB_empty", 0):
                yield name, "empty"
            elif node.attrs.get("MATLAB_object_decode", OLD_OBJECT) != OLD_OBJECT:
                yield name, _class(node)
            elif "MATLAB_sparse" in node.attrs:
                shape = int(node.attrs["MATLAB_sparse"]), len(_children(node)["jc"]) - 1
                fetch = partial(_sparse, node, shape, request)
                yield name, variable(name, shape, fetch, format, "F")
            elif isinstance(node, h5py.Group) and level < MOST_LEVELS:
                yield from walk(node, f"{name}.", level + 1)
            elif isinstance(node, h5py.Dataset) and _is_numeric(node):
                fetch = partial(_dense, node, request)
                yield name, variable(name, node.shape[::-1], fetch, format, "F")
            else:
                yield name, _class(node)

    with h5py.File(io.BytesIO(data), "r") as file:
        yield dict(walk(file, "", 0))


def _children(group: Any) -> dict[str, Any]:
    import h5py

    # A soft link can lead to an external link, so only hard links are followed.
    own = [key for key in group if isinstance(group.get(key, getlink=True), h5py.HardLink)]
    children = {key: group[key] for key in own}
    for node in children.values():
        if isinstance(node, h5py.Dataset) and (node.is_virtual or node.external):
            raise refusal(
                Fault.UNSUPPORTED,
                "The file keeps its data in other files. Save it again from MATLAB.",
            )
    return children


def _class(node: Any) -> str:
    name = node.attrs.get("MATLAB_class", "cell")  # a struct array's fields are unnamed cells
    return name.decode("latin-1") if isinstance(name, bytes) else str(name)


def _is_numeric(dataset: Any) -> bool:
    if _class(dataset) == "char":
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
    request.admit_unpacked(dataset.nbytes)
    with as_damage("MATLAB file"):
        if dataset.chunks:
            _admit_chunks(dataset, request)
        values = np.asarray(dataset[()])
        return values["real"] + 1j * values["imag"] if values.dtype.names else values


def _admit_chunks(dataset: Any, request: Request) -> None:
    """Check each chunk's size first, since HDF5 unpacks all of a chunk whatever it declares."""
    size = math.prod(dataset.chunks) * dataset.dtype.itemsize
    sides = zip(dataset.shape, dataset.chunks, strict=True)
    count = math.prod((length + step - 1) // step for length, step in sides)
    request.admit_unpacked(max(size, count * CHUNK_OVERHEAD))
    settings = dataset.id.get_create_plist()
    filters = [settings.get_filter(k)[0] for k in range(settings.get_nfilters())]
    if [f for f in filters if f != CHECKSUM] not in ([], [SHUFFLE], [DEFLATE], [SHUFFLE, DEFLATE]):
        raise refusal(
            Fault.UNSUPPORTED,
            "The file has a kind of compression that MATLAB does not use. Save it again in "
            "MATLAB with the option -v7.",
        )

    def measure(chunk: Any) -> None:
        skipped, packed = dataset.id.read_direct_chunk(chunk.chunk_offset)
        is_deflated = not skipped & (1 << filters.index(DEFLATE))  # one bit for each filter
        if is_deflated:
            totals = accumulate(map(len, inflated(packed)))
            if any(total > size + 4 * filters.count(CHECKSUM) for total in totals):
                raise damaged("MATLAB file", "a chunk is longer than it declares")

    if DEFLATE in filters:
        dataset.id.chunk_iter(measure)
