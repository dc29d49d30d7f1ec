"""Systems as lecture notes have them: equations, LaTeX, and [A | b] with its bar."""

import numpy as np
import pytest
import scipy.sparse as sp

from kaczmarz_core.matrices.readers import Fault, read, read_vector, split_last_column
from tests.core.matrices.readers.files import Why, assert_refused, same

M, B = [[1.5, -2], [3, 4]], [5, 6]
BODY = r"1.5 & -2 \\ 3 & 4"
GRID = rf"\begin{{bmatrix}} {BODY} \end{{bmatrix}}"
SIDE = r"\begin{bmatrix} 5 \\ 6 \end{bmatrix}"
WHOLE = r"1.5 & -2 & 5 \\ 3 & 4 & 6"


@pytest.mark.parametrize(
    "text",
    [
        "1.5x - 2y = 5\n3x + 4y = 6",
        "1.5x-2y=5; 3x+4y=6",
        "1.5x - 2y = 5, 3x + 4y = 6.",
        "1.5x - 2y = 5 and 3x + 4y = 6",
        "1,5x − 2y = 5\n3x + 4y = 6",
        "3x_1/2 - 2x_2 = 5\n3x_1 + 4x_2 = 6",
        "3/2 x1 - 2 x2 = 5\n3·x1 + 4×x2 = 6",
        "(3/2)x₁ - 2x₂ = 5\n3x₁ + 4x₂ = 6",
        "1.5*x(1) - 2*x(2) == 5\n3*x(1) + 4*x(2) == 6",
        "1.5*x[0] - 2*x[1] = 5\n3*x[0] + 4*x[1] = 6",
        "-2y + 1.5x - 5 = 0\n6 = 4y + 3x",
        "x + x/2 = 2y + 5\n3(x + y) + y = 2^3 - 2",
        "(3x - 4y)/2 = 5\n-(-3x - 4y) = 0.6e1",
        "1.5x - 2y = 5\n2{x + 2y} + x = 6",
        "1.5𝑥 − 2𝑦 = 5\n3x + 4y = 6\nFind x and y.",
        "R1: 1.5 -2 || 5\nR2: 3 4 || 6",
        rf"Solve $Ax = b$ with $A = {GRID}$ and $b = (5, 6)^T$.",
        rf"{GRID} \begin{{pmatrix}} \alpha \\ \beta \end{{pmatrix}} = {SIDE}",
        "1.5a - 2b = 5\n3a + 4b = 6",
        "1.5α - 2β = 5\n3α + 4β = 6",
        "1.5 apples - 2 pears = 5\n3 apples + 4 pears = 6",
        "1.5 cost - 2 sink = 5\n3 cost + 4 sink = 6",
        "1.5 I1 - 2 I2 = 5\n3 I1 + 4 I2 = 6",
        "1.5x2 - 2x10 = 5\n3x2 + 4x10 = 6",
        "Solve the system:\n(1) 1.5x - 2y = 5\n(2) 3x + 4y = 6",
        "Exercise 3\n\n1.5x - 2y = 5   (I)\n3x + 4y = 6   (II)",
        "1. 1.5x - 2y = 5\n2. 3x + 4y = 6",
        "I: 1.5x - 2y = 5  # first\nII: 3x + 4y = 6",
        "⎧ 1.5x - 2y = 5\n⎩ 3x + 4y = 6",
        "1.5x\t-\t2y\t=\t5\n3x\t+\t4y\t=\t6",
        "{1.5 x - 2 y == 5, 3 x + 4 y == 6}",
        "[1.5*x - 2*y == 5, 3*x + 4*y == 6]",
        "eq1 = 1.5*x - 2*y == 5;\neq2 = 3*x + 4*y == 6;",
        r"\begin{cases} \frac{3}{2}x - 2y = 5 \\ 3x + 4y = 6 \end{cases}",
        r"\begin{align*} \tfrac32 x_{1} - 2x_{2} &= 5, \\ 3 \cdot x_1 + 4\,x_2 &= 6. \end{align*}",
        r"\left\{\begin{array}{rcrcl} 1.5x &-& 2y &=& 5 \\ 3x &+& 4y &=& 6 \end{array}\right.",
        r"\begin{aligned} \frac{3x - 4y}{2} &= 5 \\ 3x + 4y &= \frac{10 + 2}{2} \end{aligned}",
        "\\begin{align}\n 1.5x - 2y\n &= 5 \\label{a} \\\\\n 3x + 4y\n &= 6\n\\end{align}",
        r"\begin{cases} 1.5\alpha - 2\beta = 5 \\ 3\alpha + 4\beta = 6 \end{cases}",
        r"\systeme{1.5x - 2y = 5, 3x + 4y = 6}",
        "$1.5x - 2y = 5$\n$3x + 4y = 6$",
        r"\[ 1.5x - 2y = 5, \quad 3x + 4y = 6 \]",
        "1.5 -2 | 5\n3 4 | 6",
        "1.5, -2 | 5\n3, 4 | 6",
        "1,5 -2 | 5\n3,0 4 | 6",
        "1.5\t-2\t|\t5\n3\t4\t|\t6",
        "1.5,-2,|,5\n3,4,|,6",
        "x y | b\n1.5 -2 | 5\n3 4 | 6",
        "[1.5 -2 | 5; 3 4 | 6]",
        "[[1.5, -2 | 5], [3, 4 | 6]]",
        "[ 1.5 -2 | 5 ]\n[ 3    4 | 6 ]",
        "( 1.5 -2 | 5 )\n( 3    4 | 6 )",
        "| 1.5 -2 | 5 |\n| 3    4 | 6 |",
        "⎡ 3/2 -2 │ 5 ⎤\n⎣ 3    4 │ 6 ⎦",
        "[A|b] = [1.5 -2 | 5; 3 4 | 6]",
        rf"\left[\begin{{array}}{{cc|c}} {WHOLE} \end{{array}}\right]",
        rf"\left(\begin{{array}}{{@{{}}rr|r@{{}}}} {WHOLE} \\ \end{{array}}\right)",
        rf"\left(\begin{{array}}{{*{{2}}{{c}}|c}} {WHOLE} \end{{array}}\right)",
        rf"[A \mid b] = \begin{{bmatrix}}[cc|c] {WHOLE} \end{{bmatrix}}",
        rf"\begin{{amatrix}}{{2}} {WHOLE} \end{{amatrix}}",
        r"\begin{pmatrix} 1.5 & -2 & | & 5 \\ 3 & 4 & \mid & 6 \end{pmatrix}",
        r"\begin{pmatrix} 1.5 & -2 & \vdots & 5 \\ 3 & 4 & \vdots & 6 \end{pmatrix}",
        rf"A = {GRID}, \quad b = {SIDE}",
        rf"Let $\mathbf{{A}} = {GRID}$ and $\vec b = {SIDE}$.",
        rf"A = {GRID}, b = \begin{{bmatrix}} 5 & 6 \end{{bmatrix}}^T",
        rf"{GRID} \begin{{bmatrix}} x_1 \\ x_2 \end{{bmatrix}} = {SIDE}",
        rf"{GRID} \mathbf{{x}} = {SIDE}",
    ],
)
def test_spellings_of_one_system(text):
    loaded = read(text.encode())
    same(loaded.A, M)
    same(loaded.b, B)
    same(read_vector(text.encode()), B)


