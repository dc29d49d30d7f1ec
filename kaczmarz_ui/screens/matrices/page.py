"""Matrices: the places that a matrix can come from, beside a look at the current matrix."""

from collections.abc import Sequence
from functools import partial

from ...forms import picker
from ...forms.controls import Button, Control, Note, Tabs
from ...forms.page import Live, Page
from ...state.limits import IN_BROWSER, MB, budget
from ...state.session import Session
from ...state.settings import Experiment
from .collection import search
from .own import own_matrix
from .reading import Reading
from .saved import open_saved


def page(session: Session[Experiment], visitor: str) -> Page:
    """Describe the page. A matrix that was entered and can be read becomes the current one."""
    inputs, preview = own_matrix(session, visitor)
    sources: dict[str, Sequence[Control]] = {}
    if not IN_BROWSER:  # a browser may not fetch files from the collection's server
        sources["SuiteSparse"] = search(session, visitor)
    sources["Your own"] = inputs
    sources["Saved experiment"] = [open_saved(session, visitor)]
    pressed = partial(session.remembered(Reading).solve, session, visitor)
    solve = Button("Solve it in Explore", pressed, name="solve")
    return Page(
        picker.matrix_picker(session, visitor),
        Live("matrices", [], sliders=[]),
        beside=[Tabs(sources)],
        # The button comes first, so that a new preview cannot move it from under the pointer.
        above=[solve, *preview],
        below=[_limits_of_the_site()] if IN_BROWSER else [],
    )


def _limits_of_the_site() -> Note:
    limits = budget().matrices
    words = (
        "What you open or paste is read in this browser, and is not sent anywhere. A matrix may "
        f"have up to {limits.dense_entries:,} entries, or {limits.sparse_entries:,} if it is "
        f"sparse, and a file may have up to {limits.file_bytes // MB} MB. You need the app for "
        "larger matrices, for SuiteSparse, and for MATLAB, Excel and HDF5 files."
    )
    return Note(words, "caption")
