"""Compare: the table as it fills in, and the performance profile."""

import numpy as np

from kaczmarz_core.base import counted
from kaczmarz_core.base.tables import TIMES_NOTE
from kaczmarz_core.studies.comparison import BEST, Comparison, block, troubles

from ...compute.frames import Figure, Frame, FrameRequest, Jump, Row
from ...figures.style import Style
from ...text import scientific
from .race import Standing, race
from .settings import NOTHING_CHOSEN, OWN_B, SHOW, Compare

PROFILE = (
    "The figure is a performance profile (Dolan and Moré). It shows the share of the matrices on "
    "which a method costs at most τ times as much as the best method. A curve that is high on the "
    "left belongs to a fast method, and one that is high on the right belongs to a reliable method."
)


def frame(request: FrameRequest) -> Frame:
    """Draw what has been computed, and go on with the rest."""
    s = Compare.parse(request.link)
    if not (s.method and s.matrix):
        return {"error": NOTHING_CHOSEN}
    standing, style = race(s, request), Style(request.dark).among(s.method)
    table = standing.table
    how = "tuned for least work on the first draw" if table.tuned else "fixed"
    goal = " · ".join([f"To RSE {scientific(s.tol)}", *s.restrictions])
    result: Frame = {
        "figures": {"profile": _profile(table, s, style)},
        "caption": f"{goal} · median (range) of {counted(s.draws, 'draw')} · "
        f"parameters {how} ·{BEST} best",
        "columns": ["", *table.methods],
        "rows": [
            row
            for pair in zip(s.matrix, table.matrices, strict=True)
            for row in _rows(*pair, table, s)
        ],
        "footnote": TIMES_NOTE,
        "notes": [*troubles(table), *_about_b(standing, s), PROFILE],
    }
    if standing.progress:
        result["progress"] = standing.progress
    if standing.needs_app:
        result["needs_app"] = True
    return result


def _about_b(standing: Standing, s: Compare) -> list[str]:
    """Say whether the right-hand sides that came with some matrices are used."""
    pairs = zip(s.matrix, standing.table.matrices, strict=True)
    if not (titles := "; ".join(title for name, title in pairs if name in standing.with_b)):
        return []
    if s.b != "given":
        remedy = f"To use that b, switch on “{OWN_B}”."
        return [f"{titles}: the b that came with the matrix is not used. {remedy}"]
    note = f"{titles}: every draw starts from the b that came with the matrix."
    if s.nonzeros or s.against == "x_true":
        note += f" That b has no true x, so errors are measured against {s.targets['x_star']}."
    return [note]


def _rows(matrix: str, title: str, table: Comparison, s: Compare) -> list[Row]:
    """Return one matrix's rows. In a cell, the text after a tab is shown in small type."""
    (how, *parameters), *lines = block(table, title)
    jumps = [
        _jump(matrix, name, table, title, label)
        for name, label in zip(s.method, table.methods, strict=True)
    ]
    heading: Row = {
        "cells": [f"{title}\t{how.text}", *(f"\t{entry.text}" for entry in parameters)],
        "heads": True,
    }
    texts = [[entry.joined("\t") for entry in line] for line in lines]
    return [heading, *(Row(cells=cells, jumps=[None, *jumps]) for cells in texts)]


def _jump(matrix: str, name: str, table: Comparison, title: str, label: str) -> Jump | None:
    """Return the button that opens the cell's draw of median length in Explore."""
    try:
        cell = table[title, label]
    except KeyError:
        return None
    shortest_first = cell.costs("iterations").argsort(kind="stable")
    draw = int(shortest_first[len(shortest_first) // 2])
    changes = {"matrix": matrix, "method": name, "seed": table.seed + draw, "step": [], "pin": []}
    return {
        "text": f"Open {label} on {title} in Explore",
        "page": "explore",
        "changes": changes | dict(cell.parameters[draw]),
    }


def _profile(table: Comparison, s: Compare, style: Style) -> Figure:
    taus, shares = table.profile(s.show)
    incomplete = int(np.isnan(table.medians()).any(axis=1).sum())  # The profile leaves them out.
    title_y, count = "Share of matrices", len(table.matrices)
    if incomplete:
        title_y += f" (only {count - incomplete} of {count})"
    end = 1.5 * max(2.0, float(taus[-1]))
    data = []
    for name, label, share in zip(s.method, table.methods, shares.tolist(), strict=True):
        pen = style.pen(name)
        pen["line"]["shape"] = "hv"
        points = {"x": [*taus.tolist(), end], "y": [*share, share[-1]]}
        hover = {"hovertemplate": "%{y:.0%} within a factor of %{x:.3g}"}
        data.append({"type": "scatter", "name": label, "legendgroup": name} | pen | points | hover)
    multiples = (1, 2, 5) if end < 200 else (1,)
    ticks = [multiple * 10**power for power in range(9) for multiple in multiples]
    title_x = f"τ = {SHOW.options[s.show].lower()} / best"
    if s.show == "seconds":
        title_x = "τ: time (not a ranking)"
    layout = style.layout(
        (s.matrix, s.method, s.show),
        xaxis=style.log_axis(
            title_x, 0.96, end, tickvals=ticks, exponentformat="SI", minexponent=3
        ),
        yaxis=style.axis(title_y, range=[-0.03, 1.03], tickformat=".0%", dtick=0.25),
        **style.legend(),
    )
    layout["margin"]["t"] = 6
    return {"data": data, "layout": layout}
