"""Matrices: a look at the chosen matrix."""

import numpy as np

from kaczmarz_core.studies.portrait import portrait

from ...compute.bench import Bench
from ...compute.frames import Ask, Frame, waiting_for
from ...compute.store import PendingError
from ...figures.style import Style
from ...figures.summary import facts
from ...state.settings import Experiment
from ...text import counted, scientific
from .figures import CELLS, matrix_figure, sizes_figure

LISTED_ROWS = 10


def frame(ask: Ask) -> Frame:
    """Draw the matrix of a link."""
    bench, style = Bench(Experiment.parse(ask.link), ask), Style(ask.dark)
    name, A = str(bench.settings.subject), bench.operator
    picture = bench.get((*bench.matrix_key, "portrait"), lambda: portrait(A, *CELLS))
    result: Frame = {}
    try:
        spectrum = bench.spectrum()
    except PendingError as pending:
        spectrum, result["progress"] = None, waiting_for(pending)
    zero = (np.flatnonzero(picture.row_norms == 0) + 1).tolist()
    listed = ", ".join(map(str, zero[:LISTED_ROWS])) + ", …" * (len(zero) > LISTED_ROWS)
    notes = [f"{counted(A.nonzeros, 'nonzero')}, {'complex' if A.dtype.kind == 'c' else 'real'}."]
    notes.append(f"{counted(len(zero), 'zero row')}: {listed}." if zero else "No zero rows.")
    if spectrum and len(spectrum.values):
        low, high = scientific(spectrum.values[-1]), scientific(spectrum.values[0])
        if spectrum.exact:
            notes.append(f"The nonzero singular values run from {low} to {high}.")
        else:
            notes.append(
                f"Estimates from Lanczos steps: the nonzero singular values reach at least from "
                f"{low} to {high}, and the rank is between {len(spectrum.values):,} and "
                f"{min(A.m, A.n):,}."
            )
    result["notes"] = [" ".join(notes)]
    result["caption"] = " · ".join([bench.stock.title, *facts(A, spectrum)])
    result["figures"] = {
        "entries": matrix_figure(name, A.given.shape, picture, style),
        "sizes": sizes_figure(name, picture.row_norms, spectrum, style),
    }
    return result
