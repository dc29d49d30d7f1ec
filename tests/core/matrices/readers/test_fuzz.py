"""Whatever is done to a file, reading gives a sound matrix or an `InputError`."""

import os
import random
import re
from contextlib import suppress

import numpy as np
import pytest
import scipy.sparse as sp

from kaczmarz_core import InputError
from kaczmarz_core.base.arrays import is_sparse
from kaczmarz_core.matrices import Limits
from kaczmarz_core.matrices.readers import Fault, Note, read, read_vector
from tests.core.matrices.readers.files import (
    A,
    B,
    Why,
    assert_refused,
    boeing,
    mat,
    mat73,
    mtx,
    refused,
    saved,
    tarred,
    xlsx,
    zipped,
)

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "120"))  # raise it after a change to a reader
SAMPLES = {
    "coordinate": mtx(sp.coo_array(A.T @ A)),
    "array": mtx(A * (1 + 1j)),
    "boeing": boeing("(1P,3D9.2)", " 1.50D+00-2.00D+00 3.00D+00", "RSA", " 1.50D+00-2.00D+00"),
    "csv": b'Title\n,x,"y",b\n0,1.5,-2,1/3\n1,3,4e1,1+2i\n# end\n',
    "semicolons": b"id;1;2\n1;1,5;2\n2;3;4\n",
    "spaces": b"0 1\n3 4\n",
    "utf-16": "x\ty\n1\t−2\n".encode("utf-16"),
    "matlab literal": b"A = [1 -2; 3 4i]'; b = [1, 2];",
    "python literal": b"np.array([[1, 2], [3, 4]], dtype=float)",
    "npy": saved(np.save, A),
    "npz": saved(sp.save_npz, sp.csr_array(A), compressed=False),
    "tar": tarred({"n/n.mtx": mtx(A), "n/n_b.mtx": mtx(B[None])}, "w")[:2560],
    "zip": zipped({"A.mtx": mtx(A), "b.txt": b"1 2 3 4"}),
    "xlsx": xlsx(S=A.tolist()),
}
WRITTEN = {
    "octave": "# name: A\n# type: sparse complex matrix\n# nnz: 2\n# rows: 2\n# columns: 2\n"
    "1 1 (1,2)\n2 2 (3,0)\n\n# name: b\n# type: int8 matrix\n# ndims: 2\n 2 1\n 5\n 6\n",
    "permutation": "# name: P\n# type: permutation matrix\n# size: 2\n# orient: c\n2\n1\n",
    "bands": ">> A\nA =\n 1.0e+03 *\n Columns 1 through 2\n 1.5 2\n Column 3\n 3\n>> b\nb = 2\n",
    "printed sparse": "Compressed Column Sparse (rows = 2, cols = 3, nnz = 1)\n (1, 2) -> 5 + 1i",
    "r console": "> A\n     [,1]  b\n[1,]  1.5 -2\n[2,]  3.0  4\n> b\n[1] 5 6",
    "pandas": "     x  y  \\\nid      \n0  1.5 -2\n1  3.0  4\n\n   b\n0  5\n1  6",
    "jupyter": "In [1]: b = [np.float64(1), 2]\nOut[2]:\narray([[1., 2.],\n       [3., 4.]])",
    "series": "0    1.5\n1    2.0\nName: b, dtype: float64",
    "equations": "Solve:\n(1) 3x_1 + x_2/2 = 2^3\n(2) 2(x_1 - 1.5e1x_2) = -(1+2i)",
    "bar": "[ 1.5 -2 | 5 ]\n[ 3 4 | 6 ]",
    "latex": r"A=\left[\begin{array}{cc|c}\frac12&2&3\\4&5&6\end{array}\right]^T",
    "latex system": r"\begin{bmatrix}1&2\end{bmatrix}x=\begin{bmatrix}3\end{bmatrix}",
    "latex equations": r"\begin{cases}\frac{x_{1}}{2}-y&=1\\y&=2\cdot3\end{cases}",
    "json": '{"s": {"A": [[1, 2.5], [3, 4]], "b": [5, 6]}, "t": {"p": {"x": 1}, "q": {"x": 2}}}',
    "json entries": '{"shape": [2, 2], "row": [0, 1], "col": [1, 0], "data": [1, 2]}',
    "json records": '[{"x": 1, "b": 2}, {"x": 3, "b": 4}]',
    "dput": 'structure(c(1, -2, 3, 4), dim = c(2L, 2L), dimnames = list(NULL, c("x", "b")))',
    "r code": "A <- matrix(1:4, 2, byrow = TRUE); b <- cbind(c(1, 2/3))",
    "mathematica": "{{1.5*^-1, 2 + I}, {1/2, 3`10}}",
    "entries": "# row,col,value\n0,1,2.5\n1,0,3",
    "vector": "%%MatrixMarket vector coordinate real general\n4 2\n1 5\n4 8\n",
}
SAMPLES |= {kind: text.encode() for kind, text in WRITTEN.items()}
NATIVE = {"v5": mat({"P": {"A": sp.csc_array(A)}}), "v7.3": mat73({"A": sp.csc_array(A)})}
PIECES = [*(char.encode() for char in "\n\t ,;|\"'#%[]()-+./0129eDij=²−\0"), b"\xff"]
PIECES += [b"9" * 30, b"1e308", b"nan", b"x", b"...", b"\\\\", b'""', b"[]", b"{}", b"null"]
PIECES += [char.encode() for char in "{}&\\^*:_>"]
OPTIONS = [{}] * 6 + [{"decimal": "comma"}, {"header": "yes"}, {"index": "yes"}, {"variable": "b"}]
OPTIONS += [{"layout": "triplets"}]


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        piece = rng.choice([b"", rng.randbytes(1), *rng.sample(PIECES, 4)])
        data[at : at + rng.choice([0, 1, len(piece), len(piece), 8])] = piece
    return bytes(data[: rng.randrange(len(data) + 1)] if rng.random() < 0.15 else data)


