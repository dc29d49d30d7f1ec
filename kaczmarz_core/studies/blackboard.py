"""One step on a small system, in the numbers that a student would find by hand."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Rows, abs2, norm2
from ..methods import Method, Score, StepKind
from ..running.inspector import Moment


class Formula(NamedTuple):
    """One formula, written for the screen and for LaTeX."""

    plain: str
    latex: str


DISTANCE = Formula("rᵢ² / ‖aᵢ‖²", r"r_i^2 / \|a_i\|^2")
POWER = Formula("|rᵢ|ᵖ / ‖aᵢ‖ₚᵖ", r"|r_i|^p / \|a_i\|_p^p")
RELATIVE = Formula("score / largest", r"\text{score / largest}")
OWN = Formula("by your rule", r"\text{by your rule}")
ONE = Formula("1", "1")


@dataclass(frozen=True)
class Move:
    """A step that moves x by α·d, with the formulas for the direction d and the length α."""

    d: Array
    d_is: Formula
    alpha: complex = 1.0
    alpha_is: Formula = ONE


@dataclass(frozen=True)
class Worked:
    """The residuals and scores at x, the rows that are selected, and the move."""

    r: Array
    scores: Array
    scores_are: Formula
    threshold: float | None
    rows: Rows
    move: Move


def work(
    A: Array, b: Array, method: Method, values: Mapping[str, float], now: Moment, after: Array
) -> Worked:
    """Work out the numbers of the step that leads from the moment `now` to the iterate `after`."""
    r = b - A @ now.x
    # A residual that is only rounding error would be exactly zero in a calculation by hand.
    r[abs(r) < 1e-14 * abs(A).sum(axis=1) * abs(now.x).max()] = 0
    with np.errstate(all="ignore"):
        scores, scores_are = _scores(A, r, method, values)
        move = _move(A[now.rows], r[now.rows], method, values, after - now.x)
        if not np.isfinite(move.alpha * move.d).all() or not move.d.any():
            move = _whole_move(after - now.x)
    if not method.built_in and now.threshold is not None:
        scores, scores_are = now.scores * now.largest, OWN
    out_of_range = r.any() and not 0 < scores.max() < np.inf
    if out_of_range or method.rule.score is Score.BLOCK:
        scores, scores_are = np.where(r == 0, 0, now.scores), RELATIVE
    threshold = now.threshold and now.threshold * float(scores.max())
    return Worked(r, scores, scores_are, threshold, now.rows, move)


def _scores(
    A: Array, r: Array, method: Method, values: Mapping[str, float]
) -> tuple[Array, Formula]:
    powered = method.rule.score is Score.POWER
    p = values["p"] if powered else 2
    scores = np.where(A.any(axis=1) & (r != 0), abs(r) ** p / (abs(A) ** p).sum(axis=1), 0)
    return scores, POWER if powered else DISTANCE


def _move(A: Array, r: Array, method: Method, values: Mapping[str, float], change: Array) -> Move:
    """Write the change of x as α·d, by the step's formula. A and r hold only the selected rows."""
    kind, omega, squares = method.step.kind, values.get("omega", 1.0), abs2(A).sum(axis=1)
    if kind is StepKind.AVERAGE:
        d = r @ A.conj()
        return Move(
            d,
            Formula("Σ rᵢaᵢ", r"\sum_{i \in J} r_i a_i"),
            np.divide(norm2(r), norm2(d)),
            Formula("Σ rᵢ² / ‖d‖²", r"\sum_{i \in J} r_i^2 \,/\, \|d\|^2"),
        )
    if not len(r):
        return _whole_move(change)
    if kind is StepKind.PROJECTION:
        w, tex = ("ω ", r"\omega\,") if omega != 1 else ("", "")
        length = Formula(f"{w}rᵢ / ‖aᵢ‖²", rf"{tex}r_i / \|a_i\|^2")
        return Move(A[0].conj(), Formula("aᵢ", "a_i"), omega * r[0] / squares[0], length)
    if kind in (StepKind.EXTRAPOLATED_MEAN, StepKind.MEAN):
        d = (r / squares) @ A.conj() / len(r)
        d_is = Formula("mean of rᵢaᵢ / ‖aᵢ‖²", r"\operatorname{mean}_J r_i a_i / \|a_i\|^2")
        if kind is StepKind.MEAN:
            return Move(d, d_is, omega, Formula("ω", r"\omega"))
        length = Formula("ω · mean score / ‖d‖²", r"\omega \cdot \text{mean score} / \|d\|^2")
        return Move(d, d_is, omega * (abs2(r) / squares).mean() / norm2(d), length)
    if kind is StepKind.BLOCK:
        return Move(change, Formula("the shortest move that satisfies those rows", "A_J^+ r_J"))
    return _whole_move(change)


def _whole_move(change: Array) -> Move:
    """Describe a step that has no simple formula: d is the whole change of x, and α is 1."""
    return Move(change, Formula("the method’s whole move", r"\text{the whole move}"))
