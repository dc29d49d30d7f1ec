"""Compare methods by their flops, which are the same on every machine."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

import kaczmarz_core as kc
from kaczmarz_core import gallery

from .timing import table

DRAWS, MOST_STEPS = 9, 20_000


@dataclass(frozen=True)
class Case:
    """A method against its peer, on the matrix that a seed makes."""

    title: str
    make: Callable[[int], Any]
    method: str
    parameters: dict[str, Any] = field(default_factory=dict)
    peer: str = "lsqr"
    corrupt: float = 0.0


CONDITIONED = "`conditioned(300, 100, 100)`", partial(gallery.conditioned, 300, 100, 100)
SPIKED = "`spiked(2000, 400, 20)`", partial(gallery.spiked, 2000, 400, 20)
CASES = (
    Case(*CONDITIONED, "gearhart_koshy"),
    Case("`tomography(16, 45)`", lambda _: gallery.tomography(16, 45), "gearhart_koshy"),
    *(Case(*SPIKED, "rbk", {"size": size}) for size in (21, 40, 80, 160, 320, 10)),
    Case("`gaussian(2000, 50)`, 20% corrupted", partial(gallery.gaussian, 2000, 50),
         "quantile_window", peer="quantile", corrupt=0.2),
    Case("`conditioned(300, 50, 10)`", partial(gallery.conditioned, 300, 50, 10),
         "quantile_window"),
)  # fmt: skip


def report(*, quick: bool) -> None:
    """Print the table. `quick` takes three draws."""
    draws = 3 if quick else DRAWS
    table(
        f"Mflop to RSE 1e-6, set-up included: medians over seeds 0 to {draws - 1}",
        ("Problem", "Method", "Mflop", "Peer", "Mflop", "Ratio (range)"),
        (_row(case, draws) for case in CASES),
    )


def _row(case: Case, draws: int) -> tuple[object, ...]:
    ours, theirs, converged = np.zeros(draws), np.zeros(draws), 0
    for seed in range(draws):
        problem = kc.Problem(case.make(seed), seed=seed, corrupt=case.corrupt)
        options: dict[str, Any] = {"seed": seed, "max_iter": MOST_STEPS}
        options |= {"against": "x_true"} if case.corrupt else {}
        run = problem.solve(case.method, **case.parameters, **options)
        peer = problem.solve(case.peer, **options)
        assert peer.status == "converged"
        converged += run.status == "converged"
        # `Run.work` leaves out the set-up: the row norms, or LSQR's first Aᵀb. Each costs as
        # much as one product with A.
        set_up = 2 * problem.A.size
        ours[seed], theirs[seed] = run.work[-1] + set_up, peer.work[-1] + set_up
    ratios = ours / theirs
    over = "over " if converged < draws else ""  # a run that was stopped needed more than it shows
    method = ", ".join([f"`{case.method}`", *(f"{k} {v}" for k, v in case.parameters.items())])
    ratio = f"{over}{np.median(ratios):.2g} ({ratios.min():.2g}–{ratios.max():.2g})"
    return case.title, method, over + _mflop(ours), f"`{case.peer}`", _mflop(theirs), ratio


def _mflop(flops: Any) -> str:
    return f"{np.median(flops) / 1e6:.3g}"