def check(data, **options):
    try:
        loaded = read(data, **options)
    except InputError as error:
        fault = Note.of(error).kind
    else:
        assert loaded.A.dtype in (float, complex)
        assert min(loaded.A.shape) > 0
        assert np.isfinite(loaded.A.data if is_sparse(loaded.A) else loaded.A).all()
        assert loaded.b is None or loaded.b.shape == loaded.A.shape[:1]
        return
    assert isinstance(fault, Fault)


@pytest.mark.filterwarnings("ignore::UserWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("kind", SAMPLES)
def test_mutations(kind):
    rng = random.Random(kind)
    for _ in range(ROUNDS):
        data, options = mutated(SAMPLES[kind], rng), rng.choice(OPTIONS)
        check(data, trusted=True, **options)
        with suppress(InputError):
            assert read_vector(data, trusted=True, **options).ndim == 1


@pytest.mark.parametrize("kind", WRITTEN)
def test_shuffled_tokens(kind):
    rng = random.Random(kind)
    tokens = re.findall(r"\\?\w+|\W", WRITTEN[kind])
    for _ in range(ROUNDS):
        changed = list(tokens)
        for _ in range(rng.randint(1, 3)):
            at, start = rng.randrange(len(changed) + 1), rng.randrange(len(tokens))
            changed[at : at + rng.randrange(6)] = tokens[start : start + rng.randrange(6)]
        check("".join(changed).encode())


@pytest.mark.parametrize(
    ("before", "opening", "closing", "after"),
    [
        ("", "[", "]", ""),
        (">> A = ", "{", "}", ""),
        ("x + ", "(", ")", " = 1"),
        ("x + ", "|", "|", " = 1"),
        (r"\begin{cases}x + ", "{", "}", r" = 1\end{cases}"),
        ("", '{"a":', "}", ""),
        ("", "c(", ")", ""),
        ("", "# name: s\n# type: scalar struct\n# length: 1\n", "", ""),
    ],
)
@pytest.mark.parametrize("depth", [20, 20_000])
def test_deep_nesting_is_refused(before, opening, closing, after, depth):
    text = f"{before}{opening * depth}1{closing * depth}{after}"
    assert_refused(text, Why(Fault.TOO_LARGE, showing="16"))


@pytest.mark.parametrize(
    "text",
    [
        "A =\n Columns 1 through 2\n" + " 1 2\n" * 6,
        "     [,1]\n" + "".join(f"[{k},]    1\n" for k in range(1, 7)),
        "  (0, 0)\t1\n  (9, 0)\t1",
        "x + y = 1\n" * 6,
        r"\begin{bmatrix}" + r"1 & 2 \\" * 6 + r"\end{bmatrix}",
        '{"A": [[1, 2, 3, 4, 5, 6]]}',
        "matrix(1:12, 6)",
        "row,col,value\n6,1,1",
        "# name: D\n# type: diagonal matrix\n# rows: 6\n# columns: 1\n1\n",
    ],
)
def test_the_limits_hold_for_every_form(text):
    assert max(read(text.encode()).A.shape) > 5
    assert refused(text, limits=Limits(side=5)).kind is Fault.TOO_LARGE


@pytest.mark.parametrize("kind", NATIVE)
def test_mutations_in_the_child(kind):
    rng = random.Random(kind)
    for _ in range(max(1, ROUNDS // 60)):  # each starts a process
        check(mutated(NATIVE[kind], rng))
