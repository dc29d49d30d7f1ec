"""Matrices: pictures of the chosen matrix, and facts about it."""

import numpy as np

from kaczmarz_core.base import counted
from kaczmarz_core.studies.portrait import portrait

from ...compute.cache import PendingError
from ...compute.frames import Frame, FrameRequest, waiting_for
from ...compute.workspace import Workspace
from ...figures.style import Style
from ...figures.summary import facts
from ...state.settings import Experiment
from ...text import scientific
from .figures import CELLS, matrix_figure, sizes_figure

LISTED_ROWS = 10


def frame(request: FrameRequest) -> Frame:
    """Draw the matrix of a link."""
    workspace, style = Workspace(Experiment.parse(request.link), request), Style(request.dark)
    name, A = str(workspace.settings.subject), workspace.operator
    picture = workspace.get((*workspace.matrix_key, "portrait"), lambda: portrait(A, *CELLS))
    result: Frame = {}
    try:
        spectrum = workspace.spectrum()
    except PendingError as pending:
        spectrum, result["progress"] = None, waiting_for(pending)
    zero = (np.flatnonzero(picture.row_norms == 0) + 1).tolist()
    listed = ", ".join(map(str, zero[:LISTED_ROWS]))
    if len(zero) > LISTED_ROWS:
        listed += ", …"
    notes = [f"{counted(A.nonzeros, 'nonzero')}, {'complex' if A.dtype.kind == 'c' else 'real'}."]
    notes.append(f"{counted(len(zero), 'zero row')}: {listed}." if zero else "No zero rows.")
    if spectrum and len(spectrum.values):
        low, high = scientific(spectrum.values[-1]), scientific(spectrum.values[0])
        if spectrum.exact:
            notes.append(f"The nonzero singular values run from {low} to {high}.")
        else:
            notes.append(
                f"Estimates from Lanczos steps: the smallest nonzero singular value is at most "
                f"{low}, and the largest is at least {high}. The rank is between "
                f"{len(spectrum.values):,} and {min(A.m, A.n):,}."
            )
    result["notes"] = [" ".join(notes)]
    result["caption"] = " · ".join([workspace.prepared_matrix.title, *facts(A, spectrum)])
    result["figures"] = {
        "entries": matrix_figure(name, A.given.shape, picture, style),
        "sizes": sizes_figure(name, picture.row_norms, spectrum, style),
    }
    return result
