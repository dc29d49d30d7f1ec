"""MATLAB files with strings, tables and other objects beside the matrix."""

import h5py
import numpy as np
import pytest

from kaczmarz_core.matrices.readers import Fault, read, read_vector
from tests.core.matrices.readers.files import (
    A,
    B,
    Why,
    array,
    assert_refused,
    compressed,
    element,
    mat,
    mat73,
    refused,
    same,
)
from tests.shared import shared

pytestmark = pytest.mark.usefixtures("no_child")

HEADER = mat({})
POINTER = np.uint32([0xDD000000, 2, 1, 1, 1, 1])
CONTENTS = array(9, "", (8, 8), element(2, bytes(64)))


def numbers(name, values):
    values = np.atleast_2d(values)
    return array(6, name, values.shape, element(9, values.tobytes("F")))


def opaque(name, classname):
    pointer = array(13, "", (6, 1), element(6, POINTER.tobytes()))
    return array(17, name, None, element(1, b"MCOS"), element(1, classname.encode()), pointer)


def struct(name, **fields):
    names = b"".join(field.encode().ljust(32, b"\0") for field in fields)
    width = element(5, np.int32(32).tobytes())
    return array(2, name, (1, 1), width, element(1, names), *fields.values())


def handle(name):
    return array(16, name, (1, 1), struct("", workspace=numbers("", 2 * A)))


def version_7(classname, **matrices):
    variables = [opaque("T", classname), *(numbers(*item) for item in matrices.items()), CONTENTS]
    return HEADER + b"".join(map(compressed, variables))


def version_6(classname, **matrices):
    variables = [*(numbers(*item) for item in matrices.items()), opaque("T", classname), CONTENTS]
    return HEADER + b"".join(variables)


def version_73(classname, **matrices):
    def extra(file):
        file["T"], file["#subsystem#/MCOS"] = POINTER[None], A
        file["T"].attrs.update(MATLAB_class=np.bytes_(classname), MATLAB_object_decode=3)

    return mat73(matrices, extra)


@pytest.mark.parametrize("write", [version_6, version_7, version_73])
@pytest.mark.parametrize("classname", ["string", "table", "containers.Map"])
def test_an_object_beside_the_matrix(write, classname):
    data = write(classname, K=A, b=B)
    loaded = read(data, trusted=True)
    same(loaded.A, A)
    same(loaded.b, B)
    same(read_vector(data, trusted=True), B)
    assert f"“T” ({classname})" in loaded.notes[-1]


@pytest.mark.parametrize("write", [version_6, version_7, version_73])
def test_an_object_in_place_of_the_matrix(write):
    why = Why(Fault.NO_MATRIX, showing="“T” (table)")
    assert_refused(write("table"), why)
    assert_refused(write("table", K=A), why, variable="T")
    assert "table2array" in refused(write("table"))


def test_objects_inside_structs_and_cells():
    inner = struct("S", K=numbers("", A), b=opaque("", "string"), f=handle(""))
    cell = array(1, "c", (1, 1), opaque("", "datetime"))
    loaded = read(HEADER + inner + cell + handle("g") + CONTENTS)
    same(loaded.A, A)
    chosen, skipped = loaded.notes
    assert "“S.K”" in chosen
    assert "“S.b” (string), “S.f” (function_handle)" in skipped
    assert "“c{1}” (datetime), “g” (function_handle)" in skipped


def test_a_function_and_a_cell_in_version_73():
    def extra(file):
        file["f/workspace"] = 2 * A
        file["f"].attrs.update(MATLAB_class=np.bytes_("function_handle"), MATLAB_object_decode=1)
        file.create_dataset("c", (1, 1), h5py.ref_dtype).attrs["MATLAB_class"] = np.bytes_("cell")

    loaded = read(mat73({"K": A}, extra), trusted=True)
    same(loaded.A, A)
    assert "“c” (cell), “f” (function_handle)" in loaded.notes[-1]


@pytest.mark.parametrize("write", [lambda v: mat(v, format="4"), mat, mat73])
def test_a_long_list_is_cut_short(write):
    notes = read(write({"K": A} | dict.fromkeys("stuvwxyz", "text")), trusted=True).notes
    assert notes[-1].endswith("“w” (char), “x” (char) and 2 more.")


def test_a_file_that_matlab_wrote():
    loaded = read(shared("formats/with_object.mat"))
    assert (loaded.A.shape, loaded.A.nnz) == ((10, 10), 25)
    assert loaded.skipped == ("n",)
    assert "“G” (GrB), “H” (GrB), “R” (GrB), “X” (GrB)" in loaded.notes[-1]
