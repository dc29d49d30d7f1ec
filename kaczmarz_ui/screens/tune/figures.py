"""The η×p map."""

from typing import Any

import numpy as np

import kaczmarz_core as kc
from kaczmarz_core.base import Array
from kaczmarz_core.base.tables import brief
from kaczmarz_core.matrices import number_text

from ...compute.frames import Figure
from ...figures.style import Style
from ...state.settings import MAPS, Experiment
from .settings import Axis

# Small values are bright and large values are darker. Black text is readable on every shade.
SHADES = [[0, "#ffffb8"], [0.2, "#c4e8b0"], [0.5, "#7cc7cf"], [1, "#6f8fdc"]]
BEST = "#d81b60"


def shown_values(sweep: kc.Sweep, quantity: str) -> Array:
    """Return what the map's cells show."""
    grids = {"work": sweep.work, "block": sweep.mean_block_size}
    return grids.get(quantity, sweep.iterations.data)


def tuning_map(
    sweep: kc.Sweep,
    best: list[int | None],
    settings: Experiment,
    axes: tuple[Axis, Axis],
    style: Style,
) -> Figure:
    """Draw a cell for each pair of values. Mark each column's best cell and the sliders' cell."""
    values, done = shown_values(sweep, settings.map).T, sweep.converged.T
    failed = ~done & (sweep.status.T != kc.Status.RUNNING)
    write = "{:,}".format if settings.map == "iterations" else brief
    texts = np.where(failed, "×", "").astype(object)
    texts[done] = [write(value) for value in values[done].tolist()]
    hints = np.where(failed, "did not converge", np.where(done, texts, "still running"))
    hints[sweep.status.T == kc.Status.CANCELLED] = "time ran out"
    shades = np.log10(np.maximum(np.where(done, values, 1), 1)).astype(object)
    shades[~done] = None
    up, across = axes
    place = ", ".join(f"{a.symbol} = %{{customdata.set.{a.name}}}" for a in axes if a.used)

    def setting(*values: float) -> dict[str, float]:
        return {a.name: value for a, value in zip(axes, values, strict=True) if a.used}

    cells = {
        "type": "heatmap",
        "xgap": 2,
        "ygap": 2,
        "showscale": False,
        "texttemplate": "%{text}",
        "textfont": {"size": 14, "color": "#000000"},
        "hovertemplate": f"{place}: %{{customdata.hint}}<extra></extra>",
        "hoverongaps": False,
        "customdata": [
            [{"set": setting(eta, p), "hint": hints[i, j]} for j, p in enumerate(across.values)]
            for i, eta in enumerate(up.values)
        ],
    }
    converged = {"z": shades.tolist(), "text": np.where(done, texts, "").tolist()}
    grey = [[0, "#9aa0a8"], [1, "#9aa0a8"]]
    others = {
        "z": np.ma.array(failed.astype(int), mask=~failed).tolist(),
        "text": np.where(failed, texts, "").tolist(),
    }
    data = [
        cells | others | {"name": "Not converged", "colorscale": grey, "zmin": 0, "zmax": 1},
        cells | converged | {"name": MAPS[settings.map], "colorscale": SHADES},
    ]
    shapes = [_box(i, j, BEST, 0) for j, i in enumerate(best) if i is not None]
    here = [getattr(settings, axis.name) if axis.used else axis.values[0] for axis in axes]
    if here[0] in up.values and here[1] in across.values:
        at = up.values.index(here[0]), across.values.index(here[1])
        shapes.append(_box(*at, "#000000", 0.04, dash="dot"))
    median = f", median of {settings.draws}" if settings.draws > 1 else ""
    least = "least work" if settings.map == "work" else "fewest steps"
    title = f"<b>{MAPS[settings.map]}{median}</b> · <span style='color:{BEST}'>▭</span> {least}"
    layout = style.layout(
        axes,
        xaxis=_categories(style, across),
        yaxis=_categories(style, up),
        shapes=shapes,
        annotations=[style.note(title + (" · × not converged" if failed.any() else ""), 0, 1)],
    )
    return {"data": data, "layout": layout}


def _categories(style: Style, axis: Axis) -> dict[str, Any]:
    values = axis.values
    return style.axis(
        axis.symbol,
        tickvals=list(range(len(values))),
        ticktext=[number_text(value) if axis.used else "" for value in values],
        tickfont={"size": 14},
        range=[-0.55, len(values) - 0.45],
        showgrid=False,
        showline=False,
        fixedrange=True,
    )


def _box(i: int, j: int, colour: str, inset: float, dash: str = "solid") -> dict[str, Any]:
    corners = {"x0": j - 0.5 + inset, "x1": j + 0.5 - inset, "y0": i - 0.5, "y1": i + 0.5}
    return {"type": "rect", "line": {"color": colour, "width": 3, "dash": dash}} | corners
