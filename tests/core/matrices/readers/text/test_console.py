"""What MATLAB, Octave, R, Julia and Python print, copied from their consoles."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

from kaczmarz_core.matrices.readers import Fault, Kind, read, read_vector
from tests.core.matrices.readers.files import A, Why, assert_refused, same

M = [[1.5, -2], [3, 4]]
MATLAB = "\n\n    1.5000   -2.0000\n    3.0000    4.0000\n\n"
R = "     [,1] [,2]\n[1,]  1.5   -2\n[2,]  3.0    4\n"
NUMPY = "array([[ 1.5, -2. ],\n       [ 3. ,  4. ]])\n"


@pytest.mark.parametrize(
    "text",
    [
        f">> A\n\nA ={MATLAB}>> ",
        f">> A = [3/2 -2; 3 4]\n\nA ={MATLAB}",
        f">> inv(B)\n\nans ={MATLAB}",
        f">> disp(A){MATLAB}",
        f"K>> A\nA ={MATLAB}K>>",
        f">> format short\n>> A = rand(2);\n>> A\n\nA ={MATLAB}",
        f">> n = 2\n\nn =\n\n     2\n\n>> A\n\nA ={MATLAB}",
        f">> size(A)\n\nans =\n\n     2     2\n\n>> A\n\nA ={MATLAB}",
        f"A =\n\n  2×2 single matrix{MATLAB}",
        f"A = 2×2{MATLAB}",
        f"octave:12> A\nA ={MATLAB}octave:13> ",
        "A =\n\n   1.0e-03 *\n\n    1500.0   -2000.0\n    3000.0    4000.0\n",
        "   1.0e+02 *\n\n    0.0150   -0.0200\n    0.0300    0.0400\n",
        "A =\n\n  Column 1\n\n    1.5000\n    3.0000\n\n  Column 2\n\n   -2.0000\n    4.0000\n",
        "A =\n\n Column 1:\n\n   1.5000\n   3.0000\n\n Column 2:\n\n  -2.0000\n   4.0000\n",
        "A =\n\n   1.5000e+00  -2.0000e+00\n   3.0000e+00   4.0000e+00\n",
        "A =\n\n       3/2           -2       \n       3              4       \n",
        "S =\n\n   (1,1)       1.5000\n   (2,1)       3.0000\n   (1,2)      -2.0000\n   (2,2)  4\n",
        "S =\n  2×2 sparse double matrix (4 nonzeros)\n (1,1) 1.5\n (2,1) 3\n (1,2) -2\n (2,2) 4",
        "S =\n   1.0e+03 *\n (1,1) 0.0015\n (2,1) 0.0030\n (1,2) -0.0020\n (2,2) 0.0040",
        R,
        f"> A\n{R}> ",
        f"> A <- matrix(c(1.5, 3, -2, 4),\n+   nrow = 2)\n> print(A)\n{R}",
        f"> dim(A)\n[1] 2 2\n> A\n{R}",
        "       x  y\n[1,] 1.5 -2\n[2,] 3.0  4\n",
        "    [,1] [,2]\neq1  1.5   -2\neq2  3.0    4\n",
        "     [,1]\n[1,]  1.5\n[2,]  3.0\n     [,2]\n[1,]   -2\n[2,]    4\n",
        "> df\n   V1 V2\n1 1.5 -2\n2 3.0  4\n",
        '2 x 2 sparse Matrix of class "dgCMatrix"\n           \n[1,] 1.5 -2\n[2,] 3.0  4\n',
        '2 x 2 Matrix of class "dgeMatrix"\n' + R,
        "##      [,1] [,2]\n## [1,]  1.5   -2\n## [2,]  3.0    4\n",
        "#>      [,1] [,2]\n#> [1,]  1.5   -2\n#> [2,]  3.0    4\n",
        "julia> A\n2×2 Matrix{Float64}:\n 1.5  -2.0\n 3.0   4.0\n",
        NUMPY,
        f">>> A\n{NUMPY}>>> ",
        f">>> import numpy as np\n>>> A = np.loadtxt('A.txt')\n>>> A.shape\n(2, 2)\n>>> A\n{NUMPY}",
        ">>> print(A)\n[[ 1.5 -2. ]\n [ 3.   4. ]]\n",
        f"In [3]: A\nOut[3]: \n{NUMPY}\nIn [4]: ",
        f"Out[3]: {NUMPY}",
        f"[3]: {NUMPY}",
        f"\x1b[0;31mOut[3]: \x1b[0m{NUMPY}",
        "matrix([[ 1.5, -2. ],\n        [ 3. ,  4. ]])",
        "array([[ 1.5, -2. ],\n       [ 3. ,  4. ]], dtype=float32)",
        "tensor([[ 1.5000, -2.0000],\n        [ 3.0000,  4.0000]], dtype=torch.float64)",
        "Out[2]: \n     x  y\n0  1.5 -2\n1  3.0  4",
        "A =\n[[ 1.5 -2. ]\n [ 3.   4. ]]",
        "In[1]:= A\n\nOut[1]= {{1.5, -2}, {3, 4}}",
    ],
)
def test_printed_matrices_are_read_and_said_to_be_rounded(text):
    loaded = read(text.encode())
    same(loaded.A, M)
    assert loaded.b is None
    assert len(loaded.notes_of(Kind.ROUNDED)) == 1


@pytest.mark.parametrize(
    "text",
    [
        ">> A = [1.5 -2; 3 4];",
        ">> A = [1.5 -2\n3 4];\n>>",
        ">>> A = np.array([[1.5, -2],\n...               [3, 4]])",
        "In [1]: A = np.array([[1.5, -2],\n   ...:               [3, 4]])",
        "> A <- rbind(c(1.5, -2), c(3, 4))",
        "A =\n[1.5 -2; 3 4]",
        "[[np.float32(1.5), np.int64(-2)], [np.uint8(3), np.longdouble('4.0')]]",
        "[array([ 1.5, -2. ]), array([3., 4.])]",
        "[[Fraction(3, 2), Fraction(-2, 1)], [3, 4]]",
        "{{15.*^-1, -2}, {3, 0.04*^2}}",
        "{{1.5`20., -2}, {3, 4.`}}",
    ],
)
def test_what_was_typed_is_not_said_to_be_rounded(text):
    loaded = read(text.encode())
    same(loaded.A, M)
    assert not loaded.notes_of(Kind.ROUNDED)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "A =\n\n   1.0 + 2.0i   0.0 - 1.5i\n   3.0 + 0.0i  -4.0 - 1.0i",
            [[1 + 2j, -1.5j], [3, -4 - 1j]],
        ),
        ("A =\n\n   1 + 2i   0 - 1i\n   3 + 0i  -4 - 1i\n", [[1 + 2j, -1j], [3, -4 - 1j]]),
        ("A =\n 1.0e+02 *\n\n 0.0100 + 0.0200i  1.0000 - 0.5000i", [[1 + 2j, 100 - 50j]]),
        ("     [,1] [,2]\n[1,] 1+2i 0-1i\n", [[1 + 2j, -1j]]),
        ("[[np.complex128(1+2j), np.complex128(-1j)]]", [[1 + 2j, -1j]]),
        ("{{1 + 2 I, -I}, {I, 3 - I}}", [[1 + 2j, -1j], [1j, 3 - 1j]]),
        ("D =\n\nDiagonal Matrix\n\n   2   0\n   0   3\n", [[2, 0], [0, 3]]),
        ("A =\n\n  2×2 logical array\n\n   1   0\n   0   1\n", [[1, 0], [0, 1]]),
        ("A =\n\n     0     1     2\n     3     4     5\n", [[0, 1, 2], [3, 4, 5]]),
        ('2 x 2 sparse Matrix of class "dgCMatrix"\n\n[1,] 1 .\n[2,] . 2', [[1, 0], [0, 2]]),
        (
            "Compressed Column Sparse (rows = 2, cols = 3, nnz = 1 [17%])\n\n  (1, 2) -> 5",
            [[0, 5, 0], [0, 0, 0]],
        ),
        ("  (0, 0)\t1.5\n  (1, 2)\t-2.0", [[1.5, 0, 0], [0, 0, -2]]),
        ("  (1, 1)\t1.5", [[0, 0], [0, 1.5]]),
        ("  (np.int32(0), np.int32(1))\t1.5", [[0, 1.5]]),
        (">> A = [1 2; 3 4];\n>> A = [5 6; 7 8];", [[5, 6], [7, 8]]),
        ("A =\n 1.0e+03 *\n Columns 1 through 2\n 1.0 2.0\n Column 3\n 3.0", [[1e3, 2e3, 3e3]]),
        ("A =\n Columns 1 and 2:\n 1 2\n 4 5\n Column 3:\n 3\n 6", [[1, 2, 3], [4, 5, 6]]),
    ],
)
def test_values(text, expected):
    same(read(text.encode()).A, expected)


@pytest.mark.parametrize(
    "text",
    [
        f">> A\n\nA ={MATLAB}>> b\n\nb =\n\n     5\n     6\n\n>> x = A\\b\n\nx =\n 2.6\n -0.5\n",
        f"A ={MATLAB}b =\n\n   1.0e+03 *\n\n    0.0050\n    0.0060\n",
        ">> A = [1.5 -2; 3 4];\n>> b = [5; 6];\n>> A\\b\nans =\n 2.6\n -0.5",
        ">> A = [1.5 -2; 3 4]; b = [5; 6];",
        ">> A = [1.5 -2; 3 4]; b = [0; 0];\n>> b = [5; 6];",
        f"> A\n{R}> b\n[1] 5 6\n",
        "> cbind(A, b)\n            b\n[1,] 1.5 -2 5\n[2,] 3.0  4 6\n",
        f">>> A\n{NUMPY}>>> b\narray([5, 6])",
        f"In [1]: A\nOut[1]:\n{NUMPY}\nIn [2]: b\nOut[2]: array([5., 6.])",
        "    x1  x2  b\n0  1.5  -2  5\n1  3.0   4  6",
        "A = [[ 1.5 -2. ]\n [ 3.   4. ]]\nb = [5. 6.]",
    ],
)
def test_b_comes_along(text):
    loaded = read(text.encode())
    same(loaded.A, M)
    same(loaded.b, [5, 6])
    same(read_vector(text.encode()), [5, 6])


WIDE = np.arange(-30, 45).reshape(3, 25) * 12.25


@pytest.mark.parametrize("matrix", [A, WIDE, WIDE.T, A[:1], A[:, :1], A + 1j * A[::-1], A > 0])
@pytest.mark.parametrize(
    "show",
    [
        str,
        repr,
        lambda A: str([list(row) for row in A]),
        lambda A: pd.DataFrame(A).to_string(),
        lambda A: pd.DataFrame(A).to_string(line_width=60, show_dimensions=True),
        lambda A: pd.DataFrame(A).add_prefix("x").to_string(line_width=60),
        lambda A: pd.DataFrame(A).add_prefix("x").add_prefix("eq", axis=0).to_string(),
        lambda A: pd.DataFrame(A, 7 * np.arange(len(A)) + 3).add_prefix("x").to_string(),
        lambda A: pd.DataFrame(A).add_prefix("x").rename_axis("eq").to_string(),
        lambda A: pd.DataFrame(A).add_prefix("x").to_string(index=False),
    ],
)
def test_what_numpy_and_pandas_print(matrix, show):
    same(read(show(matrix).encode()).A, matrix)


@pytest.mark.parametrize("kind", [sp.csr_array, sp.csc_matrix, sp.coo_array, sp.lil_array])
@pytest.mark.parametrize("matrix", [A, np.pad(A, 1), A + 1j * A[::-1]])
def test_what_scipy_prints(kind, matrix):
    same(read(str(kind(matrix)).encode()).A, matrix)


@pytest.mark.parametrize(
    "show",
    [
        str,
        repr,
        lambda b: repr(pd.Series(b)),
        lambda b: repr(pd.Series(b, name="b")),
        lambda b: " [1] " + " ".join(map(str, b[:9])) + "\n[10] " + " ".join(map(str, b[9:])),
    ],
)
def test_printed_vectors(show):
    same(read_vector(show(WIDE[0]).encode()), WIDE[0])


@pytest.mark.parametrize(
    "text",
    [
        str(np.ones((40, 40))),
        repr(np.ones((40, 40))),
        repr(np.ones((2000, 2))),
        str(np.arange(2000.0)),
        str(np.random.default_rng(0).normal(size=2000)),
        str(np.random.default_rng(0).normal(size=(3, 2000))),
        pd.DataFrame(WIDE).to_string(max_cols=6),
        pd.DataFrame(WIDE.T).to_string(max_rows=6),
        pd.DataFrame(WIDE.T, columns=list("xyz")).to_string(max_rows=6, show_dimensions=True),
        str(sp.csr_array(WIDE)),
        "  (0, 0)\t1.0\n  :\t:\n  (9, 9)\t1.0",
        R + ' [ reached getOption("max.print") -- omitted 98 rows ]',
        "9×9 Matrix{Float64}:\n 1.0  …  2.0\n ⋮    ⋱\n 3.0  …  4.0",
        "1 2 3\n...\n7 8 9",
        "{{1, 2}, <<97>>, {3, 4}}",
    ],
    ids=lambda text: text[:20],
)
def test_output_with_dots_is_refused_with_the_way_to_save_it(text):
    assert_refused(text, Why(Fault.ABBREVIATED, showing="np.save"))


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (">> A", Why(Fault.NO_MATRIX)),
        (">> A = 2*B", Why(Fault.NOT_CALCULATED, 1)),
        ("[1] 5 6\n[2] 7 8", Why(Fault.DAMAGED, 2)),
        (">> A = rand(3);", Why(Fault.NOT_CALCULATED, 1, showing="rand")),
        (">> A = [1 2; 3 4];\n>> A(1, 2) = 7;", Why(Fault.NOT_CALCULATED, 2, showing="A(1, 2)")),
        (
            ">>> A = np.array([[1, 2], [3, 4]])\n>>> A *= 2",
            Why(Fault.NOT_CALCULATED, 2, showing="A *= 2"),
        ),
        (repr(sp.csr_array(A)), Why(Fault.NO_MATRIX)),
        (
            "A =\n Columns 1 through 2\n 1 2\n 3 4\n Columns 4 through 5\n 1 2\n 3 4",
            Why(Fault.DAMAGED),
        ),
        ("A =\n Columns 1 through 2\n 1 2\n 3 4\n Column 3\n 1", Why(Fault.DAMAGED)),
        ("A =\n Columns 3 through 4\n 1 2\n 3 4", Why(Fault.DAMAGED)),
        ("3×2 Matrix{Int64}:\n 1 2\n 3 4", Why(Fault.DAMAGED)),
        ("A =\n\n  1  NaN\n  2  3", Why(Fault.NOT_A_NUMBER, 3, 2)),
        ("A(:,:,1) =\n 1 2\n 3 4\nA(:,:,2) =\n 5 6\n 7 8", Why(Fault.NOT_A_NUMBER, 4, 1)),
        (f"P ={MATLAB}Q ={MATLAB}", Why(Fault.AMBIGUOUS)),
        (f">> inv(P)\nans ={MATLAB}>> inv(Q)\nans =\n 1 2\n 3 4", Why(Fault.AMBIGUOUS)),
    ],
)
def test_refusals_name_the_cause(text, why):
    assert_refused(text, why)
