"""Theory: the current FGBK run, and RK, against their bounds."""

from dataclasses import replace
from typing import Any

from kaczmarz_core.studies import theory

from ...compute.bench import Bench, advance, running
from ...compute.curves import Curve
from ...compute.frames import Ask, Frame
from ...compute.store import PendingError
from ...figures.style import Style
from ...figures.summary import facts, origin_of_b
from ...figures.words import slider_words
from ...state.choices import Choice
from ...state.settings import Experiment
from ...text import scientific
from .figures import contraction_figure, rate_figure

FGBK_STEPS = 400
RK_STEPS, RK_SEEDS = 1_000, 20
TOL = 1e-12  # RK is followed this far; nearer rounding level, ratios of errors mean nothing


def frame(ask: Ask) -> Frame:
    """Draw the bounds for a link's matrix. They hold for consistent systems, so b has no noise."""
    plain: dict[str, Any] = {"noise": 0.0, "corrupt": 0.0, "b": "random", "against": "x_star"}
    given, style = replace(Experiment.parse(ask.link), **plain), Style(ask.dark)
    settings = replace(given, max_iter=min(FGBK_STEPS, given.max_iter), tol=max(TOL, given.tol))
    bench, choice = Bench(settings, ask), settings.choice("fgbk")
    A, spectrum = bench.operator, bench.spectrum()
    if bench.system().misfit:
        return {"error": "The bounds hold for consistent systems, and this one has no solution."}
    rate = theory.rk_rate(A)
    (run,) = advance([bench.job(choice)], ask)
    if running(run):
        raise PendingError(f"FGBK, step {run.iterations:,}", None)
    key = (*bench.run_key((choice, 0, settings.y)), "bounds")
    found = bench.get(key, lambda: theory.fgbk_contractions(A, run, FGBK_STEPS))

    random = Bench(replace(settings, max_iter=RK_STEPS, tol=TOL), ask)
    runs = advance([random.job(Choice("rk", (1.0,)), seed) for seed in range(RK_SEEDS)], ask)
    unfinished = [run.iterations for run in runs if running(run)]
    mean = theory.mean_rse(runs, min(unfinished, default=max(run.iterations for run in runs)))

    steps = len(found.true)
    k = settings.step if 0 <= settings.step < steps else None
    kept = int((found.true <= found.repaired + 1e-9).sum())
    note = f"The repaired bound holds at {kept} of these {steps} steps."
    if k is not None:
        true, bound = (f"{factors[k]:.6g}" for factors in (found.true, found.repaired))
        note = f"Step {k} multiplies the squared error by {true}; the bound is {bound}. {note}"
    scene = (settings.subject, settings.seed, bool(unfinished))
    result: Frame = {
        "figures": {
            "contraction": contraction_figure(found, k, scene, style),
            "rate": rate_figure(mean, rate, RK_SEEDS, scene, style),
        },
        "caption": " · ".join([bench.stock.title, *facts(A, spectrum), origin_of_b(bench)]),
        "words": slider_words([Curve(choice, [run], settings)]),
        "steps": steps,
        "notes": [f"{note} RK's expected factor is at most 1 − {scientific(1 - rate)}."],
    }
    if unfinished:
        result["progress"] = {"label": "RK", "fraction": min(unfinished) / RK_STEPS}
    return result
