"""What the acronyms and symbols mean. The browser shows a term's meaning wherever it appears."""

import re

import kaczmarz_core as kc

_MEANINGS = {
    "RSE": "Relative squared error: ‖x − x*‖², divided by its value at the start. The RSE starts "
    "at 1, and is 0 when x reaches the solution x*.",
    "A⁺b": "The shortest x among those that make ‖b − Ax‖ as small as possible. If Ax = b has "
    "exactly one solution, A⁺b is that solution.",
    "true x": "The x from which b was computed, before any noise or corruption was added to b.",
    "Ax = b": "A system of linear equations. Each row of A, with its entry of b, is one equation.",
    "b = Ax": "The right-hand side b is computed from a known x. That x solves the system, unless "
    "noise or corruption is added to b.",
    "residual": "How far equation i is from being satisfied: rᵢ = bᵢ − aᵢ·x, where aᵢ is row i "
    "of A. The residual of the whole system is the vector b − Ax.",
    "score": "A measure of how far x is from satisfying one row's equation. It is based on the "
    "row's residual divided by the row's norm. Greedy methods choose rows with high scores.",
    "projects": "Projecting moves x to the nearest point that satisfies an equation.",
    "bibd": "Balanced incomplete block design. bibd_v_k is built from v points. It has a row for "
    "each pair of points and a column for each set of k points. An entry is 1 if the set contains "
    "the pair, and otherwise 0.",
    "density": "The share of the entries of A that are not zero.",
    "rank": "The number of linearly independent rows of A.",
    "condition number": "The largest singular value of A divided by the smallest nonzero one. A "
    "large value often means slow convergence, but not always: scaling the rows changes the "
    "condition number, yet does not change the steps of Cyclic or Motzkin.",
    "Iterations": "The number of steps. Depending on the method, a step uses one row, several "
    "rows or all rows.",
    "Flops": "The number of additions and multiplications, counted for the method as it was "
    "published. k, M and G mean thousands, millions and billions.",
    "Mean block": "The average number of rows that a step uses. The Block size panel shows the "
    "number for each step.",
    "stalled": "The method's steps no longer move x, although the run has not converged.",
    "pass": "A unit of cost. In one pass, a method reads as many rows as A has.",
    "Discrepancy principle": "A rule for noisy data: stop the run as soon as the residual is as "
    "small as the noise.",
    "η_exp": "The paper's name for the value of η that worked best in its experiments.",
    "FBP": "Filtered back projection. It sharpens each view with a ramp filter, smears the view "
    "back across the picture, and adds up the results. It is a direct formula, with no iterations.",
    "damping": "Damping adds damp²‖x‖² to the squared residual that is minimised. This favours a "
    "shorter x, so that noise is amplified less.",
    "singular direction": "A right singular vector of A. Multiplying this vector by A scales its "
    "length by its singular value σ.",
    "CT": "Computed tomography: computing a picture of the inside of an object from X-rays taken "
    "at many angles.",
    "FGBK": "Fast greedy block Kaczmarz. Each step takes every row whose score is at least η "
    "times the largest, and moves x along a combination of those rows. Xiao, Yin and Zheng, "
    "arXiv:2210.05128.",
}
_EVERYDAY_WORDS = {"Block"}  # on the pages, these usually do not mean the method of that name

# A method is explained by its title and source, unless it has a fuller explanation above.
TERMS = {
    method.label: f"{method.title}. {method.source}."
    for method in kc.METHODS.values()
    if method.label not in _EVERYDAY_WORDS
} | _MEANINGS


def terms_in(text: str) -> dict[str, str]:
    """Return the meanings of the terms in a text."""
    return {t: TERMS[t] for t in TERMS if re.search(rf"\b{re.escape(t)}(?![a-zA-Z])", text)}
