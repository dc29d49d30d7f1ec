"""Theory: compare the current FGBK run, and runs of RK, with their bounds."""

from dataclasses import replace

from kaczmarz_core.errors import NeedsAppError
from kaczmarz_core.studies import theory

from ...compute.cache import PendingError
from ...compute.curves import Curve
from ...compute.frames import Frame, FrameRequest
from ...compute.workspace import Workspace, advance, running
from ...figures.style import Style
from ...figures.summary import facts, origin_of_b
from ...figures.words import slider_words
from ...state import limits
from ...state.choices import Choice
from ...state.settings import Experiment
from ...text import scientific
from .figures import contraction_figure, rate_figure

FGBK_STEPS = 400
RK_STEPS, RK_SEEDS = 1_000, 20
TOL = 1e-12  # Runs stop at this RSE or sooner. Below it, rounding spoils the ratios of errors.
BROWSER_COST = 1.5e10  # the most `contraction_cost` that the site accepts: 10 to 90 seconds
TOO_SLOW = (
    "The bound needs the largest singular value of every block. These blocks are so large that a "
    "browser would take too long. Raise η, choose a smaller matrix, or run the app."
)
UNRESTRICTED = "These runs are neither damped nor clipped, because the bounds do not cover that."
INCONSISTENT = (
    "The bounds hold only for consistent systems, and this system has no solution. "
    "Change b, or choose another matrix."
)


def frame(request: FrameRequest) -> Frame:
    """Draw the runs and the bounds for a link's matrix."""
    asked, style = Experiment.parse(request.link), Style(request.dark)
    settings = _as_the_theory_assumes(asked)
    workspace, choice = Workspace(settings, request), settings.choice("fgbk")
    A, spectrum = workspace.operator, workspace.spectrum()
    if workspace.system().misfit:
        return {"error": INCONSISTENT}
    gain = theory.rk_gain(A)
    (run,) = advance([workspace.job(choice)], request)
    if running(run):
        raise PendingError(f"FGBK, step {run.iterations:,}", None)
    if limits.IN_BROWSER and theory.contraction_cost(A, run) > BROWSER_COST:
        raise NeedsAppError(TOO_SLOW)
    key = (*workspace.run_key((choice, 0, settings.y)), "bounds")
    found = workspace.get(key, lambda: theory.fgbk_contractions(A, run, FGBK_STEPS))

    random = Workspace(replace(settings, max_iter=RK_STEPS, tol=TOL), request)
    runs = advance([random.job(Choice("rk", (1.0,)), seed) for seed in range(RK_SEEDS)], request)
    unfinished = [run.iterations for run in runs if running(run)]
    mean = theory.mean_rse(runs, min(unfinished, default=max(run.iterations for run in runs)))

    steps = len(found.true)
    k = settings.step if 0 <= settings.step < steps else None
    scene = (settings.subject, settings.seed, bool(unfinished))
    result: Frame = {
        "figures": {
            "contraction": contraction_figure(found, k, scene, style),
            "rate": rate_figure(mean, 1 - gain, RK_SEEDS, scene, style),
        },
        "caption": " · ".join(
            [workspace.prepared_matrix.title, *facts(A, spectrum), origin_of_b(workspace)]
        ),
        "words": slider_words([Curve(choice, [run], settings)]),
        "steps": steps,
        "notes": [_note(found, k, gain)],
    }
    if asked.restrictions:
        result["notes"].append(UNRESTRICTED)
    if unfinished:
        result["progress"] = {"label": "RK", "fraction": min(unfinished) / RK_STEPS}
    return result


def _as_the_theory_assumes(asked: Experiment) -> Experiment:
    """Return the settings with b = Ax exactly, with no damping or clipping, and with short runs."""
    consistent = replace(asked, noise=0.0, corrupt=0.0, b="random", against="x_star")
    unrestricted = replace(consistent, damp=0.0, nonnegative="no")
    return replace(unrestricted, max_iter=min(FGBK_STEPS, asked.max_iter), tol=max(TOL, asked.tol))


def _note(found: theory.Contractions, k: int | None, gain: float) -> str:
    """Say in numbers what the two figures show."""
    sentences = []
    if k is not None:
        true, bound = (f"{factors[k]:.6g}" for factors in (found.true, found.repaired))
        sentences.append(f"Step {k} multiplies the squared error by {true}; the bound is {bound}.")
    kept = int((found.true <= found.repaired + 1e-9).sum())
    sentences.append(f"The repaired bound holds at {kept} of these {len(found.true)} steps.")
    rate = f"1 − {scientific(gain)}"
    sentences.append(f"On average, a step of RK multiplies the squared error by at most {rate}.")
    return " ".join(sentences)
