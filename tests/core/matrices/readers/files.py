"""Files for the readers' tests, made in memory."""

import io
import struct
import tarfile
import tracemalloc
import zipfile
import zlib
from typing import NamedTuple

import h5py
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse as sp

from kaczmarz_core import InputError
from kaczmarz_core.base.arrays import dense
from kaczmarz_core.matrices.readers import Fault, Note, read

A = np.array([[1.5, 0, -2], [0, 4, 0.25], [7, 0, 0], [0, -1e-3, 9]])
B = np.array([5.0, -6, 7.5, 8])


def same(found, expected):
    np.testing.assert_array_equal(dense(found), np.asarray(expected) + 0.0, strict=True)


class Why(NamedTuple):
    """The facts of a refusal, and any piece of the input that its message must show."""

    fault: Fault
    line: int | None = None
    entry: int | None = None
    showing: str = ""


def refused(data, **options):
    """The note of the error that reading raises."""
    with pytest.raises(InputError) as caught:
        read(data.encode() if isinstance(data, str) else data, **options)
    return Note.of(caught.value)


def assert_refused(data, why, **options):
    note = refused(data, **options)
    assert (note.kind, note.line, note.entry) == why[:3], note
    assert why.showing in note


def saved(save, *args, **options):
    stream = io.BytesIO()
    save(stream, *args, **options)
    return stream.getvalue()


def mtx(matrix):
    return saved(scipy.io.mmwrite, matrix)


def mat(variables, **options):
    return saved(scipy.io.savemat, variables, **options)


def mat73(variables, extra=lambda file: None):
    def put(group, name, value):
        if isinstance(value, dict):
            struct = group.create_group(name)
            for field, item in value.items():
                put(struct, field, item)
        elif isinstance(value, str):
            group[name] = np.array([[ord(char)] for char in value], np.uint16)
            group[name].attrs["MATLAB_class"] = np.bytes_("char")
        elif sp.issparse(value):
            node, columns = group.create_group(name), value.tocsc()
            node.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
            node["data"] = columns.data
            node["ir"], node["jc"] = np.uint64(columns.indices), np.uint64(columns.indptr)
        elif np.iscomplexobj(value):
            group[name] = value.T.copy().view([("real", float), ("imag", float)])
        else:
            group[name] = np.atleast_2d(value).T

    stream = io.BytesIO()
    with h5py.File(stream, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
        extra(file)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + stream.getvalue()[128:]


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return stream.getvalue()


def tarred(members, mode="w:gz"):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode=mode) as archive:
        for name, data in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return stream.getvalue()


def boeing(format, values, kind="RUA", side=""):
    """A 2×2 file with entries at (1, 1), (2, 1) and (2, 2), whose indices touch."""
    lines = [
        "A small matrix".ljust(72) + "SMALL",
        "".join(f"{count:14}" for count in (3, 1, 1, 1, int(bool(side)))),
        kind.ljust(14) + "".join(f"{count:14}" for count in (2, 2, 3, 0)),
        f"{'(3I1)':16}{'(3I1)':16}{format:20}{format:20}",
        *(["F".ljust(14) + f"{1:14}{0:14}"] if side else []),
        "134",
        "122",
        values,
        side,
    ]
    return ("\n".join(lines).rstrip() + "\n").encode()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def understated(data, size):
    """The zip archive, with its last member declaring another size."""
    at = data.rindex(b"PK\1\2") + 24
    return data[:at] + size.to_bytes(4, "little") + data[at + 4 :]


def element(type_, contents):
    """A piece of a MATLAB v5 file."""
    return struct.pack("<2I", type_, len(contents)) + contents + bytes(-len(contents) % 8)


def array(class_, name, shape, *contents):
    """A MATLAB v5 array. An opaque one has no shape."""
    flags = element(6, struct.pack("<2I", class_, 0))
    sides = element(5, np.int32(shape).tobytes()) if shape else b""
    return element(14, flags + sides + element(1, name.encode()) + b"".join(contents))


def compressed(variable):
    packed = zlib.compress(variable)
    return struct.pack("<2I", 15, len(packed)) + packed


def refusal_and_peak(call):
    """The note of the `InputError` that a call raises, and the most memory that it held."""
    tracemalloc.start()
    try:
        with pytest.raises(InputError) as caught:
            call()
        return Note.of(caught.value), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
