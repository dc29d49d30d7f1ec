"""Typeset what was read. Only numbers reach the LaTeX, never a visitor's text."""

from kaczmarz_core.base import Array, Matrix, dense

MOST = 6  # the most rows, and the most columns, that are shown
WIDTH = 48  # the most characters in a row of A, which leaves room for b


def typeset(A: Matrix, b: Array | None) -> list[str]:
    """Return a formula for A, and one for b if there is a b. A large matrix shows its corners."""
    formulas = [f"A = {_matrix(A)}"]
    return formulas if b is None else [*formulas, f"b = {_matrix(b[:, None])}"]


def _matrix(A: Matrix) -> str:
    m, n = A.shape
    i = _shown(m, MOST)
    rows = A[i]  # the site's sparse arrays take rows and columns in separate steps
    widest = max(len(f"{value:.5g}") for value in dense(rows[:, _shown(n, MOST)]).flat)
    j = _shown(n, max(3, min(MOST, WIDTH // (widest + 2))))
    cells = [list(map(_number, row)) for row in dense(rows[:, j]).tolist()]
    if len(i) < m:
        cells.insert(-1, [r"\vdots"] * len(j))
    if len(j) < n:
        for row in cells:
            row.insert(-1, r"\ddots" if row[0] == r"\vdots" else r"\cdots")
    body = r" \\ ".join(" & ".join(row) for row in cells)
    return rf"\begin{{bmatrix*}}[r] {body} \end{{bmatrix*}}"


def _shown(count: int, most: int) -> list[int]:
    return list(range(count)) if count <= most else [*range(most - 2), count - 1]


def _number(value: complex) -> str:
    if not value.imag:
        return _real(value.real)
    imaginary = f"{_real(value.imag)}i"
    if not value.real:
        return imaginary
    sign = "+" if value.imag > 0 else ""  # a negative part has its own minus sign
    return f"{_real(value.real)}{sign}{imaginary}"


def _real(value: float) -> str:
    digits, _, power = f"{value + 0:.5g}".partition("e")
    return rf"{digits}{{\cdot}}10^{{{int(power)}}}" if power else digits
