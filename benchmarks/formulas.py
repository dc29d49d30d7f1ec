"""A built-in rule against the formula that restates it."""

from functools import partial

import kaczmarz_core as kc
from kaczmarz_ui.state.inputs import STARTS

from .timing import race, table

STEPS = 1_500


def report(*, quick: bool) -> None:  # noqa: ARG001
    """Print the table."""
    problems = kc.Problem(kc.gallery.bibd(16, 8)), kc.Problem(kc.gallery.gaussian(1000, 200))
    names = {method.label: name for name, method in kc.METHODS.items() if method.label in STARTS}

    def ratio(problem: kc.Problem, label: str) -> str:
        rivals = (kc.custom(STARTS[label]), names[label])
        ours, theirs = race(*(partial(problem.solve, m, max_iter=STEPS) for m in rivals))
        return f"{ours / theirs:.1f}×"

    table(
        "The time of a formula's run over the built-in rule's",
        ("Rule", "bibd_16_8", "Gaussian 1000×200"),
        ((label, *(ratio(problem, label) for problem in problems)) for label in names),
    )
