"""The text of the Theory page."""

import streamlit as st

import kaczmarz_core as kc
from kaczmarz_core.studies import theory

from ...forms.methods import NOTATION
from .listing import source_of

BOUND = r"""
\|x_{k+1} - x_*\|^2 \le \left(1 - \eta^{2/p}\,
\frac{\sum_{i\in\tau_k}\|a_i\|_p^2}{\sum_{i=1}^m \|a_i\|_p^2}\,
\frac{\sigma_{\min}^2(A)}{\sigma_{\max}^2(A_{\tau_k})}\right) \|x_k - x_*\|^2
"""
SETTING = r"""
Let $Ax = b$ be consistent, $x_0 = 0$, $\tau_k$ the rows that FGBK selects at step $k$, and
$\sigma_{\min}$ the least nonzero singular value. Then
"""
PROOF = r"""
**Proof.** Write $e = x_k - x_*$, $r = -Ae$ and $M = \max_i |r_i| / \|a_i\|_p$.

1. The step removes the part of $e$ along $A^{\mathsf T}\xi$, so $\|e\|^2$ falls by
   $\|\xi\|^4 / \|A^{\mathsf T}\xi\|^2 \ge \|\xi\|^2 / \sigma_{\max}^2(A_{\tau_k})$.
2. A selected row has $|r_i| \ge \eta^{1/p} M \|a_i\|_p$, so
   $\|\xi\|^2 \ge \eta^{2/p} M^2 \sum_{i\in\tau_k} \|a_i\|_p^2$.
3. Every row has $|r_i| \le M \|a_i\|_p$, so $M^2 \ge \|r\|^2 / \sum_{i=1}^m \|a_i\|_p^2$.
4. The error stays in the row space of $A$, so $\|r\|^2 \ge \sigma_{\min}^2(A)\,\|e\|^2$.

Put 4 into 3, 3 into 2, and 2 into 1. ∎

For randomized Kaczmarz, Strohmer and Vershynin bound the *expected* error,
$\mathbb E\|x_k - x_*\|^2 \le (1 - \sigma_{\min}^2 / \|A\|_F^2)^k\,\|x_0 - x_*\|^2$.
A mean over a few seeds can lie a little above it where the bound is tight.
"""
NOTE = r"""
Theorem 2.1 of the paper states this bound with a smaller denominator: its sum leaves out the rows
$\tau_{k-1}$ of the step before. The proof takes the residual to vanish on those rows. That is so
for a block *projection*, but FGBK's step only makes the residual orthogonal to $\xi_{k-1}$. The
method, its convergence and the rest of the argument stand; summing over all rows repairs the bound.
Here is a case that tells them apart, computed as this page loads:
"""


def bound_and_proof() -> None:
    """State and prove the repaired bound."""
    st.markdown(SETTING)
    st.latex(BOUND)
    st.markdown(PROOF)


def counterexample() -> None:
    """Show where the printed bound fails."""
    example = theory.COUNTEREXAMPLE
    run, found = theory.counterexample()
    st.markdown(NOTE)
    A, b = _latex_matrix(example["A"]), _latex_matrix([[entry] for entry in example["b"]])
    values = rf"\eta = {example['eta']},\quad p = {example['p']},\quad x_0 = 0"
    st.latex(rf"A = {A},\quad b = {b},\quad {values}")
    lines = ["| Step | Rows | True factor | Printed bound | Repaired bound |", "|---" * 5 + "|"]
    for k, factors in enumerate(zip(found.true, found.printed, found.repaired, strict=True)):
        cells = [k, ", ".join(map(str, run.rows(k) + 1)), *(f"{factor:.4f}" for factor in factors)]
        lines.append(f"| {' | '.join(map(str, cells))} |".replace("-", "−"))
    st.markdown("\n".join(lines))
    st.markdown(
        "No squared error can be multiplied by a negative number. And once a step has selected "
        "every row, the printed bound divides by zero."
    )


def formulas_and_source() -> None:
    """Show a method's rule and step beside the code that runs them."""
    name = st.selectbox(
        "Method",
        kc.METHODS,
        format_func=lambda name: f"{kc.METHODS[name].label}: {kc.METHODS[name].title}",
        help="Each method is one selection rule and one step.",
    )
    method = kc.METHODS[name]
    st.markdown(f"{NOTATION} Source: {method.source}.")
    for title, part in (("Which rows", method.rule), ("How to move", method.step)):
        st.markdown(f"**{title}**")
        formula, code = st.columns([2, 3], vertical_alignment="center")
        stacked = part.formula.replace(r",\quad", r",\\")
        formula.latex(rf"\begin{{gathered}}{stacked}\end{{gathered}}")
        code.code(source_of(part), wrap_lines=True)
    if method.kernel:
        st.caption("For speed, a compiled loop takes these same steps. Tests hold it to this code.")


def _latex_matrix(rows: list[list[int]]) -> str:
    body = r"\\".join("&".join(map(str, row)) for row in rows)
    return rf"\begin{{pmatrix}}{body}\end{{pmatrix}}"