@pytest.mark.parametrize(
    "text",
    [
        GRID,
        rf"$$ A = {GRID}. $$",
        rf"\[ M_1 := \left( \begin{{matrix}} {BODY} \end{{matrix}} \right) \]",
        rf"\begin{{equation}}\label{{eq:1}} A = {GRID} \end{{equation}}",
        rf"A = {GRID} \in \mathbb{{R}}^{{2 \times 2}}",
        rf"\documentclass{{article}}\begin{{document}}Consider \[{GRID}\]\end{{document}}",
        rf"\begin{{pmatrix*}}[r] {BODY} \end{{pmatrix*}}",
        rf"\begin{{array}}{{|c|c|}} \hline {BODY} \\ \hline \end{{array}}",
        r"\begin{pmatrix} \dfrac{3}{2} & -\frac{4}{2} \\[2pt] \phantom{-}3 & \frac82 \end{pmatrix}",
        r"\begin{pmatrix} 1{,}5 & \frac{-4}{2} \\ 0.3 \times 10^{1} & {4} \end{pmatrix}",
        r"\begin{pmatrix} 15 \cdot 10^{-1} & -2 \\ 3 & 4 \end{pmatrix}",
        r"\begin{pmatrix} 1,5 & -2 \\ 3 & 4 \end{pmatrix}",
        r"\begin{pmatrix} {1.5} & -2 \\ 3 & 4 \end{pmatrix}",
        "\\begin{bmatrix} % rows\n 1.5 & -2 \\\\ % first\n 3 & 4\n\\end{bmatrix}",
        r"\begin{bmatrix} 1.5 & 3 \\ -2 & 4 \end{bmatrix}^{\top}",
        "1.5|-2\n3|4",
        "1.5 | -2\n3 | 4",
        "first row | 1.5 | -2\nsecond row | 3 | 4",
    ],
)
def test_spellings_of_one_matrix(text):
    loaded = read(text.encode())
    same(loaded.A, M)
    assert loaded.b is None


