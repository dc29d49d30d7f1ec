"""Paper: the paper's tables and plots, which fill in one matrix at a time."""

from kaczmarz_core.base import counted
from kaczmarz_core.base.tables import TIMES_NOTE
from kaczmarz_core.errors import NeedsAppError
from kaczmarz_core.studies.paper import CONTENDERS, TABLES, verdicts

from ...compute.frames import Figure, Frame, FrameRequest, Row
from ...export.paper_tables import Line, facts_table, reference_label, results_table
from ...figures.style import Style
from .columns import Standing, advance
from .figures import paper_figure, pen_of
from .settings import Paper

TIMES = "These times are for this library on this computer. Do not compare them with the paper's."


def frame(request: FrameRequest) -> Frame:
    """Draw what has been computed, and start on the next matrix."""
    s, style = Paper.parse(request.link), Style(request.dark)
    cases, standing = TABLES[s.table], advance(s, request)
    done = [column for column in standing.found.values() if column]
    table = results_table(standing.found, s.show) + facts_table(standing.found)
    marks = "▲ the paper's counts" if cases[0].scale == 1 else "scaled down: not the paper's sizes"
    curves = [results.curve for column in done for results in column.results.values()]
    result: Frame = {
        "figures": _figures(standing, s, style),
        "caption": f"RSE by iteration · median (range) of {counted(s.draws, 'draw')} · {marks}",
        "steps": max((len(curve) - 1 for curve in curves), default=0),
        "columns": ["", *(case.name for case in cases)],
        "rows": [_row(line, reference_label(cases), style) for line in table],
        "footnote": f"{TIMES} {TIMES_NOTE}" if s.show == "seconds" else "",
        "notes": [*dict.fromkeys(map(str, standing.failures.values())), *verdicts(done)],
    }
    if standing.progress:
        result["progress"] = standing.progress
    elif not done and any(isinstance(e, NeedsAppError) for e in standing.failures.values()):
        result["needs_app"] = True
    return result


def _figures(standing: Standing, s: Paper, style: Style) -> dict[str, Figure]:
    """Draw a figure for each matrix. If a matrix was left out, its empty figure says so."""
    figures = {}
    for place, (case, column) in enumerate(standing.found.items()):
        figure = figures[case.name] = paper_figure(case, column, s.step, style, first=place == 0)
        if failure := standing.failures.get(case):
            words = "Needs the app" if isinstance(failure, NeedsAppError) else "Not computed"
            figure["layout"]["annotations"].append(style.note(words, 0.1, 0.5))
    return figures


def _row(line: Line, reference: str, style: Style) -> Row:
    """Write our value in each cell. After a tab comes the paper's, which is shown in small type."""
    texts = [line.label]
    for ours, theirs in line.cells:
        text = ours or "–"
        texts.append(f"{text}\t{reference}: {theirs}" if theirs else text)
    row: Row = {"cells": texts}
    if line.entrant and line.entrant in CONTENDERS:
        row["pen"], row["legendgroup"] = pen_of(line.entrant, style), line.entrant.label
    return row
