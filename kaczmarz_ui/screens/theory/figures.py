"""Theory: figures that compare real runs with the bounds."""

from typing import Any

import numpy as np

from kaczmarz_core.base import Array
from kaczmarz_core.studies.theory import Contractions

from ...compute.frames import Figure
from ...figures.style import Style, round_up
from ...figures.thinning import log_line


def contraction_figure(found: Contractions, k: int | None, scene: object, style: Style) -> Figure:
    """Draw the share of the squared error that each step removes, and its lower bound."""
    true, promised = 1 - found.true, 1 - found.repaired
    data = [
        log_line("FGBK", true, style.line("fgbk", 2.5)),
        log_line("Repaired bound", promised, _bound(style)),
    ]
    low = max(1e-30, float(promised.min(initial=0.1)))
    layout = style.layout(
        scene,
        xaxis=style.counting_axis("Step", 0, round_up(len(true))),
        yaxis=style.log_axis("Share of ‖x − x*‖² removed", low / 3, 1.5),
        annotations=[style.note("<b>Each step of FGBK</b>: 1 − contraction factor", 0, 1)],
        shapes=style.cursor(k),
        **style.legend(),
    )
    return {"data": data, "layout": layout}


def rate_figure(mean: Array, rate: float, seeds: int, scene: object, style: Style) -> Figure:
    """Draw RK's mean error, and the bound on its expectation."""
    data = [
        log_line(f"RK, mean of {seeds} seeds", mean, style.line("rk")),
        log_line("Strohmer–Vershynin bound", rate ** np.arange(len(mean)), _bound(style)),
    ]
    layout = style.layout(
        scene,
        xaxis=style.counting_axis("Iteration", 0, round_up(len(mean))),
        yaxis=style.log_axis("RSE", min(0.1, max(1e-13, float(mean.min())) / 2), 1.5),
        annotations=[style.note("<b>Randomized Kaczmarz</b>, on average", 0, 1)],
        **style.legend(),
    )
    return {"data": data, "layout": layout}


def _bound(style: Style) -> dict[str, Any]:
    return {"color": style.ink, "width": 2, "dash": "6px,3px"}