@pytest.mark.parametrize(
    ("text", "unknowns", "A", "b"),
    [
        ("2x - y = 5", "“x” and “y”", [[2, -1]], [5]),
        ("3x_1 + x_2/2 = 1", "“x1” and “x2”", [[3, 0.5]], [1]),
        (
            "z = 1\ny - z = 2\nx = y",
            "“x”, “y” and “z”",
            [[0, 0, 1], [0, 1, -1], [1, -1, 0]],
            [1, 2, 0],
        ),
        ("x + 2y + 3z + 4w = 0", "“x”, “y”, “z” and “w”", [[1, 2, 3, 4]], [0]),
        ("x + 0y = 1\n0 = 0", "“x” and “y”", [[1, 0], [0, 0]], [1, 0]),
        ("x + y = 1\ny = 2", "“x” and “y”", [[1, 1], [0, 1]], [1, 2]),
        ("(1+2i)x - iy = 3i", "“x” and “y”", [[1 + 2j, -1j]], [3j]),
        ("2i + 3j - k = 1", "“i”, “j” and “k”", [[2, 3, -1]], [1]),
        ("2d + 3e + f = 1", "“d”, “e” and “f”", [[2, 3, 1]], [1]),
        ("½x - ¾y = 1e-3", "“x” and “y”", [[0.5, -0.75]], [1e-3]),
    ],
)
def test_the_notes_say_which_unknown_is_which_column(text, unknowns, A, b):
    loaded = read(text.encode())
    same(loaded.A, A)
    same(loaded.b, b)
    assert unknowns in loaded.notes[0]


@pytest.mark.parametrize("text", ["1.5x - 2y = 5; 3x + 4y = 6", "1.5 -2 | 5\n3 4 | 6"])
def test_b_is_not_split_off_twice(text):
    same(split_last_column(read(text.encode())).A, M)


def test_many_equations_stay_sparse():
    n = 300
    text = "\n".join(f"2x_{k} - x_{k + 1} = {k}" for k in range(1, n + 1))
    loaded = read(text.encode())
    assert sp.issparse(loaded.A)
    same(loaded.A, 2 * np.eye(n, n + 1) - np.eye(n, n + 1, 1))


