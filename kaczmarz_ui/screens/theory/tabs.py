"""The contents of the Theory page's three tabs."""

import inspect
import re
from typing import Any

import kaczmarz_core as kc
from kaczmarz_core.methods import Part
from kaczmarz_core.studies import theory

from ...forms.controls import Code, Columns, Control, Note, Select, Table
from ...forms.methods import NOTATION
from ...state.session import Session
from ...state.settings import Experiment
from .listing import source_of

BOUND = r"""
\|x_{k+1} - x_*\|^2 \le \left(1 - \eta^{2/p}\,
\frac{\sum_{i\in\tau_k}\|a_i\|_p^2}{\sum_{i=1}^m \|a_i\|_p^2}\,
\frac{\sigma_{\min}^2(A)}{\sigma_{\max}^2(A_{\tau_k})}\right) \|x_k - x_*\|^2
"""
SETTING = r"""
Let $Ax = b$ be consistent, and let $x_0 = 0$. Write $x_*$ for the solution of least norm, $\tau_k$
for the rows that FGBK selects at step $k$, and $\sigma_{\min}$ for the least nonzero singular
value. Then
"""
PROOF = r"""
**Proof.** Write $e = x_k - x_*$ for the error, $r = -Ae$ for the residual, and
$M = \max_i |r_i| / \|a_i\|_p$. Let $\xi$ equal $r$ on the rows $\tau_k$, and zero elsewhere.

1. The step removes the part of $e$ along $A^{\mathsf T}\xi$, so $\|e\|^2$ falls by
   $\|\xi\|^4 / \|A^{\mathsf T}\xi\|^2 \ge \|\xi\|^2 / \sigma_{\max}^2(A_{\tau_k})$.
2. A selected row has $|r_i| \ge \eta^{1/p} M \|a_i\|_p$, so
   $\|\xi\|^2 \ge \eta^{2/p} M^2 \sum_{i\in\tau_k} \|a_i\|_p^2$.
3. Every row has $|r_i| \le M \|a_i\|_p$, so $M^2 \ge \|r\|^2 / \sum_{i=1}^m \|a_i\|_p^2$.
4. The error stays in the row space of $A$, so $\|r\|^2 \ge \sigma_{\min}^2(A)\,\|e\|^2$.

Substitute inequality 4 into 3, then 3 into 2, and then 2 into 1. ∎

For randomized Kaczmarz (RK), Strohmer and Vershynin bound the *expected* error,
$\mathbb E\|x_k - x_*\|^2 \le (1 - \sigma_{\min}^2 / \|A\|_F^2)^k\,\|x_0 - x_*\|^2$.
The figure shows the mean of only a few runs, so where the bound is tight, that mean can lie a
little above the bound.
"""
NOTE = r"""
Theorem 2.1 of the paper states this bound with a smaller denominator: the paper's sum leaves out
the rows $\tau_{k-1}$ that the previous step selected. The paper's proof assumes that the residual
is zero on those rows. That is true after a block *projection*, but FGBK's step only makes the
residual orthogonal to $\xi_{k-1}$.

The method still converges, and the rest of the paper's argument is correct. Summing over all rows
repairs the bound. On the following system the printed bound fails and the repaired bound holds:
"""
CONCLUSION = (
    "At step 1 the printed bound is negative. That is impossible, because a squared error cannot "
    "become negative. Also, after a step that selects every row, the printed bound divides by zero."
)
MARKDOWN_SIGNS = re.compile(r"(?P<code>`[^`]*`)|[*_$<>\[\]\\]")
KERNEL = (
    "For speed, this method usually runs in a separate, faster loop, called a kernel. Tests check "
    "that the kernel takes the same steps as the code above."
)


def bound_and_proof() -> list[Control]:
    """State and prove the repaired bound."""
    return [Note(SETTING, "markdown"), Note(BOUND, "latex"), Note(PROOF, "markdown")]


def counterexample() -> list[Control]:
    """Run a small system on which the printed bound fails, and show the numbers."""
    example = theory.COUNTEREXAMPLE
    A, b = _latex_matrix(example["A"]), _latex_matrix([[entry] for entry in example["b"]])
    values = rf"\eta = {example['eta']},\quad p = {example['p']},\quad x_0 = 0"
    run, found = theory.counterexample()
    rows = []
    for k, factors in enumerate(zip(found.true, found.printed, found.repaired, strict=True)):
        selected = ", ".join(map(str, run.rows(k) + 1))
        rows.append([str(k), selected, *(f"{factor:.4f}".replace("-", "−") for factor in factors)])
    return [
        Note(NOTE, "markdown"),
        Note(rf"A = {A},\quad b = {b},\quad {values}", "latex"),
        Table(["Step", "Rows", "True factor", "Printed bound", "Repaired bound"], rows),
        Note(CONCLUSION, "markdown"),
    ]


def formulas_and_source(session: Session[Experiment]) -> list[Control]:
    """Show a method's rule and step beside the code that defines them.

    The method is the link's `inspect`. The user's own rule has no source, so FGBK replaces it.
    """
    method = kc.METHODS.get(session.settings.inspect, kc.METHODS["fgbk"])
    menu = Select(
        "Method",
        "Each method consists of a rule, which selects rows, and a step, which moves x.",
        method.name,
        lambda name: session.change(inspect=name),
        {name: f"{other.label}: {other.title}" for name, other in kc.METHODS.items()},
        name="inspect",
    )
    form = [
        menu,
        Note(f"{NOTATION} Source: {method.source}.", "markdown"),
        *_part("Which rows", method.rule),
        *_part("How to move", method.step),
    ]
    if method.kernel:
        form.append(Note(KERNEL, "caption"))
    return form


def _part(title: str, part: Part[Any]) -> list[Control]:
    """Show a rule's or step's docstring as text, and below it the formula beside the code."""
    paragraphs = (inspect.getdoc(part.function) or "").split("\n\n")
    words = "\n\n".join([f"**{title}**", *map(_as_markdown, paragraphs)])
    # The formula's column is narrow, so each of its equations gets a line.
    stacked = part.formula.replace(r",\quad", r",\\")
    formula = Note(rf"\begin{{gathered}}{stacked}\end{{gathered}}", "latex")
    return [Note(words, "markdown"), Columns([[formula], [Code(source_of(part))]], (2, 3))]


def _as_markdown(paragraph: str) -> str:
    """Escape a docstring's text, in which x* is not emphasis, but keep what is in `backticks`."""
    one_line = " ".join(paragraph.split())
    return MARKDOWN_SIGNS.sub(lambda found: found["code"] or f"\\{found[0]}", one_line)


def _latex_matrix(rows: list[list[int]]) -> str:
    body = r"\\".join("&".join(map(str, row)) for row in rows)
    return rf"\begin{{pmatrix}}{body}\end{{pmatrix}}"
