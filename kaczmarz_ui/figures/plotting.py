"""The app's figure, for runs that were made in Python."""

from dataclasses import dataclass, replace
from itertools import groupby

import plotly.graph_objects as go

import kaczmarz_core as kc
from kaczmarz_core.methods import CUSTOM, Method
from kaczmarz_core.result import is_damped, row_count

from ..compute.curves import Curve
from ..state.choices import Choice, find
from ..state.links import one_of
from ..state.settings import SCALE, X_AXES, Y_AXES, Experiment
from .convergence import DAMPED_RESIDUAL, RESIDUAL, convergence
from .style import Style


def plot(
    *runs: kc.Run, x: str = "iterations", y: str | None = None, scale: str = "linear"
) -> go.Figure:
    """Draw runs as the Explore page does, with errors above and block sizes below.

    The block sizes are left out if every method takes one row a step.

    Args:
        runs: The runs to draw. Consecutive runs of one random method with the same parameters are
            drawn as their median and range.
        x: "iterations", "work", "passes" or "time".
        y: "rse" or "residual". The default is "rse" if every run has an RSE.
        scale: The scale of the x axis, "linear" or "log".

    Returns:
        A Plotly figure.

    Raises:
        InputError: If there is no run, an axis is unknown, or y is "rse" and a run has none.

    Example:
        >>> from kaczmarz_ui import plot
        >>> problem = kc.Problem(kc.gallery.gaussian(100, 20))
        >>> figure = plot(problem.solve("fgbk"), problem.solve("gbk"), x="work")
        >>> figure.write_html("race.html")
    """
    if not runs or not all(isinstance(run, kc.Run) for run in runs):
        raise kc.InputError("plot takes one or more runs: plot(run, other), or plot(*runs).")
    measured = all(run.rse is not None for run in runs)
    y = one_of("y", Y_AXES)(y or ("rse" if measured else "residual"))
    if y == "rse" and not measured:
        raise kc.InputError(
            'A run of kc.solve has no RSE. Use y="residual", or solve with kc.Problem.'
        )
    least = min(float(run.residuals[-1] ** 2 if run.rse is None else run.rse[-1]) for run in runs)
    axes = Experiment(
        x=one_of("x", X_AXES)(x),
        y=y,
        scale=one_of("scale", SCALE.options)(scale),
        tol=min(0.1, max(1e-32, least)),
    )
    groups = [(choice, list(group)) for choice, group in groupby(runs, _choice)]
    groups = [
        (choice, part)
        for choice, group in groups
        for part in ([group] if choice.method.random else [[run] for run in group])
    ]
    names = [choice.name for choice, _ in groups]
    curves: list[Curve] = []
    for place, (choice, group) in enumerate(groups):
        pin = sum(curve.pinned for curve in curves) if choice.name in names[:place] else None
        curves.append(Curve(choice, group, axes, pin, names.count(choice.name) > 1))
    style = Style(dark=False).among(names, [c.choice.name for c in curves if c.pinned])
    figure = convergence(curves, axes, max(map(row_count, runs)), style)
    # A run does not record its tolerance, or what its error was measured against.
    layout = figure["layout"] | {"shapes": [], "annotations": [], "paper_bgcolor": "white"}
    layout["margin"]["autoexpand"] = True
    layout["yaxis"]["title"]["text"] = "RSE" if y == "rse" else _residual_title(runs)
    return go.Figure(figure["data"], layout | {"template": "none"})


def _residual_title(runs: tuple[kc.Run, ...]) -> str:
    if all(map(is_damped, runs)):
        return DAMPED_RESIDUAL
    return "Relative residual, damped for some runs" if any(map(is_damped, runs)) else RESIDUAL


@dataclass(frozen=True)
class _Own(Choice):
    """Stands in for a user's rule, since a run keeps only that rule's name and parameters."""

    title: str = ""
    names: tuple[str, ...] = ()

    @property
    def method(self) -> Method:
        own = find(CUSTOM, "d > 0")
        label = own.label if self.title == CUSTOM else self.title
        return replace(own, label=label, rule=replace(own.rule, names=self.names))


def _choice(run: kc.Run) -> Choice:
    values = tuple(run.parameters.values())
    if run.method in kc.METHODS:
        return Choice(run.method, values)
    return _Own(CUSTOM, values, title=run.method, names=tuple(run.parameters))
