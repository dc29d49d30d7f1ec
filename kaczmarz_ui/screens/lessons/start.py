"""The picture for a question: the experiment at step 0. No method runs, so no outcome is shown."""

import numpy as np

from kaczmarz_core.base import Array
from kaczmarz_core.linalg import Operator

from ...compute.frames import Figure, Frame, FrameRequest
from ...compute.workspace import Workspace
from ...figures.style import Style
from ...figures.summary import facts, origin_of_b
from ...state.settings import Experiment
from ..explore.entries import entries_figure
from ..explore.figures import bars

UNLIKE = 4  # rows are unlike if one has this many times the nonzeros of another


def frame(request: FrameRequest) -> Frame:
    """Draw what is special about the problem.

    That is its true x if that is sparse, or the rows' counts of nonzeros if those differ widely.
    For any other problem, it is the distance from x = 0 to each row's hyperplane.
    """
    workspace, style = Workspace(Experiment.parse(request.link), request), Style(request.dark)
    setup, A = workspace.prepared(), workspace.operator
    counts, norms = workspace.get((*workspace.matrix_key, "row sizes"), lambda: _row_sizes(A))
    if workspace.options.nonzeros and setup.x_true is not None:
        title = "<b>Step 0:</b> x = 0, and the true x to be found"
        figure = entries_figure(title, 0 * setup.x_true, setup.x_true, style.accent, style)
    elif counts.max() >= UNLIKE * counts.min(initial=counts.max(), where=counts > 0):
        figure = _by_row("<b>The rows of A</b>", "Nonzero entries", counts, style)
    else:
        distances = np.divide(abs(setup.b), norms, out=np.zeros(len(norms)), where=norms > 0)
        title = "<b>Step 0:</b> how far x is from each row"
        figure = _by_row(title, "Distance to its hyperplane", distances, style)
    about = [workspace.prepared_matrix.title, *facts(A, None), origin_of_b(workspace)]
    return {"figures": {"start": figure}, "caption": " · ".join(about)}


def _row_sizes(A: Operator) -> Array:
    """Return two lines of numbers: each row's count of nonzeros, and each row's length."""
    sizes = np.zeros((2, A.given.shape[0]))
    sizes[0, A.row_numbers] = A.row_entries if A.sparse else np.count_nonzero(A.matrix, axis=1)
    sizes[1, A.row_numbers] = A.row_lengths / A.scale
    return sizes


def _by_row(title: str, quantity: str, heights: Array, style: Style) -> Figure:
    layout = style.layout(
        (quantity, len(heights)),
        xaxis=style.counting_axis("Row", 0.5, len(heights) + 0.5, showgrid=False),
        yaxis=style.axis(quantity, range=[0, 1.05 * float(heights.max()) or 1]),
        annotations=[style.note(title, 0, 1)],
    )
    return {"data": [bars(quantity, heights, style.accent)], "layout": layout}
