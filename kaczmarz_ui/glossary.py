"""What the acronyms and symbols mean. The browser explains each one where it stands."""

import re

import kaczmarz_core as kc

TERMS = {
    "RSE": "Relative squared error: ‖x − x*‖² over its value at the start. It starts at 1, and is "
    "0 at the solution x*.",
    "A⁺b": "The least-squares solution of least norm. If just one x solves Ax = b, this is it.",
    "true x": "The x from which b was made, before any noise or corruption.",
    "Ax = b": "A system of linear equations. Each row of A, with its entry of b, is one equation.",
    "b = Ax": "The right-hand side b is made from an x, which solves the system unless noise or "
    "corruption is added.",
    "residual": "rᵢ = bᵢ − aᵢ·x: by how much x misses equation i, whose row of A is aᵢ.",
    "score": "How badly x misses a row's equation, allowing for the size of the row.",
    "projects": "Moves x to the nearest point that satisfies an equation.",
    "bibd": "Balanced incomplete block design. bibd_v_k has a row for each pair of v points, a "
    "column for each set of k points, and a 1 where the set holds the pair.",
    "density": "The share of the entries of A that are not zero.",
    "rank": "The number of independent rows.",
    "condition number": "The largest singular value over the least nonzero one. A large one often "
    "means slow convergence. But scaling rows changes it, and not the steps of Cyclic or Motzkin.",
    "Iterations": "The number of steps. One step may use one row or all of them.",
    "Flops": "Additions and multiplications, as the method is published. k, M and G are thousands, "
    "millions and billions.",
    "Mean block": "The average number of rows in a step. The lower figure shows each step's.",
    "stalled": "This method's steps no longer move x, though it has not converged.",
    "pass": "As many rows read as A has.",
    "Discrepancy principle": "Stop once the residual is as small as the noise.",
    "η_exp": "The paper's name for the η that it found best by experiment.",
    "FBP": "Filtered back projection: sharpen each view with a ramp filter, smear it back across "
    "the picture, and add. It takes no steps.",
    "damping": "Adds damp²‖x‖² to the squared residual, so that a shorter x is preferred and noise "
    "is amplified less.",
    "singular direction": "A right singular vector of A. A stretches it by its singular value σ.",
    "CT": "Computed tomography: a picture of an inside, from X-rays taken at many angles.",
} | {method.label: f"{method.title}. {method.source}." for method in kc.METHODS.values()}
del TERMS["Block"]  # an everyday word here
TERMS["FGBK"] = (
    "Fast greedy block Kaczmarz: each step takes every row whose score is at least η times the "
    "largest, and moves x along their combination. Xiao, Yin and Zheng, arXiv:2210.05128."
)


def terms_in(text: str) -> dict[str, str]:
    """Return the meanings of the terms in a text."""
    return {t: TERMS[t] for t in TERMS if re.search(rf"\b{re.escape(t)}(?![a-zA-Z])", text)}


def explain(text: str) -> str | None:
    """Return Markdown that explains the terms in a text, if it has any."""
    lines = (f"**{term}**: {meaning}" for term, meaning in terms_in(text).items())
    return "\n\n".join(lines).replace("x*", r"x\*") or None
