"""A small file that unpacks to a great deal is refused before it has taken the memory."""

import bz2
import gzip
import io
import lzma
import random
import tarfile
import zipfile
import zlib

import numpy as np
import pytest

from kaczmarz_core.matrices.readers import Fault, read
from kaczmarz_core.matrices.readers.common.unpacking import inflated
from kaczmarz_core.matrices.sizes import Limits
from tests.core.matrices.readers import files
from tests.core.matrices.readers.files import (
    A,
    B,
    array,
    element,
    mat,
    mat73,
    mtx,
    refused,
    same,
    understated,
    zipped,
)

MB = 1 << 20
BOMB = 32 * MB
LIMITS = Limits(unpacked_bytes=2 * MB)
METHODS = {"deflate": zipfile.ZIP_DEFLATED, "bzip2": zipfile.ZIP_BZIP2, "lzma": zipfile.ZIP_LZMA}


def lying_zip(name, method, others=()):
    return understated(zipped(dict(others) | {name: bytes(BOMB)}, method), 100)


def lying_workbook():
    members = files.unzipped(files.xlsx(S=A.tolist()))
    del members["xl/styles.xml"]
    return lying_zip("xl/styles.xml", zipfile.ZIP_DEFLATED, members)


def lying_variable(nested):
    variable = array(6, "A", (2, 2), element(9, bytes(BOMB)))
    variable = array(1, "c", (1, 1), variable) if nested else variable
    return mat({}) + files.compressed(variable[:4] + (100).to_bytes(4, "little") + variable[8:])


def chunked(shape, chunks, packed=None, **options):
    def extra(file):
        dataset = file.create_dataset("A", shape, float, chunks=chunks, **options)
        if packed:
            dataset.id.write_direct_chunk((0, 0), packed)

    return mat73({}, extra)


def tar_of(count, shared=None, own=None):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w", pax_headers=shared) as archive:
        for k in range(count):
            entry = tarfile.TarInfo(f"{k}.md")
            entry.pax_headers = own or {}
            archive.addfile(entry)
    return stream.getvalue()


def long_zip_list():
    data = zipped({"a": b""})
    start, end = data.index(b"PK\1\2"), data.index(b"PK\5\6")
    listing = data[start:end] * 100_000
    size = len(listing).to_bytes(4, "little")
    return data[:start] + listing + data[end : end + 12] + size + data[end + 16 :]


BOMBS = {
    "gzip": (lambda: gzip.compress(bytes(BOMB)) + gzip.compress(b"1"), Fault.TOO_LARGE),
    "bzip2": (lambda: bz2.compress(bytes(BOMB)), Fault.TOO_LARGE),
    "xz": (lambda: lzma.compress(bytes(BOMB), preset=0), Fault.TOO_LARGE),
    "tar.gz": (lambda: files.tarred({"A": bytes(BOMB)}), Fault.TOO_LARGE),
    "zip": (lambda: lying_zip("A", zipfile.ZIP_DEFLATED), Fault.DAMAGED),
    "zip of bzip2": (lambda: lying_zip("A", zipfile.ZIP_BZIP2), Fault.DAMAGED),
    "zip of lzma": (lambda: lying_zip("A", zipfile.ZIP_LZMA), Fault.DAMAGED),
    "zip's list": (long_zip_list, Fault.TOO_LARGE),
    "npz": (lambda: lying_zip("A.npy", zipfile.ZIP_BZIP2), Fault.DAMAGED),
    "xlsx": (lying_workbook, Fault.DAMAGED),
    "tar's shared headers": (
        lambda: tar_of(500, shared={f"k{k}": "" for k in range(5000)}),
        Fault.NO_MATRIX,
    ),
    "tar's map of holes": (
        lambda: tar_of(1, own={"GNU.sparse.map": ",".join(["300"] * 500_000)}),
        Fault.TOO_LARGE,
    ),
    "mat variable": (lambda: lying_variable(nested=False), Fault.TOO_LARGE),
    "mat cell": (lambda: lying_variable(nested=True), Fault.TOO_LARGE),
    "mat cell's shape": (
        lambda: mat({}) + array(1, "c", (1, 1), array(1, "", (BOMB // 8, 1))),
        Fault.TOO_LARGE,
    ),
    "hdf5 chunk": (
        lambda: chunked((2, 2), (2, 2), zlib.compress(bytes(BOMB)), compression="gzip"),
        Fault.DAMAGED,
    ),
    "hdf5 chunk count": (lambda: chunked((200, 200), (1, 1)), Fault.TOO_LARGE),
    "hdf5 filter": (lambda: chunked((2, 2), (2, 2), compression="lzf"), Fault.UNSUPPORTED),
}


@pytest.mark.parametrize("kind", BOMBS)
@pytest.mark.slow
def test_peak_memory(kind):
    make, fault = BOMBS[kind]
    data = make()
    note, peak = files.refusal_and_peak(lambda: read(data, limits=LIMITS, trusted=True))
    assert note.kind is fault
    assert peak < 8 * MB


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_every_zip_method_is_read_and_checked(method):
    data = zipped({"README": b"", "A.mtx": mtx(A), "b.txt": b"5 -6 7.5 8" + b" " * 2 * MB}, method)
    loaded = read(data)
    same(loaded.A, A)
    same(loaded.b, B)
    data = bytearray(zipped({"A.mtx": mtx(A)}, method))
    data[data.index(b"PK\1\2") + 16] ^= 1  # its checksum
    assert refused(bytes(data)).kind is Fault.DAMAGED


@pytest.mark.parametrize("options", [{}, {"shuffle": True, "fletcher32": True}])
def test_honest_chunks(options):
    def extra(file):
        file.create_dataset("A", data=A.T, chunks=(2, 3), compression="gzip", **options)

    same(read(mat73({}, extra), trusted=True).A, A)


def test_variables_share_one_limit():
    cell = array(1, "c", (1, 1), array(6, "", (1, MB // 8), element(9, bytes(MB))))
    lying = files.compressed(cell[:4] + (100).to_bytes(4, "little") + cell[8:])
    assert not np.any(read(mat({}) + lying, limits=LIMITS, trusted=True).A)
    assert refused(mat({}) + 3 * lying, limits=LIMITS, trusted=True).kind is Fault.TOO_LARGE


def test_a_variable_with_bytes_left_over_is_damaged():
    data = mat({}) + files.compressed(mat({"A": A})[128:] + bytes(8))
    assert refused(data, trusted=True).kind is Fault.DAMAGED


@pytest.mark.parametrize("size", [1, 7, 4096])
@pytest.mark.parametrize("end", [lambda z: z, lambda z: z[:-4], lambda z: z + b"more"])
def test_inflating_in_pieces(size, end):
    data = random.Random(0).randbytes(5000) + bytes(20_000)
    pieces = list(inflated(end(zlib.compress(data)), size))
    assert b"".join(pieces) == data
    assert max(map(len, pieces)) <= size