@pytest.mark.parametrize(
    "term",
    [
        "xy",
        "3x*y",
        "x^2",
        "2x²",
        "x**2",
        "1/x",
        "x/y",
        "2^x",
        "sin(x)",
        "sqrt(y)",
        "x(y + 1)",
        "|x|",
    ],
)
def test_a_term_that_is_not_linear_is_named(term):
    why = Why(Fault.NOT_LINEAR, 2, showing=f"“{term.replace('**', '^')}”")
    assert_refused(f"x + y = 1\n2y + {term} = 5", why)


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (r"\begin{cases} x + \frac{1}{y} = 1 \\ x = 2 \end{cases}", Why(Fault.NOT_LINEAR, 1)),
        (r"\begin{cases} x + y^{2} = 1 \\ x = 2 \end{cases}", Why(Fault.NOT_LINEAR, 1)),
        ("x + y = 1\nx - y", Why(Fault.SYNTAX, 2)),
        ("x - y\nx + y = 1", Why(Fault.SYNTAX, 1)),
        ("x + y = 1\nx + = 2", Why(Fault.SYNTAX, 2)),
        ("x + y = 1 = z", Why(Fault.SYNTAX, 1)),
        ("x + y <= 1", Why(Fault.SYNTAX, 1)),
        ("x/0 + y = 1", Why(Fault.NOT_A_NUMBER, 1)),
        ("sqrt(2)x + y = 1", Why(Fault.NOT_CALCULATED, 1)),
        ("1e999x + y = 1", Why(Fault.NOT_A_NUMBER, 1)),
        ("x_1 + ... + x_9 = 1", Why(Fault.ABBREVIATED)),
        ("1,234x + y = 1", Why(Fault.AMBIGUOUS)),
        ("Ax = b", Why(Fault.NOT_LINEAR, 1)),
        (r"\begin{bmatrix} 1 & \cdots & 2 \end{bmatrix}", Why(Fault.ABBREVIATED)),
        (
            r"\begin{bmatrix} 1 & a \\ 2 & 3 \end{bmatrix}",
            Why(Fault.NOT_A_NUMBER, 1, 2, showing="“a”"),
        ),
        (
            r"\begin{bmatrix} 1 & \sqrt{2} \\ 2 & 3 \end{bmatrix}",
            Why(Fault.NOT_A_NUMBER, 1, 2, showing="sqrt"),
        ),
        (r"\begin{bmatrix} 1 & 2^{3} \\ 2 & 3 \end{bmatrix}", Why(Fault.NOT_A_NUMBER, 1, 2)),
        (r"\begin{bmatrix} 1 & \frac{1+2i}{2} \end{bmatrix}", Why(Fault.NOT_A_NUMBER, 1, 2)),
        (r"\begin{bmatrix} 1 & \frac{1}{2}3 \end{bmatrix}", Why(Fault.NOT_A_NUMBER, 1, 2)),
        (r"\begin{bmatrix} 1 & 2 \\ 3 \end{bmatrix}", Why(Fault.RAGGED, 2)),
        (r"\begin{bmatrix} 1 & \\ 3 & 4 \end{bmatrix}", Why(Fault.EMPTY_CELL, 1, 2)),
        (r"\begin{bmatrix} 1 & 2 \\ 3 & 4", Why(Fault.SYNTAX)),
        (
            r"\begin{array}{cc|cc} 1 & 2 & 1 & 0 \\ 3 & 4 & 0 & 1 \end{array} + 1",
            Why(Fault.NOT_CALCULATED),
        ),
        (r"\begin{bmatrix} 1 & \frac{1}{2+3i} \end{bmatrix}", Why(Fault.NOT_A_NUMBER, 1, 2)),
        (r"\begin{bmatrix} 1 & 1\frac{1}{2} \end{bmatrix}", Why(Fault.AMBIGUOUS)),
        (r"A = \frac{1}{2} " + GRID, Why(Fault.NOT_CALCULATED)),
        (rf"{GRID} \to {GRID}", Why(Fault.NOT_CALCULATED)),
        (f"{GRID} and {GRID}", Why(Fault.AMBIGUOUS, showing="“matrix 1” or “matrix 2”")),
        ("2d+3e+4f = 1", Why(Fault.AMBIGUOUS, 1)),
        (GRID + "^{-1}", Why(Fault.NOT_CALCULATED)),
        (f"A = {GRID} + {GRID}", Why(Fault.NOT_CALCULATED)),
        (rf"A = \lambda {GRID}", Why(Fault.NOT_CALCULATED)),
        (f"P = {GRID}, Q = {GRID}", Why(Fault.AMBIGUOUS)),
        ("1 2 | 3\n4 | 5 6", Why(Fault.NOT_A_NUMBER, 1, 1)),
    ],
)
def test_refusals_name_the_cause(text, why):
    assert_refused(text, why)
